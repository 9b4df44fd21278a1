#if defined(GANTRY_ORDER_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_ORDER_POLICY_INL
#undef GANTRY_ORDER_POLICY_INL
#else
#define GANTRY_ORDER_POLICY_INL
#endif

#include "kernels/cpu/scenarios-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The running activities of each scenario, latest finish first, each with the summed demand of those up to it. An
/// activity must wait for every entry whose sum leaves it no room, so its start takes one pass and no event loop.
/// Entries that have finished stay harmlessly at the end until they have finished in every lane.
template <bool kOneWord>
class RunningSet {
 public:
  RunningSet(const ProjectView& project, LaneArray memory) : project_(project), cells_(memory) {}

  /// When `mode` can start, at `ready` or later. The same pass sorts in the activity that started last.
  HWY_INLINE Ints earliest(int mode, Ints ready) {
    while (size_ > 0 && hn::AllFalse(kInts, cells_[finish(size_ - 1)] > ready)) --size_;
    cells_.set(finish(size_++), splat(-1));
    for (int word = 0; word < words(); ++word) {
      const Ints demand = splat(project_.packed.row(newest_mode_, words())[word]);
      const Ints probe = splat(project_.packed.row(mode, words())[word] + project_.bias[word]);
      const Ints guard = splat(project_.guard[word]);
      Ints sum_above = hn::Zero(kInts);
      Ints pushed_down = newest_finish_;
      for (int entry = 0; entry < size_; ++entry) {
        const Ints old_finish = cells_[finish(entry)];
        const Ints old_sum = cells_[sum(entry, word)];
        const Ints new_finish = hn::Max(old_finish, pushed_down);
        const Ints new_sum = hn::IfThenElse(old_finish < newest_finish_, wrapping_add(sum_above, demand), old_sum);
        cells_.set(sum(entry, word), new_sum);
        if (word + 1 == words()) cells_.set(finish(entry), new_finish);
        ready = hn::IfThenElse(any_set(wrapping_add(new_sum, probe), guard), hn::Max(ready, new_finish), ready);
        sum_above = old_sum;
        pushed_down = hn::Min(old_finish, newest_finish_);
      }
    }
    return ready;
  }

  /// Follows each call of `earliest`.
  HWY_INLINE void add(int mode, Ints ends) { newest_mode_ = mode, newest_finish_ = ends; }

 private:
  [[nodiscard]] int words() const { return kOneWord ? 1 : project_.words; }
  [[nodiscard]] int finish(int entry) const { return entry * (words() + 1); }
  [[nodiscard]] int sum(int entry, int word) const { return finish(entry) + 1 + word; }

  const ProjectView& project_;
  LaneArray cells_;
  int size_ = 0;
  int newest_mode_ = 0;
  Ints newest_finish_ = splat(-1);
};

/// Returns the makespans. Lanes share the list, so every step is one activity in all scenarios.
template <bool kOneWord>
HWY_NOINLINE Ints run_order_policy(const ProjectView& tables, const WeatherView& weather, Slot slot, int start_day,
                                   const Site& memory) {
  const ProjectView project = tables;
  const Site site = memory;
  Scenarios scenarios(weather, site.bits, start_day);
  RunningSet<kOneWord> running(project, site.running);
  Ints now = hn::Zero(kInts);
  Ints makespan = now;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    const int mode = project.first_mode[activity] + slot.choice[activity];
    const Table<int> links = project.padded_before.of(activity);
    for (const int* link = links.begin(); link != links.end(); link += kLinkGroup) {
      now = hn::Max(now, hn::Max(hn::Max(site.finish[link[0]], site.finish[link[1]]),
                                 hn::Max(site.finish[link[2]], site.finish[link[3]])));
    }
    Ints finish = now;
    if (const int days = project.duration[mode]; days > 0) {
      const bool holds_resources = project.work[mode] > 0;
      if (holds_resources) now = running.earliest(mode, now);
      scenarios.advance(now);
      finish = scenarios.finish(activity, mode, days);
      if (holds_resources) running.add(mode, finish);
    }
    site.start.set(activity, now);
    site.finish.set(activity, finish);
    makespan = hn::Max(makespan, finish);
  }
  return makespan;
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
