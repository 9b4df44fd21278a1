#pragma once

#include "gantry/options.hpp"
#include "kernels/evaluator.hpp"

namespace gantry {

enum class Backend : std::uint8_t { automatic, cuda, cpu, reference };

/// As `--backend` spells it.
const char* name_of(Backend backend);

/// What work is to run on.
struct Hardware {
  Backend backend = Backend::automatic;
  int threads = 0;  ///< 0: every core.
  int device = 0;

  [[nodiscard]] Hardware with(Backend other) const { return {other, threads, device}; }
};

/// Throws `InputError` for an unknown back end.
Hardware hardware_of(const Options& options);

/// The number of threads that `--threads` stands for.
int thread_count(int threads);

/// Why a CUDA device cannot be used; empty when it can.
std::string device_fault(int device);

/// Throws `BackendError` when the back end asked for, or its device, is absent.
void require_available(const Hardware& hardware);

/// A back end that is still `automatic` gives the CPU.
std::unique_ptr<kernels::Evaluator> make_evaluator(const Hardware& hardware, const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather);

}  // namespace gantry
