#pragma once

#include <atomic>

#include "batch/cluster.hpp"
#include "batch/folder.hpp"

namespace gantry {

struct BatchProgress {
  std::size_t begun, total;
  std::optional<double> seconds_left;
};

struct BatchRun {
  const JobList& jobs;
  const BatchFolder& folder;
  const std::atomic<bool>& interrupt;
  std::function<void(const BatchProgress&)> on_progress;
  std::size_t shard = 0, shards = 1;  ///< This run's jobs are those whose index leaves this remainder.
};

/// Runs the jobs that the folder has no current result for. A job's own failure is recorded in the folder; options
/// that are wrong for every job, or a folder that cannot be written, throw.
///
/// Afterwards the leader can read, by index, each job of this shard and each that another has run into the folder. The
/// job list and the folder must outlive the reader.
RecordReader run_batch(const BatchRun& run, Cluster& cluster);

}  // namespace gantry
