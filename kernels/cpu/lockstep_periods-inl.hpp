#if defined(GANTRY_LOCKSTEP_PERIODS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_PERIODS_INL
#undef GANTRY_LOCKSTEP_PERIODS_INL
#else
#define GANTRY_LOCKSTEP_PERIODS_INL
#endif

#include <algorithm>

#include "kernels/common/profiles.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A `PeriodProfile` for each lane, for one word of demands and short durations. Each is read and written on its own,
/// with vectors along time; the search for a run of free periods is a vector across the lanes.
class LockstepPeriods {
 public:
  LockstepPeriods(const ProjectView& project, Scratch& scratch)
      : bias_(project.bias[0]), guard_(project.guard[0]), stride_(PeriodProfile<ScalarLanes>::stride(project)) {
    scratch.profiles.resize(std::max(scratch.profiles.size(), std::size_t{kLanes} * stride_));
    used_ = scratch.profiles.data();
  }

  /// Books each lane's demand at its earliest start, and returns that. `demand_in` gives a word of the demands.
  template <class DemandIn>
  HWY_INLINE Ints place(Ints ready, Ints duration, const DemandIn& demand_in) const {
    const Ints demand = demand_in(0);
    const Ints cell = earliest_cells(origins_ + ready, duration, demand);
    book(cell, duration, demand);
    return cell - origins_;
  }

  /// Leaves the profiles all zero.
  void release(const Cells& makespans) const {
    for (int lane = 0; lane < kLanes; ++lane) std::fill_n(used_ + std::ptrdiff_t{lane} * stride_, makespans[lane], 0);
  }

 private:
  static constexpr int kWindow = 32;

  /// A bit for each of a window's periods in which the demand fits.
  HWY_INLINE void look(const std::uint32_t* used, int probe, Ints guard, int* free) const {
    if constexpr (kLanes >= 8) {
#pragma GCC unroll 4
      for (int cell = 0; cell < kWindow; cell += kLanes) {
        hn::StoreMaskBits(kInts, none_set(wrapping_add(load(used + cell), splat(probe)), guard),
                          reinterpret_cast<std::uint8_t*>(free) + cell / 8);
      }
    } else {
      std::uint32_t bits = 0;
      for (int cell = 0; cell < kWindow; cell += kLanes)
        bits |= bits_of(none_set(wrapping_add(load(used + cell), splat(probe)), guard)) << cell;
      *free = static_cast<int>(bits);
    }
  }

  [[nodiscard]] HWY_INLINE Ints earliest_cells(Ints cell, Ints duration, Ints demand) const {
    const Cells probes = cells_of(wrapping_add(demand, splat(bias_)));
    const Ints guard = splat(guard_);
    const auto length = hn::BitCast(kWords, duration);
    Cells cells = cells_of(cell);
    Cells free;
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) look(used_ + cells[lane], probes[lane], guard, &free[lane]);
    for (;;) {
      auto runs = hn::BitCast(kWords, load(free.data()));
      runs = runs & (runs >> hn::ShiftRight<1>(length));
      runs = runs & (runs >> hn::ShiftRight<2>(length + hn::Set(kWords, 1)));
      runs = runs & (runs >> hn::ShiftRight<3>(length + hn::Set(kWords, 3)));
      runs = runs & (runs >> hn::ShiftRight<4>(length + hn::Set(kWords, 7)));
      const Mask full = hn::BitCast(kInts, runs) == hn::Zero(kInts);
      std::uint32_t pending = bits_of(full);
      if (pending == 0) return cell + lowest_bits(hn::BitCast(kInts, runs));
      cell = hn::IfThenElse(full, cell + splat(kWindow + 1) - duration, cell);
      cells = cells_of(cell);
      for (; pending != 0; pending &= pending - 1) {
        const int lane = lowest_bit(pending);
        look(used_ + cells[lane], probes[lane], guard, &free[lane]);
      }
    }
  }

  HWY_INLINE void book(Ints cell, Ints duration, Ints demand) const {
    const Cells cells = cells_of(cell);
    const Cells durations = cells_of(duration);
    const Cells demands = cells_of(demand);
    std::uint32_t* const profiles = used_;
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int period = 0; period < kLockstepLongest; period += kLanes) {
        std::uint32_t* used = profiles + cells[lane] + period;
        const Ints before = load(used);
        store(hn::IfThenElse(hn::Iota(kInts, period) < splat(durations[lane]),
                             wrapping_add(before, splat(demands[lane])), before),
              used);
      }
    }
  }

  std::uint32_t bias_, guard_;
  int stride_;
  std::uint32_t* used_ = nullptr;
  Ints origins_ = hn::Iota(kInts, 0) * splat(stride_);
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
