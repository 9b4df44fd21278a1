#pragma once

#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/discard_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/sort.h>
#include <thrust/system/system_error.h>

#include <span>

#include "kernels/cuda/simulate_kernels.cuh"

namespace gantry::kernels::gpu {

/// The shared memory that every supported GPU gives a block.
inline constexpr std::size_t kSharedBytes = std::size_t{48} << 10;

/// A project on the device.
struct DeviceProject {
  ProjectView project;
  Blob tables;  ///< Empty when they are too large to share.
  PoolView pool;
};

/// Where a chunk of simulations delivers on the host; null for what is not wanted.
struct Delivery {
  SampleView samples;
  std::int64_t* makespan_sums;
  std::int64_t* npv_sums;
};

struct Widen {
  template <class T>
  GANTRY_SHARED std::int64_t operator()(T value) const {
    return value;
  }
};

struct RowOf {
  int width;
  GANTRY_SHARED int operator()(int index) const { return index / width; }
};

/// A stream with its own buffers. While one queue computes, another transfers.
class Queue {
 public:
  Queue() {
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    stream_.reset(stream);
    for (Event* owner : {&began_, &ended_}) {
      cudaEvent_t event = nullptr;
      check(cudaEventCreate(&event), "creating an event");
      owner->reset(event);
    }
  }

  [[nodiscard]] cudaStream_t stream() const { return stream_.get(); }
  [[nodiscard]] double kernel_seconds() const { return kernel_seconds_; }

  /// A launch with a thread for each of `count` items.
  [[nodiscard]] Launch over(std::size_t count, std::size_t shared_bytes = 0) const {
    return {static_cast<int>((count + kBlock - 1) / kBlock), kBlock, shared_bytes, stream()};
  }

  static std::ptrdiff_t profile_cells(const ProjectView& project) {
    const bool periods = PeriodProfile<WarpLanes>::suits(project);
    return project.activities + 1 +
           (periods ? PeriodProfile<WarpLanes>::cells(project) : SegmentProfile<WarpLanes>::cells(project));
  }
  static std::ptrdiff_t workspace_cells(const ProjectView& project) {
    return std::max(Workspace::cells(project), profile_cells(project));
  }

  void decode(const DeviceProject& device, const WeatherView& weather, const Recipe& recipe, std::span<const Job> jobs,
              int first, Score* scores) {
    const ProjectView& project = device.project;
    const std::size_t count = jobs.size();
    const JobChunk chunk{device.pool,
                         jobs_.upload(jobs.data(), count, stream()),
                         scores_.device(count),
                         first,
                         static_cast<int>(count),
                         memory_.at_least(count * workspace_cells(project)),
                         workspace_cells(project),
                         balances_.at_least(count * project.nonrenewables + 1)};
    mark(began_);
    launch(sample_kernel, over(count), project, weather, recipe, chunk);
    if (recipe.scheme == Scheme::serial) run_serial_sgs(device, recipe, chunk);
    if (recipe.turn) turn(project.activities, chunk);
    mark(ended_);
    scores_.download(scores, count, stream());
  }

  void simulate(const DeviceProject& device, const WeatherView& weather, const Trial& trial,
                std::span<const Policy> policies, int first_scenario, int scenarios, int most_threads,
                const Delivery& delivery) {
    const ProjectView& project = device.project;
    const int count = static_cast<int>(policies.size());
    const std::size_t samples = policies.size() * scenarios;
    const std::size_t times = trial.keep_times ? samples * project.activities : 0;
    const int width = std::min(kBlock, ceil_div(scenarios, kWarp) * kWarp);
    const int blocks = std::clamp(most_threads / width, 1, count * ceil_div(scenarios, width));
    const TrialChunk chunk{
        device.pool,
        policies_.upload(policies.data(), policies.size(), stream()),
        count,
        first_scenario,
        scenarios,
        activities_.at_least(policies.size() * project.activities),
        memory_.at_least(Site::rows(project) * blocks * width),
        {makespans_.device(samples), trial.npv ? npvs_.device(samples) : nullptr,
         times > 0 ? starts_.device(times) : nullptr, times > 0 ? finishes_.device(times) : nullptr}};
    mark(began_);
    if (trial.priority) launch(positions_kernel, over(policies.size() * project.activities), chunk, project.activities);
    launch(trial.priority ? simulate_kernel<true> : simulate_kernel<false>,
           {blocks, width, device.tables.words * sizeof(int), stream()}, project, device.tables, weather, trial, chunk);
    sum_rows(chunk.samples.makespans, chunk, makespan_sums_);
    if (trial.npv) sum_rows(chunk.samples.npvs, chunk, npv_sums_);
    mark(ended_);

    makespan_sums_.download(delivery.makespan_sums, count, stream());
    if (trial.npv) npv_sums_.download(delivery.npv_sums, count, stream());
    if (trial.keep_samples) makespans_.download(delivery.samples.makespans, samples, stream());
    if (trial.keep_samples && trial.npv) npvs_.download(delivery.samples.npvs, samples, stream());
    if (times > 0) {
      starts_.download(delivery.samples.starts, times, stream());
      finishes_.download(delivery.samples.finishes, times, stream());
    }
  }

  /// Waits for the queued work, and hands its results to the host.
  void drain() {
    check(cudaStreamSynchronize(stream()), "running a batch");
    if (!std::exchange(timed_, false)) return;
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, began_.get(), ended_.get()), "timing a batch");
    kernel_seconds_ += milliseconds / 1000;
    scores_.deliver(), makespan_sums_.deliver(), npv_sums_.deliver();
    makespans_.deliver(), npvs_.deliver(), starts_.deliver(), finishes_.deliver();
  }

 private:
  struct Destroy {
    void operator()(cudaStream_t stream) const { check_later(cudaStreamDestroy(stream)); }
    void operator()(cudaEvent_t event) const { check_later(cudaEventDestroy(event)); }
  };
  using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, Destroy>;

  void mark(const Event& event) {
    check(cudaEventRecord(event.get(), stream()), "timing a batch");
    timed_ = true;
  }

  template <class Call>
  void with_thrust(const Call& call) {
    try {
      call(on_stream(thrust_memory_, stream()));
    } catch (const thrust::system_error& error) {
      throw BackendError(std::string("CUDA failed in Thrust: ") + error.what());
    }
  }

  void run_serial_sgs(const DeviceProject& device, const Recipe& recipe, const JobChunk& chunk) const {
    const ProjectView& project = device.project;
    const auto periods = project.multi_mode ? decode_kernel<PeriodProfile, true> : decode_kernel<PeriodProfile, false>;
    const auto segments =
        project.multi_mode ? decode_kernel<SegmentProfile, true> : decode_kernel<SegmentProfile, false>;
    const auto bytes = [&](std::ptrdiff_t cells) {
      return (device.tables.words + cells * kBlock / kWarp) * sizeof(int);
    };
    const std::ptrdiff_t shared_cells = bytes(profile_cells(project)) <= kSharedBytes ? profile_cells(project) : 0;
    launch(PeriodProfile<WarpLanes>::suits(project) ? periods : segments,
           over(static_cast<std::size_t>(chunk.count) * kWarp, bytes(shared_cells)), project, device.tables, recipe,
           chunk, static_cast<int>(shared_cells));
  }

  void turn(int activities, const JobChunk& chunk) {
    const std::size_t entries = static_cast<std::size_t>(chunk.count) * activities;
    std::uint64_t* keys = keys_.at_least(entries);
    int* values = activities_.at_least(entries);
    launch(turn_keys_kernel, over(entries), chunk, activities, keys, values);
    with_thrust([&](const auto& policy) { thrust::stable_sort_by_key(policy, keys, keys + entries, values); });
    launch(store_lists_kernel, over(entries), chunk, activities, values);
  }

  template <class T>
  void sum_rows(const T* samples, const TrialChunk& chunk, Staged<std::int64_t>& sums) {
    const auto rows = thrust::make_transform_iterator(thrust::make_counting_iterator(0), RowOf{chunk.scenarios});
    with_thrust([&](const auto& policy) {
      thrust::reduce_by_key(policy, rows, rows + chunk.policy_count * chunk.scenarios,
                            thrust::make_transform_iterator(samples, Widen{}), thrust::make_discard_iterator(),
                            sums.device(chunk.policy_count));
    });
  }

  std::unique_ptr<std::remove_pointer_t<cudaStream_t>, Destroy> stream_;
  Event began_, ended_;
  bool timed_ = false;
  double kernel_seconds_ = 0;

  ThrustMemory thrust_memory_;
  Buffer<int> memory_, activities_;
  Buffer<std::int64_t> balances_;
  Buffer<std::uint64_t> keys_;
  Staged<Job> jobs_;
  Staged<Score> scores_;
  Staged<Policy> policies_;
  Staged<int> makespans_, starts_, finishes_;
  Staged<std::int64_t> npvs_, makespan_sums_, npv_sums_;
};

}  // namespace gantry::kernels::gpu
