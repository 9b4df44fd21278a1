#if defined(GANTRY_LOCKSTEP_PERIODS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_PERIODS_INL
#undef GANTRY_LOCKSTEP_PERIODS_INL
#else
#define GANTRY_LOCKSTEP_PERIODS_INL
#endif

#include <algorithm>

#include "kernels/common/profiles.hpp"
#include "kernels/cpu/decode/vector_lanes-inl.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A `PeriodProfile` for each job of a group, for one word of demands and short durations. Each is read and written on
/// its own, with vectors along time; the search for a run of free periods is in vectors across the jobs.
class LockstepPeriods {
 public:
  static constexpr int kVectors = kGroup / kLanes;
  using Vectors = std::array<Ints, kVectors>;
  using Jobs = std::array<int, kGroup>;

  LockstepPeriods(const ProjectView& project, Scratch& scratch)
      : bias_(project.bias[0]), guard_(project.guard[0]), stride_(PeriodProfile<ScalarLanes>::stride(project)) {
    scratch.profiles.resize(std::max(scratch.profiles.size(), std::size_t{kGroup} * stride_));
    used_ = scratch.profiles.data();
    GANTRY_FOR_EACH_VECTOR(index, kVectors) origins_[index] = hn::Iota(kInts, index * kLanes) * splat(stride_);
  }

  /// Books each job's demand at its earliest start, and returns that.
  [[nodiscard]] HWY_INLINE Vectors place(const Vectors& ready, const Vectors& duration, const Vectors& demand) const {
    Vectors cell;
    Vectors probe;
    GANTRY_FOR_EACH_VECTOR(index, kVectors) {
      cell[index] = origins_[index] + ready[index];
      probe[index] = wrapping_add(demand[index], splat(bias_));
    }
    cell = earliest_cells(cell, duration, cells_of(probe));
    book(cells_of(cell), cells_of(duration), cells_of(demand));
    GANTRY_FOR_EACH_VECTOR(index, kVectors) cell[index] = cell[index] - origins_[index];
    return cell;
  }

  /// Where one vector holds the group. `demand_in` gives a word of the demands.
  template <class DemandIn>
  HWY_INLINE Ints place(Ints ready, Ints duration, const DemandIn& demand_in) const {
    return place(Vectors{ready}, Vectors{duration}, Vectors{demand_in(0)})[0];
  }

  /// Leaves the profiles all zero.
  void release(const Jobs& makespans) const {
    for (int job = 0; job < kGroup; ++job) std::fill_n(used_ + std::ptrdiff_t{job} * stride_, makespans[job], 0);
  }

 private:
  static constexpr int kWindow = 32;

  /// A bit for each of a window's periods in which the demand fits.
  HWY_INLINE static void look(const std::uint32_t* used, int probe, Ints guard, int* free) {
    if constexpr (kLanes == 16) {
#pragma GCC unroll 4
      for (int cell = 0; cell < kWindow; cell += kLanes) {
        hn::StoreMaskBits(kInts, none_set(wrapping_add(load(used + cell), splat(probe)), guard),
                          reinterpret_cast<std::uint8_t*>(free) + cell / 8);
      }
    } else {
      *free = static_cast<int>(cells_with_room(used, splat(probe), guard));
    }
  }

  /// The bits that begin a run of `duration` ones.
  HWY_INLINE static Ints runs_of(Ints duration, Ints bits) {
    const auto length = hn::BitCast(kWords, duration);
    auto runs = hn::BitCast(kWords, bits);
    runs = runs & (runs >> hn::ShiftRight<1>(length));
    runs = runs & (runs >> hn::ShiftRight<2>(length + hn::Set(kWords, 1)));
    runs = runs & (runs >> hn::ShiftRight<3>(length + hn::Set(kWords, 3)));
    return hn::BitCast(kInts, runs & (runs >> hn::ShiftRight<4>(length + hn::Set(kWords, 7))));
  }

  [[nodiscard]] HWY_INLINE Vectors earliest_cells(Vectors cell, const Vectors& duration, const Jobs& probes) const {
    const Ints guard = splat(guard_);
    Jobs cells = cells_of(cell);
    Jobs free;
#pragma GCC unroll 16
    for (int job = 0; job < kGroup; ++job) look(used_ + cells[job], probes[job], guard, &free[job]);
    for (;;) {
      Vectors runs = vectors_of(free);
      std::uint32_t pending = 0;
      GANTRY_FOR_EACH_VECTOR(index, kVectors) {
        runs[index] = runs_of(duration[index], runs[index]);
        pending |= bits_of(runs[index] == hn::Zero(kInts)) << index * kLanes;
      }
      if (pending == 0) {
        GANTRY_FOR_EACH_VECTOR(index, kVectors) cell[index] = cell[index] + lowest_bits(runs[index]);
        return cell;
      }
      GANTRY_FOR_EACH_VECTOR(index, kVectors) {
        const Ints next = cell[index] + splat(kWindow + 1) - duration[index];
        cell[index] = hn::IfThenElse(runs[index] == hn::Zero(kInts), next, cell[index]);
      }
      cells = cells_of(cell);
      for (; pending != 0; pending &= pending - 1) {
        const int job = lowest_bit(pending);
        look(used_ + cells[job], probes[job], guard, &free[job]);
      }
    }
  }

  HWY_INLINE void book(const Jobs& cells, const Jobs& durations, const Jobs& demands) const {
    std::uint32_t* const profiles = used_;
#pragma GCC unroll 16
    for (int job = 0; job < kGroup; ++job) {
      std::uint32_t* const used = profiles + cells[job];
      const Ints duration = splat(durations[job]);
      const Ints demand = splat(demands[job]);
#pragma GCC unroll 2
      for (int period = 0; period < kLockstepLongest; period += kLanes) {
        const Ints before = load(used + period);
        store(hn::IfThenElse(hn::Iota(kInts, period) < duration, wrapping_add(before, demand), before), used + period);
      }
    }
  }

  std::uint32_t bias_, guard_;
  int stride_;
  std::uint32_t* used_ = nullptr;
  Vectors origins_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
