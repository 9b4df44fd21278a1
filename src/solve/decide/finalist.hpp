#pragma once

#include <optional>

#include "analysis/assessor.hpp"
#include "solve/decide/decision_budget.hpp"
#include "solve/decide/goal.hpp"

namespace gantry {

/// One set of responses, applied as `--take` applies it, with tables of its own.
class Finalist {
 public:
  /// The project is as it is planned, and `plan` is valid for it. The request must outlive this.
  Finalist(const Project& project, const std::vector<std::string>& responses, const Request& request, Backend backend,
           Plan plan);

  /// Keeps the better of its plan and another, on this many scenarios each.
  void try_plan(const Plan& other, int scenarios, DecisionBudget& budget);

  /// Whether it meets the deadline by more than the luck of its draws. It doubles its scenarios until that is clear, or
  /// it has taken `most`. Nothing when it is still unclear.
  std::optional<bool> surely_meets(const DecisionGoal& goal, std::int64_t most, DecisionBudget& budget);

  /// Its finish and its total on new scenarios, for choosing among finalists.
  void measure(const DecisionGoal& goal, int scenarios, DecisionBudget& budget, JudgedSet& judged);

  /// From the scenarios that nothing was chosen on.
  Choice report(const DecisionGoal& goal, double cost);

  [[nodiscard]] const Project& project() const { return project_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }

 private:
  void draw(int count, Samples& samples, DecisionBudget& budget);
  [[nodiscard]] double total_of(const DecisionGoal& goal, double cost, const std::vector<double>& finishes) const;

  std::vector<std::string> responses_;
  Project project_;
  const Request& request_;
  Assessor assessor_;
  Plan plan_;
};

/// Whether a share of successes lies above a chance by more than sampling explains, or below it; nothing if neither.
std::optional<bool> is_surely_above(double share, double chance, double samples);

}  // namespace gantry
