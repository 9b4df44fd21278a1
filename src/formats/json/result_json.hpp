#pragma once

#include "gantry/result.hpp"
#include "text/json.hpp"

namespace gantry {

Json result_json(const Result& result);
Json estimate_json(const Estimate& estimate);
Plan parse_plan(const Text& text);

}  // namespace gantry
