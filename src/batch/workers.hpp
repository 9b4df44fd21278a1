#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solve/backend_choice.hpp"

namespace gantry {

/// What one process of a batch has to work with.
struct Machine {
  std::string backend;
  int threads = 1;
  std::vector<int> devices{};  ///< Of the whole machine.
  int rank = 0, ranks = 1;     ///< Among the processes on the machine.
  bool timed = false;          ///< Whether jobs have a time limit, so that sharing hardware would spoil their results.
  std::size_t jobs = 1;
};

/// A thread that runs one job after another.
struct Worker {
  int threads = 1;
  std::optional<int> device{};
  DeviceRule device_rule = DeviceRule::by_timing;
};

/// A worker for each core, and several for each GPU, since one small job cannot fill it. Ranks take the devices in
/// turn, and share one only when there are more ranks than devices.
std::vector<Worker> plan_workers(const Machine& machine);

}  // namespace gantry
