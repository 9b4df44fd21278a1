#pragma once

#include "request/request.hpp"

namespace gantry {

/// Throws `InputError` for bad values of the options that only a search reads. Without `uncertain`, it passes whatever
/// some project could use.
void validate_for_search(const Request& request, std::optional<bool> uncertain);

}  // namespace gantry
