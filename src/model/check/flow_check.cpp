#include "model/check/flow_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/check/check.hpp"
#include "model/check/max_flow.hpp"
#include "model/time/timeline.hpp"

namespace gantry {
namespace {

/// It works on events: an activity's start is twice its number, and its finish one more.
class FlowChecker {
 public:
  FlowChecker(const Project& project, const Plan& plan)
      : data_(project.data()),
        network_(network_of(project)),
        plan_(plan),
        timeline_(make_timeline(project, plan.start_date)),
        rows_(rows_by_activity(project, plan)),
        later_(2 * rows_.size()) {}

  std::vector<std::string> run() {
    std::vector<std::vector<int>> successors(rows_.size());
    for (int activity = 0; activity < std::ssize(rows_); ++activity) {
      later_[2 * activity].push_back(2 * activity + 1);
      for (const Bound& bound : timeline_.tasks[activity].bounds) {
        successors[bound.predecessor].push_back(activity);
        if (!bound.to_finish && bound.lag >= 0)
          later_[2 * bound.predecessor + (bound.from_finish ? 1 : 0)].push_back(2 * activity);
      }
    }
    const auto& index = network_.activity_index;
    for (const auto& [giver, taker] : plan_.resource_links) {
      for (const std::string& id : {giver, taker}) {
        if (!index.contains(id)) return {fmt::format("the resource links hold '{}', which the project does not", id)};
      }
      // A fixed date holds against this link as against any other.
      if (timeline_.tasks[index.at(taker)].fixed_start) continue;
      successors[index.at(giver)].push_back(index.at(taker));
      later_[2 * index.at(giver) + 1].push_back(2 * index.at(taker));
    }
    if (const int stuck = first_in_a_cycle(successors); stuck >= 0)
      return {fmt::format("the resource links form a cycle, so that '{}' never starts", data_.activities[stuck].id)};

    std::vector<std::string> faults;
    for (int resource = 0; resource < std::ssize(data_.resources); ++resource) {
      const Resource& own = data_.resources[resource];
      const int capacity = least_capacity(own);
      if (const std::int64_t most = own.renewable ? most_at_once(resource, capacity) : 0; most > capacity) {
        faults.push_back(
            fmt::format("the resource links let {} of resource '{}' be in use at once, and its capacity is {}", most,
                        own.id, capacity));
      }
    }
    return faults;
  }

 private:
  [[nodiscard]] bool is_running(int activity) const {
    return timeline_.tasks[activity].actual_start && timeline_.tasks[activity].fixed_start;
  }

  /// Whether all the planned work that has a demand waits for an activity's end.
  [[nodiscard]] bool precedes_all(int activity, const std::vector<int>& demands) const {
    std::vector<bool> reached(later_.size());
    for (std::vector<int> pending{2 * activity + 1}; !pending.empty();) {
      const int event = pending.back();
      pending.pop_back();
      for (const int next : later_[event]) {
        if (!reached[next]) pending.push_back(next);
        reached[next] = true;
      }
    }
    for (int other = 0; other < std::ssize(demands); ++other) {
      if (demands[other] > 0 && !is_running(other) && !reached[2 * other]) return false;
    }
    return true;
  }

  /// The greatest demand of activities that no links put in order is, by Dilworth's theorem, all demands less the most
  /// units that can pass from one activity to a later one. A figure within `capacity` may be only a bound.
  [[nodiscard]] std::int64_t most_at_once(int resource, int capacity) const {
    std::vector<int> demands(rows_.size());
    std::int64_t total = 0;
    for (std::size_t activity = 0; activity < rows_.size(); ++activity) {
      const int mode = rows_[activity] == nullptr ? 0 : rows_[activity]->mode - 1;
      if (timeline_.tasks[activity].modes[mode].work > 0)
        demands[activity] = network_.demands[activity][mode][resource];
      total += demands[activity];
    }
    if (total <= capacity) return total;
    const auto source = static_cast<int>(later_.size());
    MaxFlow flow(source + 2);
    for (int event = 0; event < source; ++event) {
      for (const int next : later_[event]) flow.add_arc(event, next, MaxFlow::kUnlimited);
    }
    for (int activity = 0; activity < std::ssize(demands); ++activity) {
      if (demands[activity] == 0) continue;
      if (is_running(activity) && precedes_all(activity, demands)) {
        total -= demands[activity];
        continue;
      }
      flow.add_arc(source, 2 * activity + 1, demands[activity]);
      flow.add_arc(2 * activity, source + 1, demands[activity]);
    }
    return total - flow.run(source, source + 1);
  }

  const ProjectData& data_;
  const Network& network_;
  const Plan& plan_;
  Timeline timeline_;
  std::vector<const PlannedActivity*> rows_;
  std::vector<std::vector<int>> later_;  ///< [event] Those that cannot come before it, whatever the durations.
};

}  // namespace

std::vector<std::string> check_resource_links(const Project& project, const Plan& plan) {
  return FlowChecker(project, plan).run();
}

}  // namespace gantry
