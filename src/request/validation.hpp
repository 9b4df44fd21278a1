#pragma once

#include "gantry/options.hpp"

namespace gantry {

/// Throws `InputError` for options that are wrong whatever the project.
void validate_common(const Options& options);

/// The same, and for options that only a search reads.
/// Without `uncertain`, it passes whatever some project could use.
void validate_for_search(const Options& options, std::optional<bool> uncertain);

}  // namespace gantry
