#pragma once

#include <memory>
#include <optional>
#include <string>

#include "gantry/options.hpp"
#include "kernels/evaluator.hpp"

namespace gantry {

/// The number of threads that `--threads` stands for.
int thread_count(int threads);

/// Throws `InputError` for an unknown back end, and `BackendError` when the one asked for or its device is absent.
void require_backend(const Options& options);

std::unique_ptr<kernels::Evaluator> make_evaluator(const std::string& backend, const Options& options,
                                                   const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather);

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
std::string choose_backend(const Options& options, const Demand& demand);

/// Whether a failure of the back end is for the CPU to make good, and not for the user to hear of as an error.
inline bool falls_back(const Options& options) { return options.backend == "auto"; }

std::string fallback_note(const std::string& failure);

}  // namespace gantry
