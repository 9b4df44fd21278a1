#include "search/lists.hpp"

#include <bit>
#include <cmath>
#include <numeric>

#include "kernels/common/decode/list_samplers.hpp"

namespace gantry {

std::vector<int> slot_range(int first, int count) {
  std::vector<int> slots(count);
  std::iota(slots.begin(), slots.end(), first);
  return slots;
}

std::vector<kernels::Job> jobs_in_place(std::span<const int> slots) {
  std::vector<kernels::Job> jobs;
  for (const int slot : slots) jobs.push_back({slot, slot});
  return jobs;
}

std::vector<int> start_times(const kernels::ProjectView& project, const kernels::Individual& individual,
                             bool backward) {
  const int makespan = std::ranges::max(individual.finish);
  std::vector<int> starts(project.activities);
  for (int activity = 0; activity < project.activities; ++activity) {
    const int finish = individual.finish[activity];
    starts[activity] =
        backward ? makespan - finish : finish - project.duration[mode_of(project, individual.choice, activity)];
  }
  return starts;
}

std::vector<int> list_by_keys(const kernels::ProjectView& project, const std::vector<double>& keys) {
  std::vector<int> memory(kernels::Workspace::cells(project));
  const kernels::Workspace work(project, memory.data(), nullptr);
  for (int activity = 0; activity < project.activities; ++activity) {
    // The bits of a float's size rise with it.
    const int size = std::bit_cast<int>(std::abs(static_cast<float>(keys[activity])));
    work.key[activity] = keys[activity] < 0 ? -size : size;
  }
  std::vector<int> list(project.activities);
  kernels::list_least_key_first(project, work, list.data());
  return list;
}

std::vector<double> latest_start_keys(const kernels::ProjectView& project, const Choices& choices) {
  const auto duration = [&](int activity) { return 1.0 * project.duration[mode_of(project, choices, activity)]; };
  std::vector<double> keys = project.timed() ? std::vector<double>(project.tail.begin(), project.tail.end())
                                             : longest_paths(project, duration, true);
  for (int activity = 0; activity < project.activities; ++activity)
    keys[activity] = -keys[activity] - duration(activity);
  return keys;
}

bool directly_precedes(const kernels::ProjectView& project, int first, int second) {
  return std::ranges::count(project.before.of(second), first) > 0;
}

}  // namespace gantry
