#pragma once

#include <cstdint>

// Past these, a file is refused before memory is spent on it. docs/formats.md lists them.

namespace gantry::limits {

inline constexpr std::uintmax_t kFileBytes = std::uintmax_t{256} << 20;
inline constexpr int kXmlDepth = 64;
inline constexpr int kXmlElements = 10'000'000;
/// Packed data may grow this many times, once it is past the size below. Real tables grow 10 to 30 times.
inline constexpr std::uintmax_t kUnpackedRatio = 200;
inline constexpr std::uintmax_t kUnpackedFreely = std::uintmax_t{16} << 20;
inline constexpr int kJsonDepth = 32;
inline constexpr int kJsonKeys = 10'000;  ///< In one object.

}  // namespace gantry::limits
