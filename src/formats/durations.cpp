#include "formats/durations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/project/limits.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

std::optional<Duration> working_unit(std::string_view word) {
  // MS Project counts a month as four working weeks.
  constexpr std::array<std::pair<std::string_view, Duration>, 5> kUnits{
      {{"d dy dys day days workday workdays workingdays wd t tag tage tg j jr jrs jour jours dia dias", {1}},
       {"h hr hrs hour hours std stunde stunden heure heures hora horas", {1, TimeUnit::hours}},
       {"m min mins minute minutes minuten minuto minutos", {1.0 / 60, TimeUnit::hours}},
       {"w wk wks week weeks wo woche wochen s sm sms sem sems semaine semaines semana semanas", {1, TimeUnit::weeks}},
       {"mo mon mons month months monat monate mois ms mss mes meses", {4, TimeUnit::weeks}}}};
  for (const auto& [spellings, unit] : kUnits) {
    if (is_one_of(word, spellings)) return unit;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Duration> parse_time_unit(std::string_view word) {
  const std::string plain = squash_accents(word);
  if (const auto unit = working_unit(plain)) return unit;
  // Elapsed time is marked before the unit in English and German, and after it in French and Spanish.
  std::optional<Duration> unit;
  for (const std::string_view mark : {"elapsed", "calendar", "kalender", "fort", "e", "f", "c"}) {
    if (!unit && plain.starts_with(mark)) unit = working_unit(std::string_view(plain).substr(mark.size()));
  }
  for (const std::string_view mark : {"ecoules", "ecoule", "transcurridos", "naturales", "e", "t"}) {
    if (!unit && plain.ends_with(mark))
      unit = working_unit(std::string_view(plain).substr(0, plain.size() - mark.size()));
  }
  if (!unit) return std::nullopt;
  constexpr double kElapsedMonth = 30;
  return unit->amount > 1 ? Duration{kElapsedMonth, TimeUnit::days, true} : Duration{unit->amount, unit->unit, true};
}

std::optional<Duration> parse_duration(std::string_view text, const Duration& unit) {
  text = trim(text);
  if (text.ends_with('?') || text.ends_with('*')) text = trim(text.substr(0, text.size() - 1));
  if (const auto number = parse_number(text)) return Duration{*number * unit.amount, unit.unit, unit.elapsed};
  const std::size_t end = std::min(text.find_first_not_of("+-0123456789., "), text.size());
  std::string digits(text.substr(0, end));
  std::erase(digits, ' ');
  std::ranges::replace(digits, ',', '.');
  const auto amount = parse_number(digits);
  const std::string_view word = trim(text.substr(end));
  if (has_digit(word) || word.find('%') != std::string_view::npos) return std::nullopt;
  const std::optional<Duration> own = word.empty() ? unit : parse_time_unit(word);
  if (!amount || !own) return std::nullopt;
  return Duration{*amount * own->amount, own->unit, own->elapsed};
}

std::optional<double> parse_iso_duration(std::string_view text, double day_minutes) {
  if (!text.starts_with('P')) return std::nullopt;
  double minutes = 0;
  bool is_time = false;
  for (text.remove_prefix(1); !text.empty();) {
    if (text.starts_with('T')) {
      is_time = true;
      text.remove_prefix(1);
    }
    const std::size_t unit = text.find_first_of("YDHMS");
    const auto amount = parse_number(text.substr(0, unit));
    if (unit == std::string_view::npos || !amount) return std::nullopt;
    // Before the T, an M stands for months. Like years, they have no fixed working time.
    const bool is_long = text[unit] == 'Y' || (text[unit] == 'M' && !is_time);
    if (is_long && *amount != 0) return std::nullopt;
    if (text[unit] == 'D') minutes += *amount * day_minutes;
    if (text[unit] == 'H') minutes += *amount * 60;
    if (text[unit] == 'M') minutes += *amount;
    if (text[unit] == 'S') minutes += *amount / 60;
    text.remove_prefix(unit + 1);
  }
  return minutes;
}

Duration working_time(double minutes, const Calendar& calendar) {
  const double day = std::round(60 * calendar.hours_per_day.value_or(0));
  if (day > 0 && std::fmod(std::round(minutes), day) == 0) return {std::round(minutes) / day};
  return {minutes / 60, TimeUnit::hours};
}

std::string format_duration(const Duration& duration) {
  return fmt::format("{:.12g}{}{}", duration.amount, duration.elapsed ? "e" : "",
                     "dhw"[static_cast<int>(duration.unit)]);
}

void set_duration(Mode& mode, const Duration& duration) {
  const bool whole_days =
      duration.unit == TimeUnit::days && !duration.elapsed && count_fault(duration.amount, limits::kHorizon).empty();
  mode.duration = whole_days ? static_cast<int>(duration.amount) : 0;
  mode.length = whole_days || duration.amount == 0 ? std::nullopt : std::optional(duration);
}

}  // namespace gantry
