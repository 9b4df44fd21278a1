#include "batch/workers.hpp"

#include <algorithm>

namespace gantry {
namespace {

/// CUDA gives a process eight queues on a device by default; more streams would only share them.
constexpr int kJobsInFlight = 8;

std::vector<int> own_devices(const Machine& machine) {
  const int count = static_cast<int>(machine.devices.size());
  std::vector<int> own;
  for (int turn = 0; turn < count; turn += machine.ranks) {
    const bool taken_by_another = turn > 0 && turn + machine.rank % machine.ranks >= count;
    if (!taken_by_another) own.push_back(machine.devices[(machine.rank + turn) % count]);
  }
  return own;
}

}  // namespace

std::vector<Worker> plan_workers(const Machine& machine) {
  const std::vector<int> devices = own_devices(machine);
  const auto jobs = static_cast<int>(std::clamp<std::size_t>(machine.jobs, 1, INT32_MAX));
  const int on_cores = machine.backend == "cuda" && !devices.empty() ? 0 : std::min(jobs, machine.threads);
  std::vector<Worker> workers(on_cores, {machine.threads / std::max(1, on_cores)});
  if (machine.timed || on_cores == jobs) {
    // A job to a device: under `auto` it is timed against the cores that the job would have.
    workers.resize(std::max(workers.size(), on_cores == 0 ? devices.size() : 0));
    for (std::size_t index = 0; index < std::min(workers.size(), devices.size()); ++index) {
      workers[index].device = devices[index];
    }
  } else {
    for (int round = 0; round < kJobsInFlight; ++round) {
      for (const int device : devices) workers.push_back({1, device, DeviceRule::on_device});
    }
  }
  workers.resize(std::min<std::size_t>(workers.size(), jobs));
  return workers;
}

}  // namespace gantry
