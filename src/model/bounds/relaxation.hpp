#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/common/project_view.hpp"

namespace gantry {

struct RelaxedResource {
  std::int64_t capacity;
  std::vector<std::pair<int, std::int64_t>> users{};  ///< Each activity that needs it, and its demand.
};

/// A plain project with one mode for each activity, which is no longer and needs no more than any of its own. Whatever
/// bounds its makespan bounds the project's.
struct Relaxation {
  std::vector<int> duration;
  std::vector<std::pair<int, int>> links;    ///< By their successors, in topological order.
  std::vector<std::pair<int, int>> clashes;  ///< Unordered pairs that cannot run together.
  /// The project's own, and then others that every schedule keeps too, but that work may fill more tightly.
  std::vector<RelaxedResource> resources;
  int real_resources = 0;
  /// What must pass before and after an activity, by its links and the work that they order.
  std::vector<int> head, tail;

  [[nodiscard]] int activities() const { return static_cast<int>(duration.size()); }
};

Relaxation relax(const kernels::ProjectView& project);

}  // namespace gantry
