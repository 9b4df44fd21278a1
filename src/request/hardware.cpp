#include "request/hardware.hpp"

#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>
#include "request/vector_check.hpp"

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr std::array<const char*, 4> kBackendNames{"auto", "cuda", "cpu", "reference"};

}  // namespace

const char* name_of(Backend backend) { return kBackendNames[static_cast<std::size_t>(backend)]; }

Hardware hardware_of(const Options& options) {
  const auto* const name = std::ranges::find(kBackendNames, options.backend);
  if (name == kBackendNames.end()) {
    throw InputError("--backend: " + quote(options.backend) + " is not one of auto, cuda, cpu, reference");
  }
  return {static_cast<Backend>(name - kBackendNames.begin()), options.threads, options.device};
}

int thread_count(int threads) {
  static const int cores = tbb::info::default_concurrency();
  return threads > 0 ? threads : cores;
}

std::string device_fault(int device) {
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.all.empty()) return "the cuda back end is unavailable: " + devices.absence;
  if (device < 0 || device >= std::ssize(devices.all)) {
    return fmt::format("there is no CUDA device {}; they count from 0 to {}", device, devices.all.size() - 1);
  }
  const auto& [name, fault] = devices.all[device];
  return fault.empty() ? "" : fmt::format("CUDA device {} ({}) cannot be used: {}", device, name, fault);
}

void require_available(const Hardware& hardware) {
  if (hardware.backend != Backend::cuda) return;
  if (const std::string fault = device_fault(hardware.device); !fault.empty()) throw BackendError(fault);
}

std::unique_ptr<kernels::Evaluator> make_evaluator(const Hardware& hardware, const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather) {
  if (hardware.backend == Backend::cuda) {
    return kernels::checked_against_cpu(kernels::make_cuda_evaluator(project, weather, hardware.device), project,
                                        weather);
  }
  if (hardware.backend == Backend::reference || !vector_check().usable)
    return kernels::make_reference_evaluator(project, weather);
  return kernels::make_cpu_evaluator(project, weather, thread_count(hardware.threads));
}

}  // namespace gantry
