#pragma once

// As much of CUDA as the kernels use, on the host.
//
// Each lane is a fiber that runs, in a shuffled order, until it meets a barrier, vote or shuffle. That alone seldom
// shows a missing barrier; in the build with ThreadSanitizer, which knows the lanes as threads, it is a reported race.
// A stream does nothing until it is waited for. Device and shared memory are exact heap blocks, which the address
// sanitizer guards.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,modernize-avoid-c-arrays)
#define __global__ inline
#define __device__
#define __launch_bounds__(...)

struct dim3 {
  unsigned x = 0;
};

inline thread_local dim3 threadIdx, blockIdx, gridDim;

namespace cuda_host {

/// Gives every lane's value to each, and returns that of lane `source`.
std::uint64_t shuffle(unsigned mask, std::uint64_t value, unsigned source);

}  // namespace cuda_host

void __syncwarp(const char* file = __builtin_FILE(), int line = __builtin_LINE());
unsigned __ballot_sync(unsigned mask, bool vote);
inline int __popc(unsigned bits) { return __builtin_popcount(bits); }

template <class T>
T __shfl_sync(unsigned mask, T value, int source) {
  return static_cast<T>(cuda_host::shuffle(mask, static_cast<std::uint64_t>(value), source));
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int bits) {
  return __shfl_sync(mask, value, static_cast<int>(threadIdx.x % 32) ^ bits);
}

template <class T>
T atomicAdd(T* sum, T value) {
  return __atomic_fetch_add(sum, value, __ATOMIC_RELAXED);
}

enum cudaError_t { cudaSuccess, cudaErrorMemoryAllocation, cudaErrorLaunchFailure, cudaErrorInvalidDevice };
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
inline constexpr unsigned cudaStreamNonBlocking = 1;
inline constexpr unsigned cudaDeviceScheduleYield = 2;

using cudaStream_t = struct EmulatedStream*;
using cudaEvent_t = struct EmulatedEvent*;

struct cudaDeviceProp {
  const char* name;
  int major, minor, multiProcessorCount;
  std::size_t sharedMemPerMultiprocessor;
};

const char* cudaGetErrorString(cudaError_t status);
cudaError_t cudaGetLastError();
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaSetDeviceFlags(unsigned flags);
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

template <class Kernel>
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, Kernel /*kernel*/, int /*threads*/,
                                                          std::size_t /*shared_bytes*/) {
  *blocks = 1;
  return cudaSuccess;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,modernize-avoid-c-arrays)

namespace cuda_host {

struct Grid {
  int blocks, threads;
  std::size_t shared_bytes;
};

/// Reports a fault of the kernels or their host code, and aborts.
[[noreturn]] void fail(const std::string& fault);

void run_grid(const Grid& grid, const std::function<void()>& kernel);
std::uint32_t* shared_memory();
void queue_grid(const Grid& grid, cudaStream_t stream, std::function<void()> kernel);

/// Fails if any word of a kernel's argument is an address in the host's memory.
void require_no_host_pointer(std::span<const std::byte> argument);

template <class T>
void inspect(T argument) {
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&argument);
  require_no_host_pointer(std::as_bytes(std::span(&argument, 1)));
#else
  static_cast<void>(argument);
#endif
}

template <class Kernel, class... Arguments>
void launch(Kernel kernel, const Grid& grid, cudaStream_t stream, const Arguments&... arguments) {
  (inspect(arguments), ...);
  queue_grid(grid, stream, [=] { kernel(arguments...); });
}

/// The emulated machine. The environment sets it too: CUDA_HOST_FAULT as `launch:N` or `memory:N`, and
/// CUDA_HOST_DEVICES as a list of architectures such as `86,61`.
struct Machine {
  std::vector<int> architectures{80};
  std::size_t free_bytes = std::size_t{1} << 30;  ///< What it reports; work is split to suit.
  std::int64_t failing_launch = -1;               ///< From this launch on, the devices are broken for good.
  std::int64_t failing_allocation = -1;           ///< This one alone fails.
  bool instant = false;  ///< Whether kernels are skipped, as on a device of endless speed that gives rubbish.
  std::int64_t launches = 0, allocations = 0;
  std::int64_t waits = 0;  ///< Calls that block the host: synchronising, and freeing.
};

Machine& machine();

}  // namespace cuda_host
