#pragma once

#include "kernels/common/prepare.hpp"
#include "kernels/cuda/memory.cuh"

namespace gantry::kernels::gpu {

inline constexpr int kBlock = 128;
/// Blocks that must fit on a multiprocessor. Few enough that the compiler never trades spills for occupancy.
inline constexpr int kLeastBlocks = 4;

__device__ inline std::ptrdiff_t grid_thread() { return std::ptrdiff_t{blockIdx.x} * blockDim.x + threadIdx.x; }

/// `Lanes` on a warp: a cell for each thread, and a ballot as the mask. All threads hold the same scalar state.
struct WarpLanes {
  static constexpr int kWidth = kWarp;

  __device__ static int lane() { return static_cast<int>(threadIdx.x % kWarp); }

  template <int kCells>
  __device__ static std::uint64_t blocked(const ProjectView& project, const std::uint32_t* used, int stride, int mode) {
    std::uint64_t bits = 0;
    for (int first = 0; first < kCells; first += kWarp) {
      const bool full = ScalarLanes::overflow(project, used + first + lane(), stride, mode) != 0;
      bits |= std::uint64_t{__ballot_sync(kWholeWarp, full)} << first;
    }
    return bits;
  }

  __device__ static void add(const ProjectView& project, std::uint32_t* used, int stride, int mode, int count) {
    __syncwarp();
    for (int cell = lane(); cell < count; cell += kWarp) ScalarLanes::add(project, used + cell, stride, mode, 1);
    __syncwarp();
  }

  __device__ static int count_at_most(const std::uint32_t* times, int moment) {
    return __popc(__ballot_sync(kWholeWarp, static_cast<int>(times[lane()]) <= moment));
  }

  __device__ static void shift_up(std::uint32_t* cells, int count) {
    for (int first = (count - 1) / kWarp * kWarp; first >= 0; first -= kWarp) {
      const std::uint32_t value = cells[first + lane()];
      __syncwarp();
      cells[first + lane() + 1] = value;
    }
    __syncwarp();
  }

  __device__ static void fill(std::uint32_t* cells, int count, int value) {
    __syncwarp();
    for (int cell = lane(); cell < count; cell += kWarp) cells[cell] = static_cast<std::uint32_t>(value);
    __syncwarp();
  }

  template <class Write>
  __device__ static void once(Write write) {
    __syncwarp();
    if (lane() == 0) write();
    __syncwarp();
  }
};

/// The part of a batch that one launch works on.
struct JobChunk {
  PoolView pool;
  const Job* jobs;
  Score* scores;
  int first;  ///< Its first job's index in the batch.
  int count;
  int* workspaces;
  std::ptrdiff_t workspace_cells;
  std::int64_t* balances;
};

/// A thread for each individual.
__global__ void __launch_bounds__(kBlock, kLeastBlocks)
    sample_kernel(const ProjectView project, const WeatherView weather, const Recipe recipe, const JobChunk chunk) {
  const std::ptrdiff_t index = grid_thread();
  if (index >= chunk.count) return;
  const Workspace work(project, chunk.workspaces + index * chunk.workspace_cells,
                       chunk.balances + index * project.nonrenewables);
  chunk.scores[index] =
      prepare(project, weather, recipe, chunk.jobs[index], chunk.first + static_cast<int>(index), chunk.pool, work);
}

/// A warp for each schedule. Its profile and finish times lie in shared memory, after the tables, when
/// `shared_cells` gives them room, and else in its workspace.
template <template <class> class Profile, bool kMultiMode>
__global__ void __launch_bounds__(kBlock, kLeastBlocks)
    decode_kernel(ProjectView project, const Blob tables, const Recipe recipe, const JobChunk chunk,
                  const int shared_cells) {
  share_tables(project, tables);
  const std::ptrdiff_t index = grid_thread() / kWarp;
  if (index >= chunk.count) return;
  std::uint32_t* const memory =
      shared_cells > 0 ? shared_memory() + tables.words + threadIdx.x / kWarp * shared_cells
                       : reinterpret_cast<std::uint32_t*>(chunk.workspaces + index * chunk.workspace_cells);
  const int cells = static_cast<int>(Profile<WarpLanes>::cells(project));
  WarpLanes::fill(memory, cells + project.activities + 1, 0);

  const Slot slot = chunk.pool[chunk.jobs[index].target];
  int* const finish = reinterpret_cast<int*>(memory + cells);
  SerialSgs<Profile, WarpLanes, kMultiMode> pass(project, recipe, chunk.first + static_cast<int>(index),
                                                 {slot.list, slot.choice, finish}, memory,
                                                 chunk.balances + index * project.nonrenewables);
  for (int position = 0; position < project.activities; ++position) pass.place(project, recipe.modes, position);
  const Score score = pass.close(project);
  for (int activity = WarpLanes::lane(); activity < project.activities; activity += kWarp) {
    slot.finish[activity] = finish[activity];
  }
  if (WarpLanes::lane() == 0) chunk.scores[index] = score;
}

/// Lays out all lists, reversed, with keys that a stable sort turns into falling finish times, job by job.
__global__ void turn_keys_kernel(const JobChunk chunk, const int count, std::uint64_t* keys, int* activities) {
  const std::ptrdiff_t entry = grid_thread();
  const std::ptrdiff_t job = entry / count;
  if (job >= chunk.count) return;
  const Slot slot = chunk.pool[chunk.jobs[job].target];
  const int activity = activities[entry] = slot.list[count - 1 - entry % count];
  keys[entry] = static_cast<std::uint64_t>(job) << 32 | static_cast<std::uint32_t>(kNever - slot.finish[activity]);
}

__global__ void store_lists_kernel(const JobChunk chunk, const int count, const int* activities) {
  const std::ptrdiff_t entry = grid_thread();
  if (entry / count < chunk.count) chunk.pool[chunk.jobs[entry / count].target].list[entry % count] = activities[entry];
}

/// Copies between numbered slots of the pool and consecutive slots of a parcel, which travels in one transfer.
__global__ void move_slots_kernel(const PoolView pool, const int* slots, const PoolView parcel, const int count,
                                  const bool into_pool) {
  const std::ptrdiff_t entry = grid_thread();
  const int index = static_cast<int>(entry / pool.stride);
  const int cell = static_cast<int>(entry % pool.stride);
  if (index >= count) return;
  const Slot from = into_pool ? parcel[index] : pool[slots[index]];
  const Slot to = into_pool ? pool[slots[index]] : parcel[index];
  to.list[cell] = from.list[cell];
  to.choice[cell] = from.choice[cell];
  if (!into_pool) to.finish[cell] = from.finish[cell];
}

}  // namespace gantry::kernels::gpu
