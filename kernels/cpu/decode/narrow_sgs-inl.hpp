#if defined(GANTRY_NARROW_SGS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_NARROW_SGS_INL
#undef GANTRY_NARROW_SGS_INL
#else
#define GANTRY_NARROW_SGS_INL
#endif

#include "kernels/cpu/decode/lockstep_periods-inl.hpp"
#include "kernels/cpu/decode/lockstep_sgs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// `LockstepSgs` on periods, for vectors narrower than a group: their gathers are slower than plain loads, and they
/// have no scatter. Each stage takes all jobs in turn, so that their chains of latencies overlap.
template <bool kMultiMode>
class NarrowSgs {
 public:
  /// Jobs past `count` repeat the last, and so write what it writes.
  NarrowSgs(const DecodeBatch& batch, int first, int count, Scratch& scratch)
      : project_(batch.project), rows_(batch.lockstep->rows.data()), profiles_(project_, scratch) {
    for (int job = 0; job < kGroup; ++job) {
      slots_[job] = batch.pool[batch.jobs[first + std::min(job, count - 1)].target];
      used_[job] = profiles_.of(job);
    }
  }

  HWY_INLINE void place(int position) {
    Step step;
    look(position, step);
    keep_in_memory(step);
    // In halves, so that one is booked while the other's starts are still on their way.
    const std::array blocked{find_starts(0, step), find_starts(kHalf, step)};
    keep_in_memory(step);
    look_further(blocked[0], step);
    book(0, step);
    look_further(blocked[1], step);
    book(kHalf, step);
  }

  HWY_INLINE void close(std::span<Score> scores) const {
    Jobs makespans;
    for (int job = 0; job < kGroup; ++job) {
      const auto [makespan, flow] = latest_and_sum(slots_[job].finish);
      makespans[job] = makespan;
      if (job >= std::ssize(scores)) continue;
      scores[job].makespan = makespan;
      scores[job].flow = flow;
    }
    profiles_.release(makespans);
  }

 private:
  using Jobs = LockstepPeriods::Jobs;
  static constexpr int kHalf = kGroup / 2;

  /// [duration][period] All ones while the activity runs.
  alignas(64) static constexpr auto kRunning = [] {
    std::array<std::array<int, kLockstepLongest>, kLockstepLongest + 1> masks{};
    for (int duration = 0; duration <= kLockstepLongest; ++duration) std::fill_n(masks[duration].begin(), duration, -1);
    return masks;
  }();

  /// Each job's next activity.
  struct Step {
    Jobs ready, durations, starts;
    Jobs free;  ///< A bit for each period of the window from `ready` on, not yet `in_order`.
    std::array<const ModeRow*, kGroup> rows;
    std::array<int*, kGroup> finishes;
  };

  /// Keeps the compiler from building vectors lane by lane, and from copying the pointers about.
  HWY_INLINE void keep_in_memory(Step& step) { asm("" : "+m"(step), "+m"(slots_), "+m"(used_)); }

  HWY_INLINE void look(int position, Step& step) const {
    const Ints guard = splat(project_.guard[0]);
#pragma GCC unroll 16
    for (int job = 0; job < kGroup; ++job) {
      const Slot& slot = slots_[job];
      const int activity = slot.list[position];
      const ModeRow& row = rows_[kMultiMode ? project_.first_mode[activity] + slot.choice[activity] : activity];
      const unsigned ready = ready_of(activity, row, slot.finish);
      step.free[job] = static_cast<int>(unordered_cells_with_room(used_[job] + ready, splat(row.probe), guard));
      step.ready[job] = static_cast<int>(ready);
      step.finishes[job] = slot.finish + activity;
      step.durations[job] = row.duration;
      step.rows[job] = &row;
    }
  }

  [[nodiscard]] HWY_INLINE int ready_of(int activity, const ModeRow& row, const int* finish) const {
    if (HWY_UNLIKELY(row.has_more_links)) return ready_time(project_, finish, activity);
    return larger(larger(finish[row.before[0]], finish[row.before[1]]), finish[row.before[2]]);
  }

  /// Returns a bit for each job that found no room in its window.
  HWY_INLINE static std::uint32_t find_starts(int first, Step& step) {
    std::uint32_t blocked = 0;
#pragma GCC unroll 2
    for (int job = first; job < first + kHalf; job += kLanes) {
      const Ints runs = LockstepPeriods::runs_of(load(&step.durations[job]), in_order(load(&step.free[job])));
      blocked |= bits_of(runs == hn::Zero(kInts)) << job;
      store(load(&step.ready[job]) + lowest_bits(runs), &step.starts[job]);
    }
    return blocked;
  }

  HWY_INLINE void look_further(std::uint32_t blocked, Step& step) const {
    for (; blocked != 0; blocked &= blocked - 1) {
      const int job = lowest_bit(blocked);
      const int from = step.ready[job] + LockstepPeriods::kWindow + 1 - step.durations[job];
      const PeriodProfile<VectorLanes<true>> profile(project_, used_[job]);
      step.starts[job] = profile.earliest(project_, static_cast<int>(step.rows[job] - rows_), from).start;
    }
  }

  HWY_INLINE void book(int first, const Step& step) const {
#pragma GCC unroll 8
    for (int job = first; job < first + kHalf; ++job) {
      const std::size_t start = static_cast<unsigned>(step.starts[job]);
      const std::size_t duration = static_cast<unsigned>(step.durations[job]);
      const auto& running = kRunning[duration];
      std::uint32_t* const used = used_[job] + start;
      const Ints demand = splat(step.rows[job]->demand);
      *step.finishes[job] = static_cast<int>(start + duration);
#pragma GCC unroll 4
      for (int period = 0; period < kLockstepLongest; period += kLanes)
        store(wrapping_add(load(used + period), demand & load(&running[period])), used + period);
    }
  }

  [[nodiscard]] HWY_INLINE std::pair<int, int> latest_and_sum(const int* finish) const {
    Ints latest = hn::Zero(kInts);
    Ints sum = latest;
    // A slot holds whole vectors.
    for (int first = 0; first < project_.activities; first += kLanes) {
      const Ints times =
          hn::IfThenElseZero(hn::Iota(kInts, 0) < splat(project_.activities - first), load(finish + first));
      latest = hn::Max(latest, times);
      sum = sum + times;
    }
    return {hn::GetLane(hn::MaxOfLanes(kInts, latest)), hn::GetLane(hn::SumOfLanes(kInts, sum))};
  }

  const ProjectView project_;
  const ModeRow* rows_;
  const LockstepPeriods profiles_;
  std::array<Slot, kGroup> slots_;
  std::array<std::uint32_t*, kGroup> used_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
