#pragma once

#include <array>
#include <map>
#include <tuple>

#include "kernels/common/weather_view.hpp"
#include "model/tables/tables.hpp"

namespace gantry {

/// The random durations of the literature's benchmark, in the order of their names.
enum class RandomDurations : std::uint8_t { none, u1, u2, exp, b1, b2 };
inline constexpr std::array kRandomDurationNames{"", "u1", "u2", "exp", "b1", "b2"};

/// Turns estimates, risks and random durations into spreads over one table of quantiles.
class RiskTabulator {
 public:
  RiskTabulator(const Project& project, const ProjectTables& tables, RandomDurations durations)
      : project_(project), tables_(tables), durations_(durations) {}

  /// What scales a mode's duration; its shape is -1 when nothing does.
  kernels::Spread factor_of(int activity, int mode);
  [[nodiscard]] const std::vector<float>& quantiles() const { return quantiles_; }

  /// The standard deviation of the activities' own durations, as a share of them.
  double spread();

  /// For timed tables.
  kernels::RiskView make_view(kernels::Store& store);

 private:
  enum class Family : std::uint8_t { beta, triangular, exponential };
  using Shape = std::tuple<Family, double, double>;

  int place_of(const Shape& shape);
  kernels::Spread spread_of(const ThreePoint& range);
  kernels::Spread benchmark_factor(double days);

  const Project& project_;
  const ProjectTables& tables_;
  RandomDurations durations_;
  std::map<Shape, int> places_;
  std::vector<float> quantiles_;
};

}  // namespace gantry
