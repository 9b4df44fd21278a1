#pragma once

// Everything that differs between nvcc and the tests' host emulation of a GPU.

#ifdef __CUDACC__
#include <cuda_runtime.h>
#else
#include "tests/cuda_host/emulation.hpp"
#endif

#include <cstdint>
#include <string>
#include <type_traits>

#include "gantry/errors.hpp"

namespace gantry::kernels::gpu {

inline constexpr int kWarp = 32;
inline constexpr unsigned kWholeWarp = 0xFFFFFFFFU;
/// Threads in a block of every kernel.
inline constexpr int kBlock = 128;
inline constexpr int kBlockWarps = kBlock / kWarp;

/// For clean-up, which cannot throw. CUDA keeps an error until it is read, and would blame the next job for it. A fault
/// that lasts is reported by the next checked call.
inline void dismiss(cudaError_t status) {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

inline void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  dismiss(status);
  throw BackendError(std::string("CUDA failed while ") + action + ": " + cudaGetErrorString(status));
}

struct Launch {
  int blocks;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

template <class... Parameters>
void launch(void (*kernel)(Parameters...), const Launch& shape, const std::type_identity_t<Parameters>&... arguments) {
#ifdef __CUDACC__
  kernel<<<shape.blocks, kBlock, shape.shared_bytes, shape.stream>>>(arguments...);
#else
  cuda_host::launch(kernel, {shape.blocks, kBlock, shape.shared_bytes}, shape.stream, arguments...);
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

__device__ inline int lane() { return static_cast<int>(threadIdx.x % kWarp); }
__device__ inline int grid_thread() { return static_cast<int>(blockIdx.x * kBlock + threadIdx.x); }
__device__ inline int grid_threads() { return static_cast<int>(gridDim.x * kBlock); }
__device__ inline int grid_warp() { return grid_thread() / kWarp; }
__device__ inline int grid_warps() { return grid_threads() / kWarp; }

}  // namespace gantry::kernels::gpu
