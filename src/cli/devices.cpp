#include <fmt/format.h>

#include "bench/self_test.hpp"
#include "bench/throughput.hpp"
#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/json.hpp"
#include "kernels/evaluator.hpp"

namespace gantry::cli {
namespace {

constexpr int kSelfTestProjects = 24;

/// Empty when the engine equals `reference` throughout.
std::string self_test(Options engine) {
  for (engine.seed = 0; engine.seed < kSelfTestProjects; ++engine.seed) {
    const std::string step = first_difference(awkward_project(engine.seed), engine);
    if (!step.empty()) return fmt::format("DIFFERS from reference at {}, on test project {}", step, engine.seed);
  }
  return {};
}

int run_devices(const Arguments& arguments) {
  Json rows = Json::array();
  std::vector<std::vector<std::string>> table;
  bool sound = true;
  const auto add = [&](const std::string& backend, int device, bool available, const std::string& description) {
    Json& row = rows.emplace_back(Json{{"backend", backend}, {"available", available}, {"description", description}});
    table.push_back({backend == "cuda" && available ? fmt::format("cuda {}", device) : backend,
                     available ? description : "unavailable: " + description});
    if (!available || backend == "reference" || !arguments.settings.contains("self-test")) return;
    const std::string fault = self_test({.backend = backend, .device = device});
    row["equals_reference"] = fault.empty();
    table.back().push_back(fault.empty() ? fmt::format("equals reference on {} projects", kSelfTestProjects) : fault);
    sound = sound && fault.empty();
  };
  add("reference", 0, true, "plain scalar code, one thread");
  add("cpu", 0, true, describe_cpu());
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.names.empty()) add("cuda", 0, false, devices.absence);
  for (int device = 0; device < std::ssize(devices.names); ++device) add("cuda", device, true, devices.names[device]);
  arguments.settings.contains("json") ? fmt::print("{}", format_json(rows)) : print_table(table);
  return sound ? kDone : kNoPlan;
}

}  // namespace

Command devices_command() {
  return {"devices",
          "",
          0,
          0,
          "List the back ends, and compare each with the reference",
          {"gantry devices --self-test"},
          {{"Devices",
            {{"self-test", nullptr, "Run every kernel on random projects, and compare bit for bit"},
             {"json", nullptr, "Print the list as JSON"}}}},
          run_devices};
}

}  // namespace gantry::cli
