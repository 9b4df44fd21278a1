#include <array>
#include <deque>

#include "kernels/cuda/queue.cuh"
#include "kernels/host_evaluator.hpp"

namespace gantry::kernels {
namespace gpu {
namespace {

constexpr int kOldestArchitecture = 75;
/// Tables beyond this would leave too few blocks on a multiprocessor.
constexpr std::size_t kSharedTableBytes = std::size_t{16} << 10;
/// Batches are halved between the queues only when each half still fills a device.
constexpr std::size_t kJobsWorthHalving = 4096;
constexpr std::size_t kSamplesWorthHalving = std::size_t{1} << 18;
/// Keeps a launch short enough for a display's watchdog, and its indices within `int`.
constexpr std::size_t kMostChunkBytes = std::size_t{1} << 30;

/// Consecutive slots on the host, with their twin on the device.
struct Parcel {
  std::vector<int> lists, finishes;
  std::vector<std::uint8_t> choices;
  Staged<int> device_slots, device_lists, device_finishes;
  Staged<std::uint8_t> device_choices;

  PoolView cleared(std::size_t slots, int stride) {
    lists.assign(slots * stride, 0), finishes.assign(slots * stride, 0), choices.assign(slots * stride, 0);
    return {lists.data(), choices.data(), finishes.data(), stride};
  }
};

class CudaEvaluator final : public Evaluator {
 public:
  CudaEvaluator(const ProjectView& project, const WeatherView& weather, int device)
      : device_index_(device), device_{project, {}, {}}, weather_(weather) {
    const Blob tables = project_tables_.adopt(device_.project, stream());
    if (tables.words * sizeof(int) <= kSharedTableBytes) device_.tables = tables;
    weather_tables_.adopt(weather_, stream());
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
    resident_threads_ = properties.multiProcessorCount * properties.maxThreadsPerMultiProcessor;
  }

  void reserve(int slots) override {
    select();
    const int stride = PoolView::stride_for(device_.project.activities);
    const std::size_t size = static_cast<std::size_t>(slots) * stride;
    device_.pool = {lists_.zeroed(size, stream()), choices_.zeroed(size, stream()), finishes_.zeroed(size, stream()),
                    stride};
    drain();
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "measuring free memory");
    // Each queue holds working memory and results, and Thrust needs room beside them.
    chunk_bytes_ = std::min(kMostChunkBytes, free / 8);
  }

  void write(std::span<const int> slots, std::span<const Individual> individuals) override {
    if (slots.empty()) return;
    select();
    const PoolView host = parcel_.cleared(slots.size(), device_.pool.stride);
    for (int index = 0; index < std::ssize(slots); ++index) store_individual(individuals[index], host[index]);
    const std::size_t size = parcel_.lists.size();
    move_slots(slots,
               {parcel_.device_lists.upload(host.lists, size, stream()),
                parcel_.device_choices.upload(host.choices, size, stream()), parcel_.device_finishes.device(size),
                host.stride},
               true);
    drain();
  }

  std::vector<Individual> read(std::span<const int> slots) override {
    if (slots.empty()) return {};
    select();
    const PoolView host = parcel_.cleared(slots.size(), device_.pool.stride);
    const std::size_t size = parcel_.lists.size();
    move_slots(slots,
               {parcel_.device_lists.device(size), parcel_.device_choices.device(size),
                parcel_.device_finishes.device(size), host.stride},
               false);
    parcel_.device_lists.download(host.lists, size, stream());
    parcel_.device_choices.download(host.choices, size, stream());
    parcel_.device_finishes.download(host.finishes, size, stream());
    drain();
    parcel_.device_lists.deliver(), parcel_.device_choices.deliver(), parcel_.device_finishes.deliver();
    std::vector<Individual> individuals;
    individuals.reserve(slots.size());
    for (int index = 0; index < std::ssize(slots); ++index) {
      individuals.push_back(load_individual(host[index], device_.project.activities));
    }
    return individuals;
  }

  void decode(const Recipe& host_recipe, std::span<const Job> jobs, std::span<Score> scores,
              const std::function<void()>& meanwhile) override {
    select();
    Recipe recipe = host_recipe;
    recipe_tables_.adopt(recipe, stream());
    DeviceProject device = device_;
    if (recipe.backward) device.project = device.project.mirrored();
    // The sort holds a key and a value for each activity, twice.
    const std::size_t bytes = Queue::workspace_cells(device.project) * sizeof(int) + device.project.activities * 24UL;
    const std::size_t step = chunk_size(jobs.size(), bytes, jobs.size() >= kJobsWorthHalving);
    for (std::size_t first = 0; first < jobs.size(); first += step) {
      next_queue().decode(device, weather_, recipe, jobs.subspan(first, std::min(step, jobs.size() - first)),
                          static_cast<int>(first), &scores[first]);
    }
    if (meanwhile) meanwhile();
    drain();
  }

  void simulate(const Trial& trial, std::span<const Policy> policies, Outcome& outcome) override {
    select();
    const std::size_t activities = device_.project.activities;
    const SampleView host = size_samples(trial, policies.size(), static_cast<int>(activities), outcome);
    const std::size_t sample_bytes = 12 + (trial.keep_times ? 8 * activities : 0);
    const bool halve = policies.size() * trial.scenarios >= kSamplesWorthHalving;
    // A chunk is several whole policies or a run of one policy's scenarios: either way its samples are contiguous.
    const std::size_t scenario_step = chunk_size(trial.scenarios, sample_bytes, halve && policies.size() == 1);
    const std::size_t runs = (trial.scenarios + scenario_step - 1) / scenario_step;
    const std::size_t policy_step =
        runs > 1 ? 1 : chunk_size(policies.size(), trial.scenarios * sample_bytes + 4 * activities, halve);
    const auto threads = static_cast<int>(chunk_size(resident_threads_, Site::rows(device_.project) * 4, false));

    std::vector<std::int64_t> makespan_sums(runs * policies.size());
    std::vector<std::int64_t> npv_sums(makespan_sums.size());
    for (std::size_t first = 0; first < policies.size(); first += policy_step) {
      for (std::size_t run = 0; run < runs; ++run) {
        const std::size_t sample = first * trial.scenarios + run * scenario_step;
        const auto from = [](auto* values, std::size_t offset) {
          return values == nullptr ? nullptr : values + offset;
        };
        const Delivery delivery{{host.makespans + sample, from(host.npvs, sample),
                                 from(host.starts, sample * activities), from(host.finishes, sample * activities)},
                                &makespan_sums[run * policies.size() + first],
                                &npv_sums[run * policies.size() + first]};
        next_queue().simulate(device_, weather_for(trial, weather_), trial,
                              policies.subspan(first, std::min(policy_step, policies.size() - first)),
                              static_cast<int>(run * scenario_step),
                              static_cast<int>(std::min(scenario_step, trial.scenarios - run * scenario_step)), threads,
                              delivery);
      }
    }
    drain();
    outcome.makespan_sums.assign(policies.size(), 0);
    outcome.npv_sums.assign(policies.size(), 0);
    for (std::size_t index = 0; index < makespan_sums.size(); ++index) {
      outcome.makespan_sums[index % policies.size()] += makespan_sums[index];
      outcome.npv_sums[index % policies.size()] += npv_sums[index];
    }
  }

  [[nodiscard]] double kernel_seconds() const override {
    return queues_[0].kernel_seconds() + queues_[1].kernel_seconds();
  }

 private:
  /// The current device belongs to the thread, which may serve other evaluators in between.
  void select() const { check(cudaSetDevice(device_index_), "selecting the device"); }
  [[nodiscard]] cudaStream_t stream() const { return queues_[0].stream(); }

  [[nodiscard]] std::size_t chunk_size(std::size_t count, std::size_t bytes_each, bool halve) const {
    return std::max<std::size_t>(1, std::min(halve ? (count + 1) / 2 : count, chunk_bytes_ / bytes_each));
  }

  Queue& next_queue() {
    Queue& queue = queues_[turn_++ % queues_.size()];
    queue.drain();
    return queue;
  }

  void drain() {
    for (Queue& queue : queues_) queue.drain();
    turn_ = 0;
  }

  void move_slots(std::span<const int> slots, const PoolView& parcel, bool into_pool) {
    launch(move_slots_kernel, queues_[0].over(slots.size() * parcel.stride), device_.pool,
           parcel_.device_slots.upload(slots.data(), slots.size(), stream()), parcel, static_cast<int>(slots.size()),
           into_pool);
  }

  int device_index_;
  DeviceProject device_;
  WeatherView weather_;
  std::size_t resident_threads_ = 0;
  std::size_t chunk_bytes_ = 0;
  std::size_t turn_ = 0;
  std::array<Queue, 2> queues_;
  TableBuffer project_tables_, weather_tables_, recipe_tables_;
  Buffer<int> lists_, finishes_;
  Buffer<std::uint8_t> choices_;
  Parcel parcel_;
};

}  // namespace
}  // namespace gpu

std::unique_ptr<Evaluator> make_cuda_evaluator(const ProjectView& project, const WeatherView& weather, int device) {
  gpu::check(cudaSetDevice(device), "selecting the device");
  return std::make_unique<gpu::CudaEvaluator>(project, weather, device);
}

CudaDevices cuda_devices() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess || count == 0) {
    gpu::check_later(status);
    return {{}, std::string("no NVIDIA GPU with a working driver was found (") + cudaGetErrorString(status) + ")"};
  }
  CudaDevices devices;
  bool usable = false;
  for (int device = 0; device < count; ++device) {
    cudaDeviceProp properties{};
    gpu::check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
    const int architecture = properties.major * 10 + properties.minor;
    usable = usable || architecture >= gpu::kOldestArchitecture;
    devices.names.push_back(std::string(properties.name) + ", sm_" + std::to_string(architecture));
  }
  return usable ? devices : CudaDevices{{}, "the GPU is older than sm_75: " + devices.names.front()};
}

}  // namespace gantry::kernels
