#include "batch/cluster.hpp"

#ifdef GANTRY_HAS_MPI
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <future>
#include <mutex>
#include <thread>
#endif

#include "gantry/errors.hpp"

namespace gantry {

#ifdef GANTRY_HAS_MPI
namespace {

/// MPI's default error handler aborts every rank, so calls need no checks of their own.
class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    // A rank's workers take turns to ask for jobs, each from a thread of its own.
    if (provided < MPI_THREAD_SERIALIZED) {
      MPI_Finalize();
      throw InputError(
          "this MPI library does not grant MPI_THREAD_SERIALIZED, which a batch needs; use --shard instead");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_size(machine, &local_size_);
    MPI_Comm_free(&machine);
  }

  /// A rank that fails exits without finalising, which makes the launcher end the others instead of waiting.
  ~MpiCluster() override {
    if (std::uncaught_exceptions() == 0) MPI_Finalize();
  }

  [[nodiscard]] bool leads() const override { return rank_ == 0; }
  [[nodiscard]] int local_rank() const override { return local_rank_; }
  [[nodiscard]] int local_size() const override { return local_size_; }

  void share(const JobDealer& dealer, const std::function<void(const JobDealer&)>& work) override {
    if (leads()) {
      std::future<void> own = std::async(std::launch::async, [&] { work(dealer); });
      serve(dealer);
      return own.get();
    }
    std::mutex mutex;
    work([&]() -> std::optional<std::size_t> {
      const std::scoped_lock lock(mutex);
      std::uint64_t job = kNoJob;
      MPI_Send(nullptr, 0, MPI_BYTE, 0, kAsking, MPI_COMM_WORLD);
      MPI_Recv(&job, 1, MPI_UINT64_T, 0, kAsking, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      return job == kNoJob ? std::nullopt : std::optional(job);
    });
    MPI_Send(nullptr, 0, MPI_BYTE, 0, kLeaving, MPI_COMM_WORLD);
  }

 private:
  static constexpr int kAsking = 1;
  static constexpr int kLeaving = 2;
  static constexpr std::uint64_t kNoJob = UINT64_MAX;

  /// Polls, because a blocking receive would spin on the core that the leader's own jobs need.
  void serve(const JobDealer& dealer) const {
    for (int others = size_ - 1; others > 0;) {
      int waiting = 0;
      MPI_Status status;
      // The first probe may only make the progress that lets the second see a message.
      for (int probe = 0; probe < 2 && waiting == 0; ++probe)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
      if (waiting == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        continue;
      }
      MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      if (status.MPI_TAG == kLeaving) {
        --others;
        continue;
      }
      const std::uint64_t job = dealer().value_or(kNoJob);
      MPI_Send(&job, 1, MPI_UINT64_T, status.MPI_SOURCE, kAsking, MPI_COMM_WORLD);
    }
  }

  int rank_ = 0, size_ = 1, local_rank_ = 0, local_size_ = 1;
};

bool launched_with_others() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_SIZE"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace
#endif

std::unique_ptr<Cluster> join_cluster() {
#ifdef GANTRY_HAS_MPI
  if (launched_with_others()) return std::make_unique<MpiCluster>();
#endif
  return std::make_unique<Cluster>();
}

}  // namespace gantry
