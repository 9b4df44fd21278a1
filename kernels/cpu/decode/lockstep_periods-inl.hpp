#if defined(GANTRY_LOCKSTEP_PERIODS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_PERIODS_INL
#undef GANTRY_LOCKSTEP_PERIODS_INL
#else
#define GANTRY_LOCKSTEP_PERIODS_INL
#endif

#include <algorithm>

#include "kernels/common/decode/profiles.hpp"
#include "kernels/cpu/decode/vector_lanes-inl.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A `PeriodProfile` for each job of a group, for one word of demands and short durations. Each is read and written on
/// its own, with vectors along time; the search for a run of free periods is in vectors across the jobs.
class LockstepPeriods {
 public:
  static constexpr int kWindow = 32;  ///< The periods that one look takes in.
  using Jobs = std::array<int, kGroup>;

  LockstepPeriods(const ProjectView& project, Scratch& scratch)
      : bias_(project.bias[0]),
        guard_(project.guard[0]),
        stride_(PeriodProfile<ScalarLanes>::stride(project)),
        origins_(hn::Iota(kInts, 0) * splat(stride_)) {
    scratch.profiles.resize(std::max(scratch.profiles.size(), std::size_t{kGroup} * stride_));
    used_ = scratch.profiles.data();
  }

  [[nodiscard]] std::uint32_t* of(int job) const { return used_ + std::ptrdiff_t{job} * stride_; }

  /// Where one vector holds the group: books each job's demand at its earliest start, and returns that. `demand_in`
  /// gives a word of the demands.
  template <class DemandIn>
  HWY_INLINE Ints place(Ints ready, Ints duration, const DemandIn& demand_in) const {
    const Ints demand = demand_in(0);
    const Ints cell = earliest_cells(origins_ + ready, duration, cells_of(wrapping_add(demand, splat(bias_))));
    book(cells_of(cell), cells_of(duration), cells_of(demand));
    return cell - origins_;
  }

  /// Leaves the profiles all zero.
  void release(const Jobs& makespans) const {
    for (int job = 0; job < kGroup; ++job) std::fill_n(of(job), makespans[job], 0);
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

 private:
  /// A bit for each of a window's periods in which the demand fits.
  HWY_INLINE static void look(const std::uint32_t* used, int probe, Ints guard, int* free) {
#pragma GCC unroll 4
    for (int cell = 0; cell < kWindow; cell += kLanes) {
      hn::StoreMaskBits(kInts, none_set(wrapping_add(load(used + cell), splat(probe)), guard),
                        reinterpret_cast<std::uint8_t*>(free) + cell / 8);
    }
  }

  [[nodiscard]] HWY_INLINE Ints earliest_cells(Ints cell, Ints duration, const Cells& probes) const {
    const Ints guard = splat(guard_);
    Cells cells = cells_of(cell);
    Cells free;
#pragma GCC unroll 16
    for (int job = 0; job < kLanes; ++job) look(used_ + cells[job], probes[job], guard, &free[job]);
    for (;;) {
      const Ints runs = runs_of(duration, load(free.data()));
      const Mask blocked = runs == hn::Zero(kInts);
      std::uint32_t pending = bits_of(blocked);
      if (pending == 0) return cell + lowest_bits(runs);
      cell = hn::IfThenElse(blocked, cell + splat(kWindow + 1) - duration, cell);
      cells = cells_of(cell);
      for (; pending != 0; pending &= pending - 1) {
        const int job = lowest_bit(pending);
        look(used_ + cells[job], probes[job], guard, &free[job]);
      }
    }
  }

  HWY_INLINE void book(const Cells& cells, const Cells& durations, const Cells& demands) const {
    std::uint32_t* const profiles = used_;
#pragma GCC unroll 16
    for (int job = 0; job < kLanes; ++job) {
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
  Ints origins_;
  std::uint32_t* used_ = nullptr;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
