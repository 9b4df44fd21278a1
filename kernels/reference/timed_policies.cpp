#include <algorithm>

#include "kernels/reference/schemes.hpp"

namespace gantry::kernels::reference {
namespace {

/// A timed project under way in one scenario.
class TimedRun {
 public:
  TimedRun(const TimedScenario& scenario, Slot slot, bool priority)
      : project_(scenario.project()),
        scenario_(scenario),
        list_(slot.list, project_.activities),
        priority_(priority),
        now_(scenario.begin()),
        times_{std::vector<int>(2 * list_.size()), std::vector<int>(list_.size(), kUnknown)},
        known_at_(list_.size(), kUnknown) {}

  TimedTimes run() {
    for (settle(); std::ranges::count(times_.taken, kUnknown) > 0; settle()) {
      if (try_a_late_arrival()) continue;
      const int activity = next_to_start();
      if (activity >= 0) {
        start(activity, now_);
      } else {
        now_ = next_moment();
      }
    }
    return times_;
  }

 private:
  static constexpr int kUnknown = -1;

  [[nodiscard]] bool has_started(int activity) const { return times_.taken[activity] != kUnknown; }
  [[nodiscard]] Table<Need> needs(int activity) const { return project_.timing.needs_of(scenario_.mode_of(activity)); }
  [[nodiscard]] int end_of(int activity) const { return times_.events[2 * activity + 1]; }

  /// An activity's links are known once all its predecessors have been taken up.
  [[nodiscard]] bool may_start(int activity) const {
    const auto is_known = [&](const TimedLink& link) { return has_started(link.event / 2); };
    return !has_started(activity) && std::ranges::all_of(project_.timing.links_of(activity), is_known);
  }

  [[nodiscard]] int ready_time(int activity) const {
    return scenario_.ready_time(activity, scenario_.bounds(activity, times_.events));
  }

  [[nodiscard]] int next_start(int activity) const {
    const Clock clock = scenario_.clock_of(activity);
    return clock.start_at(clock.worked(std::max(now_, ready_time(activity))));
  }

  [[nodiscard]] Run run_from(int activity, int moment) const {
    return scenario_.run(activity, moment, scenario_.bounds(activity, times_.events).finish);
  }

  void start(int activity, int moment) {
    const Run run = run_from(activity, moment);
    times_.taken[activity] = moment;
    times_.events[2 * activity] = run.start;
    times_.events[2 * activity + 1] = run.end;
  }

  /// Works out all that needs no decision: an activity that needs no resource, or whose date is fixed, starts as soon
  /// as it is ready.
  void settle() {
    for (const int activity : project_.timing.order) {
      if (!may_start(activity)) continue;
      if (known_at_[activity] == kUnknown) known_at_[activity] = now_;
      if (project_.timing.activities[activity].fixed_start >= 0 || needs(activity).empty())
        start(activity, ready_time(activity));
    }
  }

  [[nodiscard]] bool fits_at(int activity, int moment) const {
    std::vector<std::int64_t> free(scenario_.terms().capacities.begin(), scenario_.terms().capacities.end());
    for (const CapacityChange& change : project_.timing.capacity_changes) {
      if (change.time <= moment) free[change.resource] += change.amount;
    }
    for (int other = 0; other < project_.activities; ++other) {
      if (!has_started(other) || times_.taken[other] > moment || end_of(other) <= moment) continue;
      for (const Need& need : needs(other)) free[need.resource] -= need.amount;
    }
    return std::ranges::all_of(needs(activity), [&](const Need& need) { return need.amount <= free[need.resource]; });
  }

  /// A lead or a link to a finish can reach back before the moment at which it became known. The earliest such activity
  /// starts when it was ready, if there has been room for it ever since; if not, it joins the queue.
  bool try_a_late_arrival() {
    int late = -1;
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (!may_start(activity) || ready_time(activity) >= known_at_[activity]) continue;
      if (late < 0 || ready_time(activity) < ready_time(late)) late = activity;
    }
    if (late < 0) return false;
    const int ready = known_at_[late] = ready_time(late);
    const int last = std::min(now_, run_from(late, ready).end - 1);
    const auto had_room = [&](int moment) { return moment < ready || moment > last || fits_at(late, moment); };
    if (had_room(ready) && std::ranges::all_of(times_.taken, had_room) &&
        std::ranges::all_of(project_.timing.capacity_changes, had_room, &CapacityChange::time)) {
      start(late, ready);
    }
    return true;
  }

  /// -1 when none may start now. The list ranks only the activities that need a resource.
  [[nodiscard]] int next_to_start() const {
    for (const int activity : list_) {
      if (has_started(activity) || needs(activity).empty()) continue;
      if (may_start(activity) && next_start(activity) <= now_ && fits_at(activity, now_)) return activity;
      if (!priority_) break;
    }
    return -1;
  }

  [[nodiscard]] int next_moment() const {
    int next = kLastTick;
    const auto consider = [&](int moment) { next = moment > now_ ? std::min(next, moment) : next; };
    for (const CapacityChange& change : project_.timing.capacity_changes) consider(change.time);
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (has_started(activity)) consider(end_of(activity));
      if (may_start(activity)) consider(next_start(activity));
    }
    return next;
  }

  const ProjectView& project_;
  const TimedScenario& scenario_;
  std::span<const int> list_;
  bool priority_;
  int now_;
  TimedTimes times_;
  std::vector<int> known_at_;  ///< When its links became known.
};

}  // namespace

TimedTimes run_timed_policy(const TimedScenario& scenario, Slot slot, bool priority) {
  return TimedRun(scenario, slot, priority).run();
}

TimedTimes run_flow_policy(const TimedScenario& scenario, const FlowLinks& links) {
  const auto count = static_cast<std::size_t>(scenario.project().activities);
  TimedTimes times{std::vector<int>(2 * count), std::vector<int>(count)};
  for (const int activity : std::span(links.order, count)) {
    Bounds bounds = scenario.bounds(activity, times.events);
    for (const int giver : links.givers_of(activity))
      bounds.start = std::max(bounds.start, times.events[2 * giver + 1]);
    times.taken[activity] = scenario.ready_time(activity, bounds);
    const Run run = scenario.run(activity, times.taken[activity], bounds.finish);
    times.events[2 * activity] = run.start;
    times.events[2 * activity + 1] = run.end;
  }
  return times;
}

}  // namespace gantry::kernels::reference
