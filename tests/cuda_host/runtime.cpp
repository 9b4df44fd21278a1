// Devices, memory, streams and errors, by the rules in the CUDA runtime's documentation.

#include <sys/mman.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <set>
#include <sstream>
#include <utility>

#include "tests/cuda_host/emulation.hpp"

struct EmulatedStream {
  std::vector<std::function<void()>> queued;
};

struct EmulatedEvent {
  std::chrono::steady_clock::time_point time;
};

namespace cuda_host {
namespace {

constexpr int kPinned = -1;

struct Allocation {
  std::size_t bytes;
  int device;
};

struct Runtime {
  std::recursive_mutex mutex;
  std::map<std::uintptr_t, Allocation> allocations;
  std::set<cudaStream_t> streams;
};

/// Never destroyed, since pooled buffers are freed as the program ends.
Runtime& runtime() {
  static auto* const state = new Runtime;
  return *state;
}

thread_local int current_device = 0;
thread_local cudaError_t last_error = cudaSuccess;

bool is_broken() { return machine().failing_launch >= 0 && machine().launches >= machine().failing_launch; }

/// Any call's error is also kept as the thread's last one. A fault in a kernel fails every later call.
cudaError_t report(cudaError_t status = cudaSuccess) {
  const std::scoped_lock lock(runtime().mutex);
  if (is_broken()) status = cudaErrorLaunchFailure;
  if (status != cudaSuccess) last_error = status;
  return status;
}

bool lies_on(int device, const void* memory, std::size_t bytes) {
  const std::scoped_lock lock(runtime().mutex);
  const auto address = reinterpret_cast<std::uintptr_t>(memory);
  auto found = runtime().allocations.upper_bound(address);
  if (found == runtime().allocations.begin()) return false;
  --found;
  return found->second.device == device && address + bytes <= found->first + found->second.bytes;
}

void queue(cudaStream_t stream, std::function<void()> work) {
  const std::scoped_lock lock(runtime().mutex);
  stream->queued.push_back(std::move(work));
}

void drain(cudaStream_t stream) {
  for (const auto& work : std::exchange(stream->queued, {})) {
    if (!is_broken()) work();
  }
}

cudaError_t allocate(void** memory, std::size_t bytes, int device) {
  const std::scoped_lock lock(runtime().mutex);
  const bool refused = ++machine().allocations == machine().failing_allocation || bytes > std::size_t{1} << 30;
  if (refused || is_broken()) return report(cudaErrorMemoryAllocation);
  *memory = std::memset(::operator new(bytes), 0xA5, bytes);
  runtime().allocations[reinterpret_cast<std::uintptr_t>(*memory)] = {bytes, device};
  return cudaSuccess;
}

}  // namespace

Machine& machine() {
  static auto* const state = [] {
    auto* initial = new Machine;
    if (const char* setting = std::getenv("CUDA_HOST_FAULT")) {
      const std::string fault = setting;
      (fault.starts_with("memory") ? initial->failing_allocation : initial->failing_launch) =
          std::stoll(fault.substr(fault.find(':') + 1));
    }
    if (const char* setting = std::getenv("CUDA_HOST_DEVICES")) {
      initial->architectures.clear();
      std::istringstream list(setting);
      for (std::string item; std::getline(list, item, ',');) initial->architectures.push_back(std::stoi(item));
    }
    return initial;
  }();
  return *state;
}

void require_no_host_pointer(std::span<const std::byte> argument) {
#ifdef __SANITIZE_ADDRESS__
  // This sanitizer maps so much of the address space that two numbers side by side often lie in it.
  return;
#endif
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  for (std::size_t offset = 0; offset + sizeof(void*) <= argument.size(); offset += sizeof(void*)) {
    char* address = nullptr;
    std::memcpy(&address, &argument[offset], sizeof address);
    const auto number = reinterpret_cast<std::uintptr_t>(address);
    // Two small numbers side by side could pass for an address in ThreadSanitizer's low tables.
    if (number < std::uintptr_t{1} << 46 || lies_on(current_device, address, 0)) continue;
    if (msync(reinterpret_cast<void*>(number / page * page), 1, MS_ASYNC) == 0) {
      fail("a kernel was given a pointer that is not into its device's memory");
    }
  }
}

void queue_grid(const Grid& grid, cudaStream_t stream, std::function<void()> kernel) {
  const std::scoped_lock lock(runtime().mutex);
  ++machine().launches;
  if (!machine().instant) queue(stream, [grid, kernel = std::move(kernel)] { run_grid(grid, kernel); });
}

}  // namespace cuda_host

using cuda_host::machine;
using cuda_host::report;
using cuda_host::runtime;

// NOLINTBEGIN(readability-identifier-naming)
const char* cudaGetErrorString(cudaError_t status) {
  if (status == cudaErrorInvalidDevice) return "invalid device ordinal";
  return status == cudaErrorMemoryAllocation ? "out of memory" : "unspecified launch failure";
}

cudaError_t cudaGetLastError() {
  report();
  return std::exchange(cuda_host::last_error, cudaSuccess);
}

cudaError_t cudaGetDeviceCount(int* count) {
  *count = static_cast<int>(machine().architectures.size());
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  const int architecture = machine().architectures.at(device);
  *properties = {"host emulation", architecture / 10, architecture % 10, 2, std::size_t{100} << 10};
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= std::ssize(machine().architectures)) return report(cudaErrorInvalidDevice);
  cuda_host::current_device = device;
  return report();
}

cudaError_t cudaSetDeviceFlags(unsigned /*flags*/) { return report(); }

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *free = *total = machine().free_bytes;
  return report();
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  return cuda_host::allocate(memory, bytes, cuda_host::current_device);
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  return cuda_host::allocate(memory, bytes, cuda_host::kPinned);
}

cudaError_t cudaFree(void* memory) {
  const std::scoped_lock lock(runtime().mutex);
  ++machine().waits;
  // CUDA does not promise to wait here, so a kernel that is still queued meets freed memory.
  runtime().allocations.erase(reinterpret_cast<std::uintptr_t>(memory));
  ::operator delete(memory);
  return report();
}

cudaError_t cudaFreeHost(void* memory) { return cudaFree(memory); }

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream) {
  if (bytes == 0) return report();
  if (!cuda_host::lies_on(cuda_host::current_device, memory, bytes)) cuda_host::fail("clearing memory off the device");
  cuda_host::queue(stream, [=] { std::memset(memory, value, bytes); });
  return report();
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
  const bool up = kind == cudaMemcpyHostToDevice;
  const auto* const host = static_cast<const char*>(up ? from : to);
  if (!cuda_host::lies_on(cuda_host::kPinned, host, bytes) ||
      !cuda_host::lies_on(cuda_host::current_device, up ? to : from, bytes)) {
    cuda_host::fail("a copy is not between page-locked memory and the device's");
  }
  cuda_host::queue(stream, [=, before = std::vector<char>(host, host + bytes)] {
    if (std::memcmp(before.data(), host, bytes) != 0)
      cuda_host::fail("a buffer was reused before its stream had finished");
    std::memcpy(to, from, bytes);
  });
  return report();
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  const std::scoped_lock lock(runtime().mutex);
  if (report() != cudaSuccess) return report();
  *stream = *runtime().streams.insert(new EmulatedStream).first;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const std::scoped_lock lock(runtime().mutex);
  ++machine().waits;
  cuda_host::drain(stream);
  return report();
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const std::scoped_lock lock(runtime().mutex);
  runtime().streams.erase(stream);
  delete stream;
  return report();
}

cudaError_t cudaEventCreate(cudaEvent_t* event) {
  *event = new EmulatedEvent;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  cuda_host::queue(stream, [=] { event->time = std::chrono::steady_clock::now(); });
  return report();
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t from, cudaEvent_t to) {
  *milliseconds = std::chrono::duration<float, std::milli>(to->time - from->time).count();
  return report();
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return report();
}
// NOLINTEND(readability-identifier-naming)
