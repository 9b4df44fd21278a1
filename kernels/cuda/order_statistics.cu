// Apart from the kernels, so that Thrust is compiled beside them, and so that the tests can compile it for the host.
#include "kernels/cuda/order_statistics.hpp"

#include <thrust/execution_policy.h>
#include <thrust/sort.h>
#include <thrust/tabulate.h>

#include <string>

#include "gantry/errors.hpp"
#include "kernels/common/portable.hpp"

namespace gantry::kernels::gpu {
namespace {

#ifdef __CUDACC__
auto on(void* stream) { return thrust::cuda::par.on(static_cast<cudaStream_t>(stream)); }
#else
auto on(void* /*stream*/) { return thrust::seq; }
#endif

/// A time, which is never negative, below the number of its run. One sort then orders all runs.
struct KeyOf {
  Runs runs;

  GANTRY_SHARED std::uint64_t operator()(std::ptrdiff_t index) const {
    return static_cast<std::uint64_t>(index / runs.length) << 32 | static_cast<std::uint32_t>(runs.values[index]);
  }
};

struct ValueAtRank {
  const std::uint64_t* keys;
  int length, first_rank, ranks;

  GANTRY_SHARED int operator()(std::ptrdiff_t index) const {
    return static_cast<int>(keys[index / ranks * length + first_rank + index % ranks] & INT32_MAX);
  }
};

struct SumOf {
  Runs runs;

  GANTRY_SHARED std::int64_t operator()(std::ptrdiff_t run) const {
    std::int64_t sum = 0;
    for (int index = 0; index < runs.length; ++index) sum += runs.values[run * runs.length + index];
    return sum;
  }
};

template <class Work>
void reporting_failure(const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    throw BackendError(std::string("CUDA failed while sorting scenarios: ") + error.what());
  }
}

}  // namespace

void pick_ranks(Runs runs, int first_rank, int ranks, std::uint64_t* keys, int* picked, void* stream) {
  reporting_failure([&] {
    thrust::tabulate(on(stream), keys, keys + runs.size(), KeyOf{runs});
    thrust::sort(on(stream), keys, keys + runs.size());
    thrust::tabulate(on(stream), picked, picked + std::ptrdiff_t{runs.count} * ranks,
                     ValueAtRank{keys, runs.length, first_rank, ranks});
  });
}

void sum_runs(Runs runs, std::int64_t* sums, void* stream) {
  reporting_failure([&] { thrust::tabulate(on(stream), sums, sums + runs.count, SumOf{runs}); });
}

}  // namespace gantry::kernels::gpu
