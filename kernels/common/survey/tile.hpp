#pragma once

#include "kernels/common/project_view.hpp"

namespace gantry::kernels {

/// Scenarios whose times lie side by side: a warp, or a few vectors.
inline constexpr int kTile = 32;

/// One scenario's cells in a tile. The first rows are its events.
using ScenarioTimes = Interleaved<int, kTile>;

GANTRY_SHARED ScenarioTimes times_of(int* tiles, int rows, std::ptrdiff_t sample) {
  return {tiles + sample / kTile * rows * kTile + sample % kTile};
}

/// Where each kind of row begins in a tile.
struct TileLayout {
  int branches = 0;  ///< The finish of each branch of a survey. The events come before.
  int taken = 0;     ///< [activity] When it took its resources, and its costs began to run.
  int critical = 0;  ///< A bit for each activity, and then one word: whether a fixed date overrode a link.
  int scratch = 0;   ///< For the trace of the critical chain.
  int makespan = 0;
  int rows = 0;  ///< 0 when no times are kept.

  /// With `surveys`, there is room to trace the chain.
  static TileLayout of(const ProjectView& project, bool has_taken, bool surveys, int branch_count = 0) {
    TileLayout layout;
    layout.branches = 2 * project.activities;
    layout.taken = layout.branches + branch_count;
    layout.critical = layout.taken + (has_taken ? project.activities : 0);
    layout.scratch = layout.critical + (surveys ? bit_words(project) + 1 : 0);
    const int finish_index = project.has_contention() ? 2 * project.activities + 1 : 0;
    layout.makespan = layout.scratch + (surveys ? 2 * bit_words(project) + finish_index : 0);
    layout.rows = layout.makespan + 1;
    return layout;
  }

  GANTRY_SHARED static int bit_words(const ProjectView& project) { return ceil_div(project.activities, 32); }
  [[nodiscard]] GANTRY_SHARED bool has_taken() const { return critical > taken; }
  [[nodiscard]] GANTRY_SHARED bool surveys() const { return scratch > critical; }
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t cells() const { return std::ptrdiff_t{rows} * kTile; }
};

}  // namespace gantry::kernels
