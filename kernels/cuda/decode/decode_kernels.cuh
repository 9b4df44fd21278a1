#pragma once

#include "kernels/common/decode/prepare.hpp"
#include "kernels/cuda/decode/warp_decoders.cuh"
#include "kernels/cuda/decode/warp_lists.cuh"

namespace gantry::kernels::gpu {

/// The jobs from `first` until before `end` of a batch.
struct JobRange {
  PoolView pool;
  const Job* jobs;
  Score* scores;
  Sketch* sketches;        ///< Null: none.
  std::int64_t* balances;  ///< [job][nonrenewable]
  int first, end;
};

/// An equal, even number of cells for each thread or warp of the grid; with no `data`, in shared memory.
struct Scratch {
  std::uint32_t* data;
  std::ptrdiff_t cells;

  /// A compiler that knows the memory to be shared addresses it with 32 bits.
  template <bool kAlwaysShared = false>
  [[nodiscard]] __device__ std::uint32_t* of_warp() const {
    if (kAlwaysShared || data == nullptr) return shared_memory() + threadIdx.x / kWarp * static_cast<int>(cells);
    return data + grid_warp() * cells;
  }
};

/// A thread for each individual.
__global__ void __launch_bounds__(kBlock, 4)
    sample_kernel(const ProjectView project, const WeatherView weather, const Recipe recipe, const JobRange range,
                  const Scratch scratch) {
  int* const memory = reinterpret_cast<int*>(scratch.data + grid_thread() * scratch.cells);
  for (int job = range.first + grid_thread(); job < range.end; job += grid_threads()) {
    const Workspace work(project, memory, range.balances + std::ptrdiff_t{job} * project.nonrenewables);
    range.scores[job] = prepare(project, weather, recipe, range.jobs[job], job, range.pool, work);
  }
}

/// Whether `decode_kernel` makes its own lists, so that no `sample_kernel` need run before it.
GANTRY_SHARED bool samples_by_warp(const ProjectView& project, const Recipe& recipe) {
  return !project.multi_mode && recipe.scheme == Scheme::serial && recipe.moves.empty() &&
         (recipe.sampler == Sampler::copy || recipe.sampler == Sampler::splice);
}

__device__ inline void sample_by_warp(const ProjectView& project, const Recipe& recipe, const JobRange& range,
                                      int index) {
  const Job job = range.jobs[index];
  if (recipe.sampler == Sampler::splice) {
    splice_by_warp(project, recipe, job, range.pool, sampling_random(recipe, index));
  } else if (job.source != job.target) {
    for (int position = lane(); position < project.activities; position += kWarp) {
      range.pool[job.target].list[position] = range.pool[job.source].list[position];
    }
  }
}

/// The cells of a warp's scratch that hold finish times. Its profile, and later its sorting keys, lie after them.
GANTRY_SHARED int finish_cells(const ProjectView& project) { return (project.result_cells() + 2) / 2 * 2; }

/// A warp for each schedule, which samples, decodes and turns it.
template <class Decoder, bool kAlwaysShared, int kLeastBlocks>
__global__ void __launch_bounds__(kBlock, kLeastBlocks)
    decode_kernel(const ProjectView project, const Recipe recipe, const JobRange range, const Scratch scratch) {
  int* const finish = reinterpret_cast<int*>(scratch.of_warp<kAlwaysShared>());
  std::uint32_t* const profile = scratch.of_warp<kAlwaysShared>() + finish_cells(project);
  for (int job = range.first + grid_warp(); job < range.end; job += grid_warps()) {
    if (samples_by_warp(project, recipe)) sample_by_warp(project, recipe, range, job);
    __syncwarp();
    const Slot slot = range.pool[range.jobs[job].target];
    const Score score = Decoder::decode(project, recipe, job, {slot.list, slot.choice, finish}, profile,
                                        range.balances + std::ptrdiff_t{job} * project.nonrenewables);
    if (lane() == 0) range.scores[job] = score;
    __syncwarp();
    for (int cell = lane(); cell < project.result_cells(); cell += kWarp) slot.finish[cell] = finish[cell];
    if (range.sketches != nullptr) {
      static_assert(kSketchCells == kWarp);
      const std::uint32_t sum = sketch_sum(finish, project.activities, lane());
      range.sketches[job][lane()] = static_cast<std::uint8_t>(sum >> recipe.sketch_shift);
    }
    if (recipe.turn) turn_by_warp(slot.list, finish, project.activities, reinterpret_cast<std::uint64_t*>(profile));
  }
}

/// Numbers of slots, each `stride` cells after the last.
struct SlotNumbers {
  const int* first;
  int stride;
  int count;
};

/// A warp for each list.
__global__ void __launch_bounds__(kBlock)
    turn_kernel(const PoolView pool, const int activities, const SlotNumbers slots, const Scratch scratch) {
  for (int index = grid_warp(); index < slots.count; index += grid_warps()) {
    const Slot slot = pool[slots.first[std::ptrdiff_t{index} * slots.stride]];
    turn_by_warp(slot.list, slot.finish, activities, reinterpret_cast<std::uint64_t*>(scratch.of_warp()));
  }
}

enum class Direction : std::uint8_t { into_pool, out_of_pool };

/// Copies between numbered slots of the pool and consecutive slots of a transfer, with a warp for each.
__global__ void __launch_bounds__(kBlock)
    move_slots_kernel(const PoolView pool, const int activities, const SlotNumbers slots, const PoolView transfer,
                      const Direction direction) {
  const int index = grid_warp();
  if (index >= slots.count) return;
  const bool reads = direction == Direction::out_of_pool;
  const Slot from = reads ? pool[slots.first[index]] : transfer[index];
  const Slot to = reads ? transfer[index] : pool[slots.first[index]];
  for (int cell = lane(); cell < activities; cell += kWarp) {
    to.list[cell] = from.list[cell];
    to.choice[cell] = from.choice[cell];
  }
  for (int cell = lane(); reads && cell < transfer.stride; cell += kWarp) to.finish[cell] = from.finish[cell];
}

}  // namespace gantry::kernels::gpu
