#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/ready_queue.hpp"

namespace gantry::kernels::cpu {

/// For each resource, the positions of one list that need at least each of a few amounts of it.
class DemandSets {
 public:
  explicit DemandSets(const ProjectView& project) : words_(ReadyQueue::words(project)) {
    std::vector<std::vector<int>> amounts(project.renewables);
    for (int mode = 0; mode < project.duration.size; ++mode) {
      for (const int resource : project.timing.needs.of(mode))
        amounts[resource].push_back(project.demand.row(mode, project.renewables)[resource]);
    }
    const int affordable = std::clamp(kMostWords / words_ / std::max(1, project.renewables), 1, kMostLevels);
    int sets = 0;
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
      for (const int resource : project.timing.needs.of(mode)) {
        const int end = first_set_above(resource, project.demand.row(mode, project.renewables)[resource]);
        for (int set = levels_[resource].first_set; set < end; ++set)
          sets_[static_cast<std::size_t>(set) * words_ + position / 64] |= std::uint64_t{1} << position % 64;
      }
    }
  }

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

/// A `ReadyQueue` that parks and wakes whole sets, so that a long queue for one crew is not tested again at each
/// finish.
class SievedQueue : public ReadyQueue {
 public:
  SievedQueue(const ProjectView& project, std::int64_t* memory, const DemandSets& sets)
      : ReadyQueue(project, memory), sets_(sets) {}

  void park(int position, int resource, std::int64_t free) {
    ReadyQueue::park(position, resource, free);
    const std::uint64_t* const too_large = sets_.too_large(resource, free);
    move(candidates_, parked_, position / kBits, [&](int word) { return pair_at(too_large + word); });
  }

  void wake(int resource, std::int64_t free) {
    while (first_parked_word_ < end_word_ && parked_[first_parked_word_] == 0) ++first_parked_word_;
    if (first_parked_word_ >= end_word_) return;
    const std::uint64_t* const users = sets_.users(resource);
    const std::uint64_t* const too_large = sets_.too_large(resource, free);
    move(parked_, candidates_, first_parked_word_,
         [&](int word) { return pair_at(users + word) & ~pair_at(too_large + word); });
    first_word_ = std::min(first_word_, first_parked_word_);
  }

 private:
  using Pair = std::uint64_t __attribute__((vector_size(2 * sizeof(std::uint64_t)), aligned(8), may_alias));

  static Pair pair_at(const std::uint64_t* words) { return *reinterpret_cast<const Pair*>(words); }

  template <class Chosen>
  void move(std::uint64_t* from, std::uint64_t* to, int first, Chosen chosen) const {
    for (int word = first & ~1, end = end_word_; word < end; word += 2) {
      const Pair moved = pair_at(from + word) & chosen(word);
      *reinterpret_cast<Pair*>(from + word) ^= moved;
      *reinterpret_cast<Pair*>(to + word) |= moved;
    }
  }

  const DemandSets& sets_;
};

}  // namespace gantry::kernels::cpu
