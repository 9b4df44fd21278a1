#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "analysis/assessor.hpp"
#include "analysis/warnings.hpp"
#include "model/bounds/bounds.hpp"
#include "model/check/check.hpp"
#include "model/time/critical_path.hpp"
#include "request/validation.hpp"
#include "solve/backend_choice.hpp"
#include "solve/diagnostics.hpp"
#include "solve/plans/resource_links.hpp"

namespace gantry {
namespace {

void require_valid(const Project& project, const Plan& plan) {
  const std::vector<std::string> faults = check(project, plan);
  if (!faults.empty()) throw InputError("the plan does not fit the project: " + faults.front());
}

/// The plan as a policy, with the class and start that the options ask for in place of its own.
Plan as_policy(const Project& project, const Plan& given, const Request& request) {
  Plan plan = given;
  const Options& options = request.options;
  require_valid(project, plan);
  if (plan.policy.empty()) {
    std::vector<std::string> order;
    for (const PlannedActivity* row : rows_in_order_of_work(project, plan)) order.push_back(row->id);
    plan.order = std::move(order);
    plan.policy = "order";
  }
  if (request.policy == PolicyClass::waits && plan.waits.empty())
    throw InputError("--policy waits: the plan has none; solve makes them");
  if (request.policy == PolicyClass::flow && policy_class_named(plan.policy) != PolicyClass::flow) {
    if (plan.activities.empty()) throw InputError("--policy flow: the plan has no times to make resource links from");
    plan.resource_links = linked_schedule(project, {{given}}).resource_links;
  }
  if (request.policy && request.policy != PolicyClass::flow) plan.resource_links.clear();
  if (request.policy && request.policy != PolicyClass::waits) {
    plan.policy = options.policy;
    plan.waits.clear();
  }
  const Timeframe timeframe(
      plan.start_date.empty() || !options.earliest_start.empty() ? with_project_start(project, options) : options);
  if (!options.earliest_start.empty() || (network_of(project).dated && plan.start_date.empty())) {
    plan.start_day = timeframe.window().first + 1;
    plan.start_date.clear();
  }
  if (plan.start_date.empty()) plan.start_date = timeframe.start_date(plan.start_day - 1);
  require_valid(project, plan);
  return plan;
}

Estimate paired_difference(std::vector<double> samples, const std::vector<double>& first) {
  samples.resize(std::min(samples.size(), first.size()));
  for (std::size_t index = 0; index < samples.size(); ++index) samples[index] -= first[index];
  return estimate_mean(samples);
}

Backend backend_for(const Project& project, const std::vector<Plan>& policies, const Request& request) {
  if (request.hardware.backend != Backend::automatic) return request.hardware.backend;
  if (kernels::cuda_devices().all.empty()) return Backend::cpu;
  const Uncertainty& uncertainty = request.uncertainty;
  const ProjectTables tables =
      make_policy_tables(project, executable_modes(project), uncertainty, policies.front().start_date);
  const WeatherTables weather = make_weather_tables(project, tables, uncertainty);
  const double scenarios = request.options.scenarios;
  return choose_backend(request.hardware,
                        {tables.view,
                         weather.view,
                         kernels::Trial{.priority = policy_class_named(policies[0].policy) == PolicyClass::priority},
                         scenarios,
                         scenarios * static_cast<double>(policies.size()),
                         {}});
}

int whole_days_bound(const Simulator& simulator) {
  const ProjectTables& tables = simulator.tables();
  if (!tables.timeline) return makespan_bound(tables.view);
  const Project& project = simulator.project();
  return static_cast<int>(
      tables.timeline->days(timed_bound(project, *tables.timeline, executable_modes(project)).finish));
}

Comparison compare(const Project& project, const Project& planned, const std::vector<Plan>& policies,
                   const Request& request, Backend backend) {
  const Options& options = request.options;
  Comparison comparison;
  Assessor assessor(planned, request, backend);
  assessor.simulator().load(policies.front());
  Result blank;
  blank.status = Status::feasible;
  blank.lower_bound = whole_days_bound(assessor.simulator());
  blank.algorithm = "none";
  blank.backend = name_of(backend);
  if (backend == Backend::cuda) blank.device = options.device;
  blank.objective = options.objective;
  blank.weather = options.weather.kind();
  blank.seed = options.seed;
  blank.notes = assessor.simulator().weather().notes;
  blank.diagnostics = std::make_shared<const Diagnostics>(describe_run(project, options));
  Samples first;
  for (const Plan& policy : policies) {
    const Budget::Clock::time_point began = Budget::Clock::now();
    Samples samples;
    Result& result = comparison.results.emplace_back(blank);
    static_cast<AssessedPlan&>(result) = assessor.assess(policy, &samples);
    if (first.makespans.empty() && wants_analysis(project, request))
      result.analysis = analyse(assessor.simulator(), result, request);
    add_health_and_warnings(planned, request, result);
    result.interrupted = request.is_interrupted();
    result.seconds = std::chrono::duration<double>(Budget::Clock::now() - began).count();
    if (first.makespans.empty()) first = samples;
    Difference& difference =
        comparison.differences.emplace_back(Difference{paired_difference(samples.makespans, first.makespans)});
    if (!samples.npvs.empty()) difference.npv = paired_difference(samples.npvs, first.npvs);
  }
  return comparison;
}

}  // namespace

Comparison evaluate(const Project& project, const std::vector<Plan>& plans, const Options& options) {
  const Request request(options);
  if (!is_uncertain(project, request))
    throw InputError("evaluate needs --weather, --durations, or a project with estimates or risks");
  const Project planned = as_planned(project, request);
  std::vector<Plan> policies;
  policies.reserve(plans.size());
  for (const Plan& plan : plans) policies.push_back(as_policy(planned, plan, request));
  if (policies.empty()) return {};
  require_available(request.hardware);
  std::vector<std::string> notes;
  Comparison comparison = with_fallback(
      request, notes, [&] { return backend_for(planned, policies, request); },
      [&](Backend backend) { return compare(project, planned, policies, request, backend); });
  for (Result& result : comparison.results) result.notes.insert(result.notes.end(), notes.begin(), notes.end());
  return comparison;
}

}  // namespace gantry
