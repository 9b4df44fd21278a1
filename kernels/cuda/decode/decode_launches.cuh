#pragma once

#include "kernels/cuda/decode/decode_kernels.cuh"
#include "kernels/cuda/device_context.cuh"

// How the host shapes and queues the kernels that sample, decode and turn. All pointers are the device's.

namespace gantry::kernels::gpu {

/// With fewer blocks than this on a multiprocessor, cached global memory is faster than shared.
inline constexpr int kBlocksWorthSharing = 3;

inline std::size_t block_bytes(std::ptrdiff_t warp_cells) { return warp_cells * kBlockWarps * sizeof(int); }

inline bool fits_shared_memory(const DeviceContext& context, std::ptrdiff_t warp_cells) {
  return block_bytes(warp_cells) <= context.shared_bytes_for(kBlocksWorthSharing);
}

/// A launch whose warps loop over `count` items.
struct WarpGrid {
  Launch shape;
  Scratch scratch;

  template <class Kernel>
  WarpGrid(DeviceContext& context, Kernel kernel, int count, std::ptrdiff_t cells) : scratch{nullptr, cells} {
    const bool shared = fits_shared_memory(context, cells);
    const std::size_t shared_bytes = shared ? block_bytes(cells) : 0;
    const int resident = context.resident_blocks(kernel, shared_bytes, block_bytes(cells) - shared_bytes);
    shape = {std::min(resident, ceil_div(count, kBlockWarps)), shared_bytes, context.stream()};
    if (!shared) scratch.data = context.decoders.at_least<std::uint32_t>(cells * kBlockWarps * shape.blocks);
  }
};

inline void queue_turns(DeviceContext& context, const PoolView& pool, int activities, const SlotNumbers& slots) {
  const WarpGrid grid(context, turn_kernel, slots.count, 2 * std::ptrdiff_t{activities});
  launch(turn_kernel, grid.shape, pool, activities, slots, grid.scratch);
}

/// Calls `queue` with parts of a range, each short enough for one launch.
template <class Queue>
void in_short_launches(const DeviceContext& context, const ProjectView& project, JobRange range, int resident,
                       Queue queue) {
  const int step = context.passes_in_a_launch(project, resident);
  for (const int end = range.end; range.first < end; range.first = range.end) {
    range.end = range.first + std::min(step, end - range.first);
    queue(range);
  }
}

inline void queue_sampling(DeviceContext& context, const ProjectView& project, const WeatherView& weather,
                           const Recipe& recipe, const JobRange& range) {
  const std::ptrdiff_t cells = Workspace::cells(project);
  const int blocks =
      std::min(context.resident_blocks(sample_kernel, 0, cells * kBlock * sizeof(int)), ceil_div(range.end, kBlock));
  const Scratch scratch{context.samplers.at_least<std::uint32_t>(cells * std::min(range.end, blocks * kBlock)), cells};
  in_short_launches(context, project, range, blocks * kBlock, [&](const JobRange& part) {
    launch(sample_kernel, {blocks, 0, context.stream()}, project, weather, recipe, part, scratch);
  });
}

/// A kernel, and the scratch that each of its warps needs.
struct DecodeKernel {
  void (*function)(ProjectView, Recipe, JobRange, Scratch);
  std::ptrdiff_t cells;
};

template <class Decoder>
std::ptrdiff_t scratch_cells(const ProjectView& project) {
  const std::ptrdiff_t profile = (Decoder::cells(project) + 1) / 2 * 2;
  return finish_cells(project) + std::max(profile, 2 * std::ptrdiff_t{project.activities});
}

template <class Decoder>
DecodeKernel kernel_with(const ProjectView& project) {
  return {decode_kernel<Decoder, false, 6>, scratch_cells<Decoder>(project)};
}

template <template <class> class Profile>
DecodeKernel kernel_on(const ProjectView& project) {
  if (project.timed()) return kernel_with<AnyDecoder<TimedSgs<Profile, WarpLanes>>>(project);
  return project.multi_mode ? kernel_with<AnyDecoder<SerialSgs<Profile, WarpLanes, true>>>(project)
                            : kernel_with<AnyDecoder<SerialSgs<Profile, WarpLanes, false>>>(project);
}

inline DecodeKernel decode_kernel_for(const DeviceContext& context, const ProjectView& project, const Recipe& recipe) {
  if (PeriodDecoder::suits(project, recipe)) {
    const std::ptrdiff_t cells = scratch_cells<PeriodDecoder>(project);
    return {fits_shared_memory(context, cells) ? decode_kernel<PeriodDecoder, true, 8>
                                               : decode_kernel<PeriodDecoder, false, 8>,
            cells};
  }
  return PeriodProfile<WarpLanes>::suits(project) ? kernel_on<PeriodProfile>(project)
                                                  : kernel_on<SegmentProfile>(project);
}

inline void queue_jobs(DeviceContext& context, const ProjectView& project, const WeatherView& weather,
                       const Recipe& recipe, JobRange range) {
  range.balances = context.balances.at_least<std::int64_t>(static_cast<std::size_t>(range.end) * project.nonrenewables);
  if (!samples_by_warp(project, recipe)) queue_sampling(context, project, weather, recipe, range);
  if (recipe.scheme == Scheme::serial) {
    const DecodeKernel kernel = decode_kernel_for(context, project, recipe);
    const WarpGrid grid(context, kernel.function, range.end, kernel.cells);
    in_short_launches(context, project, range, grid.shape.blocks * kBlockWarps, [&](const JobRange& part) {
      launch(kernel.function, grid.shape, project, recipe, part, grid.scratch);
    });
  } else if (recipe.turn) {
    static_assert(offsetof(Job, target) == 0);
    queue_turns(context, range.pool, project.activities,
                {reinterpret_cast<const int*>(range.jobs), sizeof(Job) / sizeof(int), range.end});
  }
}

}  // namespace gantry::kernels::gpu
