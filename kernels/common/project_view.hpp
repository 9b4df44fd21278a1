#pragma once

#include "kernels/common/timing_view.hpp"

namespace gantry::kernels {

/// Padded rows hold a multiple of this many entries, so that the loop over them seldom branches.
inline constexpr int kLinkGroup = 4;

/// The `work` of a mode that holds every renewable resource in full for the longest duration.
inline constexpr int kFullWork = 1 << 14;

/// Where a resource lies in the packed words.
struct Field {
  int word, shift;
};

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
  Table<Field> fields;  ///< [renewable]

  Links before, after;
  Links padded_before, padded_after;  ///< Filled up with `activities`, whose finish is always 0.
  Table<int> head, tail;              ///< The longest path before and after an activity, in shortest modes.

  /// For a timed project, durations are working time, and the links above say only what must be listed first.
  TimingView timing, mirrored_timing;
  int day = 1;         ///< In ticks.
  int first_day = -1;  ///< The day of the year at time 0; -1 when the plan does not depend on the date.

  [[nodiscard]] GANTRY_SHARED bool timed() const { return !timing.activities.empty(); }

  /// Whether any activity of a simulation may have to wait for a resource.
  [[nodiscard]] GANTRY_SHARED bool has_contention() const { return timed() ? !timing.needs.empty() : renewables > 0; }

  /// A rough cost of one pass, in activities of a small, plain project.
  [[nodiscard]] double steps() const {
    constexpr double kActivitiesToDoubleAStep = 500;
    constexpr int kWordsForCalendars = 4;
    return activities * (1 + activities / kActivitiesToDoubleAStep) * (timed() ? words + kWordsForCalendars : words);
  }

  /// The cells of a slot's `finish` that a pass fills.
  [[nodiscard]] GANTRY_SHARED int result_cells() const { return timed() ? 3 * activities + 1 : activities; }

  [[nodiscard]] GANTRY_SHARED int choices(int activity) const {
    return first_mode[activity + 1] - first_mode[activity];
  }

  [[nodiscard]] GANTRY_SHARED bool share_a_resource(int mode, int other) const {
    for (int resource = 0; resource < renewables; ++resource) {
      if (demand.row(mode, renewables)[resource] > 0 && demand.row(other, renewables)[resource] > 0) return true;
    }
    return false;
  }

  /// The project with time running backward: a backward pass is a forward pass on it.
  [[nodiscard]] ProjectView mirrored() const {
    ProjectView mirror = *this;
    mirror.before = after;
    mirror.after = before;
    mirror.padded_before = padded_after;
    mirror.padded_after = padded_before;
    mirror.head = tail;
    mirror.tail = head;
    mirror.timing = mirrored_timing;
    mirror.mirrored_timing = timing;
    return mirror;
  }

  /// Calls `visit` with every table, so that a back end can move them to its own memory.
  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(fields);
    timing.for_each_table(visit);
    mirrored_timing.for_each_table(visit);
    visit(first_mode);
    visit(duration);
    visit(work);
    visit(demand);
    visit(capacity);
    visit(consumption);
    visit(budget);
    visit(budget_weight);
    visit(packed);
    visit(bias);
    visit(guard);
    visit(head);
    visit(tail);
    visit(before.offset);
    visit(before.activity);
    visit(after.offset);
    visit(after.activity);
    visit(padded_before.offset);
    visit(padded_before.activity);
    visit(padded_after.offset);
    visit(padded_after.activity);
  }
};

}  // namespace gantry::kernels
