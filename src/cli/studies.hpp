#pragma once

#include "batch/runner.hpp"
#include "batch/study.hpp"
#include "cli/command.hpp"

// What `batch`, `merge` and `tune` share.

namespace gantry::cli {

inline constexpr OptionSpec kFolderOption{"output", "DIR", "The folder for the results (required)"};
inline constexpr OptionSpec kSeedsOption{"seeds", "LIST", "Run every job with each of these seeds, as in 1-5,9"};

/// The options that shape a study's table and page.
std::vector<OptionSpec> study_options();

std::filesystem::path output_folder(const Settings& settings);

/// Reads the reference table and checks the report's path, so that a fault in either shows before the work.
ReferenceTable prepare_study(const Arguments& arguments);

std::vector<JobRecord> run_with_progress(const JobList& jobs, const BatchFolder& folder, Cluster& cluster,
                                         std::pair<int, int> shard = {0, 1});

/// Writes results.csv and the report, and prints the summary. Returns the exit status.
int deliver_study(const Settings& settings, const BatchFolder& folder, const Study& study);

}  // namespace gantry::cli
