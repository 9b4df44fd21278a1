#pragma once

#include <algorithm>
#include <span>

#include "kernels/evaluator.hpp"
#include "model/tables/tables.hpp"

namespace gantry {

inline int mode_of(const kernels::ProjectView& project, const Choices& choices, int activity) {
  return project.first_mode[activity] + choices[activity];
}

/// The slots from `first`, in order.
std::vector<int> slot_range(int first, int count);

/// Jobs that each work on one of these slots in place.
std::vector<kernels::Job> jobs_in_place(std::span<const int> slots);

/// Start times in forward time, whichever way the individual was decoded.
std::vector<int> start_times(const kernels::ProjectView& project, const kernels::Individual& individual, bool backward);

/// The activities by rising key, ties by number. With start times as keys, the list keeps every precedence.
template <class T>
std::vector<int> sorted_by(const std::vector<T>& keys) {
  std::vector<int> order = slot_range(0, static_cast<int>(keys.size()));
  std::ranges::stable_sort(order, {}, [&](int index) { return keys[index]; });
  return order;
}

/// Always the eligible activity with the least key, in single precision.
std::vector<int> list_by_keys(const kernels::ProjectView& project, const std::vector<double>& keys);

/// Latest start times, counted back from the end.
std::vector<double> latest_start_keys(const kernels::ProjectView& project, const Choices& choices);

bool directly_precedes(const kernels::ProjectView& project, int first, int second);

}  // namespace gantry
