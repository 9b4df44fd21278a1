#include "solve/searches.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "gantry/errors.hpp"
#include "search/lists.hpp"
#include "solve/backend_choice.hpp"
#include "solve/plans.hpp"
#include "solve/waits.hpp"

namespace gantry {
namespace {

/// Where durations deviate by less than this share of themselves, a policy that follows a good schedule may win.
constexpr double kSpreadForWaits = 0.55;
/// Below this budget there are too few scenarios to tell classes apart.
constexpr std::int64_t kBudgetForWaits = 500;
constexpr int kMostTrialScenarios = 4'000;

int starts_per_schedule(const kernels::ProjectView& project) {
  int count = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    count += project.choices(activity) > 1 || project.duration[project.first_mode[activity]] > 0 ? 1 : 0;
  }
  return std::max(1, count);
}

double loss_of(Samples samples, const Objective& objective) {
  const double days = objective.quantile > 0 ? quantile_of(samples.makespans, objective.quantile)
                                             : estimate_mean(samples.makespans).mean;
  return objective.makespan_weight * days -
         (samples.npvs.empty() ? 0 : objective.npv_weight * estimate_mean(samples.npvs).mean);
}

}  // namespace

Budget Searches::budget_for(const ProjectTables& tables, double share) const {
  std::optional<std::int64_t> schedules;
  std::optional<double> seconds;
  const double elapsed = std::chrono::duration<double>(Budget::Clock::now() - began_).count();
  // Whole shares, such as a fifth, must not lose a schedule to rounding.
  constexpr double kRounding = 1e-6;
  if (options_.schedules)
    schedules =
        static_cast<std::int64_t>(static_cast<double>(*options_.schedules - result_.schedules) * share + kRounding);
  if (options_.time_limit) seconds = std::max(1e-9, *options_.time_limit - spare_seconds_ - elapsed) * share;
  return {schedules, seconds, starts_per_schedule(tables.view), Budget::Clock::now()};
}

void Searches::run(Search& search, void (*algorithm)(Search&)) {
  search.run(algorithm);
  if (!search.failure().empty() && request_.falls_back()) throw BackendError(search.failure());
  result_.work.batches += search.work().batches;
  result_.work.seconds += search.work().seconds;
  result_.work.host_seconds += search.work().host_seconds;
  result_.schedules += search.budget().spent();
  result_.failure = search.failure();
}

std::optional<Plan> Searches::find_schedule() {
  const ProjectTables& tables = prepared_.tables;
  const auto evaluator = make_evaluator(request_.hardware.with(backend_), tables.view, {});
  Search search({tables, prepared_.feasible_modes, prepared_.cost_bound}, *evaluator, budget_for(tables, 1), options_);
  run(search, algorithm_named(options_.algorithm).without_weather);
  convergence_ = search.convergence();
  const std::optional<BestSchedule>& schedule = search.best_schedule();
  if (!schedule) return std::nullopt;
  result_.reason = stranded_work(prepared_.project, tables, *schedule);
  return result_.reason.empty() ? std::optional(plan_of(prepared_.project, tables, request_.timeframe, *schedule))
                                : std::nullopt;
}

SchedulePlanner Searches::planner() const {
  return [this](std::int64_t& schedules) {
    constexpr double kMostOfTheTime = 0.3;
    const ProjectTables tables =
        make_tables(prepared_.project, prepared_.kept, Purpose::schedules, prepared_.first_date());
    const auto evaluator = make_evaluator(request_.hardware.with(backend_), tables.view, {});
    Options quiet = options_;
    quiet.on_progress = nullptr;
    const auto seconds = options_.time_limit ? std::optional(kMostOfTheTime * *options_.time_limit) : std::nullopt;
    Search search({tables, prepared_.feasible_modes}, *evaluator,
                  {schedules, seconds, starts_per_schedule(tables.view), Budget::Clock::now()}, quiet);
    search.run(template_eda);
    if (!search.failure().empty()) throw BackendError(search.failure());
    schedules = search.budget().spent();
    return search.best_schedule();
  };
}

std::optional<Plan> Searches::search_class(const Objective& objective, PolicyClass policy_class, double share) {
  const ProjectTables& tables = prepared_.tables;
  const Problem problem{tables,
                        prepared_.feasible_modes,
                        prepared_.cost_bound,
                        &*prepared_.weather,
                        objective,
                        request_.timeframe.window(),
                        policy_class == PolicyClass::priority,
                        tables.timeline ? planner() : nullptr};
  const auto evaluator = make_evaluator(request_.hardware.with(backend_), tables.view, prepared_.weather->view);
  Search search(problem, *evaluator, budget_for(tables, share), options_);
  run(search, algorithm_named(options_.algorithm).with_weather);
  if (convergence_.empty()) convergence_ = search.convergence();
  if (!search.best_policy()) return std::nullopt;
  return plan_of(prepared_.project, tables, request_.timeframe, *search.best_policy(), name_of(policy_class));
}

std::optional<Plan> Searches::schedule_to_follow(double share) {
  const ProjectTables tables =
      make_tables(prepared_.project, prepared_.kept, Purpose::schedules, prepared_.first_date());
  const auto evaluator = make_evaluator(request_.hardware.with(backend_), tables.view, {});
  Search search({tables, prepared_.feasible_modes}, *evaluator, budget_for(tables, share), options_);
  run(search, template_eda);
  const std::optional<BestSchedule>& schedule = search.best_schedule();
  if (!schedule || !result_.failure.empty() || !stranded_work(prepared_.project, tables, *schedule).empty())
    return std::nullopt;
  return plan_of(prepared_.project, tables, request_.timeframe, *schedule);
}

/// In heats that each drop the worse half. The first policy stands when there is no budget to judge them.
Plan Searches::best_of(std::vector<Plan> policies, const Objective& objective, double share) {
  const Budget budget = budget_for(prepared_.tables, share);
  const auto heats = static_cast<std::int64_t>(std::bit_width(policies.size() - 1));
  const auto is_over = [&] { return budget.out_of_time() || request_.is_interrupted(); };
  Simulator simulator(prepared_.project, request_, backend_, prepared_.uncertainty);
  std::vector<Samples> samples(policies.size());
  std::vector<int> standing = slot_range(0, static_cast<int>(policies.size()));
  for (int first = 0; standing.size() > 1;) {
    const auto scenarios =
        static_cast<int>(std::min<std::int64_t>(kMostTrialScenarios, budget.planned() / heats / std::ssize(standing)));
    std::vector<double> losses(policies.size());
    for (const int index : standing) {
      if (scenarios == 0 || is_over()) return policies[standing.front()];
      simulator.load(policies[index]);
      simulator.sample(first, scenarios, samples[index], kernels::Stream::selection_scenarios);
      result_.schedules += scenarios;
      ++result_.work.batches;
      losses[index] = loss_of(samples[index], objective);
    }
    first += scenarios;
    std::ranges::stable_sort(standing, {}, [&](int index) { return losses[index]; });
    standing.resize((standing.size() + 1) / 2);
  }
  return policies[standing.front()];
}

std::optional<Plan> Searches::find_policy(const Objective& objective, double share) {
  const bool may_choose = !request_.policy && request_.is_auto;
  const bool tries_waits =
      request_.policy == PolicyClass::waits ||
      (may_choose && prepared_.weather->spread < kSpreadForWaits && prepared_.tables.view.renewables > 0 &&
       budget_for(prepared_.tables, share).planned() >= kBudgetForWaits);
  if (!tries_waits)
    return search_class(objective, request_.policy.value_or(may_choose ? PolicyClass::priority : PolicyClass::order),
                        share);

  // Each stage takes a part of this search's share, which is a growing part of what is left.
  double used = 0;
  const auto stage = [&](double part) { return part * share / (1 - std::exchange(used, used + part) * share); };
  const bool picks_start = request_.timeframe.window().length > 1;
  // The more durations vary, the likelier plain priorities are to win, and the more of the budget they get.
  const double for_priority = may_choose    ? 0.1 + prepared_.weather->spread * prepared_.weather->spread
                              : picks_start ? 0.15
                                            : 0;
  constexpr double kForTrials = 0.2;
  const std::optional<Plan> priority =
      for_priority > 0 ? search_class(objective, PolicyClass::priority, stage(for_priority)) : std::nullopt;
  std::optional<Plan> schedule =
      result_.failure.empty() ? schedule_to_follow(stage(1 - for_priority - kForTrials)) : std::nullopt;
  if (!schedule)
    return priority || !result_.failure.empty() ? priority
                                                : search_class(objective, PolicyClass::priority, stage(kForTrials));
  std::vector<Plan> policies;
  if (priority) {
    schedule->start_day = priority->start_day;
    schedule->start_date = priority->start_date;
    if (may_choose) policies.push_back(*priority);
  }
  for (const double slack : slacks_to_try(*schedule))
    policies.push_back(policy_with_waits(prepared_.project, *schedule, slack));
  try {
    return best_of(policies, objective, std::min(1.0, stage(kForTrials)));
  } catch (const BackendError& error) {
    if (request_.falls_back()) throw;
    result_.failure = error.what();
    return policies.front();
  }
}

Risk Searches::measure(const Plan& policy, double share) {
  const std::int64_t affordable =
      std::min<std::int64_t>(kMostTrialScenarios, budget_for(prepared_.tables, share).planned());
  if (affordable == 0) return {};
  // The CPU gives the same bits, and is still there after a device has failed.
  Simulator simulator(prepared_.project, request_, Backend::cpu, prepared_.uncertainty);
  simulator.load(policy);
  Samples samples;
  simulator.sample(0, static_cast<int>(affordable), samples, kernels::Stream::selection_scenarios);
  result_.schedules += affordable;
  return {.scenarios = static_cast<int>(affordable),
          .makespan = estimate_mean(samples.makespans),
          .npv = estimate_mean(samples.npvs)};
}

}  // namespace gantry
