#include "request/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "request/timeframe.hpp"
#include "search/algorithms.hpp"
#include "text/text.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {
namespace {

void require(bool holds, const std::string& message) {
  if (!holds) throw InputError(message);
}

void validate_parameters(const Algorithm& algorithm, const std::map<std::string, double>& values) {
  std::vector<const char*> names;
  for (const Parameter& parameter : algorithm.parameters) names.push_back(parameter.name);
  for (const auto& [name, value] : values) {
    const auto known = std::ranges::find(algorithm.parameters, name, &Parameter::name);
    require(known != algorithm.parameters.end(), fmt::format("--set: {} has no parameter {}; it has {}", algorithm.name,
                                                             quote(name), fmt::join(names, ", ")));
    require(value >= known->least && value <= known->most && (!known->whole || value == std::floor(value)),
            fmt::format("--set: {} must be a {}number from {} to {}", name, known->whole ? "whole " : "", known->least,
                        known->most));
  }
}

}  // namespace

void validate_for_search(const Request& request, std::optional<bool> uncertain) {
  const Options& options = request.options;
  const Algorithm& algorithm = algorithm_named(options.algorithm);
  validate_parameters(algorithm, options.parameters);
  require(options.schedules.value_or(1) >= 1 && options.schedules.value_or(1) <= limits::kSchedules,
          fmt::format("--schedules must be from 1 to {}", limits::kSchedules));
  require(options.time_limit.value_or(1) > 0 && std::isfinite(options.time_limit.value_or(1)),
          "--time-limit must be above 0");
  const Timeframe& timeframe = request.timeframe;
  static_cast<void>(timeframe.days_allowed(timeframe.start_date(0)));
  if (!uncertain) return;
  if (!*uncertain) {
    const std::string needs = " needs --weather, --durations, or a project with estimates or risks";
    require(algorithm.without_weather != nullptr, options.algorithm + needs + "; without them, use auto");
    require(!request.pareto && request.objective == Objective{}, "--objective " + options.objective + needs);
    require(!request.policy, "--policy" + needs);
    return;
  }
  require(algorithm.with_weather != nullptr,
          options.algorithm +
              " cannot plan for weather or random durations; use auto or weather-eda, or --durations fixed");
  require(request.is_auto || (request.policy != PolicyClass::waits && request.policy != PolicyClass::flow),
          options.algorithm + " has no policies with " +
              (request.policy == PolicyClass::flow ? "resource links" : "waits") + "; use auto");
  require(request.is_auto || request.objective.quantile == 0,
          options.algorithm + " compares means, and cannot minimise a quantile; use auto");
}

}  // namespace gantry
