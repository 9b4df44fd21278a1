#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "gantry/risks.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry {

/// Distributions as spreads over one table of quantiles, in which many of them share a shape.
class Shapes {
 public:
  /// With `for_correlation`, the standard normal comes first, as `RiskView` requires.
  explicit Shapes(bool for_correlation = false);

  kernels::Spread spread_of(const ThreePoint& range);
  kernels::Spread beta(double least, double most, double alpha, double beta);
  kernels::Spread exponential();

  /// The same distribution, indexed by a normal variable in place of a uniform one.
  kernels::Spread by_normal(kernels::Spread spread);

  [[nodiscard]] const std::vector<float>& quantiles() const { return quantiles_; }

 private:
  enum class Family : std::uint8_t { beta, triangular, exponential, normal, lognormal, by_normal };
  using Shape = std::tuple<Family, double, double>;

  int place_of(const Shape& shape);
  [[nodiscard]] double quantile_of(const Shape& shape, int level) const;

  std::map<Shape, int> places_;
  std::vector<float> quantiles_;
};

}  // namespace gantry
