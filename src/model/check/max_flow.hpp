#pragma once

#include <cstdint>
#include <vector>

namespace gantry {

/// Dinic's maximum flow, without recursion, since a path may be as long as a project.
class MaxFlow {
 public:
  static constexpr std::int64_t kUnlimited = INT64_MAX / 4;

  explicit MaxFlow(int nodes) : arcs_of_(nodes) {}

  void add_arc(int from, int to, std::int64_t capacity);
  std::int64_t run(int source, int sink);

 private:
  struct Arc {
    int to;
    std::int64_t room;
  };

  bool find_levels(int source, int sink);
  std::int64_t push_along_levels(int source, int sink);

  std::vector<Arc> arcs_;  ///< Each is next to its reverse.
  std::vector<std::vector<int>> arcs_of_;
  std::vector<int> levels_;
};

}  // namespace gantry
