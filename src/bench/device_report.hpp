#pragma once

#include <functional>
#include <string>

namespace gantry {

struct DeviceReport {
  std::string html;
  bool sound = true;  ///< Whether every GPU passed every check that could be run.
};

/// For each GPU: the self-test, the same under NVIDIA's compute-sanitizer if that is installed, and its throughput
/// against the CPU's. `tell` hears of each stage as it begins. Throws `BackendError` when there is no GPU.
DeviceReport report_on_devices(int self_test_projects, const std::function<void(const std::string&)>& tell);

}  // namespace gantry
