#include "solve/backends.hpp"

#include <fmt/format.h>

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

Backend choose_backend(const Hardware& hardware, const Demand& demand) {
  if (hardware.backend != Backend::automatic) return hardware.backend;
  if (is_surely_short(demand) || !device_fault(hardware.device).empty()) return Backend::cpu;
  const auto rate_of = [&](Backend backend, double steps) {
    // The check against the CPU would be timed too.
    const auto evaluator = backend == Backend::cuda
                               ? kernels::make_cuda_evaluator(demand.project, demand.weather, hardware.device)
                               : make_evaluator(hardware.with(backend), demand.project, demand.weather);
    return measure_rate(*evaluator, demand, steps);
  };
  const double cpu_rate = rate_of(Backend::cpu, kCpuTrialSteps * thread_count(hardware.threads));
  if (demand.schedules.value_or(HUGE_VAL) / cpu_rate < kSecondsWorthADevice) return Backend::cpu;
  return rate_of(Backend::cuda, kDeviceTrialSteps) > cpu_rate ? Backend::cuda : Backend::cpu;
}

std::string fallback_note(const std::string& failure) { return failure + "; the CPU did the work instead."; }

}  // namespace gantry
