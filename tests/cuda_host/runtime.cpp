#include <chrono>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "tests/cuda_host/emulation.hpp"

/// Copies to the host land only when the stream is synchronised, so reading one early gives a wrong result.
struct EmulatedStream {
  std::vector<std::pair<void*, std::vector<char>>> downloads;
};

struct EmulatedEvent {
  std::chrono::steady_clock::time_point time;
};

cuda_host::Device& cuda_host::device() {
  thread_local Device state = [] {
    Device initial;
    if (const char* setting = std::getenv("CUDA_HOST_FAULT")) {
      const std::string fault = setting;
      initial.failing_launch = std::stoll(fault.substr(fault.find(':') + 1));
      if (fault.starts_with("memory")) initial.failure = cudaErrorMemoryAllocation;
    }
    return initial;
  }();
  return state;
}

// NOLINTBEGIN(readability-identifier-naming)
const char* cudaGetErrorString(cudaError_t status) {
  return status == cudaErrorMemoryAllocation ? "out of memory" : "unspecified launch failure";
}

cudaError_t cudaGetLastError() {
  const cuda_host::Device& device = cuda_host::device();
  return device.failing_launch >= 0 && device.launches >= device.failing_launch ? device.failure : cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  *properties = {"host emulation", 8, 0, 2, 128};
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) { return device == 0 ? cudaSuccess : cudaErrorInvalidValue; }

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *free = *total = cuda_host::device().free_bytes;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  if (bytes > std::size_t{1} << 30) return cudaErrorMemoryAllocation;
  return cudaMallocHost(memory, bytes);
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  *memory = std::memset(::operator new(bytes), 0xA5, bytes);
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) { return cudaFreeHost(memory); }

cudaError_t cudaFreeHost(void* memory) {
  ::operator delete(memory);
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t /*stream*/) {
  std::memset(memory, value, bytes);
  return cudaGetLastError();
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
  const auto* first = static_cast<const char*>(from);
  if (kind == cudaMemcpyHostToDevice) {
    std::memcpy(to, from, bytes);
  } else {
    stream->downloads.emplace_back(to, std::vector<char>(first, first + bytes));
  }
  return cudaGetLastError();
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  *stream = new EmulatedStream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  for (const auto& [to, bytes] : stream->downloads) std::memcpy(to, bytes.data(), bytes.size());
  stream->downloads.clear();
  return cudaGetLastError();
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaEventCreate(cudaEvent_t* event) {
  *event = new EmulatedEvent;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t /*stream*/) {
  event->time = std::chrono::steady_clock::now();
  return cudaSuccess;
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t from, cudaEvent_t to) {
  *milliseconds = std::chrono::duration<float, std::milli>(to->time - from->time).count();
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}
// NOLINTEND(readability-identifier-naming)
