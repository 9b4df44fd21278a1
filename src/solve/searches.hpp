#pragma once

#include "analysis/simulator.hpp"
#include "request/timeframe.hpp"
#include "search/algorithms.hpp"

namespace gantry {

/// What all the searches of one solve have in common.
struct PreparedProject {
  const Project& project;  ///< As it is planned.
  const Request& request;
  Reduction kept{};
  ProjectTables tables{};
  std::optional<Choices> feasible_modes{};
  std::int64_t cost_bound = 0;
  Uncertainty uncertainty{};
  std::optional<WeatherTables> weather{};  ///< Nothing when all is certain.

  [[nodiscard]] std::string first_date() const {
    return request.timeframe.start_date(request.timeframe.window().first);
  }
};

/// Runs searches on one back end, each on a share of what is left of the budget, and keeps their account in a result.
class Searches {
 public:
  /// The options' time limit counts from `began`, and `spare_seconds` of it are left unused.
  Searches(const PreparedProject& prepared, Backend backend, Result& result, Budget::Clock::time_point began,
           double spare_seconds)
      : prepared_(prepared),
        request_(prepared.request),
        options_(request_.options),
        backend_(backend),
        result_(result),
        began_(began),
        spare_seconds_(spare_seconds) {}

  std::optional<Plan> find_schedule();
  /// Of the class that the options name, or else of that which does best.
  std::optional<Plan> find_policy(const Objective& objective, double share);
  /// A policy's means on scenarios for choosing among finished searches, paid for with this share.
  Risk measure(const Plan& policy, double share);

  [[nodiscard]] const std::vector<Improvement>& convergence() const { return convergence_; }

 private:
  [[nodiscard]] Budget budget_for(const ProjectTables& tables, double share) const;
  void run(Search& search, void (*algorithm)(Search&));
  std::optional<Plan> search_class(const Objective& objective, PolicyClass policy_class, double share);
  std::optional<Plan> schedule_to_follow(double share);
  std::optional<Plan> race_classes(const Objective& objective, double share);
  /// A `flow` policy, and the shortest schedule on the way to it. `start` is a plan with the start that it is to have.
  std::optional<std::pair<Plan, Plan>> search_flow(const Objective& objective, const Plan& start, double share);
  [[nodiscard]] bool may_flow();
  Plan put_costs_off(const Plan& policy, const Objective& objective, double share);
  [[nodiscard]] SchedulePlanner planner() const;
  Plan best_of(std::vector<Plan> policies, const Objective& objective, double share);

  const PreparedProject& prepared_;
  const Request& request_;
  const Options& options_;
  Backend backend_;
  Result& result_;
  Budget::Clock::time_point began_;
  double spare_seconds_;
  std::vector<Improvement> convergence_;
};

}  // namespace gantry
