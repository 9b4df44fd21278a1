#include "uncertainty/record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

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
      value = sign == '*'   ? value * *number
              : sign == '/' ? value / *number
              : sign == '+' ? value + *number
                            : value - *number;
    }
    steps.remove_prefix(std::min(end, steps.size()));
  }
  return true;
}

const WeatherVariable* find_variable(const std::vector<WeatherVariable>& variables, std::string_view name) {
  // From the back, so that a definition hides the column of the same name.
  for (const bool exact : {true, false}) {
    const auto found = std::find_if(variables.rbegin(), variables.rend(), [&](const WeatherVariable& variable) {
      return lower(exact ? variable.name : without_unit(variable.name)) == lower(name);
    });
    if (found != variables.rend()) return &*found;
  }
  return nullptr;
}

}  // namespace

const WeatherVariable& WeatherRecord::variable(const std::string& name) const {
  const WeatherVariable* found = find_variable(variables, name);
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
  // A column's own name may hold signs, as in "wind (m/s)", so the longest name that exists wins.
  std::size_t end = formula.size();
  while (find_variable(variables, trim(formula.substr(0, end))) == nullptr && end > 0) {
    const std::size_t sign = formula.find_last_of("*/+-", end - 1);
    if (sign == std::string_view::npos) break;
    end = sign;
  }
  std::vector<double> values = variable(std::string(trim(formula.substr(0, end)))).values;
  if (!apply_steps(formula.substr(end), values)) throw InputError(malformed);
  variables.push_back({name, std::move(values)});
}

Weather Weather::seasonal() {
  Weather weather;
  weather.kind_ = "seasonal";
  return weather;
}

const WeatherRecord* record_of(const Weather& weather) { return weather.record_.get(); }

}  // namespace gantry
