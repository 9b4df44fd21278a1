#include "solve/backends.hpp"

#include <fmt/format.h>
#include <tbb/info.h>

#include <chrono>
#include <cmath>

#include "gantry/errors.hpp"
#include "search/lists.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

/// Starting a CUDA context alone takes some tenths of a second.
constexpr double kSecondsWorthADevice = 1.5;
/// Activities placed in the batch that times the CPU: a millisecond or two.
constexpr double kCpuTrialSteps = 1e5;
/// A wider batch would hardly run faster on a device.
constexpr double kDeviceTrialSteps = 1e7;

/// Why the device that the options name cannot be used; empty when it can.
std::string device_fault(const Options& options) {
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.all.empty()) return "the cuda back end is unavailable: " + devices.absence;
  if (options.device < 0 || options.device >= std::ssize(devices.all)) {
    return fmt::format("there is no CUDA device {}; they count from 0 to {}", options.device, devices.all.size() - 1);
  }
  const auto& [name, fault] = devices.all[options.device];
  return fault.empty() ? "" : fmt::format("CUDA device {} ({}) cannot be used: {}", options.device, name, fault);
}

/// Schedules a second, on a batch of the latest-start list.
double measure_rate(kernels::Evaluator& evaluator, const Demand& demand, double most_steps) {
  const kernels::ProjectView& project = demand.project;
  const int size = static_cast<int>(std::max(1.0, std::min(demand.batch, most_steps / project.activities)));
  const Choices choices(project.activities);
  const kernels::Individual list{list_by_keys(project, latest_start_keys(project, choices)), choices, {}};
  std::vector<kernels::Job> jobs;
  for (int slot = 1; slot <= size && !demand.trial; ++slot) jobs.push_back({.target = slot, .source = 0});
  kernels::Trial trial = demand.trial.value_or(kernels::Trial{});
  trial.scenarios = size;
  kernels::Outcome outcome;
  evaluator.reserve(static_cast<int>(jobs.size()) + 1);
  evaluator.write(std::array{0}, std::array{list});

  // The first run pays for memory and for loading the kernels.
  std::chrono::duration<double> taken{};
  for (int run = 0; run < 2; ++run) {
    const auto began = std::chrono::steady_clock::now();
    if (demand.trial) {
      evaluator.simulate(trial, std::array{kernels::Policy{}}, outcome);
    } else {
      evaluator.decode({}, jobs);
    }
    taken = std::chrono::steady_clock::now() - began;
  }
  return size / taken.count();
}

/// Without timing anything: whether even a slow core would be done before a device had started.
bool is_surely_short(const Demand& demand) {
  constexpr double kSlowStepsPerSecond = 5e6;
  const double seconds = demand.schedules.value_or(HUGE_VAL) * demand.project.steps() / kSlowStepsPerSecond;
  return std::min(seconds, demand.seconds.value_or(HUGE_VAL)) < kSecondsWorthADevice;
}

}  // namespace

int thread_count(int threads) {
  static const int cores = tbb::info::default_concurrency();
  return threads > 0 ? threads : cores;
}

void require_backend(const Options& options) {
  if (options.backend == "auto" || options.backend == "cpu" || options.backend == "reference") return;
  if (options.backend != "cuda") {
    throw InputError("--backend: " + quote(options.backend) + " is not one of auto, cuda, cpu, reference");
  }
  if (const std::string fault = device_fault(options); !fault.empty()) throw BackendError(fault);
}

std::string choose_backend(const Options& options, const Demand& demand) {
  if (options.backend != "auto") return options.backend;
  if (is_surely_short(demand) || !device_fault(options).empty()) return "cpu";
  const auto rate_of = [&](const char* backend, double steps) {
    return measure_rate(*make_evaluator(backend, options, demand.project, demand.weather), demand, steps);
  };
  const double cpu_rate = rate_of("cpu", kCpuTrialSteps * thread_count(options.threads));
  if (demand.schedules.value_or(HUGE_VAL) / cpu_rate < kSecondsWorthADevice) return "cpu";
  return rate_of("cuda", kDeviceTrialSteps) > cpu_rate ? "cuda" : "cpu";
}

std::string fallback_note(const std::string& failure) { return failure + "; the CPU did the work instead."; }

std::unique_ptr<kernels::Evaluator> make_evaluator(const std::string& backend, const Options& options,
                                                   const kernels::ProjectView& project,
                                                   const kernels::WeatherView& weather) {
  if (backend == "cuda") return kernels::make_cuda_evaluator(project, weather, options.device);
  if (backend == "reference") return kernels::make_reference_evaluator(project, weather);
  return kernels::make_cpu_evaluator(project, weather, thread_count(options.threads));
}

}  // namespace gantry
