#include "uncertainty/beta_quantiles.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <utility>

namespace gantry {

namespace {

using BetaPolicy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace

void append_beta_quantiles(double alpha, double beta, int count, std::vector<float>& quantiles) {
  // Where the density is bounded and broad, reading the distribution backward from a grid is as good and far faster.
  constexpr double kBroadest = 20;
  const bool is_smooth = std::min(alpha, beta) >= 1 && alpha + beta <= kBroadest;
  double below = 0;
  double above = 0;
  for (int step = 0, cell = 0; step < count; ++step) {
    const double share = (step + 0.5) / count;
    while (is_smooth && above < share) {
      ++cell;
      below = above;
      above = boost::math::ibeta(alpha, beta, 1.0 * cell / count, BetaPolicy());
    }
    const double quantile = is_smooth ? (cell - (above - share) / (above - below)) / count
                                      : boost::math::ibeta_inv(alpha, beta, share, BetaPolicy());
    quantiles.push_back(static_cast<float>(quantile));
  }
}

void append_beta_quantiles(double skew, int count, std::vector<float>& quantiles) {
  for (int step = 0; step < count; ++step) {
    const double quantile = boost::math::ibeta_inv(1 + 4 * skew, 5 - 4 * skew, (step + 0.5) / count, BetaPolicy());
    quantiles.push_back(static_cast<float>(quantile));
  }
}

}  // namespace gantry
