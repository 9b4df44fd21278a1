#include "solve/plans/deferrals.hpp"

#include <algorithm>

#include "model/check/check.hpp"
#include "model/time/timeline.hpp"

namespace gantry {

std::vector<Plan> policies_with_deferrals(Simulator& simulator, const Plan& policy) {
  const Project& project = simulator.project();
  if (project.data().daily_discount_rate <= 0) return {};
  Timeline timeline = make_timeline(project, policy.start_date);
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, policy);
  const std::vector<Activity>& activities = project.data().activities;

  // One run with each activity's times tells how long things take under this policy, waits for resources included.
  simulator.load(policy);
  const std::vector<int> marks(2 * rows.size() * kernels::SurveyView::kMarks);
  const kernels::Findings findings =
      simulator.survey({.trial = {.stream = kernels::Stream::selection_scenarios, .scenarios = kDeferralScenarios},
                        .view = {.marks = kernels::table_of(marks)},
                        .detailed = kDeferralScenarios});
  const std::vector<int> number = simulator.tables().activity_numbers();
  constexpr int kStart = 0, kFinish = 1;
  const auto median = [&](int activity, int end) {
    return simulator.weather().days(
        findings.percentiles[(2 * number[activity] + end) * kernels::kPercentiles + kernels::kPercentiles / 2]);
  };
  const double finish = simulator.weather().days(findings.sorted_makespans[kDeferralScenarios / 2]);

  // How far each can slip while all that follow it slip as far as they can. Its links keep their distances.
  std::vector<double> slack(rows.size());
  for (std::size_t activity = 0; activity < rows.size(); ++activity)
    slack[activity] = finish - median(static_cast<int>(activity), kFinish);
  for (const auto& [giver, taker] : policy.resource_links)
    timeline.tasks[timeline.network.activity_index.at(taker)].bounds.push_back(
        {timeline.network.activity_index.at(giver), true, false, 0, kAlways});
  std::vector<int> order = timeline.network.topological_order;
  if (simulator.tables().timeline)
    std::ranges::transform(simulator.tables().view.timing.order, order.begin(),
                           [&](int activity) { return simulator.tables().input_activity[activity]; });
  std::ranges::reverse(order);
  for (const int activity : order) {
    const Task& task = timeline.tasks[activity];
    if (task.due) slack[activity] = std::min(slack[activity], timeline.days(*task.due) - median(activity, kFinish));
    for (const Bound& bound : task.bounds) {
      const Interval before{timeline.moment(median(bound.predecessor, kStart)),
                            timeline.moment(median(bound.predecessor, kFinish))};
      const double gap =
          median(activity, bound.to_finish ? kFinish : kStart) - timeline.days(timeline.moment_of(bound, before));
      slack[bound.predecessor] = std::min(slack[bound.predecessor], std::max(0.0, gap) + slack[activity]);
    }
  }

  std::vector<Plan> policies;
  for (const double share : {1.0, 0.98, 0.93, 0.85, 0.7, 0.5, 0.25}) {
    Plan deferred = policy;
    for (int activity = 0; activity < std::ssize(rows); ++activity) {
      const Mode& mode = activities[activity].modes[rows[activity] == nullptr ? 0 : rows[activity]->mode - 1];
      const bool can_wait = !timeline.tasks[activity].fixed_start && !timeline.tasks[activity].actual_start;
      const double until = std::floor(median(activity, kStart) + share * slack[activity]);
      if (can_wait && mode.fixed_cost + mode.daily_cost > 0 && until > median(activity, kStart))
        deferred.deferrals.emplace_back(activities[activity].id, until);
    }
    if (!deferred.deferrals.empty()) policies.push_back(std::move(deferred));
  }
  return policies;
}

}  // namespace gantry
