#pragma once

#include <memory>
#include <optional>
#include <string>

#include "kernels/evaluator.hpp"
#include "request/hardware.hpp"

namespace gantry {

/// The work that a back end is chosen for.
struct Demand {
  const kernels::ProjectView& project;
  const kernels::WeatherView& weather;
  std::optional<kernels::Trial> trial;  ///< What is simulated; nothing when the work is decodes.
  double batch;                         ///< Schedules in a usual batch.
  std::optional<double> schedules, seconds;
};

/// Settles "auto": times a small batch on the CPU and, if the work would repay starting a GPU, on that too. Throws
/// `BackendError` if the GPU fails at it.
Backend choose_backend(const Hardware& hardware, const Demand& demand);

std::string fallback_note(const std::string& failure);

}  // namespace gantry
