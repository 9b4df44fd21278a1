#include "analysis/simulator.hpp"

#include <algorithm>
#include <cmath>

#include "model/check/check.hpp"
#include "model/tables/timed_tables.hpp"
#include "search/lists.hpp"
#include "search/objective.hpp"

namespace gantry {

Simulator::Simulator(Project project, const Request& request, Backend backend, Uncertainty uncertainty, Tables kind)
    : project_(std::move(project)),
      request_(request),
      backend_(backend),
      uncertainty_(std::move(uncertainty)),
      kind_(kind),
      money_varies_(money_varies(project_.data())) {}

Simulator Simulator::sibling(Backend backend, Uncertainty uncertainty, Tables kind) const {
  Simulator other(project_, request_, backend, std::move(uncertainty), kind);
  if (tables_.timeline) {
    other.tables_ = tables_;
    other.rules_ = rules_;
    other.start_date_ = start_date_;
  }
  return other;
}

void Simulator::load(const Plan& plan) {
  PlanRules rules = rules_of(project_, plan, request_);
  if (tables_.view.activities == 0 || rules != rules_ || (tables_.timeline && plan.start_date != start_date_)) {
    evaluator_.reset();
    rules_ = std::move(rules);
    start_date_ = plan.start_date;
    const Reduction kept = executable_modes(project_);
    tables_ = kind_ == Tables::timed ? make_timed_tables(project_, kept, Purpose::policies, start_date_, rules_)
                                     : make_policy_tables(project_, kept, uncertainty_, start_date_, rules_);
  }
  read_policy(plan);
  // Which years of a record are whole depends on the plan.
  if (!evaluator_ || follows_history()) {
    evaluator_.reset();
    weather_ = make_weather_tables(project_, tables_, uncertainty_);
    start_evaluator();
  } else {
    evaluator_->write(std::array{0}, std::array{policy_});
  }
  if (follows_history()) keep_whole_years();
}

void Simulator::start_evaluator() {
  evaluator_ = make_evaluator(request_.hardware.with(backend_), tables_.view, weather_.view);
  evaluator_->reserve(1);
  evaluator_->write(std::array{0}, std::array{policy_});
}

void Simulator::read_policy(const Plan& plan) {
  const kernels::ProjectView& view = tables_.view;
  policy_ = {{}, choices_of(project_, tables_, plan), {}};
  const std::vector<int> number = tables_.activity_numbers();
  for (const std::string& id : plan.order) policy_.list.push_back(number[network_of(project_).activity_index.at(id)]);
  const bool in_order = policy_class_named(plan.policy) == PolicyClass::order;
  if (view.timed() && in_order) {
    // A saved order may have a successor first, whose links are known only once its predecessors have been taken up.
    const std::vector<int> positions = sorted_by(policy_.list);
    policy_.list = list_by_keys(view, {positions.begin(), positions.end()});
  }
  trial_ = {.priority = !in_order,
            .seed = request_.options.seed,
            .stream = kernels::Stream::fresh_scenarios,
            .keep_samples = true};
  start_day_ = view.first_day < 0 ? plan.start_day - 1 : view.first_day;
}

/// A year is whole if the record holds its longest run of a few, and its makespan is their median.
void Simulator::keep_whole_years() {
  constexpr int kDrawsOfAYear = 63;
  kernels::WeatherView& view = weather_.view;
  const Workability& record = weather_.record;
  const int draws = draws_durations() ? kDrawsOfAYear : 1;
  kernels::Trial trial = trial_;
  trial.scenarios = view.years * draws;
  evaluator_->simulate(trial, std::array{kernels::Policy{0, start_day_}}, outcome_);
  years_.clear();
  std::vector<int> whole;
  for (int index = 0; index < view.years; ++index) {
    std::vector<double> runs(draws);
    for (int draw = 0; draw < draws; ++draw) runs[draw] = weather_.days(outcome_.makespans[draw * view.years + index]);
    const int year = year_of(record.first_date) + index;
    const int first = next_date_on(start_day_, *make_date(year, 1, 1)) - record.first_date;
    const int end = first + static_cast<int>(std::ceil(std::ranges::max(runs)));
    if (first < 0 || end > record.days() ||
        !std::all_of(record.known.begin() + first, record.known.begin() + end, std::identity()))
      continue;
    years_.push_back({year, quantile_of(runs, 0.5)});
    whole.push_back(index);
  }
  if (whole.empty()) return;
  std::vector<int> sources;
  for (int day = 0; day < kernels::kYear; ++day) {
    for (const int index : whole) sources.push_back(view.sources[day * view.years + index]);
  }
  view.sources = weather_.store.keep(std::move(sources));
  view.years = static_cast<int>(whole.size());
  start_evaluator();
}

double Simulator::steps() const {
  // What an activity costs when it passes through an agenda of events.
  constexpr double kTimedEvent = 40, kPlainEvent = 4;
  const kernels::ProjectView& view = tables_.view;
  if (!view.timed()) return view.steps() * (trial_.priority ? kPlainEvent : 1);
  return view.activities * (view.has_contention() ? kTimedEvent : 1);
}

std::vector<double> Simulator::money_of(std::span<const std::int64_t> values, std::size_t scenarios,
                                        double constant) const {
  if (!has_money(project_.data())) return {};
  std::vector<double> amounts(scenarios, constant);
  for (std::size_t index = 0; index < values.size(); ++index)
    amounts[index] = static_cast<double>(values[index]) * weather_.view.money_scale;
  return amounts;
}

std::vector<double> Simulator::costs_of(std::span<const std::int64_t> values, std::size_t scenarios) const {
  double fixed = 0;
  for (int activity = 0; activity < tables_.view.activities; ++activity)
    fixed += weather_.view.fixed_cost[mode_of(tables_.view, policy_.choice, activity)];
  return money_of(values, scenarios, fixed);
}

std::vector<double> Simulator::npvs_of(std::span<const std::int64_t> values, std::size_t scenarios) const {
  const std::vector<double> fixed = costs_of({}, 1);
  return money_of(values, scenarios, fixed.empty() ? 0 : project_.data().payment - fixed.front());
}

void Simulator::sample(int first, int count, Samples& samples, kernels::Stream stream) {
  kernels::Trial trial = trial_;
  trial.stream = stream;
  trial.scenarios = count;
  trial.npv = money_varies_;
  evaluator_->simulate(trial, std::array{kernels::Policy{0, start_day_, static_cast<std::uint32_t>(first)}}, outcome_);
  for (const int ticks : outcome_.makespans) samples.makespans.push_back(weather_.days(ticks));
  std::ranges::copy(npvs_of(outcome_.npvs, count), std::back_inserter(samples.npvs));
  samples.lateness += weather_.days(static_cast<double>(outcome_.lateness_sums.front()));
}

kernels::Findings Simulator::survey(kernels::Survey survey) {
  survey.trial.priority = trial_.priority;
  survey.trial.seed = trial_.seed;
  survey.trial.npv = money_varies_;
  survey.policy.start_day = start_day_;
  return evaluator_->survey(survey);
}

const kernels::Outcome& Simulator::compare(const VariantList& variants, const kernels::Trial& how,
                                           std::uint32_t first_scenario) {
  std::vector<kernels::Policy> policies(variants.size());
  for (int variant = 0; variant < variants.size(); ++variant)
    policies[variant] = {0, start_day_, first_scenario, variant};
  kernels::Trial trial = how;
  trial.priority = trial_.priority;
  trial.seed = trial_.seed;
  evaluator_->run({.simulation = {trial, policies, &outcome_, variants.view()}});
  return outcome_;
}

std::vector<double> Simulator::means_by_start_day(std::span<const int> days, int scenarios) {
  std::vector<kernels::Policy> policies;
  for (const int day : days) policies.push_back({0, day});
  kernels::Trial trial = trial_;
  trial.scenarios = scenarios;
  evaluator_->simulate(trial, policies, outcome_);
  return Objective().losses(weather_, outcome_, scenarios);
}

}  // namespace gantry
