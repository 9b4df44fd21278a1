#include "model/check/max_flow.hpp"

#include <algorithm>

namespace gantry {

void MaxFlow::add_arc(int from, int to, std::int64_t capacity) {
  arcs_of_[from].push_back(static_cast<int>(arcs_.size()));
  arcs_.push_back({to, capacity});
  arcs_of_[to].push_back(static_cast<int>(arcs_.size()));
  arcs_.push_back({from, 0});
}

bool MaxFlow::find_levels(int source, int sink) {
  levels_.assign(arcs_of_.size(), -1);
  levels_[source] = 0;
  std::vector<int> reached{source};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const int arc : arcs_of_[reached[next]]) {
      if (arcs_[arc].room == 0 || levels_[arcs_[arc].to] >= 0) continue;
      levels_[arcs_[arc].to] = levels_[reached[next]] + 1;
      reached.push_back(arcs_[arc].to);
    }
  }
  return levels_[sink] >= 0;
}

std::int64_t MaxFlow::push_along_levels(int source, int sink) {
  std::vector<std::size_t> tried(arcs_of_.size());
  std::vector<int> path;
  std::int64_t total = 0;
  for (;;) {
    const int node = path.empty() ? source : arcs_[path.back()].to;
    if (node == sink) {
      std::int64_t amount = kUnlimited;
      for (const int arc : path) amount = std::min(amount, arcs_[arc].room);
      for (const int arc : path) {
        arcs_[arc].room -= amount;
        arcs_[arc ^ 1].room += amount;
      }
      total += amount;
      path.clear();
    } else if (tried[node] == arcs_of_[node].size()) {
      if (path.empty()) return total;
      // A dead end, to which no path need come again.
      levels_[node] = -1;
      path.pop_back();
    } else if (const int arc = arcs_of_[node][tried[node]];
               arcs_[arc].room > 0 && levels_[arcs_[arc].to] == levels_[node] + 1) {
      path.push_back(arc);
    } else {
      ++tried[node];
    }
  }
}

std::int64_t MaxFlow::run(int source, int sink) {
  std::int64_t total = 0;
  while (find_levels(source, sink)) total += push_along_levels(source, sink);
  return total;
}

}  // namespace gantry
