#pragma once

#include "kernels/cuda/simulate/policies.cuh"

namespace gantry::kernels::gpu {

/// Some policies of a trial, and where their results go.
struct PolicyRange {
  PoolView pool;
  const Policy* policies;
  int count;
  PolicyTables tables;
  std::int64_t* makespan_sums;  ///< [policy]
  std::int64_t* npv_sums;
  std::int64_t* lateness_sums;
  SampleView samples;  ///< Each array is null unless the trial keeps it.

  __device__ void clear_sums(int policy) const { makespan_sums[policy] = npv_sums[policy] = lateness_sums[policy] = 0; }
};

/// The rows that each thread has in its block's memory.
struct RunLayout {
  int shared_running;  ///< Rows of the running stack in shared memory, which come first.
  int cells;           ///< The policy's rows.
  bool shared_cells;   ///< Whether they follow in shared memory.
  int times;
  int running;
  Running* global;  ///< For each block: the running stack, the cells and the times.

  static constexpr int kCellsInARunning = sizeof(Running) / sizeof(int);

  [[nodiscard]] std::size_t shared_bytes() const {
    return (shared_running * sizeof(Running) + (shared_cells ? cells : 0) * sizeof(int)) * kBlock;
  }
  /// For each block, in units of `Running`.
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t global_size() const {
    return std::ptrdiff_t{running + ceil_div(cells + times, kCellsInARunning)} * kBlock;
  }
};

/// A warp for each policy.
__global__ void __launch_bounds__(kBlock) policy_tables_kernel(const ProjectView project, const PolicyRange range) {
  const int policy = grid_warp();
  if (policy >= range.count) return;
  fill_tables(project, range.pool[range.policies[policy].slot], range.tables.of(policy));
  if (lane() == 0) range.clear_sums(policy);
}

__device__ inline void add_to(std::int64_t& sum, std::int64_t value) {
  atomicAdd(reinterpret_cast<unsigned long long*>(&sum), static_cast<unsigned long long>(value));
}

/// `start` and `finish` are read only if the trial needs them.
__device__ inline void record(const ProjectView& project, const WeatherView& weather, const Trial& trial,
                              const PolicyRange& range, int sample, int makespan, Strided<int> start,
                              Strided<int> finish) {
  const int policy = sample / trial.scenarios;
  add_to(range.makespan_sums[policy], makespan);
  if (range.samples.makespans != nullptr) range.samples.makespans[sample] = makespan;
  if (trial.npv) {
    const std::uint8_t* const choice = range.pool[range.policies[policy].slot].choice;
    const std::int64_t npv = net_present_value(project, weather, choice, start, finish, makespan);
    add_to(range.npv_sums[policy], npv);
    if (range.samples.npvs != nullptr) range.samples.npvs[sample] = npv;
  }
  if (range.samples.times != nullptr) range.samples.record_times(project, sample, start, finish, makespan);
}

/// A thread for each of the samples from `first` until before `end`; a sample is one policy in one scenario. Threads
/// loop over the work, so memory grows with the size of the device and not with the number of scenarios.
template <class Runner>
__global__ void __launch_bounds__(kBlock, 5)
    simulate_kernel(const ProjectView project, const WeatherView weather, const Trial trial, const PolicyRange range,
                    const RunLayout layout, const int first, const int end) {
  Running* const shared = reinterpret_cast<Running*>(shared_memory());
  Running* const global = layout.global + blockIdx.x * layout.global_size();
  auto* const global_cells = reinterpret_cast<std::uint32_t*>(global + layout.running * kBlock) + threadIdx.x;
  auto* const shared_cells = reinterpret_cast<std::uint32_t*>(shared + layout.shared_running * kBlock) + threadIdx.x;
  int* const times = layout.times == 0 ? nullptr : reinterpret_cast<int*>(global_cells + layout.cells * kBlock);
  for (int warp_first = first + grid_warp() * kWarp; warp_first < end; warp_first += grid_threads()) {
    // Spare lanes repeat the last sample, because a policy's lanes vote.
    const int sample = smaller(warp_first + lane(), end - 1);
    const int index = sample / trial.scenarios;
    const Policy policy = range.policies[index];
    PlainRun state{project,
                   weather,
                   Scenario(trial, policy.first_scenario + sample % trial.scenarios, policy.start_day),
                   range.tables.of(index),
                   RunningStack({shared + threadIdx.x}, layout.shared_running, {global + threadIdx.x}),
                   {layout.shared_cells ? shared_cells : global_cells},
                   {times}};
    const int makespan = Runner::run(state);
    if (warp_first + lane() >= end) continue;
    const int finishes = times == nullptr ? 0 : project.activities * kBlock;
    record(project, weather, trial, range, sample, makespan, {times, kBlock}, {times + finishes, kBlock});
  }
}

}  // namespace gantry::kernels::gpu
