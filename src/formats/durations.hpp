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

/// Minutes in the form PT8H30M0S, where a day is `day_minutes`.
std::optional<double> parse_iso_duration(std::string_view text, double day_minutes);

/// Working minutes on a calendar: in days where they are whole days, and else in hours.
Duration working_time(double minutes, const Calendar& calendar);

/// Such as "2.5d", "4h" or "36eh".
std::string format_duration(const Duration& duration);

/// Whole working days go to `duration`, so that a project of such modes stays plain.
void set_duration(Mode& mode, const Duration& duration);

}  // namespace gantry
