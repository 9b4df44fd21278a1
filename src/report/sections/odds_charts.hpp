#pragma once

#include <string>

#include "gantry/result.hpp"
#include "report/html/chart.hpp"

namespace gantry {

// Each returns a figure, or nothing when the result has nothing to draw.

/// Dates with their years, or days, for an axis of finishes.
Labels finish_ticks(const Plan& plan, double least, double most);
const char* finish_axis_label(const Plan& plan);
/// The points of an S-curve, from the 1st to the 99th percentile.
Points curve_of(const std::vector<double>& percentiles);

std::string finish_histogram(const Plan& plan, const Risk& risk);
std::string finish_curve(const Result& result, const Risk& risk);
std::string years_chart(const Risk& risk);
/// The histogram, the S-curve, and the scatter of cost against finish with its frontier.
std::string cost_charts(const Result& result, const CostOdds& cost);

}  // namespace gantry
