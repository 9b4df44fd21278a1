#pragma once

#include <optional>
#include <vector>

#include "gantry/project.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/store.hpp"
#include "model/project/reduction.hpp"
#include "model/time/timeline.hpp"

namespace gantry {

using Choices = std::vector<std::uint8_t>;

/// A project as the kernels read it, with the way back to the input's numbers.
struct ProjectTables {
  kernels::ProjectView view;
  std::vector<int> input_activity;  ///< [activity]
  std::vector<int> input_mode;      ///< [mode]
  std::vector<int> input_budget;    ///< [nonrenewable]
  std::vector<int> input_renewable;
  std::vector<int> input_calendar;  ///< [calendar] Its number in the network.
  int time_unit = 1;                ///< The input's periods in one of the tables'; for a timed project, minutes.
  kernels::Store store;

  std::shared_ptr<const Timeline> timeline;  ///< Null for a plain project.
  int mirror_end = 0;                        ///< Mirrored time runs backward from here.

  [[nodiscard]] double days(double ticks) const { return timeline ? ticks / view.day : ticks * time_unit; }
  /// [input activity] The reverse of `input_activity`.
  [[nodiscard]] std::vector<int> activity_numbers() const {
    std::vector<int> numbers(input_activity.size());
    for (int activity = 0; activity < view.activities; ++activity) numbers[input_activity[activity]] = activity;
    return numbers;
  }

  /// For a timed project.
  [[nodiscard]] Minutes moment(int tick) const { return timeline->origin() + Minutes{tick} * time_unit; }
};

enum class Purpose : std::uint8_t {
  schedules,  ///< Time counts in the greatest common divisor of all lengths and dates.
  policies,   ///< Time counts in days. A timed project's counts in minutes, and its tables cannot be decoded.
  flow,       ///< Timed tables whose schedules can be decoded, linked and simulated in one batch.
};

/// `kept` must be feasible. The date matters only to a timed project, and is as for `make_timeline`.
ProjectTables make_tables(const Project& project, const Reduction& kept, Purpose purpose,
                          const std::string& start_date = {});

using ActivityPairs = std::vector<std::pair<int, int>>;

/// What a plan, or the way that it is made, adds to a project's network. Activities count as in the input.
struct PlanRules {
  ActivityPairs waits{};  ///< The second does not start before the first has started.
  /// The second does not start before the first has ended. With these, even none, no resource decides anything.
  std::optional<ActivityPairs> resource_links{};
  std::vector<std::pair<int, double>> deferrals{};  ///< In days from the start.
  bool moves_late = false;                          ///< Whether activities that ask for it are as late as possible.

  bool operator==(const PlanRules&) const = default;
};

/// What the tables of plain and of timed projects are both made from. Activities and modes count as in the input.
struct Blueprint {
  std::vector<std::vector<int>> predecessors;
  std::vector<std::vector<int>> durations;  ///< [activity][mode]
  std::vector<bool> reserved{};             ///< [activity] Whether its demands are booked in advance, and so left out.
  bool timed = false;
};

ProjectTables tables_from(const Project& project, const Reduction& kept, const Blueprint& blueprint);

/// The renewable resources, but for those that would suffice for all activities at once.
std::vector<int> scarce_resources(const Project& project, const Reduction& kept);

kernels::Links compress(const std::vector<std::vector<int>>& rows, kernels::Store& store);

/// The longest path before each activity, or when `mirrored` after it, given a duration for each.
template <class Duration>
auto longest_paths(const kernels::ProjectView& project, const Duration& duration, bool mirrored = false) {
  std::vector<decltype(duration(0))> path(project.activities);
  for (int step = 0; step < project.activities; ++step) {
    const int activity = mirrored ? project.activities - 1 - step : step;
    for (const int other : (mirrored ? project.after : project.before).of(activity)) {
      path[activity] = kernels::larger(path[activity], path[other] + duration(other));
    }
  }
  return path;
}

int shortest_duration(const kernels::ProjectView& project, int activity);

/// Whether a choice of modes keeps every budget.
bool within_budgets(const kernels::ProjectView& project, const Choices& choices);

}  // namespace gantry
