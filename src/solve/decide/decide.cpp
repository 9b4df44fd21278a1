#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <set>

#include "analysis/activity_odds.hpp"
#include "gantry/errors.hpp"
#include "gantry/solve.hpp"
#include "model/project/policy_class.hpp"
#include "model/project/reduction.hpp"
#include "model/project/risks.hpp"
#include "model/tables/timed_tables.hpp"
#include "request/setup.hpp"
#include "request/validation.hpp"
#include "solve/backend_choice.hpp"
#include "solve/decide/finalist.hpp"
#include "solve/decide/response_values.hpp"
#include "solve/decide/set_search.hpp"
#include "solve/usual_budgets.hpp"

namespace gantry {
namespace {

/// The default budget, in activities of a sweep: some twenty seconds of two cores for a large project.
constexpr double kUsualSteps = 2.4e10, kMostUsualSimulations = 3e7;
/// What an activity costs when resources decide, as a mean over searches and simulations.
constexpr double kStepsWithResources = 40;

/// The share of the budget at which each stage ends.
struct Stages {
  double first_plan, search, plans;
};
constexpr Stages kWithoutLevelling{0.03, 0.85, 0.85}, kWithLevelling{0.15, 0.45, 0.9};
constexpr std::size_t kMostFinalists = 32, kMostLevelledFinalists = 12, kFinalistsInAHurry = 4;

void validate(const Project& project, const Request& request) {
  const Options& options = request.options;
  const auto require = [&](bool holds, const std::string& cause) {
    if (!holds) throw InputError(fault_in(project.data(), nullptr, cause));
  };
  require(!project.data().responses.empty(),
          "there are no responses to decide on; add some in a side sheet, a register or the JSON file, and leave out "
          "--take");
  require(!(options.spend && options.late_cost), "give --spend or --late-cost, not both");
  for (const auto& [name, amount] : {std::pair{"--spend", options.spend}, {"--late-cost", options.late_cost}})
    require(amount.value_or(0) >= 0 && std::isfinite(amount.value_or(0)),
            std::string(name) + " must be an amount of 0 or more");
  require(!request.pareto, "decide finds a front of its own, and takes no --objective pareto");
  validate_for_search(request, true);
}

/// Takes out what responses do to risks, and then the responses that do nothing else and that no other names.
void drop_risk_responses(std::vector<Response>& responses) {
  std::set<std::string> needed;
  for (Response& response : responses) {
    response.risks.clear();
    if (!response.work.empty() || !response.capacities.empty() || !response.weather_limits.empty())
      needed.insert(response.id);
  }
  for (std::size_t known = 0; std::exchange(known, needed.size()) < needed.size();) {
    for (const Response& response : responses) {
      if (needed.contains(response.id)) needed.insert(response.required.begin(), response.required.end());
    }
  }
  std::erase_if(responses, [&](const Response& response) { return !needed.contains(response.id); });
  for (Response& response : responses)
    std::erase_if(response.excludes, [&](const std::string& id) { return !needed.contains(id); });
}

/// The project without what the options leave out. Unlike `as_planned`, it keeps its responses.
Project as_decided(const Project& project, const Request& request) {
  ProjectData data = project.data();
  if (request.options.ignore_resources) {
    for (Resource& resource : data.resources) resource = {resource.id, kNoLimit, resource.renewable};
  }
  if (request.fixed_durations) {
    for (Activity& activity : data.activities) activity.estimate.reset();
    data.risks.clear();
    data.drivers.clear();
    drop_risk_responses(data.responses);
  }
  // A project in which all is certain is judged as any other.
  if (!has_risks(data) && request.uncertainty.durations == RandomDurations::none)
    data.activities.front().estimate = {.min = 100, .max = 100, .in_percent = true};
  return Project(std::move(data));
}

/// A few points of the front, evenly spaced and with both ends, and the contenders; cheapest first.
std::vector<JudgedSet> shortlist(const SearchedSets& searched, std::size_t most, const DecisionGoal& goal) {
  std::vector<JudgedSet> sets;
  const auto add = [&](const JudgedSet& judged) {
    if (std::ranges::count(sets, judged.set, &JudgedSet::set) == 0) sets.push_back(judged);
  };
  const std::vector<JudgedSet>& front = searched.front;
  const std::size_t points = std::min(front.size(), most);
  for (std::size_t point = 0; point < points; ++point)
    add(front[point * (front.size() - 1) / std::max<std::size_t>(1, points - 1)]);
  if (!front.empty()) add(front[goal.best_of(front)]);
  for (const JudgedSet& judged : std::span(searched.contenders).first(std::min(searched.contenders.size(), most / 2)))
    add(judged);
  std::ranges::stable_sort(sets, {}, [](const JudgedSet& judged) { return std::pair(judged.cost, judged.finish); });
  return sets;
}

class Decider {
 public:
  Decider(const Project& project, const Options& options, Backend backend)
      : project_(project),
        request_(options),
        backend_(backend),
        rules_(project.data()),
        is_levelled_(!scarce_resources(project, executable_modes(project)).empty()),
        stages_(is_levelled_ ? kWithLevelling : kWithoutLevelling),
        budget_(request_, usual_budget()) {}

  Decision run() {
    const Plan plan = first_plan();
    decision_.confidence = request_.options.confidence;
    decision_.before = assess(project_, plan);
    goal_ = goal_for(decision_.before);

    ResponseVariants variants(project_, request_, backend_, plan_to_search_with(plan));
    const SearchedSets searched = search_sets(variants, rules_, goal_, request_.options.seed, budget_, stages_.search);
    const std::size_t most = is_levelled_ ? kMostLevelledFinalists : kMostFinalists;
    finalists_ = shortlist(searched, request_.is_interrupted() ? kFinalistsInAHurry : most, goal_);
    if (finalists_.empty() || std::ranges::count(finalists_.front().set, true) > 0)
      finalists_.insert(finalists_.begin(), {ResponseSet(rules_.count())});
    if (searched.front.empty()) decision_.notes.emplace_back("There was no budget to try any response.");

    const std::size_t chosen = judge_finalists(plan);
    decision_.choice = choices_[chosen];
    draw_front(chosen);
    decision_.after = decision_.choice.responses.empty()
                          ? decision_.before
                          : assess(with_responses(project_, decision_.choice.responses), plans_[chosen]);
    if (!request_.is_interrupted()) decision_.choice.risk = decision_.after.risk.value();
    decision_.values = value_responses(variants, rules_, finalists_[chosen].set, request_);
    decision_.schedules = budget_.spent();
    decision_.work = budget_.work();
    decision_.seconds = budget_.seconds();
    decision_.interrupted = request_.is_interrupted();
    return std::move(decision_);
  }

 private:
  [[nodiscard]] std::int64_t usual_budget() const {
    const double steps =
        static_cast<double>(project_.data().activities.size()) * (is_levelled_ ? kStepsWithResources : 1);
    // Few responses have few sets, and each needs only so many scenarios.
    constexpr double kForEachSet = 10'000, kForTheRest = 2e6;
    const double enough = kForEachSet * std::exp2(rules_.count()) + kForTheRest;
    return static_cast<std::int64_t>(std::min({kMostUsualSimulations, kUsualSteps / steps, enough}));
  }

  /// Options for a step of the decision, which reports its own progress.
  [[nodiscard]] Options inner_options() const {
    Options options = request_.options;
    options.backend = name_of(backend_);
    options.on_progress = nullptr;
    options.fit_scenarios = false;
    return options;
  }

  /// Nothing when there is no budget for it, or no plan.
  std::optional<Plan> search_plan(const Project& project, std::int64_t schedules, double share_of_time) {
    if (schedules == 0) return std::nullopt;
    Options options = inner_options();
    options.schedules = std::min(schedules, usual_policy_budget(project, request_));
    if (options.time_limit) *options.time_limit *= share_of_time;
    const Result result = search_for_policy(project, options);
    if (!result.failure.empty()) throw BackendError(result.failure);
    budget_.charge(result.schedules, result.work);
    no_plan_reason_ = result.reason;
    return result.plan.policy.empty() ? std::nullopt : std::optional(result.plan);
  }

  /// The plan without responses. Its start holds for every set, so that their finishes can be compared.
  Plan first_plan() {
    const std::optional<Plan> plan =
        search_plan(project_, std::max<std::int64_t>(1, budget_.left_until(stages_.first_plan)), stages_.first_plan);
    if (!plan)
      throw InputError(
          fault_in(project_.data(), nullptr,
                   "decide needs a plan without responses to compare with, and there is none: " + no_plan_reason_));
    if (request_.timeframe.window().length > 1) {
      Options options = request_.options;
      options.earliest_start = options.latest_start =
          plan->start_date.empty() ? std::to_string(plan->start_day) : plan->start_date;
      request_ = Request(std::move(options));
    }
    return *plan;
  }

  /// Links and waits leave more capacity unused, so where that can be bought, the plan's order serves as priorities.
  [[nodiscard]] Plan plan_to_search_with(Plan plan) const {
    const auto adds_capacity = [](const Response& response) { return !response.capacities.empty(); };
    if (!is_levelled_ || std::ranges::none_of(project_.data().responses, adds_capacity) ||
        request_.policy == PolicyClass::order)
      return plan;
    plan.policy = name_of(PolicyClass::priority);
    plan.resource_links.clear();
    plan.waits.clear();
    return plan;
  }

  [[nodiscard]] Result assess(const Project& project, const Plan& plan) const {
    Options options = inner_options();
    options.policy.clear();
    return evaluate(project, {plan}, options).results.front();
  }

  [[nodiscard]] DecisionGoal goal_for(const Result& before) const {
    const Options& options = request_.options;
    const std::optional<double> allowed = request_.timeframe.days_allowed(before.plan.start_date);
    DecisionGoal goal{DecisionGoal::kKnee, options.confidence / 100,
                      allowed.value_or(days_to_meet(before.plan, before.risk.value().planned)),
                      options.spend.value_or(0), options.late_cost.value_or(0)};
    if (allowed) goal.kind = DecisionGoal::kCheapestByDeadline;
    if (options.spend) goal.kind = DecisionGoal::kEarliestForMoney;
    if (options.late_cost) goal.kind = DecisionGoal::kLeastTotal;
    return goal;
  }

  void plan_anew(Finalist& finalist, std::int64_t finalists_left) {
    constexpr std::int64_t kMostTrialScenarios = 1000, kPartsForTrials = 10;
    const std::int64_t share = budget_.left_until(stages_.plans) / finalists_left;
    const std::int64_t scenarios = std::min(kMostTrialScenarios, share / kPartsForTrials);
    if (scenarios == 0) return;
    const double share_of_time = (stages_.plans - stages_.search) / static_cast<double>(finalists_.size());
    if (const auto own = search_plan(finalist.project(), share - 2 * scenarios, share_of_time))
      finalist.try_plan(*own, static_cast<int>(scenarios), budget_);
  }

  /// Whether it may be recommended for the deadline.
  bool meets_deadline(Finalist& finalist, const Choice& choice) {
    constexpr std::int64_t kMostScenarios = 400'000, kPartsOfWhatIsLeft = 3;
    const double chance = choice.risk.deadline_chance.value_or(0);
    if (chance < goal_.confidence) return false;
    const std::int64_t most = std::min(kMostScenarios, budget_.left_until(1) / kPartsOfWhatIsLeft);
    std::optional<bool> verdict = finalist.surely_meets(goal_, most, budget_);
    // With few scenarios to spare for the test, those of the report must settle it.
    if (!verdict && most < choice.risk.scenarios)
      verdict = chance == 1 ? true : is_surely_above(chance, goal_.confidence, choice.risk.scenarios);
    if (!verdict.value_or(false)) ++lucky_sets_;
    return verdict.value_or(false);
  }

  /// Gives each finalist its plan and its odds, and returns the one to recommend.
  std::size_t judge_finalists(const Plan& first) {
    constexpr std::int64_t kMostScenarios = 50'000;
    std::optional<std::size_t> chosen;
    const bool by_deadline = goal_.kind == DecisionGoal::kCheapestByDeadline;
    // All are measured on the same scenarios, so the number is settled before any plan is made.
    const double for_measuring = (1 - stages_.plans) * static_cast<double>(budget_.planned());
    const std::int64_t scenarios =
        std::min(kMostScenarios, static_cast<std::int64_t>(for_measuring) / std::ssize(finalists_));
    for (std::size_t index = 0; index < finalists_.size(); ++index) {
      report_stage(request_, "estimate", static_cast<double>(index) / static_cast<double>(finalists_.size()), {});
      JudgedSet& judged = finalists_[index];
      Finalist finalist(project_, rules_.ids_of(judged.set), request_, backend_, first);
      if (is_levelled_ && index > 0) plan_anew(finalist, std::ssize(finalists_) - static_cast<std::int64_t>(index));
      const Choice& choice = choices_.emplace_back(finalist.report(goal_, judged.cost));
      plans_.push_back(finalist.plan());
      if (by_deadline && !chosen && meets_deadline(finalist, choice)) chosen = index;
      if (!by_deadline && scenarios >= kernels::kTile && budget_.left_until(1) >= scenarios) {
        finalist.measure(goal_, static_cast<int>(scenarios), budget_, judged);
      } else {
        judged = {judged.set, judged.cost, choice.finish, choice.risk.makespan.mean, choice.expected_total.value_or(0)};
      }
    }
    if (!by_deadline) {
      chosen = best_finalist(goal_);
      if (const auto chance = choices_[*chosen].risk.deadline_chance)
        decision_.meets_deadline = *chance >= goal_.confidence;
      return *chosen;
    }
    decision_.meets_deadline = chosen.has_value();
    if (lucky_sets_ > 0)
      decision_.notes.push_back(fmt::format(
          "Sets that reach the deadline too narrowly to rule out the luck of their draws were not recommended: {}.",
          lucky_sets_));
    return chosen ? *chosen
                  : best_finalist(
                        {.kind = DecisionGoal::kEarliestForMoney, .confidence = goal_.confidence, .spend = HUGE_VAL});
  }

  [[nodiscard]] std::size_t best_finalist(const DecisionGoal& goal) const {
    if (goal.kind != DecisionGoal::kKnee) return goal.best_of(finalists_);
    std::vector<JudgedSet> rest = finalists_;
    const std::vector<JudgedSet> front = take_front(rest);
    return std::ranges::find(finalists_, front[goal.best_of(front)].set, &JudgedSet::set) - finalists_.begin();
  }

  /// The finalists that finish sooner than all that cost no more. The choice always stands among them.
  void draw_front(std::size_t chosen) {
    std::vector<Choice>& front = decision_.front;
    std::size_t kept = 0;
    for (std::size_t index = 0; index < choices_.size(); ++index) {
      const Choice& choice = choices_[index];
      if (index != chosen && !front.empty() && choice.finish >= front.back().finish) continue;
      if (front.size() > kept && front.back().cost == choice.cost) front.pop_back();
      front.push_back(choice);
      if (index == chosen) kept = front.size();
    }
  }

  const Project& project_;
  Request request_;
  Backend backend_;
  ResponseRules rules_;
  bool is_levelled_;
  Stages stages_;
  DecisionBudget budget_;
  DecisionGoal goal_{};
  std::string no_plan_reason_;
  std::vector<JudgedSet> finalists_;  ///< Cheapest first. The first buys nothing.
  std::vector<Choice> choices_;       ///< [finalist]
  std::vector<Plan> plans_;           ///< [finalist]
  int lucky_sets_ = 0;
  Decision decision_;
};

Backend backend_for_sets(const Project& project, const Request& request) {
  if (!request.falls_back()) return request.hardware.backend;
  const Reduction kept = executable_modes(project);
  if (kernels::cuda_devices().usable().empty() || !kept.infeasibility.empty()) return Backend::cpu;
  const ProjectTables tables = make_timed_tables(project, kept, Purpose::policies,
                                                 request.timeframe.start_date(request.timeframe.window().first));
  const WeatherTables weather = make_weather_tables(project, tables, request.uncertainty);
  constexpr double kBatch = 80'000;
  const double simulations = static_cast<double>(request.options.schedules.value_or(
      static_cast<std::int64_t>(std::min(kMostUsualSimulations, kUsualSteps / tables.view.activities))));
  return choose_backend(request.hardware, {tables.view, weather.view, kernels::Trial{.priority = true}, kBatch,
                                           simulations, request.options.time_limit});
}

}  // namespace

Decision decide(const Project& project, const Options& given) {
  Options options = with_project_start(project, given);
  const Request asked(options);
  const Project decided = as_decided(project, asked);
  validate(decided, asked);
  require_available(asked.hardware);
  // Both are part of the project now, and would take its responses away.
  options.ignore_resources = false;
  if (asked.fixed_durations) options.durations.clear();

  std::vector<std::string> notes;
  Decision decision = with_fallback(
      asked, notes, [&] { return backend_for_sets(decided, asked); },
      [&](Backend backend) { return Decider(decided, options, backend).run(); });
  decision.notes.insert(decision.notes.end(), notes.begin(), notes.end());
  return decision;
}

}  // namespace gantry
