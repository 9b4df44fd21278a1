#include "model/bounds/bounds.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/decode/profiles.hpp"
#include "model/project/ancestry.hpp"
#include "model/tables/tables.hpp"

namespace gantry {
namespace {

using kernels::ProjectView;

constexpr int kHeadsTried = 32;
constexpr int kSetsTried = 12;
constexpr int kMostActivitiesForSets = 400;

class WorkBound {
 public:
  explicit WorkBound(const ProjectView& project) : project_(project), by_tail_(project.activities) {
    std::iota(by_tail_.begin(), by_tail_.end(), 0);
    std::ranges::sort(by_tail_, std::greater(), [&](int activity) { return project.tail[activity]; });
    heads_.assign(project.head.begin(), project.head.end());
    std::ranges::sort(heads_);
    heads_.erase(std::unique(heads_.begin(), heads_.end()), heads_.end());
  }

  /// Activities whose heads and tails reach two thresholds must do all their work between them.
  [[nodiscard]] int of(const std::vector<std::int64_t>& work, std::int64_t capacity) const {
    std::int64_t bound = 0;
    for (std::size_t index = 0; index < heads_.size(); index += heads_.size() / kHeadsTried + 1) {
      std::int64_t sum = 0;
      for (const int activity : by_tail_) {
        if (project_.head[activity] < heads_[index] || work[activity] == 0) continue;
        sum += work[activity];
        const std::int64_t ends = heads_[index] + project_.tail[activity];
        if (sum > (bound - ends) * capacity) bound = ends + (sum + capacity - 1) / capacity;
      }
    }
    return static_cast<int>(bound);
  }

 private:
  const ProjectView& project_;
  std::vector<int> by_tail_, heads_;
};

bool clash_in_every_mode(const ProjectView& project, int first, int second) {
  for (int mode = project.first_mode[first]; mode < project.first_mode[first + 1]; ++mode) {
    for (int other = project.first_mode[second]; other < project.first_mode[second + 1]; ++other) {
      if (kernels::ScalarLanes::overflow(project, project.packed.row(mode, project.words), 1, other) == 0) return false;
    }
  }
  return true;
}

/// Grows sets greedily, longest activities first, from several seeds.
int disjunctive_bound(const ProjectView& project, const WorkBound& work_bound) {
  Ancestry ancestry(project.activities);
  std::vector<int> by_length(project.activities);
  for (int activity = 0; activity < project.activities; ++activity) {
    by_length[activity] = activity;
    for (const int predecessor : project.before.of(activity)) ancestry.link(predecessor, activity);
  }
  const auto weight = [&](int activity) {
    return std::pair(shortest_duration(project, activity), project.work[project.first_mode[activity]]);
  };
  std::ranges::stable_sort(by_length, std::greater(), weight);
  int bound = 0;
  for (int seed = 0; seed < std::min(kSetsTried, project.activities); ++seed) {
    std::vector<int> members{by_length[seed]};
    for (const int candidate : by_length) {
      const auto apart = [&](int member) {
        return ancestry.precedes(std::min(member, candidate), std::max(member, candidate)) ||
               (member != candidate && clash_in_every_mode(project, member, candidate));
      };
      if (std::ranges::all_of(members, apart)) members.push_back(candidate);
    }
    std::vector<std::int64_t> work(project.activities);
    for (const int member : members) work[member] = shortest_duration(project, member);
    bound = std::max(bound, work_bound.of(work, 1));
  }
  return bound;
}

}  // namespace

int critical_path(const ProjectView& project) {
  int length = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    length = std::max(length, project.head[activity] + shortest_duration(project, activity));
  }
  return length;
}

int makespan_bound(const ProjectView& project) {
  const WorkBound work_bound(project);
  int bound = critical_path(project);
  for (int resource = 0; resource < project.renewables; ++resource) {
    std::vector<std::int64_t> work(project.activities, INT64_MAX);
    for (int activity = 0; activity < project.activities; ++activity) {
      for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
        const std::int64_t demand = project.demand.row(mode, project.renewables)[resource];
        work[activity] = std::min(work[activity], demand * project.duration[mode]);
      }
    }
    bound = std::max(bound, work_bound.of(work, project.capacity[resource]));
  }
  if (project.activities > kMostActivitiesForSets) return bound;
  return std::max(bound, disjunctive_bound(project, work_bound));
}

}  // namespace gantry
