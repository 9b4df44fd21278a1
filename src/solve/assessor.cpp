#include "solve/assessor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/check.hpp"
#include "model/timed_rows.hpp"
#include "search/lists.hpp"
#include "solve/backends.hpp"

namespace gantry {
namespace {

/// Activities' ranges come from the first scenarios only, so that memory never holds scenarios × activities.
constexpr int kMostRangeScenarios = 2000;
constexpr int kMostRangeTimes = 2'000'000;

}  // namespace

Estimate estimate_mean(const std::vector<double>& samples) {
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {mean, count < 2 ? 0 : std::sqrt(squares / (count - 1) / count)};
}

double quantile_of(std::span<double> samples, double share) {
  const double rank = std::max(1.0, std::ceil(share * static_cast<double>(samples.size()) - 1e-9));
  const auto place = samples.begin() + static_cast<std::ptrdiff_t>(rank) - 1;
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

Assessor::Assessor(const Project& project, const Options& options, std::string backend, const std::string& start_date)
    : project_(options.ignore_resources ? without_resources(project) : project),
      options_(options),
      backend_(std::move(backend)) {
  prepare(start_date);
}

void Assessor::prepare(const std::string& start_date) {
  evaluator_.reset();
  start_date_ = start_date;
  tables_ = make_tables(project_, executable_modes(project_), Purpose::policies, start_date);
  weather_ = make_weather_tables(project_, tables_, options_.weather);
  evaluator_ = make_evaluator(backend_, options_, tables_.view, weather_.view);
  evaluator_->reserve(1);
}

int Assessor::start_day_of(const Plan& plan) const {
  return tables_.view.first_day < 0 ? plan.start_day - 1 : tables_.view.first_day;
}

kernels::Trial Assessor::load(const Plan& plan, int scenarios) {
  if (tables_.timeline && plan.start_date != start_date_) prepare(plan.start_date);
  const kernels::ProjectView& view = tables_.view;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project_, plan);
  std::vector<int> number(view.activities);
  Individual individual{{}, Choices(view.activities), {}};
  for (int activity = 0; activity < view.activities; ++activity) {
    const int input = tables_.input_activity[activity];
    number[input] = activity;
    const auto first = tables_.input_mode.begin() + view.first_mode[activity];
    const int mode = rows[input] == nullptr ? 0 : rows[input]->mode - 1;
    individual.choice[activity] = static_cast<std::uint8_t>(
        (std::find(first, first + view.choices(activity), mode) - first) % view.choices(activity));
  }
  for (const std::string& id : plan.order)
    individual.list.push_back(number[network_of(project_).activity_index.at(id)]);
  if (view.timed() && plan.policy == "order") {
    // Whether a successor may start first depends on the dates, so an activity may have to wait its turn.
    const std::vector<int> positions = sorted_by(individual.list);
    individual.list = list_by_keys(view, {positions.begin(), positions.end()});
  }
  evaluator_->write(std::array{0}, std::array{individual});
  return {.priority = plan.policy == "priority",
          .seed = options_.seed,
          .stream = kernels::Stream::fresh_scenarios,
          .scenarios = scenarios};
}

Samples Assessor::sample(kernels::Trial trial, int start_day) {
  trial.npv = has_money(project_.data());
  trial.keep_samples = true;
  const int total = trial.scenarios;
  const int step = std::max(256, static_cast<int>(5e7 / tables_.view.steps()));
  Samples samples;
  for (int first = 0; first < total; first += step) {
    trial.scenarios = std::min(step, total - first);
    evaluator_->simulate(trial, std::array{kernels::Policy{0, start_day, static_cast<std::uint32_t>(first)}}, outcome_);
    for (const int ticks : outcome_.makespans) samples.makespans.push_back(weather_.days(ticks));
    for (const std::int64_t money : outcome_.npvs)
      samples.npvs.push_back(static_cast<double>(money) * weather_.view.money_scale);
    // After an interrupt the estimate rests on fewer scenarios, and says so, rather than keeping the user waiting.
    if (options_.interrupt != nullptr && options_.interrupt->load()) break;
  }
  return samples;
}

void Assessor::add_times(kernels::Trial trial, const Samples& samples, Plan& plan) {
  const std::size_t count = tables_.view.activities;
  trial.scenarios = std::min(
      {static_cast<int>(samples.makespans.size()), kMostRangeScenarios, kMostRangeTimes / tables_.view.activities});
  trial.keep_times = trial.keep_samples = true;
  evaluator_->simulate(trial, std::array{kernels::Policy{0, start_day_of(plan)}}, outcome_);

  std::vector<double> column(trial.scenarios);
  const auto range = [&](const std::vector<int>& times, std::size_t activity) {
    for (std::size_t scenario = 0; scenario < column.size(); ++scenario)
      column[scenario] = weather_.days(times[scenario * count + activity]);
    return TimeRange{quantile_of(column, 0.1), quantile_of(column, 0.5), quantile_of(column, 0.9)};
  };
  const std::vector<const PlannedActivity*> given = rows_by_activity(project_, plan);
  std::vector<PlannedActivity> rows(count);
  for (std::size_t activity = 0; activity < count; ++activity) {
    const int input = tables_.input_activity[activity];
    rows[input] = {project_.data().activities[input].id,
                   given[input] == nullptr ? 1 : given[input]->mode,
                   0,
                   0,
                   range(outcome_.starts, activity),
                   range(outcome_.finishes, activity)};
  }
  const std::size_t typical = typical_scenario(rows, samples);
  for (std::size_t activity = 0; activity < count; ++activity) {
    PlannedActivity& row = rows[tables_.input_activity[activity]];
    row.start = weather_.days(outcome_.starts[typical * count + activity]);
    row.finish = weather_.days(outcome_.finishes[typical * count + activity]);
  }
  plan.activities = std::move(rows);
  if (tables_.timeline) add_dates(plan);
}

void Assessor::add_dates(Plan& plan) const {
  const Timeline& timeline = *tables_.timeline;
  std::vector<Interval> times;
  for (const PlannedActivity& row : plan.activities)
    times.push_back({timeline.moment(row.start), timeline.moment(row.finish)});
  set_times(project_, timeline, std::move(times), plan);
  for (std::size_t activity = 0; activity < plan.activities.size(); ++activity) {
    PlannedActivity& row = plan.activities[activity];
    const bool spans = project_.data().activities[activity].kind == ActivityKind::level_of_effort;
    if (spans || timeline.tasks[activity].actual_start) row.start_range = {row.start, row.start, row.start};
    if (spans || timeline.tasks[activity].actual_finish) row.finish_range = {row.finish, row.finish, row.finish};
  }
}

/// Median times need not form a schedule, so the plan shows the real scenario that comes closest to them.
std::size_t Assessor::typical_scenario(const std::vector<PlannedActivity>& rows, Samples samples) const {
  const double median = quantile_of(samples.makespans, 0.5);
  std::vector<double> distances;
  for (const int ticks : outcome_.makespans) {
    double distance = static_cast<double>(rows.size()) * std::abs(weather_.days(ticks) - median);
    for (std::size_t activity = 0; activity < rows.size(); ++activity) {
      const double finish = weather_.days(outcome_.finishes[distances.size() * rows.size() + activity]);
      distance += std::abs(finish - rows[tables_.input_activity[activity]].finish_range.value_or(TimeRange{}).p50);
    }
    distances.push_back(distance);
  }
  return std::ranges::min_element(distances) - distances.begin();
}

Risk Assessor::summarise(Samples samples, const Plan& plan) const {
  std::vector<double>& days = samples.makespans;
  Risk risk{static_cast<int>(days.size()), estimate_mean(days), quantile_of(days, 0.5), quantile_of(days, 0.8),
            quantile_of(days, 0.9)};
  if (const auto start = parse_iso_date(plan.start_date)) {
    risk.p50_date = iso_date(last_working_date(*start, risk.p50));
    risk.p80_date = iso_date(last_working_date(*start, risk.p80));
    risk.p90_date = iso_date(last_working_date(*start, risk.p90));
  }
  if (const double share = options_.objective == "pareto" ? 0 : Objective::parse(options_.objective).quantile;
      share > 0) {
    risk.objective_quantile = quantile_of(days, share);
  }
  if (const auto allowed = Timeframe(options_).days_allowed(plan.start_date)) {
    risk.deadline_chance =
        static_cast<double>(std::ranges::count_if(days, [&](double taken) { return taken <= *allowed; })) /
        risk.scenarios;
  }
  if (!samples.npvs.empty()) risk.npv = estimate_mean(samples.npvs);
  return risk;
}

AssessedPlan Assessor::assess(Plan plan, Samples* samples) {
  const kernels::Trial trial = load(plan, options_.scenarios);
  Samples drawn = sample(trial, start_day_of(plan));
  add_times(trial, drawn, plan);
  if (samples != nullptr) *samples = drawn;
  const Risk risk = summarise(std::move(drawn), plan);
  plan.makespan = risk.makespan.mean;
  return {std::move(plan), risk};
}

std::vector<double> Assessor::means_by_start_day(const Plan& plan, std::span<const int> days, int scenarios) {
  std::vector<kernels::Policy> policies;
  for (const int day : days) policies.push_back({0, day});
  evaluator_->simulate(load(plan, scenarios), policies, outcome_);
  return Objective().losses(weather_, outcome_, scenarios);
}

}  // namespace gantry
