#if defined(GANTRY_LOCKSTEP_SGS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_SGS_INL
#undef GANTRY_LOCKSTEP_SGS_INL
#else
#define GANTRY_LOCKSTEP_SGS_INL
#endif

#include "kernels/common/decode/serial_sgs.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The serial SGS on a vector of schedules at once: all that is scalar in one decode is a vector across the lanes. With
/// `kShort`, the activities fit in one table that shuffles can read.
template <class Profiles, bool kShort>
class LockstepSgs {
 public:
  /// Lanes past `count` repeat the last job, and so write what it writes.
  LockstepSgs(const DecodeBatch& batch, int first, int count, Scratch& scratch)
      : project_(batch.project), pool_(batch.pool), tables_(*batch.lockstep), profiles_(project_, scratch) {
    Cells slots;
    for (int lane = 0; lane < kLanes; ++lane)
      slots[lane] = batch.jobs[first + std::min(lane, count - 1)].target * pool_.stride;
    slots_ = load(slots.data());
  }

  HWY_INLINE void place(int position) {
    const Ints activity = gather(pool_.lists + position, slots_);
    const bool multi_mode = project_.multi_mode;
    const Ints mode = multi_mode ? mode_of(activity) : activity;
    const Ints duration = multi_mode ? gather(project_.duration.data, mode) : at(tables_.modes.data(), activity);
    const auto demand_in = [&](int word) HWY_ATTR {
      const std::uint32_t* demands = tables_.demands.data() + std::ptrdiff_t{word} * tables_.mode_stride;
      return multi_mode ? gather(demands, mode) : at(demands, activity);
    };
    const Ints finish = profiles_.place(ready_times(activity), duration, demand_in) + duration;
    hn::ScatterIndex(finish, kInts, pool_.finishes, slots_ + activity);
    makespans_ = hn::Max(makespans_, finish);
    flows_ = flows_ + finish;
  }

  HWY_INLINE void close(std::span<Score> scores) const {
    const auto makespans = cells_of(makespans_);
    const auto flows = cells_of(flows_);
    profiles_.release(makespans);
    for (std::size_t job = 0; job < scores.size(); ++job) {
      scores[job].makespan = makespans[job];
      scores[job].flow = flows[job];
    }
  }

 private:
  HWY_INLINE static Ints at(const std::uint32_t* table, Ints activity) {
    return kShort ? look_up<kShortTable>(table, activity) : gather(table, activity);
  }

  [[nodiscard]] HWY_INLINE Ints mode_of(Ints activity) const {
    const Ints choice = hn::GatherOffset(kInts, reinterpret_cast<const int*>(pool_.choices), slots_ + activity);
    return at(tables_.modes.data(), activity) + (choice & splat(0xFF));
  }

  [[nodiscard]] HWY_INLINE Ints ready_times(Ints activity) const {
    const Ints first = at(tables_.first_links.data(), activity);
    const Ints second = at(tables_.last_links.data(), activity);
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

  const ProjectView project_;
  const PoolView pool_;
  const LockstepTables& tables_;
  Profiles profiles_;
  Ints slots_;
  Ints makespans_ = hn::Zero(kInts), flows_ = makespans_;
};

template <class Sgs>
HWY_NOINLINE void lockstep_sgs(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  Sgs pass(batch, first, count, scratch);
  for (int position = 0, end = batch.project.activities; position < end; ++position) pass.place(position);
  pass.close(batch.scores.subspan(first, count));
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
