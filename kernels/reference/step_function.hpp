#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "kernels/common/project_view.hpp"

namespace gantry::kernels::reference {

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

  /// The end of the first step between two times in which the mode does not fit; `start` when there is none.
  [[nodiscard]] int clear_from(int mode, int start, int finish) const {
    for (int step = step_at(start); step < steps() && time_[step] < finish; ++step) {
      if (!fits(mode, step)) return time_[step + 1];
    }
    return start;
  }

  /// Unpacks what a timed project reserves.
  void reserve(Table<std::uint32_t> reserved) {
    const int count = reserved.size / (project_.words + 1);
    if (count == 0) return;
    time_.assign(reserved.begin(), reserved.begin() + count);
    used_.resize(static_cast<std::size_t>(count) * project_.renewables);
    for (int resource = 0; resource < project_.renewables; ++resource) {
      const auto [word, shift] = project_.fields[resource];
      const std::uint32_t mask = (1U << std::bit_width(static_cast<unsigned>(project_.capacity[resource]))) - 1;
      for (int step = 0; step < count; ++step) {
        used_[step * project_.renewables + resource] =
            static_cast<int>(reserved.row(word + 1, count)[step] >> shift & mask);
      }
    }
  }

  void book(int mode, int start, int finish) {
    const int first = split_at(start);
    const int end = split_at(finish);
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

}  // namespace gantry::kernels::reference
