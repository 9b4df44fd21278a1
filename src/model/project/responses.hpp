#pragma once

#include <span>

#include "model/project/network.hpp"

namespace gantry {

/// Throws `InputError` for a response that names nothing, has no effect, or requires what it excludes.
void check_responses(const ProjectData& data, const Network& network);

/// What several responses together make of one activity's work.
struct CombinedWork {
  double factor = 1;
  double days = 0;
  std::string calendar{};
};

/// What a set of responses does, by the rules that `Response` states.
struct CombinedResponses {
  CombinedResponses(const ProjectData& data, std::span<const int> taken);

  double cost = 0;
  std::map<std::string, CombinedWork> work;  ///< By activity id.
  std::map<std::string, RiskChange> risks;
  std::map<std::string, int> impact_from;  ///< For each new impact, the response that gives it.
  std::map<std::string, double> capacities;
  std::map<std::string, std::map<std::string, WeatherLimit>> weather_limits;  ///< Whole classes.
};

/// An activity of the project after a change to its work.
Activity with_changed_work(const Project& project, const CombinedWork& change, Activity activity);

/// [response] Those that come with it: itself, and all that it requires, directly or not.
std::vector<std::vector<int>> required_responses(const ProjectData& data);

/// Whether either excludes the other.
bool exclude_each_other(const Response& one, const Response& other);

}  // namespace gantry
