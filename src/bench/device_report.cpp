#include "bench/device_report.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "bench/self_test.hpp"
#include "bench/throughput.hpp"
#include "gantry/solve.hpp"
#include "generate/generator.hpp"
#include "report/html/page.hpp"
#include "solve/backends.hpp"
#include "text/process.hpp"

namespace gantry {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// A sanitizer slows a kernel a hundredfold.
constexpr int kSanitizedProjects = 6;

/// Returns whether no tool found a fault.
bool add_sanitizer(Page& page) {
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  bool clean = true;
  std::string html;
  for (const std::string tool : {"memcheck", "racecheck", "synccheck"}) {
    std::optional<Ending> ending;
    for (const char* program : {"compute-sanitizer", "/usr/local/cuda/bin/compute-sanitizer"}) {
      if (ending) break;
      ending = run_program({program, "--tool", tool, "--error-exitcode", "1", self, "devices", "--self-test",
                            "--projects", std::to_string(kSanitizedProjects)},
                           std::chrono::hours(2));
    }
    if (!ending) {
      html = html_paragraph("It is not installed, and was not run.");
      break;
    }
    clean = clean && ending->succeeded();
    html += html_paragraph(tool + (ending->succeeded() ? ": passed" : ": FAILED"));
    html += "<pre>" + escape_html(ending->output) + "</pre>";
  }
  page.add_section("compute-sanitizer", html);
  return clean;
}

Rows time_against_cpu(int device, int scale) {
  const std::vector<Options> engines{{.backend = "cpu"}, {.backend = "cuda", .device = device}};
  Rows rows{{"project", "work", "CPU, a second", "GPU, a second", "ratio", "share in kernels"}};
  const auto add = [&](const char* project, const char* work, const Rate& cpu, const Rate& gpu) {
    rows.push_back({project, work, grouped(cpu.per_second), grouped(gpu.per_second),
                    grouped(gpu.per_second / cpu.per_second, 2), grouped(gpu.kernel_seconds / gpu.seconds, 2)});
  };
  for (const auto& [name, shape] : {std::pair{"120 activities", ProjectShape{.resource_strength = 0.15}},
                                    {"120 activities, 3 modes", {.nonrenewables = 2, .modes = 3}},
                                    {"1,200 activities", {.activities = 1200}}}) {
    const int lists = std::max(2, scale / shape.activities);
    for (const bool priority : {false, true}) {
      const Workload workload{.population = priority ? 2 : lists, .scenarios = 4 * lists, .priority = priority};
      const std::vector<Throughput> rates = measure_throughput({generate_project(shape)}, workload, engines);
      if (!priority) add(name, "decodes", rates[0].decodes, rates[1].decodes);
      add(name, priority ? "priority simulations" : "order simulations", rates[0].simulations, rates[1].simulations);
    }
  }
  const Workload sweeps{.population = 2, .scenarios = std::max(2, scale / 10), .weather = {}};
  const std::vector<Throughput> rates = measure_throughput({real_shaped_project()}, sweeps, engines);
  add("200 activities on calendars", "simulations without resources", rates[0].simulations, rates[1].simulations);
  return rows;
}

}  // namespace

DeviceReport report_on_devices(int self_test_projects, const std::function<void(const std::string&)>& tell) {
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.usable().empty()) require_available({Backend::cuda});
  // A short self-test asks for a short benchmark too.
  const int scale = 6000 * self_test_projects * self_test_projects;
  Page page("Gantry on this machine's GPUs");
  page.add_lead(fmt::format("Gantry {}; {}. The projects are generated.", version(), describe_cpu()));
  bool sound = true;
  for (const int device : devices.usable()) {
    const std::string title = fmt::format("GPU {}: {}", device, devices.all[device].name);
    tell(title);
    std::string html;
    try {
      const std::string fault = self_test({.backend = "cuda", .device = device}, self_test_projects);
      html = html_paragraph(fault.empty() ? fmt::format("It equals reference on {} projects.", self_test_projects)
                                          : fault);
      sound = sound && fault.empty();
      html += html_table(time_against_cpu(device, scale));
    } catch (const BackendError& error) {
      html += html_paragraph(error.what());
      sound = false;
    }
    page.add_section(title, html);
  }
  tell("compute-sanitizer");
  sound = add_sanitizer(page) && sound;
  return {page.html(), sound};
}

}  // namespace gantry
