#pragma once

#include <algorithm>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/store.hpp"

namespace gantry::kernels {

/// How to keep, for one list, the positions that work on each calendar and that need at least each of a few amounts of
/// each resource. With them a ready queue sets whole groups aside, and does not test a long queue at each finish.
struct PositionSets {
  using Word = std::uint64_t;
  static constexpr int kBits = 64;

  Table<int> first_set;  ///< [renewable], and one past the end. The calendars' sets come before.
  Table<int> amounts;    ///< [set] Rising for each resource. Its last set is for `kNever`, and stays empty.
  int words = 0;         ///< Of each set.

  static PositionSets of(const ProjectView& project, Store& store) {
    constexpr int kMostLevels = 16;
    constexpr int kMostWords = 1 << 20;
    const int words = ceil_div(project.activities, kBits);
    std::vector<std::vector<int>> needed(project.renewables);
    for (const Need& need : project.timing.needs) needed[need.resource].push_back(need.amount);
    const int affordable = std::clamp(kMostWords / words / std::max(1, project.renewables), 1, kMostLevels);
    std::vector<int> amounts(project.timing.calendars.size);
    std::vector<int> first_set{static_cast<int>(amounts.size())};
    for (std::vector<int>& own : needed) {
      std::ranges::sort(own);
      own.erase(std::unique(own.begin(), own.end()), own.end());
      const int count = std::min(affordable, static_cast<int>(own.size()));
      for (int level = 0; level < count; ++level) amounts.push_back(own[level * own.size() / count]);
      amounts.push_back(kNever);
      first_set.push_back(static_cast<int>(amounts.size()));
    }
    return {store.keep(std::move(first_set)), store.keep(std::move(amounts)), words};
  }

  /// The words of all sets of one list.
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t size() const { return std::ptrdiff_t{amounts.size} * words; }

  /// Fills one word of every set, and notes where its activities stand.
  GANTRY_SHARED void fill(const ProjectView& project, Slot policy, int word, Word* sets, int* position_of) const {
    for (int set = 0; set < amounts.size; ++set) sets[std::ptrdiff_t{set} * words + word] = 0;
    const int end = smaller(project.activities, (word + 1) * kBits);
    for (int position = word * kBits; position < end; ++position) {
      const int activity = policy.list[position];
      const int mode = project.first_mode[activity] + policy.choice[activity];
      position_of[activity] = position;
      sets[std::ptrdiff_t{project.timing.modes[mode].calendar} * words + word] |= bit_of(position);
      for (const Need& need : project.timing.needs_of(mode)) {
        for (int set = first_set[need.resource]; amounts[set] <= need.amount; ++set)
          sets[std::ptrdiff_t{set} * words + word] |= bit_of(position);
      }
    }
  }

  /// The set of users that need more than is free: all of them, unless the resource has more amounts than levels.
  /// The search begins at `near`, which is one of the resource's sets.
  [[nodiscard]] GANTRY_SHARED int too_large(int resource, std::int64_t free, int near) const {
    const int first = first_set[resource];
    const auto most = static_cast<int>(smaller<std::int64_t>(larger<std::int64_t>(free, 0), kNever - 1));
    while (amounts[near] <= most) ++near;
    while (near > first && amounts[near - 1] > most) --near;
    return near;
  }

  GANTRY_SHARED static Word bit_of(int position) { return Word{1} << static_cast<unsigned>(position) % kBits; }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(first_set);
    visit(amounts);
  }
};

/// A policy's list, with its sets.
struct PreparedList {
  const int* list;
  const int* position_of;
  const PositionSets::Word* sets;
};

}  // namespace gantry::kernels
