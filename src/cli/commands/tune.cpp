#include <fmt/format.h>

#include "batch/experiment.hpp"
#include "cli/studies.hpp"
#include "cli/terminal.hpp"
#include "options/arguments.hpp"
#include "text/csv.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

constexpr std::size_t kHeldOutEvery = 4;

std::string response_csv(const TextTable& table) {
  std::string text;
  for (const std::vector<std::string>& row : table) {
    text += fmt::format("{},{}\n", csv_text(row.front()), fmt::join(row.begin() + 1, row.end(), ","));
  }
  return text;
}

std::vector<JobRecord> all_records(const JobList& jobs, const RecordReader& read) {
  std::vector<JobRecord> records;
  for (std::size_t index = 0; index < jobs.size(); ++index) records.push_back(read(index).value_or(JobRecord{}));
  return records;
}

int run_tune(const Arguments& arguments) {
  const Settings settings = with_parameter_file(arguments.settings);
  Experiment experiment(settings);
  const std::filesystem::path output = text_setting(settings, "output", "tuning");
  const std::vector<JobSource> projects = find_projects(arguments.paths, output);
  if (projects.size() < 2)
    throw InputError("tune needs at least two projects: some to tune on, and some to confirm on");
  std::vector<JobSource> tuning;
  std::vector<JobSource> held_out;
  for (std::size_t index = 0; index < projects.size(); ++index)
    (index % kHeldOutEvery == 1 ? held_out : tuning).push_back(projects[index]);

  const BatchFolder runs(output / "runs");
  const std::string page = text_setting(settings, "report", output / "trends.html");
  const FolderRun run(runs);
  if (run.leads()) require_writable(page);
  const JobList treatments(experiment.treatments(tuning), settings);
  const RecordReader treated = run.share(treatments);
  if (!run.leads()) return kDone;
  if (catch_interrupts()) return kInterrupted;
  experiment.analyse(all_records(treatments, treated));
  // Only the leader knows the choice, and confirming it is little work.
  const JobList confirmation(experiment.confirmation(held_out), settings);
  const RecordReader confirmed = run.run_alone(confirmation);
  if (catch_interrupts()) return kInterrupted;
  experiment.confirm(all_records(confirmation, confirmed));

  write_file(output / "parameters.json", experiment.parameter_file());
  write_file(output / "response.csv", response_csv(experiment.response_table()));
  write_file(page, experiment.html());
  if (settings.contains("json")) {
    fmt::print("{}", experiment.parameter_file());
    tell(experiment.verdict());
    return kDone;
  }
  fmt::print("Mean % behind the best result, on {} projects:\n", tuning.size());
  print_table(experiment.response_table());
  fmt::print("\n{}\nUse them with --parameters {}; {} plots the trends.\n", experiment.verdict(),
             (output / "parameters.json").string(), page);
  return kDone;
}

}  // namespace

Command tune_command() {
  return {"tune",
          "PATH...",
          1,
          kAnyNumber,
          "Choose an algorithm's parameters by an orthogonal-array experiment",
          {"gantry tune j20mm --algorithm mode-eda --array L25 --schedules 5000 --output tuning",
           "gantry tune j30 --algorithm tail-ga --factor gap=0.5,1,2,4 --factor population=20,50,100,200"},
          with_job_options({"Tuning",
                            {{"output", "DIR", "The folder for the runs and the findings (default: tuning)"},
                             {"array", "NAME", "L9, L16 (default), L25 or L49: 3, 4, 5 or 7 levels"},
                             {"factor", "NAME=LEVELS",
                              "A parameter and its levels (repeatable; default: the algorithm's main ones)"},
                             kSeedsOption,
                             {"report", "FILE.html", "Where to plot the trends (default: DIR/trends.html)"},
                             {"json", nullptr, "Print the parameter file, not the response table"}}}),
          run_tune};
}

}  // namespace gantry::cli
