#include <fmt/format.h>

#include "bench/device_report.hpp"
#include "bench/self_test.hpp"
#include "bench/throughput.hpp"
#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "kernels/evaluator.hpp"
#include "text/files.hpp"
#include "text/json.hpp"

namespace gantry::cli {
namespace {

constexpr int kSelfTestProjects = 24;

int write_device_report(const std::string& path, int projects) {
  require_writable(path);
  const DeviceReport report = report_on_devices(projects, [](const std::string& stage) { tell("checking " + stage); });
  write_file(path, report.html);
  fmt::print("{} {} has the details.\n", report.sound ? "Every check passed;" : "A check FAILED;", printable(path));
  return report.sound ? kDone : kNoPlan;
}

int run_devices(const Arguments& arguments) {
  const int projects = int_setting(arguments.settings, "projects", kSelfTestProjects, 1, 100);
  if (arguments.settings.contains("report"))
    return write_device_report(text_setting(arguments.settings, "report"), projects);
  Json rows = Json::array();
  std::vector<std::vector<std::string>> table;
  bool sound = true;
  const auto add = [&](const std::string& backend, int device, bool available, const std::string& description) {
    Json& row = rows.emplace_back(Json{{"backend", backend}, {"available", available}, {"description", description}});
    table.push_back({backend == "cuda" && available ? fmt::format("cuda {}", device) : backend,
                     available ? description : "unavailable: " + description});
    if (!available || backend == "reference" || !arguments.settings.contains("self-test")) return;
    const std::string fault = self_test({.backend = backend, .device = device}, projects);
    row["equals_reference"] = fault.empty();
    table.back().push_back(fault.empty() ? fmt::format("equals reference on {} projects", projects) : fault);
    sound = sound && fault.empty();
  };
  add("reference", 0, true, "plain scalar code, one thread");
  add("cpu", 0, true, describe_cpu());
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.all.empty()) add("cuda", 0, false, devices.absence);
  for (int device = 0; device < std::ssize(devices.all); ++device) {
    const auto& [name, fault] = devices.all[device];
    add("cuda", device, fault.empty(), fault.empty() ? name : name + ": " + fault);
  }
  if (arguments.settings.contains("json")) {
    fmt::print("{}", format_json(rows));
  } else {
    print_table(table);
  }
  return sound ? kDone : kNoPlan;
}

}  // namespace

Command devices_command() {
  return {"devices",
          "",
          0,
          0,
          "List the back ends, and compare each with the reference",
          {"gantry devices --self-test", "gantry devices --report gpu.html"},
          {{"Devices",
            {{"self-test", nullptr, "Run every kernel on random projects, and compare bit for bit"},
             {"projects", "N", "How many projects that takes (default 24)"},
             {"report", "FILE.html", "Test each GPU, under compute-sanitizer too, time it, and save one page"},
             {"json", nullptr, "Print the list as JSON"}}}},
          run_devices};
}

}  // namespace gantry::cli
