#pragma once

#include "model/project/policy_class.hpp"
#include "request/hardware.hpp"
#include "request/timeframe.hpp"

namespace gantry {

/// The public options, understood once: their names as enums, and their dates parsed.
struct Request {
  /// Throws `InputError` for options that are wrong whatever the project.
  explicit Request(Options given);

  [[nodiscard]] bool is_interrupted() const { return options.interrupt != nullptr && options.interrupt->load(); }
  [[nodiscard]] bool has_weather() const { return uncertainty.model != kernels::DurationModel::drawn; }
  /// Whether a failure of the back end is for the CPU to make good, and not for the user to hear of as an error.
  [[nodiscard]] bool falls_back() const { return hardware.backend == Backend::automatic; }

  Options options;  ///< For the numbers, the callbacks and the messages.
  Hardware hardware;
  bool is_auto;                       ///< Whether the algorithm is Gantry's own, and not a paper's.
  std::optional<PolicyClass> policy;  ///< Nothing lets the algorithm choose.
  bool pareto;
  Objective objective;   ///< Under `pareto`, the makespan.
  bool fixed_durations;  ///< Whether the project's estimates, risks and drivers are left out.
  Uncertainty uncertainty;
  Timeframe timeframe;
};

}  // namespace gantry
