#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solve/decide/response_rules.hpp"

namespace gantry {

/// A set of responses, and how it did on some scenarios. Times are days from the start.
struct JudgedSet {
  ResponseSet set;
  double cost = 0;
  double finish = 0;  ///< At the confidence.
  double mean = 0;
  double total = 0;  ///< With a cost for each day late: that, the spending and the risks' costs.
};

/// What makes one set a better choice than another.
struct DecisionGoal {
  enum Kind : std::uint8_t { kLeastTotal, kEarliestForMoney, kCheapestByDeadline, kKnee } kind;
  double confidence;  ///< From 0 to 1.
  double due = 0;     ///< The deadline, or without one the planned finish.
  double spend = 0, late_cost = 0;

  /// Under `kKnee` no set is better in itself, and this orders them by cost.
  [[nodiscard]] bool prefers(const JudgedSet& one, const JudgedSet& other) const;
  /// The best of a front that has the cheapest first. Its knee lies furthest below the line between its ends.
  [[nodiscard]] std::size_t best_of(std::span<const JudgedSet> front) const;
};

/// Takes out of `sets` those that no other beats in both cost and finish, and returns them, cheapest first.
std::vector<JudgedSet> take_front(std::vector<JudgedSet>& sets);

}  // namespace gantry
