#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gantry/project.hpp"

namespace gantry {

/// One of a unit such as "h", "days", "edays" or "Wochen", in English, German, French or Spanish.
std::optional<Duration> parse_time_unit(std::string_view word);

/// Reads 3, "2.5 days", "-4h" or "1,5 Tage?". A bare number counts in `unit`.
std::optional<Duration> parse_duration(std::string_view text, const Duration& unit = {1});

/// Such as "2.5d", "4h" or "36eh".
std::string format_duration(const Duration& duration);

/// Whole working days go to `duration`, so that a project of such modes stays plain.
void set_duration(Mode& mode, const Duration& duration);

}  // namespace gantry
