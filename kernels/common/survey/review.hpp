#pragma once

#include "kernels/common/survey/criticality.hpp"
#include "kernels/common/survey/money.hpp"
#include "kernels/common/survey/settle.hpp"

namespace gantry::kernels {

/// What a survey looks for in each scenario. Its rows are the events, and then the branches' finishes.
struct SurveyView {
  Table<int> ahead;  ///< For `ChainTracer`.
  Links branches;    ///< [branch] The rows whose latest time is its finish. They are events, or earlier branches.
  Table<int> marks;  ///< [row][`kMarks`] Times for which to count the scenarios that are no later.

  static constexpr int kMarks = 2;

  [[nodiscard]] GANTRY_SHARED int branch_count() const { return larger(0, branches.offset.size - 1); }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(ahead);
    visit(branches.offset);
    visit(branches.activity);
    visit(marks);
  }
};

/// All that follows from one scenario's times: its money if `wants_money`, and in a survey its critical chain. A plain
/// project's NPV is left at 0.
GANTRY_SHARED Money review(const TimedScenario& scenario, const TileLayout& layout, const SurveyView& survey,
                           ScenarioTimes times, bool wants_money) {
  const ProjectView& project = scenario.project();
  const int makespan = times[layout.makespan];
  const int end = makespan + scenario.begin();
  // The chain comes first, because an activity that is moved late would then seem to drive its successor.
  if (layout.surveys()) {
    ChainTracer(scenario, layout, times, survey.ahead).trace(end);
    times[layout.scratch - 1] = overrides_a_link(scenario, times) ? 1 : 0;
  }
  settle(scenario, layout, times, end);
  if (!wants_money) return {};
  return project.timed() ? timed_money(scenario, layout, times, makespan) : Money{0, plain_cost(scenario, times)};
}

/// Gives the branches their finishes, in `kLanes` neighbouring scenarios.
template <int kLanes>
GANTRY_SHARED void finish_branches(const TileLayout& layout, const SurveyView& survey, ScenarioTimes times) {
  for (int branch = 0; branch < survey.branch_count(); ++branch) {
    int latest[kLanes] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (const int row : survey.branches.of(branch)) {
      for (int lane = 0; lane < kLanes; ++lane) latest[lane] = larger(latest[lane], (&times[row])[lane]);
    }
    copy_cells(latest, kLanes, &times[layout.branches + branch]);
  }
}

}  // namespace gantry::kernels
