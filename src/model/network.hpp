#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "gantry/project.hpp"

namespace gantry {

/// A project with its ids resolved. Activities, modes and resources count as in the input, from 0.
struct Network {
  std::unordered_map<std::string, int> activity_index;
  std::vector<std::vector<int>> predecessors;
  std::vector<int> topological_order;                  ///< The input's order, wherever precedences allow.
  std::vector<std::vector<std::vector<int>>> demands;  ///< [activity][mode][resource]
};

const Network& network_of(const Project& project);

/// Whether the project has a payment or any cost.
bool has_money(const ProjectData& data);

}  // namespace gantry
