#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gantry {

/// For the last three, the ends of a range are its 10th and 90th percentiles. `normal` and `lognormal` follow from
/// those alone.
enum class Distribution { pert, triangular, uniform, trigen, normal, lognormal };

/// An uncertain number. With equal ends it is certain. A uniform one has no use for `likely`.
struct ThreePoint {
  double min = 0, likely = 0, max = 0;
  Distribution distribution = Distribution::pert;
};

/// The range of an activity's duration, whose most likely value is by default the duration itself. It scales the work
/// that is left of an activity under way. Days are working days, and belong to the first mode; other modes scale alike.
struct DurationEstimate {
  double min = 0, max = 0;
  Distribution distribution = Distribution::pert;
  bool in_percent = false;  ///< Of the duration, so that 90 to 150 is from a tenth less to a half more.
  std::string group{};      ///< Estimates of one group are drawn apart, but reported together.
  /// In the unit of the ends. Default: the duration, or the middle of percentages that leave it out.
  std::optional<double> likely{};
  /// From 0 to 1: that of the normal variables behind the draws of its group, which share one factor.
  double correlation = 0;
  bool of_remaining = false;  ///< Whether its days are those of the work that is left, and not of the whole activity.
};

/// It happens once in a scenario or not at all, and then adds the same working days to each of its activities.
struct RiskEvent {
  std::string id;
  double chance = 1;
  ThreePoint delay{};  ///< Negative for an opportunity.
  std::vector<std::string> activities{};
  std::map<std::string, ThreePoint> own_delays{};  ///< By id, for those of its activities whose delay is not `delay`.
  std::optional<ThreePoint> cost{};                ///< Paid once if it happens.
};

/// One draw in a scenario that scales the durations of all its activities, and so correlates them.
struct RiskDriver {
  std::string id;
  double chance = 1;
  ThreePoint percent{100, 100, 100};
  std::vector<std::string> activities{};
  std::map<std::string, ThreePoint> own_percents{};  ///< As `RiskEvent::own_delays`.
};

}  // namespace gantry
