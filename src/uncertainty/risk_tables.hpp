#pragma once

#include <array>
#include <map>
#include <tuple>

#include "kernels/common/weather_view.hpp"
#include "model/tables/tables.hpp"
#include "uncertainty/shapes.hpp"

namespace gantry {

/// The random durations of the literature's benchmark, in the order of their names.
enum class RandomDurations : std::uint8_t { none, u1, u2, exp, b1, b2 };
inline constexpr std::array kRandomDurationNames{"", "u1", "u2", "exp", "b1", "b2"};

/// Turns estimates, risks and random durations into spreads over one table of quantiles.
class RiskTabulator {
 public:
  RiskTabulator(const Project& project, const ProjectTables& tables, RandomDurations durations);

  /// What scales a mode's duration; its shape is -1 when nothing does.
  kernels::Spread factor_of(int activity, int mode);
  kernels::Spread spread_of(const ThreePoint& range) { return shapes_.spread_of(range); }
  [[nodiscard]] const std::vector<float>& quantiles() const { return shapes_.quantiles(); }

  /// The standard deviation of the activities' own durations, as a share of them.
  double spread();

  /// Gives a view for timed tables its `risks`, and its terms their modes, risks and impacts.
  void add_to(kernels::WeatherView& view, kernels::Store& store);

 private:
  kernels::Spread benchmark_factor(double days);
  std::vector<kernels::ModeTerms> mode_terms(std::vector<kernels::Correlation>& correlations);

  const Project& project_;
  const ProjectTables& tables_;
  RandomDurations durations_;
  Shapes shapes_;
};

/// A chance as `SharedRisk` holds it.
std::uint32_t risk_chance(double chance);

}  // namespace gantry
