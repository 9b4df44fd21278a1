#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/decode/workspace.hpp"

namespace gantry::kernels {

/// Kolisch's regret-biased sampling on latest finish times, with α = ε = 1.
GANTRY_SHARED void sample_by_regret(const ProjectView& project, const Workspace& work, Random& random, int* list) {
  EligibleSet eligible(project, work);
  const auto tail = [&](int index) { return project.tail[eligible[index]]; };
  // The least and the sum of the tails of the first `known` eligible activities.
  int known = 0;
  int least = kNever;
  std::int64_t sum = 0;
  for (int position = 0; position < project.activities; ++position) {
    for (; known < eligible.size(); ++known) {
      least = smaller(least, tail(known));
      sum += tail(known);
    }
    const auto regrets = static_cast<std::uint64_t>(sum - std::int64_t{least - 1} * known);
    list[position] =
        eligible.take(project, random.roulette_over(regrets, [&](int index) { return tail(index) - least + 1; }));
    --known;
    sum -= project.tail[list[position]];
    if (project.tail[list[position]] > least) continue;
    least = kNever;
    for (int index = 0; index < known; ++index) least = smaller(least, tail(index));
  }
}

GANTRY_SHARED void sample_by_position(const ProjectView& project, Table<int> model, const Workspace& work,
                                      Random& random, int* list) {
  EligibleSet eligible(project, work);
  for (int position = 0; position < project.activities; ++position) {
    const int* weights = model.row(position, project.activities);
    const auto weight = [&](int index) { return weights[eligible[index]]; };
    list[position] = eligible.take(project, random.roulette(eligible.size(), weight));
  }
}

/// Zhou et al., Eq. 23: an activity's weight is its summed chance of preceding each other eligible one.
GANTRY_SHARED void sample_by_pairs(const ProjectView& project, Table<int> model, const Workspace& work, Random& random,
                                   int* list) {
  EligibleSet eligible(project, work);
  const auto precedes = [&](int first, int second) { return model.row(first, project.activities)[second]; };
  int* const sum = work.key;
  int known = 0;
  for (int position = 0; position < project.activities; ++position) {
    for (; known < eligible.size(); ++known) {
      const int newcomer = eligible[known];
      sum[newcomer] = 0;
      for (int index = 0; index < known; ++index) {
        sum[newcomer] += precedes(newcomer, eligible[index]);
        sum[eligible[index]] += precedes(eligible[index], newcomer);
      }
    }
    list[position] = eligible.take(project, random.roulette(known, [&](int index) { return sum[eligible[index]]; }));
    --known;
    for (int index = 0; index < known; ++index) sum[eligible[index]] -= precedes(eligible[index], list[position]);
  }
}

/// A set of activities that knows the one with the least key, ties by number. Unlike a heap, a tournament replays the
/// same number of matches at every change, so it has no branch to mispredict or to split a warp.
class KeyTournament {
 public:
  /// `key` has a cell after the last activity's, for the empty leaves.
  GANTRY_SHARED KeyTournament(int activities, int* memory, int* key)
      : winners_(memory), key_(key), nobody_(activities) {
    while (leaves_ < activities) leaves_ *= 2;
    for (int node = 0; node < 2 * leaves_; ++node) winners_[node] = nobody_;
    key[nobody_] = kNever;
  }

  GANTRY_SHARED void push(int activity) const { replay(activity, activity); }

  GANTRY_SHARED int pop() const {
    const int least = winners_[1];
    replay(least, nobody_);
    return least;
  }

 private:
  [[nodiscard]] GANTRY_SHARED std::int64_t rank(int activity) const {
    return std::int64_t{key_[activity]} * (std::int64_t{1} << 32) + activity;
  }

  GANTRY_SHARED void replay(int leaf, int entrant) const {
    std::int64_t least = rank(entrant);
    for (auto node = static_cast<unsigned>(leaves_ + leaf); node > 1; node /= 2) {
      winners_[node] = static_cast<int>(least);
      least = smaller(least, rank(winners_[node ^ 1]));
    }
    winners_[1] = static_cast<int>(least);
  }

  int* winners_;
  const int* key_;
  int nobody_;
  int leaves_ = 1;
};

/// Deviations in a key model are in units of `kBellDeviation / kDeviationScale` keys.
inline constexpr int kDeviationScale = 256;
/// A key of 1 in a model's table.
inline constexpr int kKeyScale = 1 << 22;

GANTRY_SHARED int sample_key(const ProjectView& project, Table<int> model, int activity, Random& random) {
  const std::int64_t noise = std::int64_t{model[project.activities + activity]} * random.bell() / kDeviationScale;
  return model[activity] + static_cast<int>(noise);
}

/// Lists always the eligible activity with the least `work.key`.
GANTRY_SHARED void list_least_key_first(const ProjectView& project, const Workspace& work, int* list) {
  const KeyTournament eligible(project.activities, work.tournament(), work.key);
  for (int activity = 0; activity < project.activities; ++activity) {
    work.waiting[activity] = project.before.of(activity).size;
    if (work.waiting[activity] == 0) eligible.push(activity);
  }
  for (int position = 0; position < project.activities; ++position) {
    list[position] = eligible.pop();
    for (const int successor : project.after.of(list[position])) {
      if (--work.waiting[successor] == 0) eligible.push(successor);
    }
  }
}

/// Lists activities by normally distributed keys. Draws one bell for each activity, in order, before anything else; a
/// search may draw them again to learn from them.
GANTRY_SHARED void sample_by_keys(const ProjectView& project, Table<int> model, const Workspace& work, Random& random,
                                  int* list) {
  for (int activity = 0; activity < project.activities; ++activity)
    work.key[activity] = sample_key(project, model, activity, random);
  list_least_key_first(project, work, list);
}

}  // namespace gantry::kernels
