#pragma once

#include <vector>

namespace gantry {

/// Appends the quantiles of beta(1 + 4·skew, 5 − 4·skew) at the middles of `count` equal steps of probability.
void append_beta_quantiles(double skew, int count, std::vector<float>& quantiles);

/// The same for any shapes.
void append_beta_quantiles(double alpha, double beta, int count, std::vector<float>& quantiles);

}  // namespace gantry
