#pragma once

#include "kernels/common/simulate/agenda.hpp"
#include "kernels/common/simulate/ready_queue.hpp"
#include "kernels/common/simulate/usage_log.hpp"

namespace gantry::kernels {

/// The rows of one scenario's memory in a `TimedSimulation`.
struct SimulationRows {
  int wide, narrow;  ///< Of 64 and of 32 bits.

  /// In 64-bit cells.
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t cells() const { return wide + ceil_div(narrow, 2); }
};

/// An `order` or `priority` policy on a timed project with resources, for the `cpu` and `cuda` back ends. Each activity
/// counts the links that it waits for, and only those that need a resource pass through the agenda.
///
/// The memory of `kStride` scenarios is interleaved. Each round finds one ready time and starts one activity, so that
/// the lanes of a warp meet again at both of those long steps.
template <int kStride>
class TimedSimulation {
 public:
  GANTRY_SHARED static SimulationRows rows(const ProjectView& project, const PositionSets& sets) {
    return {project.renewables + Queue::word_rows(sets) + project.activities + 1 + UsageLog<kStride>::rows(project),
            project.renewables + 4 * project.activities};
  }

  /// `memory` has the cells of all `kStride` scenarios, of which this is number `lane`.
  GANTRY_SHARED TimedSimulation(const TimedScenario& scenario, const PositionSets& sets, PreparedList policy,
                                bool priority, std::int64_t* memory, int lane)
      : scenario_(scenario),
        project_(scenario.project()),
        timing_(project_.timing),
        policy_(policy),
        priority_(priority),
        now_(scenario.begin()),
        free_{memory + lane},
        events_{reinterpret_cast<int*>(memory + std::ptrdiff_t{rows(project_, sets).wide} * kStride) + lane},
        queue_(sets, policy.sets, {reinterpret_cast<PositionSets::Word*>(&free_[project_.renewables])},
               events_.from(4 * project_.activities)),
        agenda_(free_.from(project_.renewables + Queue::word_rows(sets))),
        log_(scenario, free_.from(project_.renewables + Queue::word_rows(sets) + project_.activities + 1)) {}

  GANTRY_SHARED TimedSample run() {
    prepare();
    int end = 0;
    for (int started = 0; started < project_.activities;) {
      Choice choice = known_count_ > 0 ? examine(known(--known_count_)) : Choice{};
      if (choice.activity < 0 && known_count_ == 0) choice = decide();
      if (choice.activity >= 0) {
        const Run run = scenario_.run(choice.activity, choice.moment, finish_bound(choice.activity));
        if (!choice.is_late || had_room(choice, run)) {
          start(choice, run);
          end = larger(end, run.end);
          ++started;
        } else {
          queue_.add(policy_.position_of[choice.activity]);
        }
      }
    }
    return {larger(0, end - scenario_.begin()), scenario_.lateness(events_)};
  }

  GANTRY_SHARED void copy_times(const TileLayout& layout, ScenarioTimes times) const {
    for (int event = 0; event < 2 * project_.activities; ++event) times[event] = events_[event];
    if (!layout.has_taken()) return;
    for (int activity = 0; activity < project_.activities; ++activity)
      times[layout.taken + activity] = ~waiting(activity);
  }

 private:
  using Queue = ReadyQueue<kStride>;
  enum Due : int { kTakes, kReleases, kArrives, kKinds };

  /// An activity to take up, if any.
  struct Choice {
    int activity = -1;
    int moment = 0;
    bool is_late = false;  ///< Whether that moment has passed, so that it can start then only if there was room.
  };

  /// The links that are not yet known. Once it has started: the complement of the moment at which it was taken up.
  [[nodiscard]] GANTRY_SHARED int& waiting(int activity) const { return events_[2 * project_.activities + activity]; }
  /// A stack of those whose links have all become known.
  [[nodiscard]] GANTRY_SHARED int& known(int index) const { return events_[3 * project_.activities + index]; }
  [[nodiscard]] GANTRY_SHARED Table<Need> needs(int activity) const {
    return timing_.needs_of(scenario_.mode_of(activity));
  }
  [[nodiscard]] GANTRY_SHARED bool is_fixed(int activity) const {
    return timing_.activities[activity].fixed_start >= 0;
  }

  GANTRY_SHARED void prepare() {
    for (int resource = 0; resource < project_.renewables; ++resource) {
      queue_.note_taken(resource, free_[resource] = scenario_.terms().capacities[resource]);
    }
    for (int activity = 0; activity < project_.activities; ++activity) {
      const int links = waiting(activity) = timing_.links_of(activity).size;
      if (links == 0) known(known_count_++) = activity;
    }
  }

  [[nodiscard]] GANTRY_SHARED int finish_bound(int activity) const {
    return scenario_.holds_finish(scenario_.mode_of(activity)) ? scenario_.bounds(activity, events_).finish : 0;
  }

  /// One that needs no decision starts when it is ready. Any other arrives then.
  GANTRY_SHARED Choice examine(int activity) {
    const int ready = scenario_.ready_time(activity, scenario_.bounds(activity, events_));
    if (is_fixed(activity) || needs(activity).empty()) return {activity, ready};
    if (ready == now_) {
      queue_.add(policy_.position_of[activity]);
    } else {
      agenda_.push(ready, activity * kKinds + kArrives);
    }
    return {};
  }

  /// Lets time pass until an activity that needs a resource can be taken up.
  GANTRY_SHARED Choice decide() {
    Choice choice;
    while (choice.activity < 0) {
      // Nothing but an arrival can be due before the present.
      if (const int due = agenda_.next_time(); due < now_) return {agenda_.pop() / kKinds, due, true};
      take_what_is_due();
      const int position = next_to_start();
      if (position >= 0) {
        choice = {policy_.list[position], now_};
      } else {
        now_ = smaller(smaller(agenda_.next_time(), queue_.alarm()), next_change_time());
      }
    }
    return choice;
  }

  [[nodiscard]] GANTRY_SHARED bool had_room(const Choice& choice, const Run& run) const {
    for (const Need& need : needs(choice.activity)) {
      if (!log_.had_room(need, free_[need.resource], choice.moment, run.end)) return false;
    }
    return true;
  }

  GANTRY_SHARED void start(const Choice& choice, const Run& run) {
    const int activity = choice.activity;
    events_[2 * activity] = run.start;
    events_[2 * activity + 1] = run.end;
    waiting(activity) = ~choice.moment;
    for (const int follower : timing_.followers.of(activity)) {
      if (--waiting(follower) == 0) known(known_count_++) = follower;
    }
    if (needs(activity).empty()) return;
    if (is_fixed(activity)) {
      agenda_.push(choice.moment, activity * kKinds + kTakes);
    } else if (choice.is_late && run.end <= now_) {
      log_.note_taken(choice.moment, activity);
      log_.note_given_back(run.end, activity);
    } else {
      take(activity, choice.moment, run.end);
    }
  }

  GANTRY_SHARED void take(int activity, int moment, int end) {
    for (const Need& need : needs(activity)) queue_.note_taken(need.resource, free_[need.resource] -= need.amount);
    log_.note_taken(moment, activity);
    agenda_.push(end, activity * kKinds + kReleases);
  }

  GANTRY_SHARED void give_back(int resource, int amount) {
    queue_.note_given_back(resource, free_[resource] += amount);
  }

  [[nodiscard]] GANTRY_SHARED int next_change_time() const {
    return changes_made_ < timing_.capacity_changes.size ? timing_.capacity_changes[changes_made_].time : kNever;
  }

  GANTRY_SHARED void take_what_is_due() {
    if (queue_.alarm() <= now_) queue_.wake_all();
    for (; next_change_time() <= now_; ++changes_made_) {
      const CapacityChange& change = timing_.capacity_changes[changes_made_];
      give_back(change.resource, change.amount);
      log_.note_change(change.time, changes_made_);
    }
    while (agenda_.next_time() <= now_) {
      const int code = agenda_.pop();
      const int activity = code / kKinds;
      if (code % kKinds == kArrives) {
        queue_.add(policy_.position_of[activity]);
      } else if (code % kKinds == kTakes) {
        take(activity, now_, events_[2 * activity + 1]);
      } else {
        for (const Need& need : needs(activity)) give_back(need.resource, need.amount);
        log_.note_given_back(now_, activity);
      }
    }
  }

  /// Takes a position out of the candidates. Unless it can start now, it is set aside.
  GANTRY_SHARED bool can_start(int position) {
    const int activity = policy_.list[position];
    queue_.remove(position);
    for (const Need& need : needs(activity)) {
      if (need.amount <= free_[need.resource]) continue;
      queue_.park(position, need.resource);
      return false;
    }
    const Clock clock = scenario_.clock_of(activity);
    const int working = clock.start_at(clock.worked(now_));
    if (working > now_) queue_.put_to_sleep(position, timing_.modes[scenario_.mode_of(activity)].calendar, working);
    return working <= now_;
  }

  /// A position in the list; -1 when none may start now.
  GANTRY_SHARED int next_to_start() {
    while (!priority_ && (waiting(policy_.list[head_]) < 0 || needs(policy_.list[head_]).empty())) ++head_;
    for (;;) {
      int position = head_;
      if (priority_) {
        position = queue_.first_candidate();
      } else if (!queue_.is_candidate(head_)) {
        position = -1;
      }
      if (position < 0 || can_start(position)) return position;
    }
  }

  const TimedScenario& scenario_;
  const ProjectView& project_;
  const TimingView& timing_;
  PreparedList policy_;
  bool priority_;
  int now_;
  Interleaved<std::int64_t, kStride> free_;  ///< [renewable] Negative while work that cannot wait overdraws it.
  Interleaved<int, kStride> events_;
  Queue queue_;
  Agenda<kStride> agenda_;
  UsageLog<kStride> log_;
  int known_count_ = 0, changes_made_ = 0;
  int head_ = 0;  ///< `order`: the first position that needs a resource and has not started.
};

}  // namespace gantry::kernels
