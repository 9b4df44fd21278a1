#pragma once

#include <array>
#include <span>

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

inline constexpr int kSketchCells = 32;

/// A schedule in a few bytes, from which the host can tell how alike two are without fetching them. Each cell is eight
/// bits of a `sketch_sum`, so differences between cells count modulo 256.
using Sketch = std::array<std::uint8_t, kSketchCells>;

/// The finishes of every 32nd activity from `cell` on, with signs that alternate so that a delay to all cancels out.
GANTRY_SHARED std::uint32_t sketch_sum(const int* finish, int activities, int cell) {
  std::uint32_t sum = 0;
  for (int activity = cell; activity < activities; activity += kSketchCells) sum = finish[activity] - sum;
  return sum;
}

namespace cpu {
/// The least sum of the gaps between a sketch's cells and those of one of the others; `kNever` without any.
int distance_to_nearest(const Sketch& sketch, std::span<const Sketch> others);
}  // namespace cpu

}  // namespace gantry::kernels
