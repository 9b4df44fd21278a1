#if defined(GANTRY_PRIORITY_CLOCK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_CLOCK_INL
#undef GANTRY_PRIORITY_CLOCK_INL
#else
#define GANTRY_PRIORITY_CLOCK_INL
#endif

#include "kernels/cpu/simulate/finish_queue-inl.hpp"
#include "kernels/cpu/simulate/list_tables-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The passing of time under the `priority` policy, in a vector of scenarios. In one step each lane may start an
/// activity of its own and finish another. A lane that does neither has the position one past the list's end.
template <bool kOneBlock>
class PriorityClock {
 public:
  PriorityClock(const ListTables& list, int activities, const WeatherView& weather, int start_day,
                const RunMemory& state)
      : list_(list),
        state_(state),
        scenarios_(weather, state.bits, start_day),
        idle_(activities),
        queue_(state.running, idle_),
        draws_{state.running.at(idle_ + 4)} {
    for (int position = 0; position < idle_; ++position)
      draws_.set(position, scenarios_.draw(list_.activity[position]));
  }

  /// What is left of the state's memory for running activities.
  [[nodiscard]] LaneArray spare() const { return {draws_.at(idle_ + 2)}; }

  /// Whatever finishes now, a milestone too, must free its resources and successors before anything starts.
  [[nodiscard]] HWY_INLINE Mask may_start() const { return queue_.first_due() > now_; }

  HWY_INLINE void start(Ints position) {
    scenarios_.advance(now_);
    const Ints finish = scenarios_.finish(at(list_.row, position), position, list_.days, draws_);
    if (state_.needs_times) {
      const Ints activity = at(list_.activity, position);
      state_.start.set_each(activity, now_);
      state_.finish.set_each(activity, finish);
    }
    const Mask starts = position < splat(idle_);
    latest_ = hn::Max(latest_, hn::IfThenElseZero(starts, finish));
    finish_ = hn::IfThenElse(starts, hn::Min(finish, queue_.never()), queue_.never());
  }

  /// Moves on to the next finish wherever nothing more can start, and returns the position that finishes.
  HWY_INLINE Ints advance(Ints started, Mask another_fits) {
    const Ints next = hn::Min(finish_, queue_.first_due());
    const Mask busy = next < queue_.never();
    const Mask finishes = hn::AndNot(hn::And(next > now_, another_fits), busy);
    is_busy_ = !hn::AllFalse(kInts, busy);
    now_ = hn::IfThenElse(finishes, next, now_);
    return hn::IfThenElse(finishes, queue_.exchange(started, finish_, finishes), splat(idle_));
  }

  /// Whether any lane had work left when it last advanced.
  [[nodiscard]] bool is_busy() const { return is_busy_; }

  /// Returns whether they are right, which they are not if some time was too late for the queue.
  HWY_INLINE bool store_makespans(int* makespans) const {
    store(latest_, makespans);
    return hn::AllTrue(kInts, latest_ < queue_.never());
  }

  /// Each lane's cell of a table that has one for each position, in whole blocks.
  [[nodiscard]] HWY_INLINE static Ints at(const int* table, Ints position) {
    return kOneBlock ? look_up<kBlockPositions>(table, position) : gather(table, position);
  }

 private:
  // Copies, which the compiler knows that no store can change.
  const ListTables list_;
  const RunMemory state_;
  Scenarios scenarios_;
  int idle_;
  bool is_busy_ = true;
  FinishQueue queue_;
  LaneArray draws_;
  Ints now_ = hn::Zero(kInts), latest_ = now_, finish_ = now_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
