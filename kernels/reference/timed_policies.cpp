#include <algorithm>

#include "kernels/reference/schemes.hpp"

namespace gantry::kernels::reference {
namespace {

/// A timed project under way in one scenario.
class TimedRun {
 public:
  TimedRun(const ProjectView& project, const TimedScenario& scenario, Slot slot, bool priority)
      : project_(project),
        scenario_(scenario),
        list_(slot.list, project.activities),
        priority_(priority),
        now_(scenario.begin()),
        events_(2 * static_cast<std::size_t>(project.activities), kUnknown),
        ends_(project.activities),
        taken_at_(project.activities, kUnknown) {}

  std::vector<int> run() {
    for (settle(); std::ranges::count(taken_at_, kUnknown) > 0; settle()) {
      const int activity = next_to_start();
      if (activity >= 0) {
        start(activity, now_);
      } else {
        now_ = next_moment();
      }
    }
    return events_;
  }

 private:
  static constexpr int kUnknown = -1;

  /// Whether the events are known that the links to one end of an activity wait for. A lead waits for a start.
  [[nodiscard]] bool knows_links(int activity, bool to_finish) const {
    return std::ranges::all_of(project_.timing.links_of(activity), [&](const TimedLink& link) {
      const bool leads = link.role == LinkRole::lead_to_start || link.role == LinkRole::lead_to_finish;
      return (link.role == LinkRole::finish) != to_finish ||
             events_[leads ? link.event / 2 * 2 : link.event] != kUnknown;
    });
  }

  [[nodiscard]] bool may_start(int activity) const {
    return taken_at_[activity] == kUnknown && knows_links(activity, false);
  }
  [[nodiscard]] int ready_time(int activity) const {
    return scenario_.ready_time(activity, events_.data(), ends_.data());
  }

  [[nodiscard]] int next_start(int activity) const {
    const Clock clock = scenario_.clock_of(activity);
    return clock.start_at(clock.worked(std::max(now_, ready_time(activity))));
  }

  void start(int activity, int moment) {
    const Run run = scenario_.run(activity, moment);
    taken_at_[activity] = moment;
    events_[2 * activity] = run.start;
    ends_[activity] = run.end;
  }

  /// Works out all that needs no decision. An activity whose date is fixed starts then, and under `priority` one that
  /// needs no resource starts as soon as it is ready.
  void settle() {
    for (std::vector<int> known; known != events_;) {
      known = events_;
      settle_each();
    }
  }

  void settle_each() {
    for (int activity = 0; activity < project_.activities; ++activity) {
      const bool unlisted = project_.timing.activities[activity].fixed_start >= 0 ||
                            (priority_ && project_.timing.needs.of(scenario_.mode_of(activity)).empty());
      if (unlisted && may_start(activity)) start(activity, ready_time(activity));
      if (taken_at_[activity] != kUnknown && events_[2 * activity + 1] == kUnknown && knows_links(activity, true)) {
        events_[2 * activity + 1] = scenario_.finish_time(activity, ends_[activity], events_.data());
      }
    }
  }

  [[nodiscard]] int demand(int activity, int resource) const {
    return project_.demand.row(scenario_.mode_of(activity), project_.renewables)[resource];
  }

  /// An activity holds its resources until its own work ends, though its finish may be held longer.
  [[nodiscard]] std::vector<std::int64_t> free_resources() const {
    std::vector<std::int64_t> free(project_.capacity.begin(), project_.capacity.end());
    for (const CapacityChange& change : project_.timing.capacity_changes) {
      if (change.time <= now_) free[change.resource] += change.amount;
    }
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (taken_at_[activity] == kUnknown || taken_at_[activity] > now_ || ends_[activity] <= now_) continue;
      for (int resource = 0; resource < project_.renewables; ++resource) free[resource] -= demand(activity, resource);
    }
    return free;
  }

  /// -1 when none may start now.
  [[nodiscard]] int next_to_start() const {
    const std::vector<std::int64_t> free = free_resources();
    for (const int activity : list_) {
      if (taken_at_[activity] != kUnknown) continue;
      bool fits = true;
      for (int resource = 0; resource < project_.renewables; ++resource) {
        fits = fits && (demand(activity, resource) == 0 || demand(activity, resource) <= free[resource]);
      }
      if (fits && may_start(activity) && next_start(activity) == now_) return activity;
      if (!priority_) break;
    }
    return -1;
  }

  [[nodiscard]] int next_moment() const {
    int next = kLastTick;
    const auto consider = [&](int moment) { next = moment > now_ ? std::min(next, moment) : next; };
    for (const CapacityChange& change : project_.timing.capacity_changes) consider(change.time);
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (taken_at_[activity] != kUnknown) consider(ends_[activity]);
      if (may_start(activity)) consider(next_start(activity));
    }
    return next;
  }

  const ProjectView& project_;
  const TimedScenario& scenario_;
  std::span<const int> list_;
  bool priority_;
  int now_;
  std::vector<int> events_, ends_;
  std::vector<int> taken_at_;  ///< When it took its resources.
};

}  // namespace

std::vector<int> run_timed_policy(const ProjectView& project, const TimedScenario& scenario, Slot slot,
                                  const Trial& trial) {
  return TimedRun(project, scenario, slot, trial.priority).run();
}

}  // namespace gantry::kernels::reference
