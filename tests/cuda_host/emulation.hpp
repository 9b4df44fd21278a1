#pragma once

// As much of CUDA as the kernels use, on the host. Each thread of a block is a fiber that runs until it meets a
// barrier, so a missing barrier gives a wrong result. Device and shared memory are exact heap blocks, which the
// address sanitizer guards.

#include <cstddef>
#include <cstdint>
#include <functional>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,modernize-avoid-c-arrays)
#define __global__ inline
#define __device__
#define __launch_bounds__(threads, blocks)

struct dim3 {
  unsigned x = 0;
};
inline thread_local dim3 threadIdx, blockIdx, blockDim, gridDim;

void __syncthreads();
void __syncwarp();
unsigned __ballot_sync(unsigned mask, bool vote);
inline int __popc(unsigned bits) { return __builtin_popcount(bits); }

enum cudaError_t { cudaSuccess, cudaErrorMemoryAllocation, cudaErrorLaunchFailure, cudaErrorInvalidValue };
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
inline constexpr unsigned cudaStreamNonBlocking = 1;
using cudaStream_t = struct EmulatedStream*;
using cudaEvent_t = struct EmulatedEvent*;

struct cudaDeviceProp {
  const char* name;
  int major, minor, multiProcessorCount, maxThreadsPerMultiProcessor;
};

const char* cudaGetErrorString(cudaError_t status);
cudaError_t cudaGetLastError();
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total);
cudaError_t cudaMalloc(void** memory, std::size_t bytes);
cudaError_t cudaMallocHost(void** memory, std::size_t bytes);
cudaError_t cudaFree(void* memory);
cudaError_t cudaFreeHost(void* memory);
cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream);
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaEventCreate(cudaEvent_t* event);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t from, cudaEvent_t to);
cudaError_t cudaEventDestroy(cudaEvent_t event);
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,modernize-avoid-c-arrays)

namespace cuda_host {

void run_grid(int blocks, int threads, std::size_t shared_bytes, const std::function<void()>& kernel);
std::uint32_t* shared_memory();

/// The emulated device. The environment variable CUDA_HOST_FAULT, `launch:N` or `memory:N`, sets the faults too.
struct Device {
  std::size_t free_bytes = std::size_t{1} << 30;  ///< What it reports; batches are split to suit.
  std::int64_t launches = 0;
  std::int64_t failing_launch = -1;  ///< From this launch on, the device is broken.
  cudaError_t failure = cudaErrorLaunchFailure;
};
Device& device();

}  // namespace cuda_host
