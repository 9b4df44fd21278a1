#include <fmt/format.h>

#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "formats/json/result_json.hpp"

namespace gantry::cli {
namespace {

Result solve_with_progress(const Project& project, Options options) {
  ProgressLine line;
  show_progress(line, options);
  return solve(project, options);
}

int run_solve(const Arguments& arguments) {
  const Settings settings = with_parameter_file(arguments.settings);
  check_outputs(arguments);
  std::vector<std::string> notes;
  const Project project = project_from(arguments.paths[0], settings, notes);
  const Options options = interactive_options(settings, project);
  Result result = solve_with_progress(project, options);
  add_origin(result, settings, notes);
  return deliver(settings, project, result, result_json(result));
}

}  // namespace

Command solve_command() {
  return {"solve",
          "PROJECT",
          1,
          1,
          "Find the best schedule, or with weather the best policy and start day",
          {"gantry solve project.json --time-limit 5 --output plan.json", "gantry solve j1201_1.sm --weather seasonal",
           "gantry solve site.xer --side-sheet rules.xlsx --weather station.csv --report plan.html --xml plan.xml"},
          with_job_options(output_options()),
          run_solve};
}

}  // namespace gantry::cli
