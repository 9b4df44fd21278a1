#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace gantry::kernels {

inline constexpr int kLineCells = 16;  ///< In a cache line.

/// Sizes `memory` for this many cells that begin at a cache line, so that no vector of them lies across two.
inline int* aligned_cells(std::vector<int>& memory, std::size_t cells) {
  memory.resize(cells + kLineCells);
  void* first = memory.data();
  std::size_t space = memory.size() * sizeof(int);
  return static_cast<int*>(std::align(kLineCells * sizeof(int), sizeof(int), first, space));
}

}  // namespace gantry::kernels
