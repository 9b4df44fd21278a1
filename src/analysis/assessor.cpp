#include "analysis/assessor.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/criticality.hpp"
#include "gantry/errors.hpp"
#include "model/check/check.hpp"
#include "model/time/timed_rows.hpp"

namespace gantry {
namespace {

/// Activities' ranges come from the first scenarios only, so that memory never holds scenarios × activities.
constexpr int kMostRangeScenarios = 2000;
constexpr int kMostRangeTimes = 2'000'000;

/// `Odds` is a risk or a milestone's.
template <class Odds>
void set_odds(std::span<double> days, const Plan& plan, const Activity& activity, Odds& odds) {
  const auto start = parse_iso_date(plan.start_date);
  const auto set = [&](double share, double& value, std::string& date) {
    value = quantile_of(days, share);
    if (start) date = iso_date(dates_of(activity, {.start = value, .finish = value}, *start).second);
  };
  set(0.5, odds.p50, odds.p50_date);
  set(0.8, odds.p80, odds.p80_date);
  set(0.9, odds.p90, odds.p90_date);
}

/// It reorders the times. Once the median is in its place, each outer quantile lies in one half.
TimeRange range_of_times(std::vector<int>& ticks, const WeatherTables& weather) {
  const auto place = [&](double share) { return ticks.begin() + quantile_rank(ticks.size(), share); };
  std::nth_element(ticks.begin(), place(0.5), ticks.end());
  const double median = weather.days(*place(0.5));
  std::nth_element(ticks.begin(), place(0.1), place(0.5));
  std::nth_element(std::min(place(0.5) + 1, place(0.9)), place(0.9), ticks.end());
  return {weather.days(*place(0.1)), median, weather.days(*place(0.9))};
}

/// Median times need not form a schedule, so a plan shows the real scenario that comes closest to them.
std::size_t typical_scenario(const kernels::Outcome& outcome, const WeatherTables& weather,
                             const std::vector<double>& median_finishes, double median) {
  const std::size_t count = median_finishes.size();
  std::vector<double> distances;
  for (const int ticks : outcome.makespans) {
    double distance = static_cast<double>(count) * std::abs(weather.days(ticks) - median);
    for (std::size_t activity = 0; activity < count; ++activity) {
      distance +=
          std::abs(weather.days(outcome.finishes[distances.size() * count + activity]) - median_finishes[activity]);
    }
    distances.push_back(distance);
  }
  return std::ranges::min_element(distances) - distances.begin();
}

}  // namespace

bool report_stage(const Request& request, const char* stage, double share_done, Deadline deadline) {
  if (request.options.on_progress) request.options.on_progress({.share_done = share_done, .stage = stage});
  return !(request.is_interrupted()) && !(deadline && Budget::Clock::now() >= *deadline);
}

Assessor::Assessor(const Project& project, const Request& request, Backend backend)
    : request_(request), simulator_(as_planned(project, request), request, backend, request.uncertainty) {}

Samples Assessor::sample(Deadline deadline) {
  const int total =
      simulator_.follows_history() ? static_cast<int>(simulator_.years().size()) : request_.options.scenarios;
  if (total == 0) {
    throw InputError(simulator_.weather().record.origin +
                     ": --weather-model history: no recorded year holds the whole project without a gap");
  }
  const double steps = simulator_.tables().view.steps();
  const int step =
      deadline ? std::max(32, static_cast<int>(2e6 / steps) / 32 * 32) : std::max(256, static_cast<int>(5e7 / steps));
  Samples samples;
  for (int first = 0; first < total; first += step) {
    simulator_.sample(first, std::min(step, total - first), samples);
    // An estimate that is cut short rests on fewer scenarios, and says so, rather than keeping the user waiting.
    if (first + step < total && !report_stage(request_, "estimate", 1.0 * (first + step) / total, deadline)) break;
  }
  return samples;
}

void Assessor::add_times(int scenarios, Plan& plan, Risk& risk) {
  const Project& project = simulator_.project();
  const ProjectTables& tables = simulator_.tables();
  const WeatherTables& weather = simulator_.weather();
  const std::size_t count = tables.view.activities;
  const kernels::Outcome& outcome = simulator_.times(scenarios);
  const std::vector<double> criticality = find_criticality(
      tables.view, simulator_.policy(), policy_class_named(plan.policy) == PolicyClass::priority, outcome);
  std::vector<int> column(scenarios);
  const auto range = [&](const std::vector<int>& times, std::size_t activity) {
    for (std::size_t scenario = 0; scenario < column.size(); ++scenario)
      column[scenario] = times[scenario * count + activity];
    return range_of_times(column, weather);
  };
  const std::vector<const PlannedActivity*> given = rows_by_activity(project, plan);
  std::vector<PlannedActivity> rows(count);
  std::vector<double> median_finishes;
  for (std::size_t activity = 0; activity < count; ++activity) {
    const int input = tables.input_activity[activity];
    const Activity& own = project.data().activities[input];
    PlannedActivity& row = rows[input] = {own.id,
                                          given[input] == nullptr ? 1 : given[input]->mode,
                                          0,
                                          0,
                                          range(outcome.starts, activity),
                                          range(outcome.finishes, activity)};
    const bool is_open = own.actuals.finish.empty() && own.kind != ActivityKind::level_of_effort;
    row.criticality = is_open ? criticality[activity] : 0;
    median_finishes.push_back(row.finish_range->p50);
    if (is_open && tables.view.duration[tables.view.first_mode[activity] + simulator_.policy().choice[activity]] == 0) {
      std::vector<double> days;
      for (const int ticks : column) days.push_back(weather.days(ticks));
      set_odds(days, plan, own, risk.milestones.emplace_back(MilestoneOdds{own.id}));
    }
  }
  const std::size_t typical = typical_scenario(outcome, weather, median_finishes, risk.p50);
  for (std::size_t activity = 0; activity < count; ++activity) {
    PlannedActivity& row = rows[tables.input_activity[activity]];
    row.start = weather.days(outcome.starts[typical * count + activity]);
    row.finish = weather.days(outcome.finishes[typical * count + activity]);
  }
  plan.activities = std::move(rows);
  if (network_of(project).timed()) add_dates(plan);
}

void Assessor::add_dates(Plan& plan) const {
  const Project& project = simulator_.project();
  const Timeline& timeline = *simulator_.tables().timeline;
  std::vector<Interval> times;
  for (const PlannedActivity& row : plan.activities)
    times.push_back({timeline.moment(row.start), timeline.moment(row.finish)});
  set_times(project, timeline, std::move(times), plan);
  for (std::size_t activity = 0; activity < plan.activities.size(); ++activity) {
    PlannedActivity& row = plan.activities[activity];
    const bool spans = project.data().activities[activity].kind == ActivityKind::level_of_effort;
    if (spans || timeline.tasks[activity].actual_start) row.start_range = {row.start, row.start, row.start};
    if (spans || timeline.tasks[activity].actual_finish) row.finish_range = {row.finish, row.finish, row.finish};
  }
}

Risk Assessor::summarise(Samples samples, const Plan& plan) const {
  std::vector<double>& days = samples.makespans;
  Risk risk{static_cast<int>(days.size()), estimate_mean(days)};
  std::ranges::sort(days);
  for (std::size_t percent = 1; percent < 100; ++percent)
    risk.percentiles.push_back(days[(percent * days.size() + 99) / 100 - 1]);
  set_odds(days, plan, {}, risk);
  if (const double share = request_.objective.quantile; share > 0) {
    risk.objective_quantile = quantile_of(days, share);
  }
  if (const auto allowed = request_.timeframe.days_allowed(plan.start_date)) {
    risk.deadline_chance =
        static_cast<double>(std::ranges::count_if(days, [&](double taken) { return taken <= *allowed; })) /
        risk.scenarios;
  }
  if (!samples.npvs.empty()) risk.npv = estimate_mean(samples.npvs);
  return risk;
}

std::vector<RecordedYear> Assessor::recorded_years(const Plan& plan) {
  if (simulator_.follows_history() || simulator_.weather().record.classes.empty()) return simulator_.years();
  Simulator past(
      simulator_.project(), request_, Backend::cpu,
      uncertainty_of(request_.options.weather.with_model(WeatherModel::history), request_.options.durations));
  past.load(plan);
  return past.years();
}

AssessedPlan Assessor::assess(Plan plan, Samples* samples, Deadline deadline) {
  simulator_.load(plan);
  // What follows the sampling needs time too, in proportion to the scenarios that it keeps.
  constexpr int kSampledToOneKept = 4;
  const Budget::Clock::time_point now = Budget::Clock::now();
  Samples drawn = sample(deadline ? Deadline(now + (*deadline - now) / 2) : std::nullopt);
  if (samples != nullptr) *samples = drawn;
  Risk risk = summarise(std::move(drawn), plan);
  const bool was_cut = deadline && risk.scenarios < request_.options.scenarios && !simulator_.follows_history();
  const int kept = was_cut ? std::max(1, risk.scenarios / kSampledToOneKept) : risk.scenarios;
  add_times(std::min({kept, kMostRangeScenarios, kMostRangeTimes / simulator_.tables().view.activities}), plan, risk);
  risk.years = recorded_years(plan);
  plan.makespan = risk.makespan.mean;
  return {std::move(plan), std::move(risk)};
}

}  // namespace gantry
