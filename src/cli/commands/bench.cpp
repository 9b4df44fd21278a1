#include <fmt/format.h>

#include "batch/job_list.hpp"
#include "bench/throughput.hpp"
#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"
#include "model/project/risks.hpp"
#include "options/arguments.hpp"
#include "report/html/page.hpp"
#include "solve/backends.hpp"
#include "text/json.hpp"

namespace gantry::cli {
namespace {

std::vector<int> sweep(const Settings& settings, const char* name, int most, std::vector<int> otherwise) {
  const std::vector<std::uint64_t> values = ranges_setting(settings, name, 1, most);
  if (!values.empty()) otherwise.assign(values.begin(), values.end());
  otherwise.erase(std::unique(otherwise.begin(), otherwise.end()), otherwise.end());
  return otherwise;
}

std::vector<Options> engines_from(const Settings& settings) {
  Options engine;
  engine.seed = whole_setting(settings, "seed", 0, UINT64_MAX).value_or(engine.seed);
  engine.device = int_setting(settings, "device", 0);
  std::string names = text_setting(settings, "backend", "auto");
  if (names == "auto") names = kernels::cuda_devices().usable().empty() ? "reference,cpu" : "reference,cpu,cuda";
  std::vector<Options> engines;
  for (const std::string_view name : split(names, ",")) {
    engine.backend = name;
    require_available(hardware_of(engine));
    if (engine.backend == "auto") engine.backend = "cpu";
    for (const int threads : engine.backend == "cpu"
                                 ? sweep(settings, "threads", limits::kThreads, {1, thread_count(0)})
                                 : std::vector{1}) {
      engine.threads = threads;
      engines.push_back(engine);
    }
  }
  if (engines.empty()) throw InputError("--backend names no back end");
  return engines;
}

void add_rows(const Workload& workload, const std::vector<Throughput>& results,
              const std::vector<Throughput>& real_shaped, Json& rows) {
  for (const Throughput& result : results) {
    const bool gpu = result.engine.backend == "cuda";
    Json row{{"backend", result.engine.backend},
             {"threads", result.engine.threads},
             {"decodes_per_second", std::round(result.decodes.per_second)},
             {"simulations_per_second", std::round(result.simulations.per_second)},
             {"real_shaped_simulations_per_second",
              std::round(real_shaped[&result - results.data()].simulations.per_second)},
             {"decode_spread", result.decodes.spread},
             {"simulation_spread", result.simulations.spread},
             {"decode_seconds", result.decodes.seconds},
             {"simulation_seconds", result.simulations.seconds},
             {"mean_decoded", result.mean_decoded},
             {"mean_simulated", result.mean_simulated},
             {"population", workload.population},
             {"scenarios", workload.scenarios},
             {"repeats", workload.repeats},
             {"policy", workload.priority ? "priority" : "order"},
             {"weather", workload.weather.kind()},
             {"hardware", gpu ? kernels::cuda_devices().all.at(result.engine.device).name : describe_cpu()}};
    if (gpu)
      row.update({{"decode_kernel_seconds", result.decodes.kernel_seconds},
                  {"simulation_kernel_seconds", result.simulations.kernel_seconds}});
    for (const Throughput& base : results) {
      if (base.engine.backend != "reference" && (!gpu || base.engine.backend != "cpu")) continue;
      row["decode_speedup_over_" + base.engine.backend] = result.decodes.per_second / base.decodes.per_second;
      row["simulation_speedup_over_" + base.engine.backend] =
          result.simulations.per_second / base.simulations.per_second;
    }
    rows.push_back(std::move(row));
  }
}

void print_rows(const Json& rows, std::size_t projects, bool compared) {
  std::vector<std::vector<std::string>> table{{"back end", "threads", "lists", "scenarios"}};
  for (const char* work : {"decodes/s", "simulations/s"}) table[0].insert(table[0].end(), {work, "spread", "speed-up"});
  table[0].emplace_back("real-shaped/s");
  std::string hardware = describe_cpu();
  for (const Json& row : rows) {
    std::vector<std::string>& cells = table.emplace_back(std::vector{
        row["backend"].get<std::string>(), row["threads"].dump(), row["population"].dump(), row["scenarios"].dump()});
    for (const std::string work : {"decode", "simulation"}) {
      const auto figure = [&](const char* key) { return row.value(work + key, 0.0); };
      std::string speedup = figure("_speedup_over_reference") > 0
                                ? fmt::format("{:.1f}× reference", figure("_speedup_over_reference"))
                                : "";
      if (figure("_speedup_over_cpu") > 0) speedup += fmt::format(" {:.1f}× cpu", figure("_speedup_over_cpu"));
      if (row["backend"] == "cuda")
        speedup += fmt::format(" (kernels {:.3f} s of {:.3f} s)", figure("_kernel_seconds"), figure("_seconds"));
      cells.insert(cells.end(),
                   {grouped(figure("s_per_second")), fmt::format("{:.0f}%", 100 * figure("_spread")), speedup});
    }
    cells.push_back(grouped(row["real_shaped_simulations_per_second"].get<double>()));
    if (row["backend"] == "cuda") hardware = describe_cpu() + "; " + row["hardware"].get<std::string>();
  }
  fmt::print("{}\n{} projects, {} policy, {} weather; one warm-up batch each, then {} repeats.\n\n", hardware, projects,
             rows[0]["policy"].get<std::string>(), rows[0]["weather"].get<std::string>(), rows[0]["repeats"].dump());
  print_table(table);
  fmt::print("\nThe last column simulates a made-up project of 200 activities with calendars and estimates.\n");
  if (compared) fmt::print("\nAll rows agreed, bit for bit, on the work that was timed.\n");
}

int run_bench(const Arguments& arguments) {
  const Settings& settings = arguments.settings;
  const std::vector<Options> engines = engines_from(settings);
  Workload workload;
  workload.repeats = int_setting(settings, "repeats", workload.repeats, 1, 10'000);
  workload.priority = choice_setting(settings, "policy", {"order", "priority"}) == 1;
  workload.improve_modes = settings.contains("multi-mode");
  if (const Weather weather = WeatherCache().get(settings); weather.kind() != "none") workload.weather = weather;
  std::vector<Project> projects;
  std::vector<std::string> notes;
  for (const JobSource& source : find_projects(arguments.paths, {})) {
    const Project project = project_from(source.project, settings, notes);
    projects.push_back(flag_setting(settings, "ignore-resources") ? without_resources(project) : project);
  }
  const bool are_all_uncertain =
      std::ranges::all_of(projects, [](const Project& project) { return has_risks(project.data()); });
  if (text_setting(settings, "weather") == "none" && are_all_uncertain) workload.weather = {};

  Json rows = Json::array();
  const std::vector<int> scenario_counts = sweep(settings, "scenarios", limits::kScenarios, {workload.scenarios});
  for (const int population : sweep(settings, "population", 1'000'000, {workload.population})) {
    for (const int scenarios : scenario_counts) {
      workload.population = population;
      workload.scenarios = scenarios;
      constexpr int kMostSweeps = 100'000;
      const Workload sweeps{
          .population = 2, .scenarios = std::min(scenarios, kMostSweeps), .repeats = workload.repeats, .weather = {}};
      add_rows(workload, measure_throughput(projects, workload, engines),
               measure_throughput({real_shaped_project()}, sweeps, engines), rows);
    }
  }
  if (settings.contains("json")) {
    fmt::print("{}", format_json(rows));
  } else {
    print_rows(rows, projects.size(), engines.size() > 1);
  }
  return kDone;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "PROJECT...",
          1,
          kAnyNumber,
          "Measure each back end's throughput",
          {"gantry bench j120/*_1.sm",
           "gantry bench project.json --population 100,10000 --scenarios 1000,100000 --policy priority"},
          {{"Benchmark",
            {{"json", nullptr, "Print a list of objects, not a table"},
             {"backend", "LIST", "The back ends to time (default: all that are available)"},
             {"threads", "LIST", "Thread counts for cpu (default: 1 and every core)"},
             {"device", "N", "Which GPU, from 0"},
             {"population", "LIST", "Lists decoded in a batch (default 2000)"},
             {"scenarios", "LIST", "Scenarios for each of two policies (default 1000)"},
             {"repeats", "N", "Timed repeats (default 3)"},
             {"seed", "N", "Seed of the lists and scenarios (default 1)"},
             {"multi-mode", nullptr, "Try other modes for half of the activities in each decode"},
             {"policy", "CLASS", "order (default) or priority"},
             {"weather", "SOURCE",
              "seasonal (default), a file of weather records, or none for projects with estimates or risks"},
             {"weather-model", "MODEL", "With a file: climate (default), replay or fitted"}}},
           record_options(),
           project_options()},
          run_bench};
}

}  // namespace gantry::cli
