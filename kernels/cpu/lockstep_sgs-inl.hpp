#if defined(GANTRY_LOCKSTEP_SGS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_SGS_INL
#undef GANTRY_LOCKSTEP_SGS_INL
#else
#define GANTRY_LOCKSTEP_SGS_INL
#endif

#include <array>

#include "kernels/common/serial_sgs.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/vector_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The serial SGS on a vector of schedules at once. Only reading and writing a profile is done lane by lane, with
/// vectors along time; all that is scalar in one decode is a vector across the lanes. With `kShort`, the activities
/// fit in one table that shuffles can read.
template <bool kShort>
class LockstepSgs {
 public:
  /// Lanes past `count` repeat the last job, and so write what it writes.
  LockstepSgs(const DecodeBatch& batch, int first, int count, Scratch& scratch)
      : project_(batch.project),
        pool_(batch.pool),
        tables_(*batch.lockstep),
        stride_(PeriodProfile<ScalarLanes>::stride(project_)) {
    scratch.profiles.resize(std::max(scratch.profiles.size(), std::size_t{kLanes} * stride_));
    used_ = scratch.profiles.data();
    Cells slots;
    for (int lane = 0; lane < kLanes; ++lane)
      slots[lane] = batch.jobs[first + std::min(lane, count - 1)].target * pool_.stride;
    slots_ = load(slots.data());
    profiles_ = hn::Iota(kInts, 0) * splat(stride_);
  }

  HWY_INLINE void place(int position) {
    const Ints activity = gather(pool_.lists + position, slots_);
    const auto [duration, demand] = needs_of(activity);
    const Ints cell = earliest_cells(profiles_ + ready_times(activity), duration, demand);
    const Ints finish = cell - profiles_ + duration;
    hn::ScatterIndex(finish, kInts, pool_.finishes, slots_ + activity);
    book(cell, duration, demand);
    makespans_ = hn::Max(makespans_, finish);
    flows_ = flows_ + finish;
  }

  /// Leaves the profiles all zero.
  void close(std::span<Score> scores) {
    const Cells makespans = cells_of(makespans_);
    const Cells flows = cells_of(flows_);
    for (int lane = 0; lane < kLanes; ++lane) std::fill_n(used_ + std::ptrdiff_t{lane} * stride_, makespans[lane], 0);
    for (std::size_t lane = 0; lane < scores.size(); ++lane)
      scores[lane].makespan = makespans[lane], scores[lane].flow = flows[lane];
  }

 private:
  using Cells = std::array<int, kLanes>;
  static constexpr int kWindow = 32;

  HWY_INLINE static Cells cells_of(Ints values) {
    Cells cells;
    store(values, cells.data());
    // Keeps the compiler from picking each lane out of the register, which is slower than loading it.
    asm("" : "+m"(cells));
    return cells;
  }

  HWY_INLINE static Ints at(const std::vector<std::uint32_t>& table, Ints activity) {
    return kShort ? look_up<kShortTable>(table.data(), activity) : gather(table.data(), activity);
  }

  /// The duration and the packed demand.
  [[nodiscard]] HWY_INLINE std::array<Ints, 2> needs_of(Ints activity) const {
    const Ints first = at(tables_.modes, activity);
    if (!project_.multi_mode) return {first, at(tables_.demands, activity)};
    const Ints choice = hn::GatherOffset(kInts, reinterpret_cast<const int*>(pool_.choices), slots_ + activity);
    const Ints mode = first + (choice & splat(0xFF));
    return {gather(project_.duration.data, mode), gather(project_.packed.data, mode)};
  }

  [[nodiscard]] HWY_INLINE Ints ready_times(Ints activity) const {
    const Ints first = at(tables_.first_links, activity);
    const Ints second = at(tables_.last_links, activity);
    const Ints low = splat(0xFFFF);
    const Ints ready = hn::Max(hn::Max(gather(pool_.finishes, slots_ + (first & low)),
                                       gather(pool_.finishes, slots_ + hn::ShiftRight<16>(first))),
                               gather(pool_.finishes, slots_ + (second & low)));
    std::uint32_t crowded = bits_of(second < hn::Zero(kInts));
    if (HWY_LIKELY(crowded == 0)) return ready;
    Cells times = cells_of(ready);
    const Cells slots = cells_of(slots_);
    const Cells activities = cells_of(activity);
    for (; crowded != 0; crowded &= crowded - 1) {
      const int lane = lowest_bit(crowded);
      times[lane] = ready_time(project_, pool_.finishes + slots[lane], activities[lane]);
    }
    return load(times.data());
  }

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
    const Cells probes = cells_of(wrapping_add(demand, splat(project_.bias[0])));
    const Ints guard = splat(project_.guard[0]);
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

  const ProjectView project_;
  const PoolView pool_;
  const LockstepTables& tables_;
  int stride_;
  std::uint32_t* used_ = nullptr;
  Ints slots_, profiles_;
  Ints makespans_ = hn::Zero(kInts), flows_ = makespans_;
};

template <bool kShort>
HWY_NOINLINE void lockstep_sgs(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  LockstepSgs<kShort> pass(batch, first, count, scratch);
  for (int position = 0, end = batch.project.activities; position < end; ++position) pass.place(position);
  pass.close(batch.scores.subspan(first, count));
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
