#include <algorithm>

#include "kernels/reference/schemes.hpp"

namespace gantry::kernels::reference {
namespace {

/// A project under way in one scenario.
class PlainRun {
 public:
  PlainRun(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot)
      : project_(project),
        weather_(weather),
        scenario_(scenario),
        choice_(slot.choice),
        free_(project.capacity.begin(), project.capacity.end()),
        times_{std::vector<int>(project.activities), std::vector<int>(project.activities, kNever)} {}

  [[nodiscard]] bool can_start(int activity) const {
    for (const int predecessor : project_.before.of(activity)) {
      if (times_.finish[predecessor] > now_) return false;
    }
    for (int resource = 0; resource < project_.renewables; ++resource) {
      if (demand(activity, resource) > free_[resource]) return false;
    }
    return true;
  }

  void start(int activity) {
    const int days = project_.duration[mode(activity)];
    times_.start[activity] = times_.finish[activity] = now_;
    if (days == 0) return;
    times_.finish[activity] = scenario_.finish(weather_, activity, mode(activity), days, now_);
    running_.push_back(activity);
    for (int resource = 0; resource < project_.renewables; ++resource) free_[resource] -= demand(activity, resource);
  }

  void wait_for_next_finish() {
    now_ = kNever;
    for (const int activity : running_) now_ = std::min(now_, times_.finish[activity]);
    std::erase_if(running_, [&](int activity) {
      if (times_.finish[activity] > now_) return false;
      for (int resource = 0; resource < project_.renewables; ++resource) free_[resource] += demand(activity, resource);
      return true;
    });
  }

  [[nodiscard]] const Times& times() const { return times_; }

 private:
  [[nodiscard]] int mode(int activity) const { return project_.first_mode[activity] + choice_[activity]; }
  [[nodiscard]] int demand(int activity, int resource) const {
    return project_.demand.row(mode(activity), project_.renewables)[resource];
  }

  const ProjectView& project_;
  const WeatherView& weather_;
  const Scenario& scenario_;
  const std::uint8_t* choice_;
  int now_ = 0;
  std::vector<int> free_, running_;
  Times times_;
};

}  // namespace

Times run_order_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot) {
  PlainRun state(project, weather, scenario, slot);
  for (int position = 0; position < project.activities; ++position) {
    while (!state.can_start(slot.list[position])) state.wait_for_next_finish();
    state.start(slot.list[position]);
  }
  return state.times();
}

Times run_priority_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot) {
  PlainRun state(project, weather, scenario, slot);
  std::vector<int> waiting(slot.list, slot.list + project.activities);
  while (!waiting.empty()) {
    const auto first = std::ranges::find_if(waiting, [&](int activity) { return state.can_start(activity); });
    if (first == waiting.end()) {
      state.wait_for_next_finish();
    } else {
      state.start(*first);
      waiting.erase(first);
    }
  }
  return state.times();
}

}  // namespace gantry::kernels::reference
