#pragma once

#include <mutex>
#include <vector>

#include "kernels/common/project_view.hpp"
#include "kernels/cuda/memory.cuh"

namespace gantry::kernels::gpu {

/// A stream on one device, with the buffers that an evaluator works in.
class DeviceContext {
  // These come first, so that the stream outlives the buffers.
  struct Destroy {
    void operator()(cudaStream_t stream) const { dismiss(cudaStreamDestroy(stream)); }
    void operator()(cudaEvent_t event) const { dismiss(cudaEventDestroy(event)); }
  };
  int device_;
  std::unique_ptr<std::remove_pointer_t<cudaStream_t>, Destroy> stream_;

 public:
  explicit DeviceContext(int device) : device_(device), stream_(new_stream()) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
    multiprocessors_ = properties.multiProcessorCount;
    shared_bytes_ = properties.sharedMemPerMultiprocessor;

    for (Event* owner : {&began_, &ended_}) {
      cudaEvent_t event = nullptr;
      check(cudaEventCreate(&event), "creating an event");
      owner->reset(event);
    }
  }

  [[nodiscard]] int device() const { return device_; }
  [[nodiscard]] cudaStream_t stream() const { return stream_.get(); }

  /// The current device belongs to the thread, which may serve other evaluators in between.
  void select() const { check(cudaSetDevice(device_), "selecting the device"); }

  /// Sets the kernels' working memory to a share of what is free, since a batch has a few such buffers and other
  /// jobs may be in flight. Only a job that needs its share allocates it.
  void measure_memory() {
    constexpr std::size_t kShares = 6;
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "measuring free memory");
    scratch_bytes_ = free / kShares;
  }

  /// How many items of this size fit in the working memory; at least one.
  [[nodiscard]] std::size_t room_for(std::size_t bytes_each) const {
    return std::max<std::size_t>(1, scratch_bytes_ / std::max<std::size_t>(1, bytes_each));
  }

  /// The shared memory that a block may take if this many are to fit on a multiprocessor.
  [[nodiscard]] std::size_t shared_bytes_for(int blocks) const {
    constexpr std::size_t kSystemBytes = 1024;
    constexpr std::size_t kMostBytes = std::size_t{48} << 10;
    return std::min(kMostBytes, shared_bytes_ / blocks - kSystemBytes);
  }

  /// The blocks of a kernel that the device runs at once, if each takes this much shared and working memory.
  template <class Kernel>
  [[nodiscard]] int resident_blocks(Kernel kernel, std::size_t shared_bytes, std::size_t scratch_bytes) const {
    int blocks = 0;
    check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel, kBlock, shared_bytes), "sizing a launch");
    return static_cast<int>(std::min<std::size_t>(std::max(1, blocks) * multiprocessors_, room_for(scratch_bytes)));
  }

  /// The most passes over a project in one launch: about a tenth of a second's worth, since a display's watchdog
  /// ends a launch after two. It is never less than `resident`, for fewer would take just as long.
  [[nodiscard]] int passes_in_a_launch(const ProjectView& project, int resident) const {
    return passes_in_a_launch(project.steps(), resident);
  }
  [[nodiscard]] int passes_in_a_launch(double steps, int resident) const {
    constexpr double kStepsEach = 1 << 22;
    constexpr double kMostPasses = 1e8;
    return std::max(resident, static_cast<int>(std::min(multiprocessors_ * kStepsEach / steps, kMostPasses)));
  }

  void start_clock() const { check(cudaEventRecord(began_.get(), stream()), "timing a batch"); }
  void stop_clock() const { check(cudaEventRecord(ended_.get(), stream()), "timing a batch"); }
  void wait() const { check(cudaStreamSynchronize(stream()), "running a batch"); }

  /// Between the two calls to the clock, once the stream is idle.
  [[nodiscard]] double clock_seconds() const {
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, began_.get(), ended_.get()), "timing a batch");
    return milliseconds / 1000.0;
  }

  [[nodiscard]] std::size_t bytes_held() const {
    return tables.capacity() + requests.capacity() + answers.capacity() + pool.capacity() + samplers.capacity() +
           decoders.capacity() + balances.capacity() + policies.capacity() + scenarios.capacity() + program.capacity() +
           tiles.capacity() + counts.capacity() + samples.capacity() + keys.capacity();
  }

  Transfer tables{stream()}, program{stream()}, requests{stream()}, answers{stream()};
  DeviceBuffer pool{stream()}, samplers{stream()}, decoders{stream()}, balances{stream()}, policies{stream()},
      scenarios{stream()};
  DeviceBuffer tiles{stream()}, counts{stream()}, samples{stream()}, keys{stream()};

 private:
  [[nodiscard]] cudaStream_t new_stream() const {
    select();
    // A batch may have more waiting threads than there are cores. It is only a hint, so a refusal does no harm.
    dismiss(cudaSetDeviceFlags(cudaDeviceScheduleYield));
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    return stream;
  }

  using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, Destroy>;

  int multiprocessors_ = 0;
  std::size_t shared_bytes_ = 0;
  std::size_t scratch_bytes_ = 0;
  Event began_, ended_;
};

/// Contexts that no evaluator is using. Allocating costs more than a small job, and freeing stalls every other job
/// on the device, so each job takes over the buffers of an earlier one. Safe to use from several threads.
class ContextCache {
 public:
  static ContextCache& instance() {
    // Never destroyed: after `main` the CUDA runtime may be gone, and the driver frees all that the process held.
    static auto* const cache = new ContextCache;
    return *cache;
  }

  std::unique_ptr<DeviceContext> take(int device) {
    const std::scoped_lock lock(mutex_);
    // The one put back last, since the jobs of a study are alike, and so its buffers have the right sizes.
    const auto found = std::find_if(idle_.rbegin(), idle_.rend(), [&](auto& idle) { return idle->device() == device; });
    if (found == idle_.rend()) return std::make_unique<DeviceContext>(device);
    std::unique_ptr<DeviceContext> context = std::move(*found);
    idle_.erase(std::next(found).base());
    return context;
  }

  /// Its stream must be idle.
  void put_back(std::unique_ptr<DeviceContext> context) {
    // A large job is long enough to repay its own allocations.
    if (context->bytes_held() > kMostBytesKept) return;
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(context));
  }

 private:
  static constexpr std::size_t kMostBytesKept = std::size_t{128} << 20;

  std::mutex mutex_;
  std::vector<std::unique_ptr<DeviceContext>> idle_;
};

}  // namespace gantry::kernels::gpu
