#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/simulate/ready_queue.hpp"

namespace gantry::kernels::cpu {

/// The positions of one list that work on each calendar, and that need at least each of a few amounts of each resource.
class PositionSets {
 public:
  explicit PositionSets(const ProjectView& project) : words_(ReadyQueue::words(project)) {
    std::vector<std::vector<int>> amounts(project.renewables);
    for (int mode = 0; mode < project.duration.size; ++mode) {
      for (const int resource : project.timing.needs.of(mode))
        amounts[resource].push_back(project.demand.row(mode, project.renewables)[resource]);
    }
    const int affordable = std::clamp(kMostWords / words_ / std::max(1, project.renewables), 1, kMostLevels);
    int sets = project.timing.calendars.size;
    for (std::vector<int>& own : amounts) {
      std::ranges::sort(own);
      own.erase(std::unique(own.begin(), own.end()), own.end());
      const int count = std::min(affordable, static_cast<int>(own.size()));
      Levels& levels = levels_.emplace_back(Levels{.first_set = sets});
      levels.amounts.fill(kNever);
      for (int level = 0; level < count; ++level) levels.amounts[level] = own[level * own.size() / count];
      // The last set of each resource stays empty.
      sets += count + 1;
    }
    sets_.resize(static_cast<std::size_t>(sets) * words_);
  }

  void fill(const ProjectView& project, Slot policy) {
    std::ranges::fill(sets_, 0);
    for (int position = 0; position < project.activities; ++position) {
      const int mode = project.first_mode[policy.list[position]] + policy.choice[policy.list[position]];
      insert(project.timing.modes[mode].calendar, position);
      for (const int resource : project.timing.needs.of(mode)) {
        const int end = first_set_above(resource, project.demand.row(mode, project.renewables)[resource]);
        for (int set = levels_[resource].first_set; set < end; ++set) insert(set, position);
      }
    }
  }

  [[nodiscard]] const std::uint64_t* on_calendar(int calendar) const { return set_at(calendar); }
  [[nodiscard]] const std::uint64_t* users(int resource) const { return set_at(levels_[resource].first_set); }

  /// Users that need more than is free: all of them, unless the resource has more amounts than levels.
  [[nodiscard]] const std::uint64_t* too_large(int resource, std::int64_t free) const {
    return set_at(first_set_above(resource, static_cast<int>(std::clamp<std::int64_t>(free, 0, kNever - 1))));
  }

 private:
  static constexpr int kMostLevels = 16;
  static constexpr int kMostWords = 1 << 20;

  struct Levels {
    std::array<int, kMostLevels> amounts;  ///< Rising from the least that is needed.
    int first_set;
  };

  void insert(int set, int position) {
    sets_[static_cast<std::size_t>(set) * words_ + position / 64] |= std::uint64_t{1} << position % 64;
  }

  [[nodiscard]] int first_set_above(int resource, int amount) const {
    int set = levels_[resource].first_set;
    for (const int level : levels_[resource].amounts) set += level <= amount ? 1 : 0;
    return set;
  }

  [[nodiscard]] const std::uint64_t* set_at(int set) const { return sets_.data() + std::ptrdiff_t{set} * words_; }

  int words_;
  std::vector<Levels> levels_;
  std::vector<std::uint64_t> sets_;
};

}  // namespace gantry::kernels::cpu
