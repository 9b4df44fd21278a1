#include "analysis/criticality.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace gantry {
namespace {

/// Walks back from the finish of one scenario after another, over the events that set one another.
class ChainTracer {
 public:
  ChainTracer(const kernels::ProjectView& project, const kernels::Individual& policy, bool priority)
      : project_(project), policy_(policy), ahead_(project.activities, -1), by_finish_(project.activities) {
    for (int position = 1; position < project.activities && !priority; ++position)
      ahead_[policy.list[position]] = policy.list[position - 1];
  }

  void trace(const int* starts, const int* finishes, std::vector<double>& counts) {
    starts_ = starts;
    finishes_ = finishes;
    const int makespan = *std::max_element(finishes, finishes + project_.activities);
    if (project_.renewables > 0) sort_by_finish(makespan);
    reached_.assign(2 * by_finish_.size(), false);
    critical_.assign(by_finish_.size(), false);
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (finishes[activity] == makespan) reach(2 * activity + 1);
    }
    while (!pending_.empty()) {
      const int event = pending_.back();
      pending_.pop_back();
      event % 2 == 1 ? explain_finish(event / 2) : explain_start(event / 2);
    }
    for (int activity = 0; activity < project_.activities; ++activity) counts[activity] += critical_[activity] ? 1 : 0;
  }

 private:
  /// Counting them into about as many stretches of time as there are activities leaves little to sort.
  void sort_by_finish(int makespan) {
    const int shift = std::bit_width(static_cast<unsigned>(makespan / project_.activities));
    ends_.assign((makespan >> shift) + 2, 0);
    for (int activity = 0; activity < project_.activities; ++activity) ++ends_[(finishes_[activity] >> shift) + 1];
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    for (int activity = 0; activity < project_.activities; ++activity)
      by_finish_[ends_[finishes_[activity] >> shift]++] = std::int64_t{finishes_[activity]} << 32 | activity;
    for (int first = 0; const int end : ends_) {
      if (end - first > 1) std::sort(by_finish_.begin() + first, by_finish_.begin() + end);
      first = end;
    }
  }

  [[nodiscard]] int mode_of(int activity) const { return project_.first_mode[activity] + policy_.choice[activity]; }
  [[nodiscard]] int time_of(int event) const { return event % 2 == 1 ? finishes_[event / 2] : starts_[event / 2]; }
  /// Moments with none of an activity's working time between them are the same to it.
  [[nodiscard]] int worked(int activity, int time) const {
    return project_.timed() ? project_.timing.clock(project_.timing.modes[mode_of(activity)].calendar).worked(time)
                            : time;
  }

  /// An activity that only passes on its turn in the list is not critical itself.
  void reach(int event, bool counts = true) {
    critical_[event / 2] = critical_[event / 2] || counts;
    if (!reached_[event]) pending_.push_back(event);
    reached_[event] = true;
  }

  /// Follows the links of one role that leave no slack at `time`, and returns whether there are any.
  bool follow_tight_links(int activity, kernels::LinkRole role, int time) {
    bool any = false;
    const auto follow = [&](int event, int bound) {
      if (worked(activity, bound) < worked(activity, time)) return;
      reach(event);
      any = true;
    };
    if (project_.timed()) {
      for (const kernels::TimedLink& link : project_.timing.links_of(activity)) {
        if (link.role == role)
          follow(link.event, project_.timing.clock(link.calendar).after(time_of(link.event), link.lag));
      }
    } else if (role == kernels::LinkRole::start) {
      for (const int predecessor : project_.before.of(activity)) follow(2 * predecessor + 1, finishes_[predecessor]);
    }
    return any;
  }

  void explain_finish(int activity) {
    if (!follow_tight_links(activity, kernels::LinkRole::finish, finishes_[activity])) reach(2 * activity);
  }

  [[nodiscard]] bool share_a_resource(int one, int other) const {
    const int* const first = project_.demand.row(mode_of(one), project_.renewables);
    const int* const second = project_.demand.row(mode_of(other), project_.renewables);
    for (int resource = 0; resource < project_.renewables; ++resource) {
      if (first[resource] > 0 && second[resource] > 0) return true;
    }
    return false;
  }

  bool follow_freed_resources(int activity) {
    if (project_.renewables == 0) return false;
    const int start = starts_[activity];
    bool any = false;
    for (auto entry = std::ranges::lower_bound(by_finish_, std::int64_t{start + 1} << 32);
         entry != by_finish_.begin();) {
      const auto other = static_cast<int>(*--entry & INT32_MAX);
      if (worked(activity, finishes_[other]) < worked(activity, start)) break;
      if (other == activity || !share_a_resource(activity, other)) continue;
      reach(2 * other + 1);
      any = true;
    }
    return any;
  }

  void explain_start(int activity) {
    const int start = starts_[activity];
    if (follow_tight_links(activity, kernels::LinkRole::start, start) || follow_freed_resources(activity)) return;
    if (const int ahead = ahead_[activity]; ahead >= 0 && worked(activity, starts_[ahead]) >= worked(activity, start))
      return reach(2 * ahead, false);
    if (!project_.timed()) return;
    // A lead follows its predecessor's progress, which no time shows, so it is the cause when nothing else is.
    const kernels::TimedActivity& own = project_.timing.activities[activity];
    if (own.fixed_start >= 0 || worked(activity, own.release) >= worked(activity, start)) return;
    int cause = -1;
    int latest = -1;
    for (const kernels::TimedLink& link : project_.timing.links_of(activity)) {
      const int bound = project_.timing.clock(link.calendar).after(time_of(link.event), link.lag);
      // Work that cannot pause starts after its links allow, when its window comes.
      if (link.role == kernels::LinkRole::finish || bound <= latest) continue;
      latest = bound;
      cause = link.event;
    }
    if (cause >= 0) reach(cause);
  }

  const kernels::ProjectView& project_;
  const kernels::Individual& policy_;
  std::vector<int> ahead_;               ///< [activity] The one before it in an `order` policy's list, or -1.
  std::vector<std::int64_t> by_finish_;  ///< A finish and its activity.
  const int* starts_ = nullptr;
  const int* finishes_ = nullptr;
  std::vector<bool> reached_, critical_;
  std::vector<int> pending_, ends_;
};

}  // namespace

std::vector<double> find_criticality(const kernels::ProjectView& project, const kernels::Individual& policy,
                                     bool priority, const kernels::Outcome& outcome) {
  std::vector<double> shares(project.activities);
  ChainTracer tracer(project, policy, priority);
  for (std::size_t first = 0; first < outcome.starts.size(); first += shares.size())
    tracer.trace(&outcome.starts[first], &outcome.finishes[first], shares);
  for (double& share : shares) share /= static_cast<double>(outcome.starts.size()) / project.activities;
  return shares;
}

}  // namespace gantry
