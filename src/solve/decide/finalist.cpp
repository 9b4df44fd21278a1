#include "solve/decide/finalist.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/activity_odds.hpp"
#include "analysis/statistics.hpp"
#include "model/project/risks.hpp"

namespace gantry {

std::optional<bool> is_surely_above(double share, double chance, double samples) {
  // More than the usual two, because many sets are tested, and each several times.
  constexpr double kStandardErrors = 2.5;
  const double margin = kStandardErrors * std::sqrt(share * (1 - share) / samples);
  if (std::abs(share - chance) < margin || samples * std::min(chance, 1 - chance) < kStandardErrors)
    return std::nullopt;
  return share >= chance;
}

Finalist::Finalist(const Project& project, const std::vector<std::string>& responses, const Request& request,
                   Backend backend, Plan plan)
    : responses_(responses),
      project_(with_responses(project, responses)),
      request_(request),
      assessor_(project_, request, backend),
      plan_(std::move(plan)) {
  assessor_.simulator().load(plan_);
}

void Finalist::draw(int count, Samples& samples, DecisionBudget& budget) {
  const double began = budget.seconds();
  assessor_.simulator().sample(static_cast<int>(samples.makespans.size()), count, samples,
                               kernels::Stream::selection_scenarios);
  budget.charge(count, {1, budget.seconds() - began});
}

void Finalist::try_plan(const Plan& other, int scenarios, DecisionBudget& budget) {
  const auto finish = [&] {
    Samples samples;
    draw(scenarios, samples, budget);
    return quantile_of(samples.makespans, request_.options.confidence / 100);
  };
  const double own = finish();
  assessor_.simulator().load(other);
  if (finish() <= own) {
    plan_ = other;
  } else {
    assessor_.simulator().load(plan_);
  }
}

std::optional<bool> Finalist::surely_meets(const DecisionGoal& goal, std::int64_t most, DecisionBudget& budget) {
  constexpr std::int64_t kParts = 16;
  Samples samples;
  for (std::int64_t drawn = 0; drawn < most && !request_.is_interrupted(); drawn = std::ssize(samples.makespans)) {
    draw(static_cast<int>(std::min(most - drawn, std::max(drawn, most / kParts + 1))), samples, budget);
    const auto count = static_cast<double>(samples.makespans.size());
    const auto met = std::ranges::count_if(samples.makespans, [&](double days) { return days <= goal.due; });
    if (const auto verdict = is_surely_above(static_cast<double>(met) / count, goal.confidence, count)) return verdict;
  }
  return std::nullopt;
}

double Finalist::total_of(const DecisionGoal& goal, double cost, const std::vector<double>& finishes) const {
  double late = 0;
  for (const double days : finishes) late += std::max(0.0, days - goal.due);
  for (const RiskEvent& risk : project_.data().risks)
    cost += risk.chance * rough_mean(risk.cost.value_or(ThreePoint{}));
  return cost + goal.late_cost * late / static_cast<double>(finishes.size());
}

void Finalist::measure(const DecisionGoal& goal, int scenarios, DecisionBudget& budget, JudgedSet& judged) {
  Samples samples;
  draw(scenarios, samples, budget);
  judged.mean = estimate_mean(samples.makespans).mean;
  judged.total = total_of(goal, judged.cost, samples.makespans);
  judged.finish = quantile_of(samples.makespans, goal.confidence);
}

Choice Finalist::report(const DecisionGoal& goal, double cost) {
  Samples samples;
  Choice choice{responses_, cost, assessor_.assess_finish(plan_, samples)};
  if (goal.kind == DecisionGoal::kLeastTotal) choice.expected_total = total_of(goal, cost, samples.makespans);
  choice.finish = quantile_of(samples.makespans, goal.confidence);
  choice.finish_date = finish_date(plan_, choice.finish);
  return choice;
}

}  // namespace gantry
