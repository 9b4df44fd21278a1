#pragma once

#include <cstdint>
#include <vector>

#include "search/search.hpp"

namespace gantry {

/// A slot and its fitness; less is better. Equal fitness all but means an equal schedule.
struct Ranked {
  std::int64_t level;  ///< The cost, plus a penalty for a budget that is exceeded.
  std::int64_t flow;   ///< Among equal levels, activities that finish early leave more room for the next pass.
  int slot;
  int job = 0;  ///< Its place in its generation.

  /// A unit of excess weighs as much as `penalty` ticks.
  static Ranked of(const Score& score, int slot, int job, std::int64_t penalty) {
    return {cost_of(score) + (score.excess > 0 ? (1 + score.excess) * penalty : 0), score.flow, slot, job};
  }

  [[nodiscard]] bool ties_with(const Ranked& other) const { return level == other.level && flow == other.flow; }
};

/// Sorts fittest first, and keeps the order of ties. It is a radix sort, because comparing would be most of the host's
/// work in a large generation. `spare` is working memory.
void sort_by_fitness(std::vector<Ranked>& members, std::vector<Ranked>& spare);

}  // namespace gantry
