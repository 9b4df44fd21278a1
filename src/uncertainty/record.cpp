#include "uncertainty/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

double apply_step(double value, char sign, double number) {
  switch (sign) {
    case '*': return value * number;
    case '/': return value / number;
    case '+': return value + number;
    default: return value - number;
  }
}

/// Applies steps such as "*0.1" and "-32" from left to right. Returns false when `steps` is not of that form.
bool apply_steps(std::string_view steps, std::vector<double>& values) {
  while (!(steps = trim(steps)).empty()) {
    const char sign = steps.front();
    steps = trim(steps.substr(1));
    std::size_t end = 1;
    while ((end = steps.find_first_of("*/+-", end)) != std::string_view::npos && (steps[end - 1] | ' ') == 'e') ++end;
    const auto number = parse_number(trim(steps.substr(0, end)));
    if (!number || (sign == '/' && *number == 0)) return false;
    for (double& value : values) {
      value = apply_step(value, sign, *number);
    }
    steps.remove_prefix(std::min(end, steps.size()));
  }
  return true;
}

/// Such as "wind (quality)".
bool is_flag(const WeatherVariable& variable) {
  const std::string_view name = variable.name;
  return is_one_of(squash(name.substr(without_unit(name).size())),
                   "quality qualityflag flag flags qc code source status");
}

}  // namespace

std::pair<double, double> range_of(const WeatherVariable& variable) {
  std::pair<double, double> range{NAN, NAN};
  for (const double value : variable.values) range = {std::fmin(range.first, value), std::fmax(range.second, value)};
  return range;
}

int usual_step(const std::vector<std::int64_t>& minutes, const std::vector<double>* values) {
  constexpr int kHour = 60;
  std::array<std::size_t, kMinutesPerDay / kHour + 1> gaps{};
  std::int64_t last = -1;
  for (std::size_t row = 0; row < minutes.size(); ++row) {
    const std::int64_t hour = minutes[row] / kHour;
    if (hour == last || (values != nullptr && std::isnan((*values)[row]))) continue;
    if (last >= 0) ++gaps[std::min<std::size_t>(hour - last, gaps.size() - 1)];
    last = hour;
  }
  const auto usual = static_cast<int>(std::ranges::max_element(gaps) - gaps.begin());
  return usual == 0 ? kMinutesPerDay : usual * kHour;
}

const WeatherVariable* WeatherRecord::find(std::string_view name) const {
  const WeatherVariable* best = nullptr;
  const WeatherVariable* rival = nullptr;
  const auto claim = [&](const WeatherVariable& variable) {
    return std::tuple(lower(variable.name) == lower(name), variable.kind, !is_flag(variable));
  };
  for (const WeatherVariable& variable : variables) {
    if (lower(variable.name) != lower(name) && lower(without_unit(variable.name)) != lower(name)) continue;
    if (best != nullptr && claim(variable) < claim(*best)) continue;
    // A later definition hides an earlier one.
    rival =
        best != nullptr && claim(variable) == claim(*best) && variable.kind != VariableKind::defined ? best : nullptr;
    best = &variable;
  }
  if (rival == nullptr) return best;
  throw InputError(fmt::format("{}: the columns {} and {} both answer to {}; name one in full, or rename one", origin,
                               quote(rival->name), quote(best->name), quote(name)));
}

const WeatherVariable& WeatherRecord::variable(const std::string& name) const {
  const WeatherVariable* found = find(name);
  if (found == nullptr) {
    std::vector<std::string> names;
    for (const WeatherVariable& known : variables) names.push_back(known.name);
    throw InputError(
        fmt::format("{}: there is no column {}; define it with --column {}=COLUMN*FACTOR. The columns are {}", origin,
                    quote(name), name, fmt::join(names, ", ")));
  }
  if (!found->fault.empty()) throw InputError(origin + ": " + found->fault);
  return *found;
}

void WeatherRecord::define(const std::string& definition) {
  const std::size_t equals = definition.find('=');
  const std::string name(trim(std::string_view(definition).substr(0, equals)));
  const std::string malformed = "--column: " + quote(definition) + " is not of the form NAME=COLUMN*FACTOR+OFFSET";
  if (equals == std::string::npos || name.empty()) throw InputError(malformed);
  const std::string_view formula = trim(std::string_view(definition).substr(equals + 1));
  std::vector<double> values;
  std::size_t end = formula.size();
  if (lower(formula).starts_with("hypot(")) {
    end = formula.rfind(')');
    const std::vector<std::string_view> parts = split(formula.substr(0, end).substr(sizeof "hypot"), ",;");
    if (end++ == std::string_view::npos || parts.size() != 2) throw InputError(malformed);
    values = variable(std::string(parts[0])).values;
    std::ranges::transform(values, variable(std::string(parts[1])).values, values.begin(),
                           [](double u, double v) { return std::hypot(u, v); });
  } else {
    // A column's own name may hold signs, as in "wind (m/s)", so the longest name that exists wins.
    while (find(trim(formula.substr(0, end))) == nullptr && end > 0) {
      const std::size_t sign = formula.find_last_of("*/+-", end - 1);
      if (sign == std::string_view::npos) break;
      end = sign;
    }
    values = variable(std::string(trim(formula.substr(0, end)))).values;
  }
  if (!apply_steps(formula.substr(end), values)) throw InputError(malformed);
  variables.push_back({.name = name, .values = std::move(values), .kind = VariableKind::defined});
}

Weather Weather::seasonal() {
  Weather weather;
  weather.kind_ = "seasonal";
  return weather;
}

Weather Weather::with_model(WeatherModel model) const {
  Weather weather = *this;
  if (record_) weather.kind_ = kWeatherModelNames.at(static_cast<std::size_t>(model));
  return weather;
}

const WeatherRecord* record_of(const Weather& weather) { return weather.record_.get(); }

}  // namespace gantry
