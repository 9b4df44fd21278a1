#pragma once

#include "kernels/common/decode/serial_sgs.hpp"
#include "kernels/common/decode/timed_sgs.hpp"
#include "kernels/cuda/decode/warp_lanes.cuh"

// The serial SGS with a warp for each schedule. A decoder takes `cells` of memory for its profile, and leaves its
// times in `slot.finish`, where all lanes can read them.

namespace gantry::kernels::gpu {

/// For any project: the same source as the CPU's interleaved kernel.
template <class Sgs>
struct AnyDecoder {
  static std::ptrdiff_t cells(const ProjectView& project) { return Sgs::cells(project); }

  __device__ static Score decode(const ProjectView& project, const Recipe& recipe, int job, Slot slot,
                                 std::uint32_t* profile, std::int64_t* balance) {
    if (lane() == 0) slot.finish[project.activities] = 0;
    WarpLanes::fill(profile, static_cast<int>(Sgs::cells(project)), 0);
    Sgs pass(project, recipe, job, slot, profile, balance);
    for (int position = 0; position < project.activities; ++position) pass.place(project, recipe.modes, position);
    return pass.close(project);
  }
};

/// For one word of demands, short durations and fixed modes. Each lane looks up one of the next 32 activities, so
/// that placing them takes shuffles and votes, and no memory but the profile.
struct PeriodDecoder {
  static bool suits(const ProjectView& project, const Recipe& recipe) {
    return !project.timed() && project.words == 1 && PeriodProfile<WarpLanes>::suits(project) &&
           recipe.modes.improve_chance == 0;
  }

  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) { return project.horizon + kWarp; }

  __device__ static Score decode(const ProjectView& project, const Recipe& recipe, int /*job*/, Slot slot,
                                 std::uint32_t* profile, std::int64_t* balance) {
    // With the bias in every cell, a demand fits exactly when adding it reaches no guard bit.
    const std::uint32_t bias = project.bias[0];
    for (int cell = lane(); cell < cells(project); cell += kWarp) profile[cell] = bias;
    int makespan = 0;
    std::int64_t flow = 0;
    for (int base = 0; base < project.activities; base += kWarp) {
      const int count = smaller(kWarp, project.activities - base);
      const int activity = lane() < count ? slot.list[base + lane()] : -1;
      const int finish = place_group(look_up(project, slot, activity), count, profile + lane(), project.guard[0]);
      if (activity >= 0) slot.finish[activity] = finish;
      makespan = larger(makespan, finish);
      flow += finish;
    }
    for (int gap = 1; gap < kWarp; gap *= 2) {
      makespan = larger(makespan, __shfl_xor_sync(kWholeWarp, makespan, gap));
      flow += __shfl_xor_sync(kWholeWarp, flow, gap);
    }
    return {
        .makespan = makespan, .excess = Ledger{balance, recipe.modes.relative_excess}.excess(project), .flow = flow};
  }

 private:
  /// One lane's activity.
  struct Entry {
    int ready = 0;                   ///< By the predecessors that are placed.
    std::uint32_t predecessors = 0;  ///< The lanes that hold the others.
    std::uint32_t periods = 0;       ///< A bit for each period of its duration.
    std::uint32_t demand = 0;
  };

  __device__ static Entry look_up(const ProjectView& project, Slot slot, int activity) {
    // Until it is placed, an activity's finish names its lane.
    if (activity >= 0) slot.finish[activity] = ~lane();
    __syncwarp();
    Entry entry;
    if (activity < 0) return entry;
    const int mode = project.multi_mode ? project.first_mode[activity] + slot.choice[activity] : activity;
    entry.periods = static_cast<std::uint32_t>((std::uint64_t{1} << project.duration[mode]) - 1);
    entry.demand = project.packed[mode];
    for (const int predecessor : project.before.of(activity)) {
      const int finish = slot.finish[predecessor];
      entry.ready = larger(entry.ready, finish);
      entry.predecessors |= finish < 0 ? 1U << ~finish : 0;
    }
    return entry;
  }

  /// Places the entries of the first `count` lanes in turn, and gives each lane its finish. `column` is the profile
  /// as this lane sees it: its own period of any window.
  __device__ static int place_group(Entry own, int count, std::uint32_t* column, std::uint32_t guard) {
    int own_finish = 0;
    for (int turn = 0; turn < count; ++turn) {
      int window = __shfl_sync(kWholeWarp, own.ready, turn);
      const std::uint32_t periods = __shfl_sync(kWholeWarp, own.periods, turn);
      const std::uint32_t demand = __shfl_sync(kWholeWarp, own.demand, turn);
      const int duration = __popc(periods);
      const std::uint32_t needed = periods << lane();
      const std::uint32_t whole_runs = __ballot_sync(kWholeWarp, lane() + duration <= kWarp);
      std::uint32_t booked = 0;
      std::uint32_t starts = 0;
      for (;; window += kWarp + 1 - duration) {
        booked = column[window] + demand;
        const std::uint32_t blocked = __ballot_sync(kWholeWarp, (booked & guard) != 0);
        starts = __ballot_sync(kWholeWarp, (blocked & needed) == 0) & whole_runs;
        if (starts != 0) break;
      }
      const int offset = lowest_bit32(starts);
      __syncwarp();
      if (static_cast<unsigned>(lane() - offset) < static_cast<unsigned>(duration)) column[window] = booked;
      __syncwarp();
      const int finish = window + offset + duration;
      if (lane() == turn) own_finish = finish;
      if ((own.predecessors & 1) != 0) own.ready = larger(own.ready, finish);
      own.predecessors >>= 1;
    }
    return own_finish;
  }
};

}  // namespace gantry::kernels::gpu
