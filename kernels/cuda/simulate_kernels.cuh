#pragma once

#include "kernels/common/scenario.hpp"
#include "kernels/cuda/decode_kernels.cuh"

namespace gantry::kernels::gpu {

/// The part of a trial that one launch works on: some policies, each on a run of its scenarios.
struct TrialChunk {
  PoolView pool;
  const Policy* policies;
  int policy_count;
  int first_scenario;
  int scenarios;
  int* positions;  ///< [policy][activity] Its place in the list.
  int* memory;     ///< [row][thread of the grid], so that a warp's accesses coalesce.
  SampleView samples;
};

/// One thread's simulation. Until an activity starts, `finish` holds its random draw.
struct Site {
  const ProjectView& project;
  const WeatherView& weather;
  const Scenario& scenario;
  Slot slot;
  Strided<int> start, finish, rest;

  GANTRY_SHARED static std::ptrdiff_t rows(const ProjectView& project) {
    return std::ptrdiff_t{project.activities + 1} * (project.words + 5);
  }

  [[nodiscard]] __device__ int mode_of(int activity) const {
    return project.first_mode[activity] + slot.choice[activity];
  }

  [[nodiscard]] __device__ std::uint32_t demand(int mode, int word) const {
    return project.packed.row(mode, project.words)[word];
  }

  [[nodiscard]] __device__ bool fits(int mode, Strided<int> used) const {
    const auto* words = reinterpret_cast<const std::uint32_t*>(used.data);
    return ScalarLanes::overflow(project, words, used.stride, mode) == 0;
  }

  [[nodiscard]] __device__ int begin(int activity, int mode, int now) const {
    const int days = project.duration[mode];
    start[activity] = now;
    return finish[activity] = days == 0 ? now : scenario.finish(weather, mode, days, now, finish[activity]);
  }
};

__device__ inline int plus(int sum, std::uint32_t amount) {
  return static_cast<int>(static_cast<std::uint32_t>(sum) + amount);
}

/// Keeps the running activities latest finish first, each with the summed demand of those up to it: the first entry
/// whose sum leaves no room is the one to wait for.
__device__ inline int run_order_policy(const Site& site) {
  const ProjectView& project = site.project;
  const auto entry = [&](int index) { return site.rest.from(index * (project.words + 1)); };
  int size = 0;
  int now = 0;
  int makespan = 0;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = site.slot.list[position];
    const int mode = site.mode_of(activity);
    for (const int predecessor : project.before.of(activity)) now = larger(now, site.finish[predecessor]);
    while (size > 0 && (entry(size - 1)[0] <= now || !site.fits(mode, entry(size - 1).from(1)))) {
      now = larger(now, entry(--size)[0]);
    }
    const int finish = site.begin(activity, mode, now);
    makespan = larger(makespan, finish);
    if (project.work[mode] == 0) continue;
    for (int index = size++; index >= 0; --index) {
      const int above = index == 0 ? kNever : entry(index - 1)[0];
      entry(index)[0] = smaller(above, finish);
      for (int word = 0; word < project.words; ++word) {
        entry(index)[1 + word] = plus(index == 0 ? 0 : entry(index - 1)[1 + word], site.demand(mode, word));
      }
      if (above >= finish) break;
    }
  }
  return makespan;
}

/// Keeps the ready activities as a bit for each position in the list.
__device__ inline int run_priority_policy(const Site& site, const int* position_of) {
  const ProjectView& project = site.project;
  const int groups = ceil_div(project.activities, 32);
  const Strided<int> waiting = site.rest;
  const Strided<int> running = waiting.from(project.activities);
  const Strided<int> ready = running.from(project.activities);
  const Strided<int> used = ready.from(groups);
  const auto toggle = [&](int position) { ready[position >> 5] ^= static_cast<int>(1U << (position & 31)); };
  const auto complete = [&](int activity) {
    for (const int successor : project.after.of(activity)) {
      if (--waiting[successor] == 0) toggle(position_of[successor]);
    }
  };
  for (int row = 0; row < groups + project.words; ++row) ready[row] = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    waiting[activity] = project.before.of(activity).size;
    if (waiting[activity] == 0) toggle(position_of[activity]);
  }

  int size = 0;
  for (int now = 0;;) {
    for (int group = 0; group < groups; ++group) {
      for (auto bits = static_cast<std::uint32_t>(ready[group]); bits != 0; bits &= bits - 1) {
        const int position = group * 32 + lowest_bit(bits);
        const int activity = site.slot.list[position];
        const int mode = site.mode_of(activity);
        if (!site.fits(mode, used)) continue;
        toggle(position);
        const int finish = site.begin(activity, mode, now);
        if (project.duration[mode] == 0) {
          complete(activity);
          group = -1;  // A milestone may free an earlier entry of the list.
          break;
        }
        for (int word = 0; word < project.words; ++word) used[word] = plus(used[word], site.demand(mode, word));
        int index = size++;
        for (; index > 0 && site.finish[running[index - 1]] < finish; --index) running[index] = running[index - 1];
        running[index] = activity;
      }
    }
    if (size == 0) return now;
    now = site.finish[running[size - 1]];
    while (size > 0 && site.finish[running[size - 1]] == now) {
      const int activity = running[--size];
      const int mode = site.mode_of(activity);
      for (int word = 0; word < project.words; ++word) used[word] = plus(used[word], 0U - site.demand(mode, word));
      complete(activity);
    }
  }
}

__global__ void positions_kernel(const TrialChunk chunk, const int count) {
  const std::ptrdiff_t entry = grid_thread();
  const std::ptrdiff_t policy = entry / count;
  if (policy >= chunk.policy_count) return;
  const int position = static_cast<int>(entry % count);
  chunk.positions[policy * count + chunk.pool[chunk.policies[policy].slot].list[position]] = position;
}

/// A thread for each scenario, and a block for each policy. Blocks loop over the work, so memory grows with the
/// size of the device and not with the number of scenarios.
template <bool kPriority>
__global__ void __launch_bounds__(kBlock, kLeastBlocks)
    simulate_kernel(ProjectView project, const Blob tables, const WeatherView weather, const Trial trial,
                    const TrialChunk chunk) {
  share_tables(project, tables);
  const int width = static_cast<int>(blockDim.x);
  const int blocks_each = ceil_div(chunk.scenarios, width);
  const Strided<int> start{chunk.memory + grid_thread(), static_cast<int>(gridDim.x) * width};
  const Strided<int> finish = start.from(project.activities);
  for (auto task = static_cast<int>(blockIdx.x); task < chunk.policy_count * blocks_each;
       task += static_cast<int>(gridDim.x)) {
    const std::ptrdiff_t index = task / blocks_each;
    const int offset = task % blocks_each * width + static_cast<int>(threadIdx.x);
    if (offset >= chunk.scenarios) continue;
    const Policy policy = chunk.policies[index];
    const Scenario scenario(trial, policy.first_scenario + chunk.first_scenario + offset, policy.start_day);
    for (int first = 0; first < project.activities; first += kDrawsPerCounter) {
      const philox4x32_ctr_t bits = scenario.bits(first);
      const int end = smaller(first + kDrawsPerCounter, project.activities);
      for (int activity = first; activity < end; ++activity) finish[activity] = draw_from(bits, activity);
    }
    const Site site{
        project, weather, scenario, chunk.pool[policy.slot], start, finish, finish.from(project.activities)};
    const int makespan =
        kPriority ? run_priority_policy(site, chunk.positions + index * project.activities) : run_order_policy(site);
    chunk.samples.record(project, weather, site.slot.choice, index * chunk.scenarios + offset, start, finish, makespan);
  }
}

}  // namespace gantry::kernels::gpu
