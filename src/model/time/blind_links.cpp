#include "model/time/blind_links.hpp"

#include <algorithm>

namespace gantry {
namespace {

using kernels::LinkRole;

class Blinder {
 public:
  Blinder(const Timeline& timeline, const CriticalPath& path)
      : timeline_(timeline), path_(path), holders_(path.early.size()) {
    network_.links.resize(path.early.size());
    network_.started_first.resize(path.early.size());
    for (const Task& task : timeline.tasks) network_.releases.push_back(task.release);
  }

  BlindNetwork run() {
    for (const int activity : timeline_.network.topological_order) {
      for (const Bound& bound : timeline_.tasks[activity].bounds) convert(activity, bound);
      std::vector<int>& holders = holders_[activity];
      std::ranges::sort(holders);
      holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
    }
    return std::move(network_);
  }

 private:
  void add(int activity, const Bound& bound, LinkRole role) {
    network_.links[activity].push_back({bound, role});
    std::vector<int>& first = role == LinkRole::finish ? holders_[activity] : network_.started_first[activity];
    const bool implied = role == LinkRole::finish && path_.early[activity].from >= path_.early[bound.predecessor].from;
    if (!implied) first.push_back(bound.predecessor);
    if (bound.from_finish && (role == LinkRole::start || role == LinkRole::finish)) {
      first.insert(first.end(), holders_[bound.predecessor].begin(), holders_[bound.predecessor].end());
    }
  }

  void convert(int activity, const Bound& bound) {
    const Task& task = timeline_.tasks[activity];
    const bool instant = std::ranges::all_of(task.modes, [](const Effort& effort) { return effort.work == 0; });
    if (bound.lag >= 0 && (!bound.to_finish || instant)) return add(activity, bound, LinkRole::start);
    if (bound.lag >= 0) add(activity, bound, LinkRole::finish);
    if (path_.early[activity].from >= path_.early[bound.predecessor].from) {
      return add(activity, bound, bound.to_finish ? LinkRole::lead_to_finish : LinkRole::lead_to_start);
    }
    const Effort& effort = task.modes[path_.modes[activity]];
    const Minutes moment = timeline_.moment_of(bound, path_.early[bound.predecessor]);
    const Minutes worked = timeline_.least_worked(effort, moment, bound.to_finish);
    const Minutes start = timeline_.place(effort, worked).from;
    int anchor = path_.driver[bound.predecessor];
    while (anchor >= 0 && path_.early[anchor].from > start) anchor = path_.driver[anchor];
    if (anchor < 0) {
      network_.releases[activity] = std::max(network_.releases[activity], start);
      return;
    }
    const Minutes gap = worked - timeline_.least_worked(effort, path_.early[anchor].from, false);
    add(activity, {anchor, false, false, gap, effort.calendar}, LinkRole::start);
  }

  const Timeline& timeline_;
  const CriticalPath& path_;
  std::vector<std::vector<int>>
      holders_;  ///< What may start after an activity, and yet must before its finish is known.
  BlindNetwork network_;
};

}  // namespace

BlindNetwork make_blind(const Timeline& timeline, const CriticalPath& path) { return Blinder(timeline, path).run(); }

}  // namespace gantry
