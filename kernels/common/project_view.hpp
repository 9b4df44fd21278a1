#pragma once

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// Each activity's neighbours in the network, as compressed rows.
struct Links {
  Table<int> offset;
  Table<int> activity;

  [[nodiscard]] GANTRY_SHARED Table<int> of(int index) const {
    return {activity.data + offset[index], offset[index + 1] - offset[index]};
  }
};

/// Padded rows hold a multiple of this many entries, so that the loop over them seldom branches.
inline constexpr int kLinkGroup = 4;

/// The `work` of a mode that holds every renewable resource in full for the longest duration.
inline constexpr int kFullWork = 1 << 14;

/// A project as flat tables. Activities are numbered in topological order. A "mode" indexes all modes of all
/// activities; a "choice" counts from an activity's own first mode.
///
/// Renewable resources are also packed side by side into 32-bit words, each field topped by a guard bit:
/// `(used + packed + bias) & guard` is zero exactly when the demand fits.
struct ProjectView {
  int activities = 0;
  int renewables = 0;
  int nonrenewables = 0;
  int words = 1;
  int horizon = 0;  ///< No serial schedule is longer.
  int longest = 0;  ///< The longest duration of any mode.
  bool multi_mode = false;

  Table<int> first_mode;  ///< [activity], and one past the end.
  Table<int> duration;    ///< [mode]
  Table<int> work;        ///< [mode] Share of renewable capacity held, times duration; 0 only if none is held.
  Table<int> demand;      ///< [mode][renewable]
  Table<int> capacity;
  Table<int> consumption;  ///< [mode][nonrenewable]
  Table<int> budget;
  Table<int> budget_weight;     ///< Inversely proportional to the budget.
  Table<std::uint32_t> packed;  ///< [mode][word]
  Table<std::uint32_t> bias;
  Table<std::uint32_t> guard;

  Links before, after;
  Links padded_before, padded_after;  ///< Filled up with `activities`, whose finish is always 0.
  Table<int> head, tail;              ///< The longest path before and after an activity, in shortest modes.

  [[nodiscard]] GANTRY_SHARED int choices(int activity) const {
    return first_mode[activity + 1] - first_mode[activity];
  }

  /// The project with time running backward: a backward pass is a forward pass on it.
  [[nodiscard]] ProjectView mirrored() const {
    ProjectView mirror = *this;
    mirror.before = after, mirror.after = before;
    mirror.padded_before = padded_after, mirror.padded_after = padded_before;
    mirror.head = tail, mirror.tail = head;
    return mirror;
  }

  /// Calls `visit` with every table, so that a back end can move them to its own memory.
  template <class Visit>
  GANTRY_SHARED void for_each_table(Visit&& visit) {
    visit(first_mode), visit(duration), visit(work), visit(demand), visit(capacity), visit(consumption);
    visit(budget), visit(budget_weight), visit(packed), visit(bias), visit(guard), visit(head), visit(tail);
    visit(before.offset), visit(before.activity), visit(after.offset), visit(after.activity);
    visit(padded_before.offset), visit(padded_before.activity);
    visit(padded_after.offset), visit(padded_after.activity);
  }
};

}  // namespace gantry::kernels
