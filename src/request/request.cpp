#include "request/request.hpp"

#include <fmt/format.h>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "text/text.hpp"
#include "uncertainty/record.hpp"

#include <cmath>

namespace gantry {

Request::Request(Options given)
    : options(std::move(given)),
      hardware(hardware_of(options)),
      is_auto(options.algorithm == "auto"),
      policy(policy_class_named(options.policy)),
      pareto(options.objective == "pareto"),
      objective(pareto ? Objective{} : Objective::parse(options.objective)),
      fixed_durations(options.durations == "fixed"),
      uncertainty(uncertainty_of(options.weather, options.durations)),
      timeframe(options) {
  if (options.threads < 0 || options.threads > limits::kThreads) {
    throw InputError(fmt::format("--threads must be from 1 to {}", limits::kThreads));
  }
  if (options.scenarios < 1 || options.scenarios > limits::kScenarios) {
    throw InputError(fmt::format("--scenarios must be from 1 to {}", limits::kScenarios));
  }
  if (!(options.confidence > 0 && options.confidence < 100))
    throw InputError("--confidence must be a percentage above 0 and below 100");
  if (!std::isfinite(options.cost_target.value_or(0))) throw InputError("--cost-target must be an amount");
  const bool has_hours =
      uncertainty.model == kernels::DurationModel::replay && uncertainty.record->step < kMinutesPerDay;
  if (options.by_hours && !has_hours)
    throw InputError("--by-hours needs an hourly record in --weather, and a model other than fitted");
  uncertainty.by_hours = options.by_hours;
  if (!options.policy.empty() && !policy) {
    throw InputError(
        fmt::format("--policy: {} is not one of {}", quote(options.policy), fmt::join(kPolicyClassNames, ", ")));
  }
}

}  // namespace gantry
