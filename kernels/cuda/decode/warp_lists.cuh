#pragma once

#include "kernels/common/decode/splice.hpp"
#include "kernels/cuda/runtime.cuh"

// Work on one activity list by a whole warp, so that its accesses coalesce.

namespace gantry::kernels::gpu {

/// `ScalarSum`, with a term in each lane.
struct WarpSum {
  template <class Term>
  __device__ int operator()(int first, int end, Term term) const {
    int sum = 0;
    for (int index = first + lane(); index < end; index += kWarp) sum += term(index);
    for (int gap = 1; gap < kWarp; gap *= 2) sum += __shfl_xor_sync(kWholeWarp, sum, gap);
    return sum;
  }
};

/// `shift_by_model`, past 32 neighbours at a time.
__device__ inline void shift_by_warp(const Shift& shift, int* list) {
  int position = shift.position;
  for (int passed = kWarp; passed == kWarp; position += passed * shift.step) {
    const bool on_the_way = lane() < (shift.goal - position) * shift.step;
    const int neighbour = on_the_way ? list[position + (lane() + 1) * shift.step] : -1;
    bool stops = !on_the_way;
    for (const int link : shift.links) stops |= link == neighbour;
    const std::uint32_t stoppers = __ballot_sync(kWholeWarp, stops);
    passed = stoppers == 0 ? kWarp : lowest_bit32(stoppers);
    __syncwarp();
    if (lane() <= passed) list[position + lane() * shift.step] = lane() < passed ? neighbour : shift.activity;
  }
}

/// `splice`, for a project with single modes.
__device__ inline void splice_by_warp(const ProjectView& project, const Recipe& recipe, const Job& job,
                                      const PoolView& pool, Random random) {
  const Slot source = pool[job.source];
  const Parents parents = choose_parents(project, recipe.mating, job, pool, random, Measures<WarpSum>());
  const int* const mate = pool[parents.mate].list;
  int* const child = pool[job.target].list;
  const int count = project.activities;
  const SpliceWindow window = parents.window;
  int end = window.first;
  for (int base = 0; base < count; base += kWarp) {
    const int activity = mate[smaller(base + lane(), count - 1)];
    const int finish = source.finish[activity];
    const bool taken = base + lane() < count && window.least <= finish && finish <= window.most;
    const std::uint32_t takers = __ballot_sync(kWholeWarp, taken);
    if (taken) child[end + __popc(takers & ((1U << lane()) - 1))] = activity;
    end += __popc(takers);
  }
  for (int position = lane(); position < count; position += kWarp) {
    if (position < window.first || position >= end) child[position] = source.list[position];
  }
  for (int shift = 0; shift < parents.shifts; ++shift) {
    __syncwarp();
    shift_by_warp(draw_shift(project, recipe.order_model, random, child), child);
  }
}

/// Sorts a list by falling finish, later entries first among equals, with a key for each activity in `keys`.
/// The network is bitonic, in the form whose comparisons all run one way, which needs no padding.
__device__ inline void turn_by_warp(int* list, const int* finish, int count, std::uint64_t* keys) {
  constexpr int kIndexBits = 17;  // For a position or an activity; 30 bits are left for a time.
  for (int position = lane(); position < count; position += kWarp) {
    const auto activity = static_cast<std::uint64_t>(list[position]);
    const auto time = static_cast<std::uint64_t>(finish[activity]);
    keys[position] = (time << kIndexBits | static_cast<std::uint64_t>(position)) << kIndexBits | activity;
  }
  __syncwarp();
  for (int half = 1; half < count; half *= 2) {
    for (int gap = half; gap > 0; gap /= 2) {
      const int partner_bits = gap == half ? 2 * gap - 1 : gap;
      for (int pair = lane();; pair += kWarp) {
        const int one = pair + (pair & -gap);
        const int other = one ^ partner_bits;
        if (one >= count) break;
        if (other >= count) continue;
        const std::uint64_t first = keys[one];
        const std::uint64_t second = keys[other];
        keys[one] = larger(first, second);
        keys[other] = smaller(first, second);
      }
      __syncwarp();
    }
  }
  for (int position = lane(); position < count; position += kWarp) {
    list[position] = static_cast<int>(keys[position] & ((1 << kIndexBits) - 1));
  }
}

}  // namespace gantry::kernels::gpu
