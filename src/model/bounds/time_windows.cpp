#include "model/bounds/time_windows.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "model/bounds/relaxation.hpp"

namespace gantry {
namespace {

/// Each activity starts from `first` to `last`.
struct Windows {
  std::vector<int> first, last;
};

class Refuter {
 public:
  Refuter(const Relaxation& project, std::int64_t steps)
      : project_(project), count_(project.activities()), steps_(steps) {}

  [[nodiscard]] bool has_steps() const { return steps_ > 0; }

  /// Whether no schedule can be this short. Shaving tries the ends of each window on their own, at a far greater cost.
  bool refutes(int length, bool shaves) {
    length_ = length;
    Windows windows{project_.head, project_.tail};
    for (int activity = 0; activity < count_; ++activity)
      windows.last[activity] = length - project_.tail[activity] - project_.duration[activity];
    if (!narrow(windows) || !has_energy(windows)) return true;
    for (bool shaved = shaves; shaved && has_steps();) {
      shaved = false;
      for (const int activity : by_slack(windows)) {
        while (has_steps() && shave(activity, windows)) {
          shaved = true;
          if (!narrow(windows)) return true;
        }
      }
      if (shaved && !has_energy(windows)) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] std::vector<int> by_slack(const Windows& windows) const {
    std::vector<int> order(count_);
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](int activity) { return project_.duration[activity] == 0; });
    std::ranges::stable_sort(order, {}, [&](int activity) {
      return windows.last[activity] - windows.first[activity] - project_.duration[activity];
    });
    return order;
  }

  /// Takes from a window an end in which the activity cannot start. A short end makes most of its run compulsory.
  bool shave(int activity, Windows& windows) {
    const int part =
        std::min((windows.last[activity] - windows.first[activity] + 1) / 2, (project_.duration[activity] + 2) / 3);
    for (const bool at_front : {true, false}) {
      if (part == 0) break;
      trial_ = windows;
      if (at_front) {
        trial_.last[activity] = windows.first[activity] + part - 1;
      } else {
        trial_.first[activity] = windows.last[activity] - part + 1;
      }
      if (narrow(trial_)) continue;
      if (at_front) {
        windows.first[activity] += part;
      } else {
        windows.last[activity] -= part;
      }
      return true;
    }
    return false;
  }

  /// To a fixed point. Returns false when a window is empty.
  bool narrow(Windows& windows) {
    for (changed_ = true; changed_ && has_steps();) {
      if (!follow_links(windows)) return false;
      changed_ = false;
      order_clashing_pairs(windows);
      if (changed_) continue;
      for (int resource = 0; resource < project_.real_resources; ++resource) {
        if (!avoid_compulsory_parts(project_.resources[resource], windows)) return false;
      }
    }
    return true;
  }

  bool follow_links(Windows& windows) {
    const std::vector<int>& duration = project_.duration;
    for (const auto& [before, after] : project_.links)
      windows.first[after] = std::max(windows.first[after], windows.first[before] + duration[before]);
    for (auto link = project_.links.rbegin(); link != project_.links.rend(); ++link) {
      windows.last[link->first] =
          std::min(windows.last[link->first], windows.last[link->second] - duration[link->first]);
    }
    steps_ -= 2 * std::ssize(project_.links) + 2 * count_;
    return std::ranges::equal(windows.first, windows.last, std::less_equal<>());
  }

  void order_clashing_pairs(Windows& windows) {
    const auto put_first = [&](int one, int other) {
      const int duration = project_.duration[one];
      changed_ = changed_ || windows.first[other] < windows.first[one] + duration ||
                 windows.last[one] > windows.last[other] - duration;
      windows.first[other] = std::max(windows.first[other], windows.first[one] + duration);
      windows.last[one] = std::min(windows.last[one], windows.last[other] - duration);
    };
    for (const auto& [one, other] : project_.clashes) {
      if (windows.first[one] + project_.duration[one] > windows.last[other]) {
        put_first(other, one);
      } else if (windows.first[other] + project_.duration[other] > windows.last[one]) {
        put_first(one, other);
      }
    }
    steps_ -= 2 * std::ssize(project_.clashes);
  }

  /// An activity with a narrow window runs for certain from its last start to its first finish.
  bool avoid_compulsory_parts(const RelaxedResource& resource, Windows& windows) {
    use_.assign(length_ + 1, 0);
    std::int64_t peak = 0;
    for (const auto& [activity, demand] : resource.users) {
      for (int time = windows.last[activity]; time < windows.first[activity] + project_.duration[activity]; ++time)
        peak = std::max(peak, use_[time] += demand);
    }
    steps_ -= length_ / 2 + 3 * std::ssize(resource.users);
    if (peak > resource.capacity) return false;
    for (const auto& [activity, demand] : resource.users) {
      const int duration = project_.duration[activity];
      int& first = windows.first[activity];
      int& last = windows.last[activity];
      if (peak + demand <= resource.capacity || first == last) continue;
      const auto is_full = [&, own_from = last, own_to = first + duration, room = resource.capacity - demand](
                               int time) { return use_[time] > room && (time < own_from || time >= own_to); };
      const int slack = last - first;
      for (int time = first; time < first + duration && first <= last; ++time) first = is_full(time) ? time + 1 : first;
      for (int time = last + duration - 1; time >= last && first <= last; --time)
        last = is_full(time) ? time - duration : last;
      steps_ -= 3 * duration;
      if (first > last) return false;
      changed_ = changed_ || last - first != slack;
    }
    return true;
  }

  /// Energetic reasoning: the work that must fall between two times fits the capacity between them.
  bool has_energy(const Windows& windows) {
    std::vector<int> starts = windows.first;
    std::ranges::sort(starts);
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    for (const RelaxedResource& resource : project_.resources) {
      for (const int from : starts) {
        use_.assign(length_ + 1, 0);  // Changes in the rate at which such work grows.
        for (const auto& [activity, demand] : resource.users) {
          const int duration = project_.duration[activity];
          const int inside = std::min(duration, windows.first[activity] + duration - from);
          if (inside <= 0) continue;
          use_[std::max(from, windows.last[activity])] += demand;
          use_[std::max(from, windows.last[activity]) + inside] -= demand;
        }
        std::int64_t rate = 0;
        std::int64_t excess = 0;
        for (int time = from; time < length_; ++time) {
          rate += use_[time];
          excess += rate - resource.capacity;
          if (excess > 0) return false;
        }
        steps_ -= length_ + 2 * std::ssize(resource.users);
      }
      if (!has_steps()) break;
    }
    return true;
  }

  const Relaxation& project_;
  int count_;
  std::int64_t steps_;
  int length_ = 0;
  bool changed_ = false;
  Windows trial_;
  std::vector<std::int64_t> use_;  ///< [time]
};

}  // namespace

int destructive_bound(const kernels::ProjectView& project, int bound, std::int64_t steps) {
  constexpr int kLongest = 20'000;
  constexpr int kMostActivities = 2'000;
  const std::int64_t to_relax = std::int64_t{project.activities} * project.activities * (project.renewables + 1);
  if (project.renewables == 0 || bound > kLongest || project.activities > kMostActivities || steps < 2 * to_relax)
    return bound;
  const Relaxation relaxed = relax(project);
  Refuter refuter(relaxed, steps - to_relax);
  for (int stride = 1; stride > 0 && bound < 2 * kLongest && refuter.has_steps();) {
    if (refuter.refutes(bound + stride - 1, false)) {
      bound += stride;
      stride *= 2;
    } else {
      // A long stride may have passed the answer, so go on with short ones.
      stride = stride > 1 ? 1 : 0;
    }
  }
  while (refuter.has_steps() && refuter.refutes(bound, true)) ++bound;
  return bound;
}

}  // namespace gantry
