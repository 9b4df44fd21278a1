#include "cli/studies.hpp"
#include "gantry/errors.hpp"

namespace gantry::cli {
namespace {

/// Shards may count from 0 or from 1, as job arrays do: shard N is shard 0.
std::pair<int, int> shard_from(const Settings& settings) {
  const auto [index, count] = pair_setting(settings, "shard", '/').value_or(std::pair(0, 1));
  if (count < 1 || index > count) throw InputError("--shard: expected I/N, with I from 1 to N or from 0 to N-1");
  return {index % count, count};
}

int run_batch_command(const Arguments& arguments) {
  const Settings& settings = arguments.settings;
  const std::pair<int, int> shard = shard_from(settings);
  std::vector<JobSource> sources = find_projects(arguments.paths, output_folder(settings));
  for (const std::string& manifest : list_setting(settings, "manifest")) {
    std::ranges::move(parse_manifest(read_text(manifest)), std::back_inserter(sources));
  }
  if (sources.empty())
    throw InputError("no jobs: give project files, folders or --manifest; see 'gantry batch --help'");
  const JobList jobs(std::move(sources), settings);
  const BatchFolder folder(output_folder(settings));

  const FolderRun run(folder, shard);
  ReferenceTable reference = run.leads() ? prepare_study(arguments) : ReferenceTable();
  const RecordReader read = run.share(jobs);
  if (!run.leads()) return kDone;
  const std::vector<std::size_t> order = jobs.table_order();
  return deliver_study(settings, folder, std::move(reference), order.size(),
                       [&](std::size_t row) { return read(order[row]); });
}

}  // namespace

Command batch_command() {
  OptionGroup own{"Batch", study_options()};
  own.options.insert(own.options.end(),
                     {{"manifest", "FILE", "A JSON list of jobs with options of their own (repeatable)"},
                      kSeedsOption,
                      {"algorithms", "LIST", "Run every job with each of these algorithms, as in auto,mode-eda"},
                      {"shard", "I/N", "Run only the I-th of N equal parts of the jobs"}});
  return {"batch",
          "PATH... --output DIR",
          0,
          kAnyNumber,
          "Solve files and folders; run it again to do only what is missing",
          {"gantry batch j120 --schedules 5000 --seeds 1-10 --output study --report study.html",
           "mpirun -n 8 gantry batch --manifest jobs.json --output study"},
          with_job_options(own),
          run_batch_command};
}

}  // namespace gantry::cli
