#include "cli/studies.hpp"

#include <fmt/format.h>

#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

constexpr std::size_t kFailuresShown = 10;

std::string as_stopwatch(double seconds) {
  const auto whole = static_cast<std::int64_t>(seconds);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

void print_as_json(const TextTable& summary) {
  constexpr std::size_t kNameColumns = 2;  // The set and the algorithm.
  Json rows = Json::array();
  for (std::size_t row = 1; row < summary.size(); ++row) {
    Json& entry = rows.emplace_back();
    for (std::size_t column = 0; column < summary[row].size(); ++column) {
      std::string key = summary[0][column];
      if (key.starts_with('%')) key.replace(0, 1, "percent");
      std::ranges::replace(key, ' ', '_');
      const auto number = parse_number(summary[row][column]);
      const Json figure = number ? json_number(*number) : Json();
      entry[key] = column < kNameColumns ? Json(summary[row][column]) : figure;
    }
  }
  fmt::print("{}", format_json(rows));
}

}  // namespace

std::vector<OptionSpec> study_options() {
  return {kFolderOption,
          {"reference", "FILE", "A CSV table of best_known and critical_path by instance, for deviations"},
          {"report", "FILE.html", "Save the study as a web page"},
          {"json", nullptr, "Print the summary as JSON"}};
}

std::filesystem::path output_folder(const Settings& settings) {
  if (text_setting(settings, "output").empty()) throw InputError("--output DIR is required");
  return text_setting(settings, "output");
}

ReferenceTable prepare_study(const Arguments& arguments) {
  Arguments files = arguments;
  files.settings.erase("output");
  check_outputs(files);
  return arguments.settings.contains("reference")
             ? ReferenceTable(read_text(text_setting(arguments.settings, "reference")))
             : ReferenceTable();
}

FolderRun::FolderRun(const BatchFolder& folder, std::pair<int, int> shard) : folder_(folder), shard_(shard) {
  if (leads()) lock_.emplace(folder, shard.second == 1 ? "" : fmt::format("{}-of-{}", shard.first, shard.second));
}

RecordReader FolderRun::run_alone(const JobList& jobs) const {
  Cluster alone;
  return run_on(alone, jobs);
}

RecordReader FolderRun::run_on(Cluster& cluster, const JobList& jobs) const {
  ProgressLine line;
  const auto show = [&](const BatchProgress& progress) {
    line.show(fmt::format("job {} of {}{}", progress.begun, progress.total,
                          progress.seconds_left ? ", " + as_stopwatch(*progress.seconds_left) + " left" : ""));
  };
  return run_batch({jobs, folder_, catch_interrupts(), show, static_cast<std::size_t>(shard_.first),
                    static_cast<std::size_t>(shard_.second)},
                   cluster);
}

int deliver_study(const Settings& settings, const BatchFolder& folder, ReferenceTable reference, std::size_t rows,
                  const RecordReader& read) {
  Study study(std::move(reference));
  write_file_in_parts(folder.path() / "results.csv", [&](const PartWriter& write) {
    write(study.csv_header());
    for (std::size_t row = 0; row < rows; ++row) {
      if (const auto record = read(row)) {
        study.add(*record);
        write(study.csv_row(*record));
      }
    }
  });
  if (settings.contains("report")) write_file(text_setting(settings, "report"), study.html());
  if (settings.contains("json")) {
    print_as_json(study.summary());
  } else {
    print_table(study.summary());
  }
  if (catch_interrupts()) {
    tell("interrupted; the same command goes on from here");
    return kInterrupted;
  }
  const TextTable& failures = study.first_failures();
  for (std::size_t row = 1; row < std::min(failures.size(), kFailuresShown + 1); ++row)
    tell(fmt::format("{}", fmt::join(failures[row], ": ")));
  if (study.failure_count() > kFailuresShown)
    tell(fmt::format("{} jobs gave no plan; results.csv has each cause", study.failure_count()));
  return study.failure_count() > 0 ? kNoPlan : kDone;
}

}  // namespace gantry::cli
