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
/// have no scatter. Each stage is a loop of its own, because short chains of latencies overlap better.
template <bool kMultiMode>
class NarrowSgs {
 public:
  /// Jobs past `count` repeat the last, and so write what it writes.
  NarrowSgs(const DecodeBatch& batch, int first, int count, Scratch& scratch)
      : project_(batch.project),
        first_links_(batch.lockstep->first_links.data()),
        last_links_(batch.lockstep->last_links.data()),
        profiles_(project_, scratch) {
    for (int job = 0; job < kGroup; ++job)
      slots_[job] = batch.pool[batch.jobs[first + std::min(job, count - 1)].target];
  }

  HWY_INLINE void place(int position) {
    std::array<int*, kGroup> targets;
    Jobs ready;
    Jobs durations;
    Jobs demands;
#pragma GCC unroll 16
    for (int job = 0; job < kGroup; ++job) {
      const Slot slot = slots_[job];
      const int activity = slot.list[position];
      const int mode = kMultiMode ? project_.first_mode[activity] + slot.choice[activity] : activity;
      targets[job] = slot.finish + activity;
      ready[job] = ready_of(activity, slot.finish);
      durations[job] = project_.duration[mode];
      demands[job] = static_cast<int>(project_.packed[mode]);
    }
    // Keeps the compiler from building the vectors lane by lane.
    asm("" : "+m"(ready), "+m"(durations), "+m"(demands));
    const Vectors duration = vectors_of(durations);
    Vectors finish = profiles_.place(vectors_of(ready), duration, vectors_of(demands));
    GANTRY_FOR_EACH_VECTOR(index, LockstepPeriods::kVectors) {
      finish[index] = finish[index] + duration[index];
      makespans_[index] = hn::Max(makespans_[index], finish[index]);
      flows_[index] = flows_[index] + finish[index];
    }
    const Jobs finishes = cells_of(finish);
#pragma GCC unroll 16
    for (int job = 0; job < kGroup; ++job) *targets[job] = finishes[job];
  }

  HWY_INLINE void close(std::span<Score> scores) const { close_lockstep(profiles_, makespans_, flows_, scores); }

 private:
  using Jobs = LockstepPeriods::Jobs;
  using Vectors = LockstepPeriods::Vectors;

  [[nodiscard]] HWY_INLINE int ready_of(int activity, const int* finish) const {
    const std::uint32_t first = first_links_[activity];
    const std::uint32_t last = last_links_[activity];
    if (HWY_UNLIKELY(last >= kMoreLinks)) return ready_time(project_, finish, activity);
    return larger(larger(finish[first & 0xFFFF], finish[first >> 16]), finish[last]);
  }

  const ProjectView project_;
  const std::uint32_t *first_links_, *last_links_;
  const LockstepPeriods profiles_;
  std::array<Slot, kGroup> slots_;
  Vectors makespans_{}, flows_{};
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
