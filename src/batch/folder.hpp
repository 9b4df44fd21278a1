#pragma once

#include <functional>

#include "batch/job_list.hpp"
#include "gantry/result.hpp"

namespace gantry {

/// What a batch's table says of one job.
struct JobRecord {
  std::string name, set, instance;
  std::string key{};  ///< Changes whenever the job's input or options do.
  std::string status = "pending";
  std::string algorithm{}, seed{}, backend{}, cause{};
  std::optional<double> makespan{};
  double loss = 0;  ///< The objective's value, signed so that less is better.
  int lower_bound = 0;
  std::int64_t schedules = 0;
  double seconds = 0;

  [[nodiscard]] bool finished() const { return status != "pending" && status != "error" && status != "interrupted"; }
};

/// Fetches records by number, so that a long study need not be held. It gives nothing for a job that has no row.
using RecordReader = std::function<std::optional<JobRecord>(std::size_t)>;

/// The record of a job that has not run.
JobRecord blank_record(const BatchJob& job);

/// A batch's output folder: NAME.json for each result, and NAME.error for each job that failed. Each file appears
/// whole or not at all, so the files themselves are the only state that resuming needs.
class BatchFolder {
 public:
  /// Creates it if need be. Throws `InputError` when it cannot be written.
  explicit BatchFolder(std::filesystem::path path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Nothing when there is no such job here, or its file is damaged.
  [[nodiscard]] std::optional<JobRecord> load(const std::string& name) const;
  void save(const JobRecord& record, const Result& result) const;
  void save_error(const JobRecord& record) const;

  /// Copies the jobs of another batch's folder here, and returns their names. Throws `InputError` when a finished
  /// job here has the name of a different one there.
  [[nodiscard]] std::vector<std::string> absorb(const std::filesystem::path& other) const;

 private:
  std::filesystem::path path_;
};

/// Keeps other runs out of a folder, except for other shards. The system releases it however the process ends.
class FolderLock {
 public:
  /// `shard` is empty for a whole run. Throws `InputError` when the folder is in use.
  FolderLock(const BatchFolder& folder, const std::string& shard);

 private:
  using Handle = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  static Handle hold(const std::filesystem::path& path, int operation);

  Handle whole_, shard_{nullptr, nullptr};
};

}  // namespace gantry
