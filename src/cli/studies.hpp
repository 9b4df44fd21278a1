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

/// Joins the ranks of an MPI run, if this is one. Their leader locks the folder, for one shard or for all.
class FolderRun {
 public:
  explicit FolderRun(const BatchFolder& folder, std::pair<int, int> shard = {0, 1});

  [[nodiscard]] bool leads() const { return cluster_->leads(); }
  /// Shares the jobs among the ranks, and shows progress.
  [[nodiscard]] RecordReader share(const JobList& jobs) const { return run_on(*cluster_, jobs); }
  /// For the leader, once the other ranks have left.
  [[nodiscard]] RecordReader run_alone(const JobList& jobs) const;

 private:
  RecordReader run_on(Cluster& cluster, const JobList& jobs) const;

  const BatchFolder& folder_;
  std::pair<int, int> shard_;
  std::unique_ptr<Cluster> cluster_ = join_cluster();
  std::optional<FolderLock> lock_;
};

/// Reads the reference table and checks the report's path, so that a fault in either shows before the work.
ReferenceTable prepare_study(const Arguments& arguments);

/// Writes results.csv and the report from records 0 to `rows` - 1, and prints the summary. Returns the exit status.
int deliver_study(const Settings& settings, const BatchFolder& folder, ReferenceTable reference, std::size_t rows,
                  const RecordReader& read);

}  // namespace gantry::cli
