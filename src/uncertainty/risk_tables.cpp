#include "uncertainty/risk_tables.hpp"

#include <algorithm>
#include <cmath>

#include "model/project/risks.hpp"

namespace gantry {
using kernels::kShapeLevels;
using kernels::Spread;

std::uint32_t risk_chance(double chance) {
  return static_cast<std::uint32_t>(std::lround(chance * (1 << kernels::kDrawBits)));
}

RiskTabulator::RiskTabulator(const Project& project, const ProjectTables& tables, RandomDurations durations)
    : project_(project), tables_(tables), durations_(durations), shapes_(has_correlation(project.data())) {}

Spread RiskTabulator::benchmark_factor(double days) {
  // Below a day, the formulas would give negative durations or shapes, so that of one day stands in.
  days = std::max(1.0, days);
  switch (durations_) {
    case RandomDurations::u1: return shapes_.beta(1 - 1 / std::sqrt(days), 1 + 1 / std::sqrt(days), 1, 1);
    case RandomDurations::u2: return shapes_.beta(0, 2, 1, 1);
    case RandomDurations::exp: return shapes_.exponential();
    case RandomDurations::b1: return shapes_.beta(0.5, 2, std::round(days) / 2 - 1.0 / 3, std::round(days) - 2.0 / 3);
    case RandomDurations::b2: return shapes_.beta(0.5, 2, 1.0 / 6, 1.0 / 3);
    case RandomDurations::none: break;
  }
  return kernels::kNoSpread;
}

Spread RiskTabulator::factor_of(int activity, int mode) {
  const kernels::ProjectView& view = tables_.view;
  const Activity& input = project_.data().activities[tables_.input_activity[activity]];
  if (view.duration[mode] == 0) return kernels::kNoSpread;
  if (input.estimate) return shapes_.spread_of(estimate_factors(project_.data(), network_of(project_), input));
  return benchmark_factor(1.0 * view.duration[mode] / (view.timed() ? view.timing.modes[mode].day : 1));
}

double RiskTabulator::spread() {
  const kernels::ProjectView& project = tables_.view;
  double total = 0;
  double deviations = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    const int mode = project.first_mode[activity];
    const Spread factor = factor_of(activity, mode);
    total += project.duration[mode];
    if (factor.shape < 0) continue;
    // Two thirds of a distribution lie within about one deviation of its middle.
    const double reach =
        (quantiles()[factor.shape + kShapeLevels * 5 / 6] - quantiles()[factor.shape + kShapeLevels / 6]) / 2;
    deviations += 1.0 * project.duration[mode] * factor.width * reach;
  }
  return deviations / std::max(1.0, total);
}

std::vector<kernels::ModeTerms> RiskTabulator::mode_terms(std::vector<kernels::Correlation>& correlations) {
  constexpr double kLevelsADeviation = kShapeLevels / (2 * kernels::kNormalReach);
  const kernels::ProjectView& project = tables_.view;
  std::map<std::string, int> groups;
  std::vector<kernels::ModeTerms> modes;
  for (int activity = 0; activity < project.activities; ++activity) {
    const std::optional<DurationEstimate>& estimate =
        project_.data().activities[tables_.input_activity[activity]].estimate;
    for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
      kernels::ModeTerms& own =
          modes.emplace_back(kernels::ModeTerms{project.duration[mode], factor_of(activity, mode), -1});
      if (own.factor.shape < 0 || !estimate || estimate->correlation == 0) continue;
      const auto [group, is_new] = groups.emplace(estimate->group, correlations.size());
      if (is_new)
        correlations.push_back({static_cast<float>(kLevelsADeviation * std::sqrt(estimate->correlation)),
                                static_cast<float>(kLevelsADeviation * std::sqrt(1 - estimate->correlation))});
      own.factor = shapes_.by_normal(own.factor);
      own.correlation = group->second;
    }
  }
  return modes;
}

void RiskTabulator::add_to(kernels::WeatherView& view, kernels::Store& store) {
  const ProjectData& data = project_.data();
  const std::vector<int> number = tables_.activity_numbers();
  std::vector<kernels::SharedRisk> risks;
  std::vector<std::vector<kernels::Impact>> impacts_on(number.size());
  const auto add = [&](const auto& shared, const ThreePoint& usual, const std::map<std::string, ThreePoint>& own_sizes,
                       bool scales) {
    const auto index = static_cast<int>(risks.size());
    const int first =
        shared.activities.empty() ? 0 : number[network_of(project_).activity_index.at(shared.activities.front())];
    risks.push_back({risk_chance(shared.chance), scales ? 1 : 0, kernels::kNoSpread, 2 * first});
    const double unit = scales ? 100 : 1;
    for (const std::string& id : shared.activities) {
      const int input = network_of(project_).activity_index.at(id);
      std::vector<kernels::Impact>& own = impacts_on[number[input]];
      if (!has_work_left(data.activities[input]) || (!own.empty() && own.back().risk == index)) continue;
      const ThreePoint& size = own_sizes.contains(id) ? own_sizes.at(id) : usual;
      own.push_back(
          {index, shapes_.spread_of({size.min / unit, size.likely / unit, size.max / unit, size.distribution})});
    }
  };
  for (const RiskEvent& risk : data.risks) {
    add(risk, risk.delay, risk.own_delays, false);
    if (risk.cost) risks.back().cost = shapes_.spread_of(*risk.cost);
  }
  for (const RiskDriver& driver : data.drivers) add(driver, driver.percent, driver.own_percents, true);

  std::vector<int> first_impact{0};
  std::vector<kernels::Impact> impacts;
  for (const std::vector<kernels::Impact>& own : impacts_on) {
    impacts.insert(impacts.end(), own.begin(), own.end());
    first_impact.push_back(static_cast<int>(impacts.size()));
  }
  std::vector<kernels::Correlation> correlations;
  view.terms.modes = store.keep(mode_terms(correlations));
  view.terms.risks = store.keep(std::move(risks));
  view.terms.impacts = store.keep(std::move(impacts));
  view.risks = {store.keep(std::move(first_impact)), store.keep(std::move(correlations)), store.keep(quantiles())};
}

}  // namespace gantry
