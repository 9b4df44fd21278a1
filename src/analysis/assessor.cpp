#include "analysis/assessor.hpp"

#include <algorithm>

#include "analysis/activity_odds.hpp"
#include "analysis/cost_odds.hpp"
#include "gantry/errors.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

/// Beyond these, more scenarios sharpen the finish alone.
constexpr int kDetailedScenarios = 10'000;
/// The scenario that a plan shows is chosen among those whose times fit in this many cells.
constexpr int kMostTimesKept = 1'000'000;
constexpr int kMostScenariosKept = 2000;

std::vector<double> in_days(const std::vector<int>& ticks, const WeatherTables& weather) {
  std::vector<double> days(ticks.size());
  std::ranges::transform(ticks, days.begin(), [&](int time) { return weather.days(time); });
  return days;
}

Risk finish_odds(const std::vector<double>& days, const std::vector<double>& sorted, const Plan& plan,
                 const Request& request) {
  Risk risk{static_cast<int>(days.size()), estimate_mean(days), sorted_quantile(sorted, 0.5),
            sorted_quantile(sorted, 0.8), sorted_quantile(sorted, 0.9)};
  risk.p50_date = finish_date(plan, risk.p50);
  risk.p80_date = finish_date(plan, risk.p80);
  risk.p90_date = finish_date(plan, risk.p90);
  risk.percentiles = percentiles_of(sorted);
  risk.histogram = histogram_of(sorted, 1);

  if (request.objective.quantile > 0) risk.objective_quantile = sorted_quantile(sorted, request.objective.quantile);
  if (const auto allowed = request.timeframe.days_allowed(plan.start_date))
    risk.deadline_chance = share_within(sorted, *allowed);
  return risk;
}

void add_money(const Samples& samples, const std::vector<double>& costs, const Plan& plan, const Request& request,
               Risk& risk) {
  if (!samples.npvs.empty()) risk.npv = estimate_mean(samples.npvs);
  if (std::ranges::count(costs, 0.0) == std::ssize(costs)) return;
  const std::optional<double> target = request.options.cost_target;
  risk.cost = cost_odds(samples.makespans, costs, target, request.options.confidence / 100);
  const auto allowed = request.timeframe.days_allowed(plan.start_date);
  if (target && allowed) risk.joint_chance = joint_chance(samples.makespans, costs, *allowed, *target);
}

}  // namespace

bool report_stage(const Request& request, const char* stage, double share_done, Deadline deadline) {
  if (request.options.on_progress) request.options.on_progress({.share_done = share_done, .stage = stage});
  return !request.is_interrupted() && !(deadline && Budget::Clock::now() >= *deadline);
}

double steps_at_once(Backend backend, Deadline deadline) {
  constexpr double kUsualSteps = 2e8, kStepsInAHurry = 5e6, kTimesOnADevice = 100;
  return (deadline ? kStepsInAHurry : kUsualSteps) * (backend == Backend::cuda ? kTimesOnADevice : 1);
}

Assessor::Assessor(const Project& project, const Request& request, Backend backend)
    : request_(request), simulator_(project, request, backend, request.uncertainty) {
  if (request.options.cost_target && !has_money(project.data()))
    throw InputError(fault_in(project.data(), nullptr, "--cost-target needs costs, and the project has none"));
}

/// Under `history` every year counts alike, and meets many draws if anything else is random.
int Assessor::scenario_count() const {
  if (!simulator_.follows_history()) return request_.options.scenarios;
  const auto years = static_cast<int>(simulator_.years().size());
  if (years == 0)
    throw InputError(simulator_.weather().record.origin +
                     ": --weather-model history: no recorded year holds the whole project without a gap");
  return simulator_.draws_durations() ? kernels::ceil_div(request_.options.scenarios, years) * years : years;
}

std::vector<RecordedYear> Assessor::recorded_years(const Plan& plan) const {
  if (simulator_.follows_history() || simulator_.weather().record.classes.empty()) return simulator_.years();
  Uncertainty recorded = request_.uncertainty;
  recorded.model = kernels::DurationModel::replay;
  recorded.sequence = WeatherModel::history;
  Simulator past = simulator_.sibling(Backend::cpu, recorded, Simulator::Tables::timed);
  past.load(plan);
  return past.years();
}

Risk Assessor::assess_finish(const Plan& plan, Samples& samples) {
  constexpr int kScenariosInAHurry = 256;
  simulator_.sample(0, std::min(scenario_count(), request_.is_interrupted() ? kScenariosInAHurry : INT32_MAX), samples);
  std::vector<double> sorted = samples.makespans;
  std::ranges::sort(sorted);
  return finish_odds(samples.makespans, sorted, plan, request_);
}

AssessedPlan Assessor::assess(Plan plan, Samples* samples, Deadline deadline) {
  simulator_.load(plan);
  const int total = scenario_count();
  const ActivityOdds activities(simulator_, plan, request_);
  const double steps = steps_at_once(simulator_.backend(), deadline);
  const kernels::Findings findings = simulator_.survey({
      .trial = {.stream = kernels::Stream::fresh_scenarios, .scenarios = total},
      .view = activities.view(),
      .detailed = simulator_.follows_history() ? total : kDetailedScenarios,
      .kept = std::clamp(kMostTimesKept / simulator_.tables().view.activities, kernels::kTile, kMostScenariosKept),
      .most_at_once =
          static_cast<int>(std::clamp<double>(steps / simulator_.steps(), kernels::kTile, limits::kScenarios)),
      // An estimate that is cut short rests on fewer scenarios, and says so, rather than keeping the user waiting.
      .go_on = [&](int done) { return report_stage(request_, "estimate", 1.0 * done / total, deadline); },
  });

  const std::size_t count = findings.makespans.size();
  Samples drawn{in_days(findings.makespans, simulator_.weather()), simulator_.npvs_of(findings.npvs, count)};
  const std::vector<double> sorted = in_days(findings.sorted_makespans, simulator_.weather());
  Risk risk = finish_odds(drawn.makespans, sorted, plan, request_);
  risk.planned = activities.planned_finish();
  risk.planned_date = finish_date(plan, risk.planned);
  risk.planned_chance = share_within(sorted, days_to_meet(plan, risk.planned));
  add_money(drawn, simulator_.costs_of(findings.costs, count), plan, request_, risk);
  risk.override_share = 1.0 * findings.overridden / findings.detailed;
  activities.add_to(findings, plan, risk);
  risk.years = recorded_years(plan);
  plan.makespan = risk.makespan.mean;
  if (samples != nullptr) *samples = std::move(drawn);
  return {std::move(plan), std::move(risk)};
}

}  // namespace gantry
