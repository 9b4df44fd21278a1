#include "solve/comparisons.hpp"

#include <algorithm>

#include "model/check/check.hpp"
#include "model/tables/reservations.hpp"
#include "search/lists.hpp"

namespace gantry {

std::optional<double> baseline_of_schedule(const Project& project, const ProjectTables& tables, const Plan& schedule) {
  const kernels::ProjectView& view = tables.view;
  if (view.renewables == 0) return std::nullopt;
  const Choices choices = choices_of(project, tables, schedule);
  const auto evaluator = make_evaluator({Backend::cpu, 1}, view, {});
  evaluator->reserve(1);
  evaluator->write(std::array{0},
                   std::array{kernels::Individual{list_by_keys(view, latest_start_keys(view, choices)), choices, {}}});
  const int makespan = evaluator->decode({}, std::array{kernels::Job{}}).front().makespan;
  return view.timed() && makespan >= kStranded ? std::nullopt : std::optional(tables.days(makespan));
}

void compare_policy(const Simulator& assessed, const Request& request, Deadline deadline, Result& result) {
  const ProjectTables& tables = assessed.tables();
  if (tables.view.renewables == 0) return;
  Simulator simulator = assessed.sibling(assessed.backend(), assessed.uncertainty(), Simulator::Tables::fastest);
  const auto mean_of = [&](const Plan& plan, int total) -> std::optional<double> {
    simulator.load(plan);
    if (simulator.follows_history() && simulator.years().size() != assessed.years().size()) return std::nullopt;
    const double steps = steps_at_once(assessed.backend(), deadline);
    const auto step = static_cast<int>(
        std::clamp<double>(steps / simulator.steps(), 2 * kernels::kTile, std::max(total, 2 * kernels::kTile)));
    Samples samples;
    for (int first = 0; first < total; first += step) {
      if (!report_stage(request, "estimate", 1.0 * first / total, deadline)) return std::nullopt;
      simulator.sample(first, std::min(step, total - first), samples);
    }
    return estimate_mean(samples.makespans).mean;
  };

  Plan rule{.activities = result.plan.activities,
            .policy = name_of(PolicyClass::flow),
            .start_day = result.plan.start_day,
            .start_date = result.plan.start_date};
  for (const int activity : list_by_keys(tables.view, latest_start_keys(tables.view, assessed.policy().choice)))
    rule.order.push_back(assessed.project().data().activities[tables.input_activity[activity]].id);
  const int scenarios = result.risk.value().scenarios;
  // A flow policy with no links waits for no resource.
  if (network_of(assessed.project()).timed()) result.makespan_without_resources = mean_of(rule, scenarios);
  rule.policy = name_of(PolicyClass::priority);
  simulator.load(rule);
  constexpr double kStepsForBaseline = 6e7, kFewestForBaseline = 256;
  const auto pairs = static_cast<int>(
      std::min<double>(scenarios, std::max(kFewestForBaseline, kStepsForBaseline / simulator.steps())));
  result.baseline = mean_of(rule, pairs);
  if (pairs == scenarios || !result.baseline) return;

  // Where the rule is slow to simulate, its difference from the plan is taken on the first scenarios.
  const std::optional<double> own = mean_of(result.plan, pairs);
  result.baseline = own ? std::optional(result.risk->makespan.mean + *result.baseline - *own) : std::nullopt;
}

}  // namespace gantry
