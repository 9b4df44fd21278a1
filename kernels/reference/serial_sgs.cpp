#include <algorithm>

#include "kernels/common/ledger.hpp"
#include "kernels/reference/schemes.hpp"

namespace gantry::kernels::reference {
namespace {

/// Resource use as a step function of time. The last step is empty and has no end.
class StepFunction {
 public:
  explicit StepFunction(const ProjectView& project) : project_(project), time_{0}, used_(project.renewables) {}

  [[nodiscard]] int earliest_start(int mode, int ready) const {
    int start = ready;
    for (int step = step_at(ready); step < steps() && time_[step] < start + project_.duration[mode]; ++step) {
      if (!fits(mode, step)) start = time_[step + 1];
    }
    return start;
  }

  void book(int mode, int start) {
    const int first = split_at(start);
    const int end = split_at(start + project_.duration[mode]);
    for (int step = first; step < end; ++step) {
      for (int resource = 0; resource < project_.renewables; ++resource) {
        used_[step * project_.renewables + resource] += demand(mode, resource);
      }
    }
  }

 private:
  [[nodiscard]] int steps() const { return static_cast<int>(time_.size()); }
  [[nodiscard]] int step_at(int time) const {
    return static_cast<int>(std::ranges::upper_bound(time_, time) - time_.begin()) - 1;
  }
  [[nodiscard]] int demand(int mode, int resource) const {
    return project_.demand.row(mode, project_.renewables)[resource];
  }

  [[nodiscard]] bool fits(int mode, int step) const {
    for (int resource = 0; resource < project_.renewables; ++resource) {
      const int free = project_.capacity[resource] - used_[step * project_.renewables + resource];
      if (demand(mode, resource) > free) return false;
    }
    return true;
  }

  int split_at(int time) {
    const int step = step_at(time);
    if (time_[step] == time) return step;
    time_.insert(time_.begin() + step + 1, time);
    const std::ptrdiff_t width = project_.renewables;
    const auto added = used_.insert(used_.begin() + (step + 1) * width, width, 0);
    std::copy(added - width, added, added);
    return step + 1;
  }

  const ProjectView& project_;
  std::vector<int> time_;
  std::vector<int> used_;
};

}  // namespace

Score serial_sgs(const ProjectView& project, const ModeRule& rule, Random random, Slot slot) {
  StepFunction profile(project);
  std::vector<std::int64_t> balance(project.nonrenewables);
  const Ledger ledger{balance.data(), rule.relative_excess};
  ledger.open(project, slot.choice);
  const auto finish = [&](int mode, int start) { return start + project.duration[mode]; };

  Score score;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    int ready = 0;
    for (const int predecessor : project.before.of(activity)) ready = std::max(ready, slot.finish[predecessor]);
    const int own = project.first_mode[activity] + slot.choice[activity];
    int mode = own;
    int start = profile.earliest_start(mode, ready);

    if (random.chance(rule.improve_chance) && (rule.improve_overdrawn || ledger.excess(project) == 0)) {
      for (int other = project.first_mode[activity]; other < project.first_mode[activity + 1]; ++other) {
        if (other == own || ledger.excess(project, mode, other) > ledger.excess(project)) continue;
        if (rule.skip_hopeless && finish(other, ready) >= finish(mode, start)) continue;
        const int other_start = profile.earliest_start(other, ready);
        ++score.extra_starts;
        if (finish(other, other_start) < finish(mode, start)) {
          ledger.move(project, mode, other);
          mode = other;
          start = other_start;
        }
      }
    }

    profile.book(mode, start);
    slot.choice[activity] = static_cast<std::uint8_t>(mode - project.first_mode[activity]);
    slot.finish[activity] = start + project.duration[mode];
    score.makespan = std::max(score.makespan, slot.finish[activity]);
    score.flow += slot.finish[activity];
  }
  score.excess = ledger.excess(project);
  return score;
}

}  // namespace gantry::kernels::reference
