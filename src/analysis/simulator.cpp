#include "analysis/simulator.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "model/check/check.hpp"
#include "request/hardware.hpp"
#include "search/lists.hpp"
#include "search/objective.hpp"

namespace gantry {

Estimate estimate_mean(const std::vector<double>& samples) {
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {mean, count < 2 ? 0 : std::sqrt(squares / (count - 1) / count)};
}

std::ptrdiff_t quantile_rank(std::size_t count, double share) {
  return static_cast<std::ptrdiff_t>(std::max(1.0, std::ceil(share * static_cast<double>(count) - 1e-9))) - 1;
}

double quantile_of(std::span<double> samples, double share) {
  const auto place = samples.begin() + quantile_rank(samples.size(), share);
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

Simulator::Simulator(Project project, const Request& request, Backend backend, Uncertainty uncertainty)
    : project_(std::move(project)), request_(request), backend_(backend), uncertainty_(std::move(uncertainty)) {}

void Simulator::load(const Plan& plan) {
  Waits waits = waits_of(project_, plan);
  if (!evaluator_ || waits != waits_ || (tables_.timeline && plan.start_date != start_date_)) {
    evaluator_.reset();
    waits_ = std::move(waits);
    start_date_ = plan.start_date;
    tables_ = make_policy_tables(project_, executable_modes(project_), uncertainty_, start_date_, waits_);
    weather_ = make_weather_tables(project_, tables_, uncertainty_);
    evaluator_ = make_evaluator(request_.hardware.with(backend_), tables_.view, weather_.view);
    evaluator_->reserve(1);
  }
  const kernels::ProjectView& view = tables_.view;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project_, plan);
  std::vector<int> number(view.activities);
  policy_ = {{}, Choices(view.activities), {}};
  for (int activity = 0; activity < view.activities; ++activity) {
    const int input = tables_.input_activity[activity];
    number[input] = activity;
    const auto first = tables_.input_mode.begin() + view.first_mode[activity];
    const int mode = rows[input] == nullptr ? 0 : rows[input]->mode - 1;
    policy_.choice[activity] = static_cast<std::uint8_t>(
        (std::find(first, first + view.choices(activity), mode) - first) % view.choices(activity));
  }
  for (const std::string& id : plan.order) policy_.list.push_back(number[network_of(project_).activity_index.at(id)]);
  if (view.timed() && policy_class_named(plan.policy) == PolicyClass::order) {
    // Whether a successor may start first depends on the dates, so an activity may have to wait its turn.
    const std::vector<int> positions = sorted_by(policy_.list);
    policy_.list = list_by_keys(view, {positions.begin(), positions.end()});
  }
  evaluator_->write(std::array{0}, std::array{policy_});
  trial_ = {.priority = policy_class_named(plan.policy) == PolicyClass::priority,
            .seed = request_.options.seed,
            .stream = kernels::Stream::fresh_scenarios,
            .keep_samples = true};
  start_day_ = view.first_day < 0 ? plan.start_day - 1 : view.first_day;
  if (follows_history()) find_years();
}

void Simulator::find_years() {
  const kernels::WeatherView& view = weather_.view;
  const Workability& record = weather_.record;
  runs_.clear();
  for (int year = 0; year < view.years; ++year) runs_.push_back({0, start_day_, static_cast<std::uint32_t>(year)});
  evaluator_->simulate(trial_, runs_, outcome_);
  years_.clear();
  std::erase_if(runs_, [&](const kernels::Policy& run) {
    const int year = year_of(record.first_date) + static_cast<int>(run.first_scenario);
    const int first = next_date_on(start_day_, *make_date(year, 1, 1)) - record.first_date;
    const double days = weather_.days(outcome_.makespans[run.first_scenario]);
    const bool is_whole =
        first >= 0 && first + days <= record.days() &&
        std::all_of(record.known.begin() + first, record.known.begin() + first + static_cast<int>(std::ceil(days)),
                    std::identity());
    if (is_whole) years_.push_back({year, days});
    return !is_whole;
  });
}

void Simulator::run(kernels::Trial trial, int first) {
  if (!follows_history())
    return evaluator_->simulate(trial, std::array{kernels::Policy{0, start_day_, static_cast<std::uint32_t>(first)}},
                                outcome_);
  const int count = std::exchange(trial.scenarios, 1);
  evaluator_->simulate(trial, std::span(runs_).subspan(first, count), outcome_);
}

void Simulator::sample(int first, int count, Samples& samples, kernels::Stream stream) {
  kernels::Trial trial = trial_;
  trial.stream = stream;
  trial.scenarios = count;
  trial.npv = has_money(project_.data());
  run(trial, first);
  for (const int ticks : outcome_.makespans) samples.makespans.push_back(weather_.days(ticks));
  for (const std::int64_t money : outcome_.npvs)
    samples.npvs.push_back(static_cast<double>(money) * weather_.view.money_scale);
}

const kernels::Outcome& Simulator::times(int count) {
  kernels::Trial trial = trial_;
  trial.scenarios = count;
  trial.keep_times = true;
  run(trial, 0);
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
