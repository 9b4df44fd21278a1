#pragma once

// Everything that differs between nvcc and the tests' host emulation of a GPU.
#ifdef __CUDACC__
#include <cuda_runtime.h>
#include <thrust/system/cuda/execution_policy.h>
#else
#include <thrust/execution_policy.h>

#include "tests/cuda_host/emulation.hpp"
#endif

#include <cstddef>
#include <string>

#include "gantry/errors.hpp"

namespace gantry::kernels::gpu {

inline constexpr int kWarp = 32;
inline constexpr unsigned kWholeWarp = 0xFFFFFFFFU;

inline void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess) {
    throw BackendError(std::string("CUDA failed while ") + action + ": " + cudaGetErrorString(status));
  }
}

/// For clean-up, which cannot throw: a fault that lasts is reported by the next checked call.
inline void check_later(cudaError_t status) {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

struct Launch {
  int blocks;
  int threads;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

template <class... Parameters>
void launch(void (*kernel)(Parameters...), const Launch& shape, const std::type_identity_t<Parameters>&... arguments) {
#ifdef __CUDACC__
  kernel<<<shape.blocks, shape.threads, shape.shared_bytes, shape.stream>>>(arguments...);
#else
  cuda_host::run_grid(shape.blocks, shape.threads, shape.shared_bytes, [&] { kernel(arguments...); });
#endif
  check(cudaGetLastError(), "launching a kernel");
}

__device__ inline std::uint32_t* shared_memory() {
#ifdef __CUDACC__
  extern __shared__ __align__(16) std::uint32_t memory[];
  return memory;
#else
  return cuda_host::shared_memory();
#endif
}

/// The Thrust policy that queues work on a stream, with temporary memory from `allocator`.
template <class Allocator>
auto on_stream([[maybe_unused]] Allocator& allocator, [[maybe_unused]] cudaStream_t stream) {
#ifdef __CUDACC__
  return thrust::cuda::par_nosync(allocator).on(stream);
#else
  return thrust::host;
#endif
}

}  // namespace gantry::kernels::gpu
