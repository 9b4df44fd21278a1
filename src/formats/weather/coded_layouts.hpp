#pragma once

#include "text/text.hpp"

namespace gantry {

/// Rewrites as a table with a header and a row for each time what NOAA ships in other shapes: GHCN-Daily as .dly or
/// with a row for each element, and ISD, ISD-Lite and GSOD in fixed columns. Other text comes back as it is. Throws
/// `InputError` for a typical year, which is no record.
Text as_plain_table(Text text);

}  // namespace gantry
