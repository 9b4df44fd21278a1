#pragma once

#include <cstddef>
#include <cstdint>

namespace gantry::kernels::gpu {

/// Consecutive runs of equal length in a device's memory.
struct Runs {
  const int* values;
  int count, length;

  [[nodiscard]] std::ptrdiff_t size() const { return std::ptrdiff_t{count} * length; }
};

// These use Thrust, and block. They serve the estimate and the analysis, never a generation of a search. The stream is
// a `cudaStream_t`, and must be idle. They throw `BackendError`.

/// Sorts each run into `keys`, and writes `ranks` of its values to `picked`, from `first_rank` on.
void pick_ranks(Runs runs, int first_rank, int ranks, std::uint64_t* keys, int* picked, void* stream);

void sum_runs(Runs runs, std::int64_t* sums, void* stream);

}  // namespace gantry::kernels::gpu
