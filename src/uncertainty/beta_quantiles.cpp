#include "uncertainty/beta_quantiles.hpp"

#include <boost/math/special_functions/beta.hpp>

namespace gantry {

void append_beta_quantiles(double skew, int count, std::vector<float>& quantiles) {
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  for (int step = 0; step < count; ++step) {
    const double quantile = boost::math::ibeta_inv(1 + 4 * skew, 5 - 4 * skew, (step + 0.5) / count, Policy());
    quantiles.push_back(static_cast<float>(quantile));
  }
}

}  // namespace gantry
