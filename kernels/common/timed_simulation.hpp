#pragma once

#include "kernels/common/timed_scenario.hpp"

namespace gantry::kernels {

/// A binary heap of the moments at which something is due, each with a code of its own.
class Agenda {
 public:
  GANTRY_SHARED explicit Agenda(std::int64_t* memory) : entries_(memory) {}

  [[nodiscard]] GANTRY_SHARED int next_time() const {
    return size_ == 0 ? kNever : static_cast<int>(entries_[0] >> 32);
  }

  GANTRY_SHARED void push(int time, int code) {
    const std::int64_t entry = std::int64_t{time} << 32 | code;
    int hole = size_++;
    for (; hole > 0 && entries_[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
      entries_[hole] = entries_[(hole - 1) / 2];
    entries_[hole] = entry;
  }

  /// Returns the code of the first.
  GANTRY_SHARED int pop() {
    const int code = static_cast<int>(entries_[0] & INT32_MAX);
    const std::int64_t last = entries_[--size_];
    int hole = 0;
    for (int child = 1; child < size_; child = 2 * hole + 1) {
      child += entries_[child + 1] < entries_[child] ? 1 : 0;
      if (entries_[child] >= last) break;
      entries_[hole] = entries_[child];
      hole = child;
    }
    entries_[hole] = last;
    return code;
  }

 private:
  std::int64_t* entries_;
  int size_ = 0;
};

/// Either class of policy on a timed project, for one thread of the `cpu` and `cuda` back ends. Each event counts the
/// events that it waits for, and only the activities that need a decision pass through the agenda.
class TimedSimulation {
 public:
  /// The memory that it needs, in 64-bit cells.
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) {
    return 2 * std::ptrdiff_t{project.activities} + project.renewables + 2 * set_words(project) +
           4 * std::ptrdiff_t{project.activities};
  }

  GANTRY_SHARED TimedSimulation(const ProjectView& project, const TimedScenario& scenario, const int* list,
                                bool priority, std::int64_t* memory)
      : project_(project),
        timing_(project.timing),
        scenario_(scenario),
        list_(list),
        priority_(priority),
        now_(scenario.begin()),
        agenda_(memory),
        free_(memory + 2 * project.activities),
        candidates_(reinterpret_cast<std::uint64_t*>(free_ + project.renewables)),
        parked_(candidates_ + set_words(project)),
        events_(reinterpret_cast<int*>(parked_ + set_words(project))),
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
        now_ = smaller(agenda_.next_time(), next_change_time());
      }
    }
  }

  [[nodiscard]] GANTRY_SHARED Strided<int> starts() const { return {events_, 2}; }
  [[nodiscard]] GANTRY_SHARED Strided<int> finishes() const { return {events_ + 1, 2}; }

 private:
  enum Due : int { kArrives, kTakes, kReleases, kKinds };

  GANTRY_SHARED static int set_words(const ProjectView& project) { return ceil_div(project.activities, 64); }

  GANTRY_SHARED void prepare() {
    for (int resource = 0; resource < project_.renewables; ++resource) free_[resource] = project_.capacity[resource];
    for (int word = 0; word < 2 * set_words(project_); ++word) candidates_[word] = 0;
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
        add_demands(activity, -1);
      }
      agenda_.push(run.end, activity * kKinds + kReleases);
    }
    announce(2 * activity);
  }

  GANTRY_SHARED void add_demands(int activity, int sign) {
    for (const int resource : needs(activity)) free_[resource] += sign * demands(activity)[resource];
  }

  [[nodiscard]] GANTRY_SHARED int next_change_time() const {
    return changes_made_ < timing_.capacity_changes.size ? timing_.capacity_changes[changes_made_].time : kNever;
  }

  GANTRY_SHARED void take_what_is_due() {
    bool freed = false;
    for (; next_change_time() <= now_; ++changes_made_) {
      free_[timing_.capacity_changes[changes_made_].resource] += timing_.capacity_changes[changes_made_].amount;
      freed = true;
    }
    while (agenda_.next_time() <= now_) {
      const int code = agenda_.pop();
      const int activity = code / kKinds;
      if (code % kKinds == kArrives) {
        const int position = position_of_[activity];
        candidates_[position / 64] |= std::uint64_t{1} << position % 64;
        first_word_ = smaller(first_word_, position / 64);
        end_word_ = larger(end_word_, position / 64 + 1);
      } else {
        add_demands(activity, code % kKinds == kTakes ? -1 : 1);
        freed = true;
      }
    }
    if (!freed) return;
    for (int word = first_parked_word_; word < end_word_; ++word) {
      candidates_[word] |= parked_[word];
      parked_[word] = 0;
    }
    first_word_ = smaller(first_word_, first_parked_word_);
    first_parked_word_ = kNever;
  }

  [[nodiscard]] GANTRY_SHARED bool fits(int activity) const {
    const int* const demand = demands(activity);
    for (const int resource : needs(activity)) {
      if (demand[resource] > free_[resource]) return false;
    }
    return true;
  }

  /// Takes a position out of the candidates. Unless it can start now, it is parked until something is freed, or put
  /// on the agenda for its next working moment.
  GANTRY_SHARED bool can_start(int position) {
    const int activity = list_[position];
    const std::uint64_t bit = std::uint64_t{1} << position % 64;
    candidates_[position / 64] &= ~bit;
    if (!fits(activity)) {
      parked_[position / 64] |= bit;
      first_parked_word_ = smaller(first_parked_word_, position / 64);
      return false;
    }
    const Clock clock = scenario_.clock_of(activity);
    const int working = clock.start_at(clock.worked(now_));
    if (working > now_) agenda_.push(working, activity * kKinds + kArrives);
    return working == now_;
  }

  /// A position in the list; -1 when none may start now.
  GANTRY_SHARED int next_to_start() {
    if (!priority_) {
      while (is_fixed(list_[head_])) ++head_;
      return (candidates_[head_ / 64] >> head_ % 64 & 1) != 0 && can_start(head_) ? head_++ : -1;
    }
    for (; first_word_ < end_word_; ++first_word_) {
      while (candidates_[first_word_] != 0) {
        const int position = first_word_ * 64 + lowest_bit(candidates_[first_word_]);
        if (can_start(position)) return position;
      }
    }
    return -1;
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const TimedScenario& scenario_;
  const int* list_;
  bool priority_;
  int now_;
  Agenda agenda_;
  std::int64_t* free_;                   ///< [renewable] Negative while work that cannot wait overdraws it.
  std::uint64_t *candidates_, *parked_;  ///< A bit for each position whose activity is ready.
  int *events_, *waiting_, *resolvable_;
  int *ends_, *position_of_;
  int resolvable_count_ = 0, started_ = 0, changes_made_ = 0;
  int head_ = 0;  ///< `order`: the first position that has not started.
  int first_word_ = 0, first_parked_word_ = kNever, end_word_ = 0;
};

}  // namespace gantry::kernels
