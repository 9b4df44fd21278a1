#include "solve/searches.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "gantry/errors.hpp"
#include "model/tables/simulation_tables.hpp"
#include "model/tables/timed_tables.hpp"
#include "search/lists.hpp"
#include "solve/backend_choice.hpp"
#include "solve/plans/deferrals.hpp"
#include "solve/plans/plans.hpp"
#include "solve/plans/resource_links.hpp"
#include "solve/plans/waits.hpp"
#include "uncertainty/expected_work.hpp"

namespace gantry {
namespace {

/// Where durations deviate by less than this share of themselves, a policy that follows a good schedule may win.
constexpr double kSpreadForWaits = 0.55;
/// Below this budget there are too few scenarios to tell classes apart.
constexpr std::int64_t kBudgetForWaits = 500;
constexpr int kMostTrialScenarios = 4'000;

/// What decides how a race of policy classes shares its budget.
struct Race {
  bool may_choose, flows, picks_start;
  double spread;
  double steps;  ///< The activities in all schedules of the budget; 0 when the budget is time.
};

struct ClassShares {
  double priority, schedules, trials;
  double priority_again = 0;  ///< Spent only if `priority` wins the race.
};

ClassShares share_among_classes(const Race& race) {
  constexpr double kForTrials = 0.2, kForAStart = 0.15, kLeastForPriority = 0.1, kMostBesideFlow = 0.3,
                   kMostForPriority = 0.6;
  // A scenario that passes through an agenda of events costs dozens of sweeps, so beside `flow` it gets few of a large
  // budget.
  constexpr double kEventSteps = 4e6, kLeastForEvents = 0.004, kTimesAgain = 4;
  ClassShares shares{race.picks_start ? kForAStart : 0, 0, kForTrials};
  // The more durations vary, the likelier plain priorities are to win.
  if (race.may_choose)
    shares.priority =
        std::min(kLeastForPriority + race.spread * race.spread, race.flows ? kMostBesideFlow : kMostForPriority);
  if (race.flows && race.steps > 0) {
    const double affordable = std::max(kLeastForEvents, kEventSteps / race.steps);
    shares.priority_again =
        race.may_choose && kTimesAgain * affordable < shares.priority ? kTimesAgain * affordable : 0;
    shares.priority = std::min(shares.priority, affordable);
    shares.trials = std::min(shares.trials, affordable / 2);
  }
  if (race.flows && !race.may_choose) shares.trials = 0;
  shares.schedules = 1 - shares.priority - shares.trials - shares.priority_again;
  return shares;
}

int starts_per_schedule(const kernels::ProjectView& project) {
  int count = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    count += project.choices(activity) > 1 || project.duration[project.first_mode[activity]] > 0 ? 1 : 0;
  }
  return std::max(1, count);
}

double loss_of(Samples samples, const Objective& objective, const WeatherTables& weather) {
  const double lateness = samples.lateness / static_cast<double>(samples.makespans.size());
  const double days = objective.quantile > 0 ? quantile_of(samples.makespans, objective.quantile)
                                             : estimate_mean(samples.makespans).mean;
  return objective.makespan_weight * days + objective.lateness_weight(weather) * lateness -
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
Plan Searches::best_of(std::vector<Plan> policies, const Objective& objective, double share) try {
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
      losses[index] = loss_of(samples[index], objective, *prepared_.weather);
    }
    first += scenarios;
    std::ranges::stable_sort(standing, {}, [&](int index) { return losses[index]; });
    standing.resize((standing.size() + 1) / 2);
  }
  return policies[standing.front()];
} catch (const BackendError& error) {
  if (request_.falls_back()) throw;
  result_.failure = error.what();
  return policies.front();
}

bool Searches::may_flow() {
  const Project& project = prepared_.project;
  const std::string obstacle = flow_obstacle(project);
  if (obstacle.empty()) return true;
  if (request_.policy)
    throw InputError(
        fault_in(project.data(), nullptr,
                 "--policy flow: links cannot keep the capacities, because " + obstacle + "; use priority"));
  const std::string note =
      "Resource links alone cannot keep the capacities, because " + obstacle + ". The policy is of another class.";
  if (std::ranges::count(result_.notes, note) == 0) result_.notes.push_back(note);
  return false;
}

std::optional<std::pair<Plan, Plan>> Searches::search_flow(const Objective& objective, const Plan& start,
                                                           double share) {
  const Project& project = prepared_.project;
  ProjectTables tables = make_timed_tables(project, prepared_.kept, Purpose::flow, start.start_date);
  const WeatherTables weather = make_weather_tables(project, tables, prepared_.uncertainty);
  level_on_expected_work(weather, tables);
  const auto evaluator = make_evaluator(request_.hardware.with(backend_), tables.view, weather.view);
  const Problem problem{.tables = tables,
                        .feasible_modes = prepared_.feasible_modes,
                        .weather = &weather,
                        .objective = objective,
                        .window = {start.start_day - 1, 1},
                        .flow = true};
  Search search(problem, *evaluator, budget_for(tables, share), options_);
  run(search, flow_eda);
  if (!search.convergence().empty()) convergence_ = search.convergence();
  const std::optional<BestSchedule>& shortest = search.best_schedule();
  if (!shortest) return std::nullopt;
  const BestSchedule best =
      search.best_policy() ? schedule_of(tables.view, search.best_policy()->individual, false) : *shortest;
  std::pair plans{flow_policy_of(project, tables, best), plan_of(project, tables, request_.timeframe, *shortest)};
  for (Plan* plan : {&plans.first, &plans.second}) {
    plan->start_day = start.start_day;
    plan->start_date = start.start_date;
  }
  return plans;
}

std::optional<Plan> Searches::race_classes(const Objective& objective, double share) {
  const bool may_choose = !request_.policy;
  const bool is_timed = prepared_.tables.view.timed();
  const bool flows = (request_.policy == PolicyClass::flow || (may_choose && is_timed)) && may_flow();
  const auto planned = static_cast<double>(budget_for(prepared_.tables, share).planned());
  const ClassShares shares =
      share_among_classes({may_choose, flows, request_.timeframe.window().length > 1, prepared_.weather->spread,
                           options_.time_limit ? 0 : planned * prepared_.tables.view.activities});
  // Each stage takes a part of this search's share, which is a growing part of what is left.
  double used = 0;
  const auto stage = [&](double part) {
    return std::min(1.0, part * share / (1 - std::exchange(used, used + part) * share));
  };

  const std::optional<Plan> priority =
      shares.priority > 0 ? search_class(objective, PolicyClass::priority, stage(shares.priority)) : std::nullopt;
  const Plan start =
      priority.value_or(Plan{.start_day = request_.timeframe.window().first + 1, .start_date = prepared_.first_date()});
  std::vector<Plan> policies;
  if (priority && may_choose) policies.push_back(*priority);
  std::optional<Plan> schedule;
  if (!result_.failure.empty() && may_choose) return priority;
  if (!flows) {
    schedule = schedule_to_follow(stage(shares.schedules));
  } else if (const auto found = search_flow(objective, start, stage(shares.schedules))) {
    policies.insert(policies.begin(), found->first);
    if (!may_choose) return policies.front();
    schedule = found->second;
  }
  if (!schedule && request_.policy == PolicyClass::flow) return std::nullopt;
  if (!schedule && (priority || !result_.failure.empty())) return priority;
  if (!schedule) return search_class(objective, PolicyClass::priority, stage(shares.trials));

  schedule->start_day = start.start_day;
  schedule->start_date = start.start_date;
  for (const double slack : slacks_to_try(*schedule))
    policies.push_back(policy_with_waits(prepared_.project, prepared_.tables, *schedule, slack));
  Plan best = best_of(policies, objective, stage(shares.trials));
  if (shares.priority_again == 0 || policy_class_named(best.policy) == PolicyClass::flow || !result_.failure.empty())
    return best;

  constexpr double kForLastTrial = 0.15;
  const std::optional<Plan> longer =
      search_class(objective, PolicyClass::priority, stage((1 - kForLastTrial) * shares.priority_again));
  return longer ? best_of({best, *longer}, objective, stage(kForLastTrial * shares.priority_again)) : best;
}

Plan Searches::put_costs_off(const Plan& policy, const Objective& objective, double share) {
  if (budget_for(prepared_.tables, share).planned() < 2 * kDeferralScenarios || request_.is_interrupted() ||
      !result_.failure.empty())
    return policy;
  // The CPU gives the same bits, and this is too little work for a device.
  Simulator simulator(prepared_.project, request_, Backend::cpu, prepared_.uncertainty);
  std::vector<Plan> policies = policies_with_deferrals(simulator, policy);
  result_.schedules += kDeferralScenarios;
  policies.insert(policies.begin(), policy);
  return best_of(std::move(policies), objective, share);
}

std::optional<Plan> Searches::find_policy(const Objective& objective, double share) {
  constexpr double kForDeferrals = 0.1;
  const bool defers = request_.is_auto && objective.npv_weight > 0 && prepared_.project.data().daily_discount_rate > 0;
  const double for_search = defers ? (1 - kForDeferrals) * share : share;
  const kernels::ProjectView& view = prepared_.tables.view;
  const bool may_choose = !request_.policy && request_.is_auto;
  // On a plain project whose durations vary much, a list of priorities is known to win.
  const bool is_open = view.timed() || (prepared_.weather->spread < kSpreadForWaits &&
                                        budget_for(prepared_.tables, share).planned() >= kBudgetForWaits);
  const bool races = request_.policy == PolicyClass::waits || request_.policy == PolicyClass::flow ||
                     (may_choose && view.has_contention() && is_open);
  const std::optional<Plan> policy =
      races ? race_classes(objective, for_search)
            : search_class(objective, request_.policy.value_or(may_choose ? PolicyClass::priority : PolicyClass::order),
                           for_search);
  if (!policy || !defers) return policy;
  return put_costs_off(*policy, objective, (share - for_search) / (1 - for_search));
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
