#pragma once

#include "kernels/common/decode/profiles.hpp"
#include "kernels/cuda/runtime.cuh"

namespace gantry::kernels::gpu {

/// `Lanes` on a warp: a cell for each thread, and a ballot as the mask. All threads hold the same scalar state.
struct WarpLanes {
  static constexpr int kWidth = kWarp;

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
    fenced([&] {
      for (int cell = lane(); cell < count; cell += kWarp) ScalarLanes::add(project, used + cell, stride, mode, 1);
    });
  }

  __device__ static int count_at_most(const std::uint32_t* times, int moment) {
    return __popc(__ballot_sync(kWholeWarp, static_cast<int>(times[lane()]) <= moment));
  }

  __device__ static void shift_up(std::uint32_t* cells, int count) {
    for (int first = (count - 1) / kWarp * kWarp; first >= 0; first -= kWarp) {
      const std::uint32_t value = cells[first + lane()];
      fenced([&] { cells[first + lane() + 1] = value; });
    }
  }

  __device__ static void fill(std::uint32_t* cells, int count, int value) {
    fenced([&] {
      for (int cell = lane(); cell < count; cell += kWarp) cells[cell] = static_cast<std::uint32_t>(value);
    });
  }

  template <class Write>
  __device__ static void once(Write write) {
    fenced([&] {
      if (lane() == 0) write();
    });
  }

 private:
  /// Writes after every lane's earlier reads, and before their later ones.
  template <class Write>
  __device__ static void fenced(Write write) {
    __syncwarp();
    write();
    __syncwarp();
  }
};

}  // namespace gantry::kernels::gpu
