#include <fmt/format.h>
#include <algorithm>

#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "formats/json/result_json.hpp"
#include "model/project/network.hpp"
#include "report/html/page.hpp"
#include "uncertainty/record.hpp"

namespace gantry::cli {
namespace {

constexpr double kNormal95 = 1.96;

Json interval_json(const Estimate& estimate) {
  Json json = estimate_json(estimate);
  json["ci95"] = {estimate.mean - kNormal95 * estimate.std_error, estimate.mean + kNormal95 * estimate.std_error};
  return json;
}

/// The first plan's result, with every plan's risk and its difference from the first.
Json comparison_json(const Comparison& comparison, std::span<const std::string> files) {
  Json json = result_json(comparison.results.front());
  for (std::size_t index = 0; files.size() > 1 && index < files.size(); ++index) {
    const Difference& difference = comparison.differences[index];
    Json entry{{"file", files[index]}, {"risk", result_json(comparison.results[index])["risk"]}};
    entry["difference"]["makespan"] = interval_json(difference.makespan);
    if (difference.npv) entry["difference"]["npv"] = interval_json(*difference.npv);
    json["comparison"].push_back(std::move(entry));
  }
  return json;
}

void print_comparison(const Comparison& comparison, std::span<const std::string> files) {
  const auto interval = [](const Estimate& estimate, int decimals) {
    return fmt::format("{}{} ± {}", estimate.mean < 0 ? "" : "+", grouped(estimate.mean, decimals),
                       grouped(kNormal95 * estimate.std_error, decimals));
  };
  std::vector<std::vector<std::string>> rows{{"plan", "mean days", "P80", "days against the first"}};
  for (std::size_t index = 0; index < files.size(); ++index) {
    const Risk risk = comparison.results[index].risk.value_or(Risk{});
    const Difference& difference = comparison.differences[index];
    rows.push_back({files[index], grouped(risk.makespan.mean, 2), grouped(risk.p80, 1),
                    index == 0 ? "" : interval(difference.makespan, 2)});
    if (!risk.npv || !difference.npv) continue;
    if (index == 0) rows[0].insert(rows[0].end(), {"expected NPV", "NPV against the first"});
    rows.back().insert(rows.back().end(), {grouped(risk.npv->mean), index == 0 ? "" : interval(*difference.npv, 0)});
  }
  fmt::print("\nAll plans on the same scenarios, with 95% intervals of the paired differences:\n");
  print_table(rows);
}

int run_evaluate(const Arguments& arguments) {
  check_outputs(arguments);
  std::vector<std::string> notes;
  const Project project = project_from(arguments.paths[0], arguments.settings, notes);
  Options options = interactive_options(arguments.settings, project);
  const std::span files = std::span(arguments.paths).subspan(1);
  std::vector<Plan> plans;
  for (const std::string& file : files) {
    const std::vector<std::string> faults =
        check(options.ignore_resources ? without_resources(project) : project, plans.emplace_back(read_plan(file)));
    if (faults.empty()) continue;
    tell(fmt::format("{}: invalid: {}", file, faults.front()));
    return kNoPlan;
  }
  const std::string& own_model = plans.front().weather_model;
  if (!own_model.empty() && record_of(options.weather) != nullptr && !arguments.settings.contains("weather-model")) {
    options.weather = options.weather.with_model(
        static_cast<WeatherModel>(std::ranges::find(kWeatherModelNames, own_model) - kWeatherModelNames.begin()));
  }
  Comparison comparison = [&] {
    ProgressLine line;
    Options shown = options;
    show_progress(line, shown);
    return evaluate(project, plans, shown);
  }();
  add_origin(comparison.results.front(), arguments.settings, notes);
  const int status =
      deliver(arguments.settings, project, comparison.results.front(), comparison_json(comparison, files));
  if (files.size() > 1 && !arguments.settings.contains("json")) print_comparison(comparison, files);
  return status;
}

}  // namespace

Command evaluate_command() {
  return {"evaluate",
          "PROJECT PLAN...",
          2,
          kAnyNumber,
          "Simulate saved plans under weather or risks, and compare them on the same scenarios",
          {"gantry evaluate project.json plan.json --weather seasonal --scenarios 100000",
           "gantry evaluate tasks.csv first.json second.json --weather station.csv"},
          {output_options(), hardware_options(), weather_options(), record_options(), project_options()},
          run_evaluate};
}

}  // namespace gantry::cli
