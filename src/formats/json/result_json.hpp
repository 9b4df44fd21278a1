#pragma once

#include "gantry/result.hpp"
#include "text/json.hpp"

namespace gantry {

/// In the order of `Status`.
inline constexpr std::array kStatusNames{"optimal", "feasible", "infeasible", "unknown"};

Json result_json(const Result& result);
Json estimate_json(const Estimate& estimate);
/// The whole of a plan in a result or on a front, but for what was found out about it.
Plan plan_from_json(const JsonPlace& root);
Plan parse_plan(const Text& text);

Json health_json(const Health& health);
Json decision_json(const Decision& decision);

}  // namespace gantry
