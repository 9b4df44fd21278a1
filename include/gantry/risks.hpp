#pragma once

#include <string>
#include <vector>

namespace gantry {

enum class Distribution { pert, triangular, uniform };

/// An uncertain number. With equal ends it is certain. A uniform one has no use for `likely`.
struct ThreePoint {
  double min = 0, likely = 0, max = 0;
  Distribution distribution = Distribution::pert;
};

/// The range of an activity's duration, whose most likely value is the duration itself. It scales the work that is
/// left of an activity under way. Days are working days, and belong to the first mode; other modes scale alike.
struct DurationEstimate {
  double min = 0, max = 0;
  Distribution distribution = Distribution::pert;
  bool in_percent = false;  ///< Of the duration, so that 90 to 150 is from a tenth less to a half more.
  std::string group{};      ///< Estimates of one group are drawn apart, but reported together.
};

/// It happens once in a scenario or not at all, and then adds the same working days to each of its activities.
struct RiskEvent {
  std::string id;
  double chance = 1;
  ThreePoint delay{};
  std::vector<std::string> activities{};
};

/// One draw in a scenario that scales the durations of all its activities, and so correlates them.
struct RiskDriver {
  std::string id;
  double chance = 1;
  ThreePoint percent{100, 100, 100};
  std::vector<std::string> activities{};
};

}  // namespace gantry
