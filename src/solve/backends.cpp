#include "solve/backends.hpp"

#include <fmt/format.h>
#include <tbb/info.h>

#include "gantry/errors.hpp"
#include "io/text.hpp"

namespace gantry {
namespace {

/// About two seconds of one core. An estimate: a CUDA context alone takes some tenths of a second to start.
constexpr double kStepsWorthADevice = 1e8;

}  // namespace

int thread_count(int threads) {
  static const int cores = tbb::info::default_concurrency();
  return threads > 0 ? threads : cores;
}

std::string choose_backend(const Options& options, double steps) {
  if (options.backend == "cpu" || options.backend == "reference") return options.backend;
  if (options.backend != "auto" && options.backend != "cuda") {
    throw InputError("--backend: " + quote(options.backend) + " is not one of auto, cuda, cpu, reference");
  }
  if (options.backend == "auto" && steps < kStepsWorthADevice) return "cpu";
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.names.empty() && options.backend == "auto") return "cpu";
  if (devices.names.empty()) throw BackendError("the cuda back end is unavailable: " + devices.absence);
  if (options.device < 0 || options.device >= std::ssize(devices.names)) {
    throw BackendError(
        fmt::format("there is no CUDA device {}; they count from 0 to {}", options.device, devices.names.size() - 1));
  }
  return "cuda";
}

std::unique_ptr<kernels::Evaluator> make_evaluator(const std::string& backend, const Options& options,
                                                   const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather) {
  if (backend == "cuda") return kernels::make_cuda_evaluator(project, weather, options.device);
  if (backend == "reference") return kernels::make_reference_evaluator(project, weather);
  return kernels::make_cpu_evaluator(project, weather, thread_count(options.threads));
}

}  // namespace gantry
