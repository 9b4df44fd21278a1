#pragma once

#include <cstdint>

// Past these, a file is refused before memory is spent on it. docs/formats.md lists them.

namespace gantry::limits {

inline constexpr std::uintmax_t kFileBytes = std::uintmax_t{256} << 20;
inline constexpr int kJsonDepth = 32;
inline constexpr int kJsonKeys = 10'000;  ///< In one object.

}  // namespace gantry::limits
