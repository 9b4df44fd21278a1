#pragma once

#include "kernels/common/simulate/scenario.hpp"

namespace gantry::kernels {

/// No work is longer, so that a time, a lag and work add up within an `int`.
inline constexpr float kMostWork = 1 << 29;

/// Which of a timed scenario's uniform draws serves what. Weather has the first, one for each activity.
class DrawNumbers {
 public:
  GANTRY_SHARED DrawNumbers(const ProjectView& project, const WeatherView& weather)
      : project_(project), weather_(weather) {}

  /// Without weather, a duration has the same draw as in a plain project.
  [[nodiscard]] GANTRY_SHARED int estimate(int activity) const {
    return weather_.model == DurationModel::drawn ? activity : each() + activity;
  }
  [[nodiscard]] GANTRY_SHARED int occurrence(int risk) const { return 2 * each() + 2 * risk; }
  [[nodiscard]] GANTRY_SHARED int size(int risk) const { return occurrence(risk) + 1; }
  [[nodiscard]] GANTRY_SHARED int cost(int risk) const { return occurrence(weather_.terms.risks.size) + risk; }
  [[nodiscard]] GANTRY_SHARED int common_factor(int group) const { return cost(weather_.terms.risks.size) + group; }

  /// The Philox counters that hold all draws.
  [[nodiscard]] int counters() const {
    return ceil_div(common_factor(weather_.risks.correlations.size), kDrawsPerCounter);
  }

  /// Calls `draw(first, end)` with each range of counters that a scenario can use.
  template <class Draw>
  void for_used_counters(const Draw& draw) const {
    const int part = each() / kDrawsPerCounter;
    const bool has_risks = !weather_.risks.quantiles.empty();
    if (weather_.model == DurationModel::drawn ? has_risks : weather_.model != DurationModel::replay) draw(0, part);
    if (has_risks) draw(weather_.model == DurationModel::drawn ? 2 * part : part, counters());
  }

 private:
  [[nodiscard]] GANTRY_SHARED int each() const {
    return ceil_div(project_.activities, kDrawsPerCounter) * kDrawsPerCounter;
  }

  const ProjectView& project_;
  const WeatherView& weather_;
};

/// What the estimates, drivers and risks of one scenario make of an activity.
struct DrawnWork {
  float factor = 1;
  float delay = 0;  ///< In days.
  bool is_certain = true;

  /// In ticks, with or without the delay. Work that was planned takes at least a tick.
  [[nodiscard]] GANTRY_SHARED int ticks(int planned, float days, int day) const {
    if (is_certain) return planned;
    const float work = static_cast<float>(planned) * factor + days * static_cast<float>(day);
    return static_cast<int>(rintf(smaller(larger(work, planned > 0 ? 1.0F : 0.0F), kMostWork)));
  }
};

/// `draw(number)` gives one of the scenario's draws. The vector sweep has the same rule, operation for operation.
template <class Draw>
GANTRY_SHARED DrawnWork draw_work(const ProjectView& project, const WeatherView& weather, const Terms& terms,
                                  int activity, const ModeTerms& mode, Draw&& draw) {
  const RiskView& risks = weather.risks;
  DrawnWork work;
  if (risks.quantiles.empty() || weather.model == DurationModel::expected) return work;
  const DrawNumbers numbers(project, weather);
  if (mode.factor.shape >= 0) {
    int level = RiskView::level_of(draw(numbers.estimate(activity)));
    if (mode.correlation >= 0) {
      const Correlation weights = risks.correlations[mode.correlation];
      const float common = risks.quantiles[RiskView::level_of(draw(numbers.common_factor(mode.correlation)))];
      const auto offset = static_cast<int>(rintf(weights.common * common + weights.own * risks.quantiles[level]));
      level = smaller(larger(offset + kShapeLevels / 2, 0), kShapeLevels - 1);
    }
    work.factor = risks.value(mode.factor, level);
    work.is_certain = false;
  }
  if (terms.impacts.empty()) return work;
  for (int index = risks.first_impact[activity]; index < risks.first_impact[activity + 1]; ++index) {
    const Impact& impact = terms.impacts[index];
    const SharedRisk& risk = terms.risks[impact.risk];
    work.is_certain = false;
    if (static_cast<std::uint32_t>(draw(numbers.occurrence(impact.risk))) >= risk.chance) continue;
    const float size = risks.value(impact.size, RiskView::level_of(draw(numbers.size(impact.risk))));
    if (risk.scales != 0) {
      work.factor = smaller(work.factor * size, kMostWork);
    } else {
      work.delay += size;
    }
  }
  return work;
}

}  // namespace gantry::kernels
