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

void validate_common(const Options& options) {
  require(options.threads >= 0 && options.threads <= limits::kThreads,
          fmt::format("--threads must be from 1 to {}", limits::kThreads));
  require(options.scenarios >= 1 && options.scenarios <= limits::kScenarios,
          fmt::format("--scenarios must be from 1 to {}", limits::kScenarios));
  require(options.policy.empty() || is_one_of(options.policy, "order priority waits"),
          "--policy: " + quote(options.policy) + " is not order, priority or waits");
  uncertainty_of(options.weather, options.durations);
  if (options.objective != "pareto") Objective::parse(options.objective);
  static_cast<void>(Timeframe(options));
}

void validate_for_search(const Options& options, std::optional<bool> uncertain) {
  validate_common(options);
  const Algorithm& algorithm = algorithm_named(options.algorithm);
  validate_parameters(algorithm, options.parameters);
  require(options.schedules.value_or(1) >= 1 && options.schedules.value_or(1) <= limits::kSchedules,
          fmt::format("--schedules must be from 1 to {}", limits::kSchedules));
  require(options.time_limit.value_or(1) > 0 && std::isfinite(options.time_limit.value_or(1)),
          "--time-limit must be above 0");
  const Timeframe timeframe(options);
  static_cast<void>(timeframe.days_allowed(timeframe.start_date(0)));
  if (!uncertain) return;
  if (!*uncertain) {
    const std::string needs = " needs --weather, --durations, or a project with estimates or risks";
    require(algorithm.without_weather != nullptr, options.algorithm + needs + "; without them, use auto");
    require(options.objective == "makespan", "--objective " + options.objective + needs);
    require(options.policy.empty(), "--policy" + needs);
    return;
  }
  require(algorithm.with_weather != nullptr,
          options.algorithm +
              " cannot plan for weather or random durations; use auto or weather-eda, or --durations fixed");
  require(options.algorithm == "auto" || options.policy != "waits",
          options.algorithm + " has no policies with waits; use auto");
  require(options.algorithm == "auto" || !options.objective.starts_with('p') || options.objective == "pareto",
          options.algorithm + " compares means, and cannot minimise a quantile; use auto");
}

}  // namespace gantry
