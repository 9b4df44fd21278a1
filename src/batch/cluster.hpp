#pragma once

#include <functional>
#include <memory>
#include <optional>

namespace gantry {

/// Gives the index of the next job, or nothing when all are taken. Safe to call from several threads.
using JobDealer = std::function<std::optional<std::size_t>()>;

/// The processes that share a batch. This base class is one process on its own.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  /// The leader deals the jobs, holds the folder's lock, and speaks for all.
  [[nodiscard]] virtual bool leads() const { return true; }
  /// This process's place among those on the same machine, and their number.
  [[nodiscard]] virtual int local_rank() const { return 0; }
  [[nodiscard]] virtual int local_size() const { return 1; }

  /// Runs `work` in every process, on jobs from the leader's `dealer`, and returns when all have finished.
  virtual void share(const JobDealer& dealer, const std::function<void(const JobDealer&)>& work) { work(dealer); }
};

/// Joins the other ranks when an MPI launcher started this process.
std::unique_ptr<Cluster> join_cluster();

}  // namespace gantry
