#pragma once

#include "kernels/common/simulate/agenda.hpp"
#include "kernels/common/simulate/ready_queue.hpp"
#include "kernels/common/simulate/timed_scenario.hpp"

namespace gantry::kernels {

/// Either class of policy on a timed project, for one thread of the `cpu` and `cuda` back ends. Each event counts the
/// events that it waits for, and only the activities that need a decision pass through the agenda.
template <class Queue = ReadyQueue>
class TimedSimulation {
 public:
  /// The memory that it needs, in 64-bit cells.
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) {
    return ReadyQueue::cells(project) + 6 * std::ptrdiff_t{project.activities} + project.renewables;
  }

  /// `extras` go to the queue.
  template <class... Extras>
  GANTRY_SHARED TimedSimulation(const ProjectView& project, const TimedScenario& scenario, const int* list,
                                bool priority, std::int64_t* memory, const Extras&... extras)
      : project_(project),
        timing_(project.timing),
        scenario_(scenario),
        list_(list),
        priority_(priority),
        now_(scenario.begin()),
        queue_(project, memory, extras...),
        free_(memory + ReadyQueue::cells(project)),
        agenda_(free_ + project.renewables),
        events_(reinterpret_cast<int*>(free_ + project.renewables + 2 * project.activities)),
        waiting_(events_ + 2 * project.activities),
        resolvable_(waiting_ + 2 * project.activities),
        ends_(resolvable_ + 2 * project.activities),
        position_of_(ends_ + project.activities) {}

  /// Returns the makespan.
  GANTRY_SHARED int run() {
    prepare();
    for (;;) {
      resolve();
      if (started_ == project_.activities) return count_from(scenario_.begin(), project_.activities, events_);
      take_what_is_due();
      const int position = next_to_start();
      if (position >= 0) {
        start(list_[position], now_);
      } else {
        now_ = smaller(smaller(agenda_.next_time(), queue_.alarm()), next_change_time());
      }
    }
  }

  [[nodiscard]] GANTRY_SHARED Strided<int> starts() const { return {events_, 2}; }
  [[nodiscard]] GANTRY_SHARED Strided<int> finishes() const { return {events_ + 1, 2}; }

 private:
  enum Due : int { kArrives, kTakes, kReleases, kKinds };

  GANTRY_SHARED void prepare() {
    for (int resource = 0; resource < project_.renewables; ++resource) free_[resource] = project_.capacity[resource];
    for (int position = 0; position < project_.activities; ++position) position_of_[list_[position]] = position;
    for (int event = 0; event < 2 * project_.activities; ++event) {
      waiting_[event] = timing_.awaited[event];
      if (waiting_[event] == 0) resolvable_[resolvable_count_++] = event;
    }
  }

  [[nodiscard]] GANTRY_SHARED Table<int> needs(int activity) const {
    return timing_.needs.of(scenario_.mode_of(activity));
  }
  [[nodiscard]] GANTRY_SHARED const int* demands(int activity) const {
    return project_.demand.row(scenario_.mode_of(activity), project_.renewables);
  }
  [[nodiscard]] GANTRY_SHARED bool is_fixed(int activity) const {
    return timing_.activities[activity].fixed_start >= 0;
  }

  GANTRY_SHARED void announce(int event) {
    for (const int follower : timing_.followers.of(event)) {
      resolvable_[resolvable_count_] = follower;
      resolvable_count_ += --waiting_[follower] == 0 ? 1 : 0;
    }
  }

  /// Works out all that needs no decision.
  GANTRY_SHARED void resolve() {
    while (resolvable_count_ > 0) {
      const int event = resolvable_[--resolvable_count_];
      const int activity = event >> 1;
      if (event % 2 == 1) {
        events_[event] = scenario_.finish_time(activity, ends_[activity], events_);
        announce(event);
        continue;
      }
      const int ready = scenario_.ready_time(activity, events_, ends_);
      if (is_fixed(activity) || (priority_ && needs(activity).empty())) {
        start(activity, ready);
      } else {
        agenda_.push(ready, activity * kKinds + kArrives);
      }
    }
  }

  GANTRY_SHARED void start(int activity, int moment) {
    const Run run = scenario_.run(activity, moment);
    events_[2 * activity] = run.start;
    ends_[activity] = run.end;
    ++started_;
    if (!needs(activity).empty()) {
      if (is_fixed(activity)) {
        agenda_.push(moment, activity * kKinds + kTakes);
      } else {
        take_demands(activity);
      }
      agenda_.push(run.end, activity * kKinds + kReleases);
    }
    announce(2 * activity);
  }

  GANTRY_SHARED void take_demands(int activity) {
    for (const int resource : needs(activity))
      queue_.note_taken(resource, free_[resource] -= demands(activity)[resource]);
  }

  [[nodiscard]] GANTRY_SHARED int next_change_time() const {
    return changes_made_ < timing_.capacity_changes.size ? timing_.capacity_changes[changes_made_].time : kNever;
  }

  GANTRY_SHARED void give_back(int resource, int amount) {
    queue_.note_given_back(resource, free_[resource] += amount);
  }

  GANTRY_SHARED void take_what_is_due() {
    if (queue_.alarm() <= now_) queue_.wake_all();
    for (; next_change_time() <= now_; ++changes_made_)
      give_back(timing_.capacity_changes[changes_made_].resource, timing_.capacity_changes[changes_made_].amount);
    while (agenda_.next_time() <= now_) {
      const int code = agenda_.pop();
      const int activity = code / kKinds;
      if (code % kKinds == kArrives) {
        queue_.add(position_of_[activity]);
      } else if (code % kKinds == kTakes) {
        take_demands(activity);
      } else {
        for (const int resource : needs(activity)) give_back(resource, demands(activity)[resource]);
      }
    }
  }

  /// Takes a position out of the candidates. Unless it can start now, it is set aside.
  GANTRY_SHARED bool can_start(int position) {
    const int activity = list_[position];
    queue_.remove(position);
    const int* const demand = demands(activity);
    for (const int resource : needs(activity)) {
      if (demand[resource] <= free_[resource]) continue;
      queue_.park(position, resource, free_[resource]);
      return false;
    }
    const Clock clock = scenario_.clock_of(activity);
    const int working = clock.start_at(clock.worked(now_));
    if (working > now_) queue_.put_to_sleep(position, timing_.modes[scenario_.mode_of(activity)].calendar, working);
    return working == now_;
  }

  /// A position in the list; -1 when none may start now.
  GANTRY_SHARED int next_to_start() {
    if (!priority_) {
      while (is_fixed(list_[head_])) ++head_;
      return queue_.is_candidate(head_) && can_start(head_) ? head_++ : -1;
    }
    int position = queue_.first_candidate();
    while (position >= 0 && !can_start(position)) position = queue_.first_candidate();
    return position;
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const TimedScenario& scenario_;
  const int* list_;
  bool priority_;
  int now_;
  Queue queue_;
  std::int64_t* free_;  ///< [renewable] Negative while work that cannot wait overdraws it.
  Agenda agenda_;
  int *events_, *waiting_, *resolvable_;
  int *ends_, *position_of_;
  int resolvable_count_ = 0, started_ = 0, changes_made_ = 0;
  int head_ = 0;  ///< `order`: the first position that has not started.
};

}  // namespace gantry::kernels
