#pragma once

#include <vector>

#include "gantry/result.hpp"
#include "solve/decide/response_variants.hpp"

namespace gantry {

/// What each response earns within a chosen set, or would add to it, and alone; on scenarios that no search saw.
std::vector<ResponseValue> value_responses(ResponseVariants& variants, const ResponseRules& rules,
                                           const ResponseSet& chosen, const Request& request);

}  // namespace gantry
