#pragma once

#include "kernels/common/simulate/timed_scenario.hpp"

namespace gantry::kernels {

/// Walks back from the finish of one scenario, over the activities that set one another's dates, and sets their bits in
/// the tile. A chain runs through links, through waits for resources, and in an `order` policy through the list. It
/// serves plain projects too, of whose scenario it uses only the modes.
class ChainTracer {
 public:
  /// `ahead` gives the activity that must start before each in an `order` policy, or -1.
  GANTRY_SHARED ChainTracer(const TimedScenario& scenario, const TileLayout& layout, ScenarioTimes times,
                            Table<int> ahead)
      : scenario_(scenario),
        project_(scenario.project()),
        layout_(layout),
        times_(times),
        ahead_(ahead),
        critical_(times.from(layout.critical)),
        reached_(times.from(layout.scratch)),
        pending_(reached_.from(TileLayout::bit_words(project_))),
        first_finisher_(pending_.from(TileLayout::bit_words(project_))),
        next_finisher_(first_finisher_.from(project_.activities + 1)) {}

  GANTRY_SHARED void trace(int end) {
    for (int word = 0; word < TileLayout::bit_words(project_); ++word)
      critical_[word] = reached_[word] = pending_[word] = 0;
    if (project_.has_contention()) index_finishes(end);
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (finish_of(activity) == end) reach(activity);
    }
    while (top_word_ >= 0) {
      const auto bits = static_cast<std::uint32_t>(pending_[top_word_]);
      if (bits == 0) {
        --top_word_;
        continue;
      }
      const int activity = top_word_ * 32 + highest_bit32(bits);
      pending_[top_word_] ^= bit_of(activity);
      explain(activity);
    }
  }

 private:
  GANTRY_SHARED static int bit_of(int activity) { return static_cast<int>(1U << activity % 32); }
  [[nodiscard]] GANTRY_SHARED int finish_of(int activity) const { return times_[2 * activity + 1]; }
  [[nodiscard]] GANTRY_SHARED int taken_at(int activity) const {
    return times_[layout_.has_taken() ? layout_.taken + activity : 2 * activity];
  }

  /// Moments with none of an activity's working time between them are the same to it.
  [[nodiscard]] GANTRY_SHARED int worked(int activity, int time) const {
    return project_.timed() ? scenario_.clock_of(activity).worked(time) : time;
  }

  /// An activity that only passes on its turn in the list is not critical itself.
  GANTRY_SHARED void reach(int activity, bool is_critical = true) {
    const int word = activity / 32;
    if (is_critical) critical_[word] |= bit_of(activity);
    if ((reached_[word] & bit_of(activity)) != 0) return;
    reached_[word] |= bit_of(activity);
    pending_[word] |= bit_of(activity);
    top_word_ = larger(top_word_, word);
  }

  /// Chains the activities by their finishes, in about as many stretches of time as there are activities.
  GANTRY_SHARED void index_finishes(int end) {
    while (end >> shift_ > project_.activities) ++shift_;
    for (int stretch = 0; stretch <= end >> shift_; ++stretch) first_finisher_[stretch] = -1;
    for (int activity = 0; activity < project_.activities; ++activity) {
      int& first = first_finisher_[smaller(finish_of(activity), end) >> shift_];
      next_finisher_[activity] = first;
      first = activity;
    }
  }

  GANTRY_SHARED void explain(int activity) {
    if (project_.timed() ? follow_timed_links(activity) : follow_plain_links(activity)) return;
    if (project_.has_contention() && follow_freed_resources(activity)) return;
    const int ahead = ahead_.empty() ? -1 : ahead_[activity];
    if (ahead >= 0 && worked(activity, taken_at(ahead)) >= worked(activity, taken_at(activity))) reach(ahead, false);
  }

  /// These two return whether the links and dates alone explain the start.
  GANTRY_SHARED bool follow_plain_links(int activity) {
    bool any = false;
    for (const int predecessor : project_.before.of(activity)) {
      if (finish_of(predecessor) < taken_at(activity)) continue;
      reach(predecessor);
      any = true;
    }
    return any;
  }

  GANTRY_SHARED bool follow_timed_links(int activity) {
    const Clock clock = scenario_.clock_of(activity);
    const Bounds bounds = scenario_.bounds(activity, times_);
    const int by_start = clock.worked(bounds.start);
    const int by_finish = bounds.finish > 0 ? scenario_.worked_to_finish_at(activity, bounds.finish, by_start) : -1;
    if (project_.has_contention() && clock.worked(taken_at(activity)) > larger(by_start, by_finish)) return false;
    for (const TimedLink& link : project_.timing.links_of(activity)) {
      const bool to_start = link.role == LinkRole::start;
      if (to_start ? by_start < by_finish : by_finish < by_start) continue;
      const int bound = scenario_.bound_of(link, times_[link.event]);
      const int latest = to_start ? bounds.start : bounds.finish;
      if (bound == latest || clock.worked(bound) == (to_start ? by_start : clock.worked(latest))) reach(link.event / 2);
    }
    return true;
  }

  [[nodiscard]] GANTRY_SHARED bool share_a_resource(int one, int other) const {
    if (project_.timed()) {
      for (const Need& first : project_.timing.needs_of(scenario_.mode_of(one))) {
        for (const Need& second : project_.timing.needs_of(scenario_.mode_of(other))) {
          if (first.resource == second.resource) return true;
        }
      }
      return false;
    }
    return project_.share_a_resource(scenario_.mode_of(one), scenario_.mode_of(other));
  }

  /// Follows those that gave back one of its resources with none of its working time since.
  GANTRY_SHARED bool follow_freed_resources(int activity) {
    const int taken = taken_at(activity);
    const int since = project_.timed() ? scenario_.clock_of(activity).finish_at(worked(activity, taken)) : taken;
    bool any = false;
    for (int stretch = since >> shift_; stretch <= taken >> shift_; ++stretch) {
      for (int other = first_finisher_[stretch]; other >= 0; other = next_finisher_[other]) {
        if (other == activity || finish_of(other) < since || finish_of(other) > taken ||
            !share_a_resource(activity, other))
          continue;
        reach(other);
        any = true;
      }
    }
    return any;
  }

  const TimedScenario& scenario_;
  const ProjectView& project_;
  const TileLayout& layout_;
  ScenarioTimes times_;
  Table<int> ahead_;
  ScenarioTimes critical_, reached_, pending_;  ///< A bit for each activity.
  ScenarioTimes first_finisher_, next_finisher_;
  int top_word_ = -1;  ///< No higher word has a pending bit.
  int shift_ = 0;
};

}  // namespace gantry::kernels
