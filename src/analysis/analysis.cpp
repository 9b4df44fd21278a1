#include "analysis/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/causes.hpp"
#include "model/check/check.hpp"
#include "model/project/risks.hpp"

namespace gantry {
namespace {

/// In steps of `Simulator::steps`: some seconds of two cores for the causes, and less for the resources.
constexpr double kStepsForCauses = 4.8e9, kStepsForResources = 1.2e8;
/// No one change gets more, so that a huge project with few causes stays quick.
constexpr double kMostStepsEach = 6e7;
constexpr int kErrorGroups = 10;
constexpr int kFewestPairs = 160, kMostPairs = 10'000;
constexpr int kMostCauses = 500, kMostResources = 60;

/// The finish under one variant, in days.
struct Finish {
  double quantile;
  std::vector<double> group_quantiles, group_means;
};

/// The mean of the differences between the groups, and the error that their spread gives.
Estimate group_difference(std::vector<double> before, const std::vector<double>& after) {
  for (std::size_t group = 0; group < before.size(); ++group) before[group] -= after[group];
  return estimate_mean(before);
}

Effect effect_of(const Cause& cause, const Finish& before, const Finish& after) {
  const double error = group_difference(before.group_quantiles, after.group_quantiles).std_error;
  return {cause.kind,
          cause.name,
          {before.quantile - after.quantile, error},
          group_difference(before.group_means, after.group_means)};
}

/// A rare, heavy risk shows only in the mean, and causes that mask each other only in turn.
double size_of(const Effect& effect) {
  return std::max(
      {std::abs(effect.days.mean), std::abs(effect.mean_days.mean), std::abs(effect.days_in_turn.value_or(0))});
}

/// Runs variants of one plan on the same scenarios.
class VariantRunner {
 public:
  /// `runs_each` is how many variants each change needs. It takes as many changes as the steps allow.
  VariantRunner(Simulator& simulator, const Request& request, Deadline deadline, double steps, int changes,
                int runs_each)
      : simulator_(simulator), request_(request), deadline_(deadline) {
    const double affordable = steps / simulator.steps();
    count_ = std::min(changes, std::max(4, static_cast<int>(std::min(affordable / kFewestPairs / runs_each, 1e6))));
    total_ = count_ * runs_each + 1;
    const double each = std::min(affordable / total_, kMostStepsEach / simulator.tables().view.activities);
    const int pairs =
        std::min(request.options.scenarios, static_cast<int>(std::clamp<double>(each, kFewestPairs, kMostPairs)));
    how_.stream = kernels::Stream::fresh_scenarios;
    how_.groups = std::min(kErrorGroups, pairs);
    how_.scenarios = pairs / how_.groups * how_.groups;
    how_.share = request.options.confidence / 100;
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int scenarios() const { return how_.scenarios; }

  /// `patches_of(index)` gives each variant in order. Fewer come back when the time is over.
  template <class Patches>
  std::vector<Finish> run(int variants, const Patches& patches_of) {
    const double steps = steps_at_once(simulator_.backend(), deadline_);
    const int step = std::max(1, static_cast<int>(std::min(steps / simulator_.steps() / how_.scenarios, 1e6)));
    std::vector<Finish> finishes;
    for (int first = 0; first < variants && report_stage(request_, "analysis", 1.0 * done_ / total_, deadline_);
         first += step) {
      VariantList list;
      for (int index = first; index < std::min(variants, first + step); ++index) list.add(patches_of(index));
      const kernels::Outcome& outcome = simulator_.compare(list, how_);
      for (int index = 0; index < list.size(); ++index) finishes.push_back(finish_of(outcome, index));
      done_ += list.size();
    }
    return finishes;
  }

  /// The plan as it is, and then with each change alone.
  std::vector<Finish> run_each(const std::vector<Cause>& changes) {
    return run(count_ + 1,
               [&](int index) { return index == 0 ? std::span<const kernels::Patch>() : changes[index - 1].patches; });
  }

 private:
  [[nodiscard]] Finish finish_of(const kernels::Outcome& outcome, int variant) const {
    const WeatherTables& weather = simulator_.weather();
    Finish finish{weather.days(outcome.quantiles[variant])};
    for (int group = variant * how_.groups; group < (variant + 1) * how_.groups; ++group) {
      finish.group_quantiles.push_back(weather.days(outcome.group_quantiles[group]));
      finish.group_means.push_back(
          weather.days(static_cast<double>(outcome.group_sums[group]) * how_.groups / how_.scenarios));
    }
    return finish;
  }

  Simulator& simulator_;
  const Request& request_;
  Deadline deadline_;
  kernels::Trial how_;
  int count_ = 0, total_ = 0, done_ = 0;
};

/// By a guess from what each could do to the activities that were critical. Even one that never was may become so.
void put_likeliest_first(std::vector<Cause>& causes, const Simulator& simulator, const Plan& plan) {
  constexpr double kLeastCriticality = 0.01;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(simulator.project(), plan);
  for (Cause& cause : causes) {
    double days = 0;
    for (const int activity : cause.activities) {
      const PlannedActivity& row = *rows[simulator.tables().input_activity[activity]];
      days += (kLeastCriticality + row.criticality.value_or(0)) *
              (cause.days_at_stake + cause.share_at_stake * (row.finish - row.start));
    }
    cause.days_at_stake = days;
  }
  std::ranges::stable_sort(causes, std::greater<>(), &Cause::days_at_stake);
}

void rank_causes(Simulator& simulator, const Plan& plan, const Request& request, Deadline deadline,
                 Analysis& analysis) {
  std::vector<Cause> causes = causes_of(simulator);
  put_likeliest_first(causes, simulator, plan);
  const double steps = simulator.tables().view.has_contention() ? kStepsForCauses / 4 : kStepsForCauses;
  VariantRunner runner(simulator, request, deadline, steps, std::min(kMostCauses, static_cast<int>(causes.size())), 2);
  analysis.scenarios = runner.scenarios();
  const std::vector<Finish> alone = causes.empty() ? std::vector<Finish>() : runner.run_each(causes);
  std::vector<std::pair<Effect, int>> ranked;
  for (int index = 1; index < std::ssize(alone); ++index)
    ranked.emplace_back(effect_of(causes[index - 1], alone[0], alone[index]), index);
  analysis.left_out += static_cast<int>(causes.size() - ranked.size());
  if (ranked.empty()) return;
  std::ranges::stable_sort(ranked, std::greater<>(), [](const auto& entry) { return size_of(entry.first); });

  // The first turn has been run already.
  std::vector<kernels::Patch> taken_away = causes[ranked[0].second - 1].patches;
  std::vector<Finish> turns = runner.run(static_cast<int>(ranked.size()) - 1, [&](int turn) {
    std::ranges::copy(causes[ranked[turn + 1].second - 1].patches, std::back_inserter(taken_away));
    return std::span(taken_away);
  });
  turns.insert(turns.begin(), {alone[0], alone[ranked[0].second]});
  for (std::size_t turn = 0; turn < ranked.size(); ++turn) {
    if (turn + 1 < turns.size()) ranked[turn].first.days_in_turn = turns[turn].quantile - turns[turn + 1].quantile;
    analysis.tornado.push_back(ranked[turn].first);
  }
}

/// Resource links have no use for another unit, so a `flow` policy is tried as the priority list of its order.
void rank_resources(Simulator& simulator, const Result& result, const Request& request, Deadline deadline,
                    Analysis& analysis) {
  if (policy_class_named(result.plan.policy) == PolicyClass::flow) {
    Plan list = result.plan;
    list.policy = name_of(PolicyClass::priority);
    list.resource_links.clear();
    simulator.load(list);
  }
  std::vector<Cause> units = extra_units(simulator);
  if (units.empty() || !simulator.tables().view.has_contention()) return;
  std::ranges::stable_sort(units, {},
                           [&](const Cause& unit) { return std::ranges::find(result.binding_resources, unit.name); });
  VariantRunner runner(simulator, request, deadline, kStepsForResources,
                       std::min(kMostResources, static_cast<int>(units.size())), 1);
  const std::vector<Finish> finishes = runner.run_each(units);
  for (std::size_t index = 1; index < finishes.size(); ++index)
    analysis.resources.push_back(effect_of(units[index - 1], finishes[0], finishes[index]));
  analysis.left_out += static_cast<int>(units.size() - analysis.resources.size());
  std::ranges::stable_sort(analysis.resources, std::greater<>(), [](const Effect& effect) { return effect.days.mean; });
}

}  // namespace

bool wants_analysis(const Project& project, const Request& request) {
  return request.options.analyse || (!request.fixed_durations && has_risks(project.data()));
}

Analysis analyse(const Simulator& assessed, const Result& result, const Request& request, Deadline deadline) {
  Uncertainty uncertainty = request.uncertainty;
  // A few recorded years are too few to pair.
  if (uncertainty.sequence == WeatherModel::history) uncertainty.sequence = WeatherModel::climate;
  Simulator simulator = assessed.sibling(assessed.backend(), uncertainty, Simulator::Tables::timed);
  simulator.load(result.plan);
  Analysis analysis{.percentile = request.options.confidence};
  rank_causes(simulator, result.plan, request, deadline, analysis);
  if (simulator.tables().view.renewables > 0) rank_resources(simulator, result, request, deadline, analysis);
  return analysis;
}

}  // namespace gantry
