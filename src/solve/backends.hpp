#pragma once

#include "gantry/options.hpp"
#include "kernels/evaluator.hpp"

namespace gantry {

/// The number of threads that `--threads` stands for.
int thread_count(int threads);

/// Settles "auto": a GPU when there is one and `steps`, the activities to be placed, repay starting it.
/// Throws `BackendError` when the back end or device asked for is absent.
std::string choose_backend(const Options& options, double steps);

std::unique_ptr<kernels::Evaluator> make_evaluator(const std::string& backend, const Options& options,
                                                   const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather);

}  // namespace gantry
