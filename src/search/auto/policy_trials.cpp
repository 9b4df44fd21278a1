#include "search/auto/policy_trials.hpp"

#include <cmath>

#include "search/lists.hpp"

namespace gantry {

namespace {

constexpr int kWidestVector = 16;

}  // namespace

double wide_round(double budget) {
  constexpr double kWideBudget = 1e7;
  constexpr double kWideRound = 61'000;
  // Smaller budgets fall away quickly, because they need their number of rounds more.
  return kWideRound * std::pow(budget / kWideBudget, budget < kWideBudget ? 2 : 0.5);
}

int usual_scenarios(const Search& search) {
  constexpr double kRootsToAVector = 1000;
  constexpr int kMostVectors = 16;
  const auto vectors = static_cast<int>(std::sqrt(search.budget().planned()) / kRootsToAVector);
  const int fewest = search.problem().objective.quantile > 0 ? 2 : 1;
  return kWidestVector * std::clamp(vectors, fewest, kMostVectors);
}

Round plan_round(const Search& search, double usual, int fewest_policies) {
  constexpr double kGrowthOfScenarios = 0.3;
  constexpr int kMostPolicies = 4096;
  constexpr double kMostScenarios = 1 << 16;
  // The callers' shares of a budget can round down to nothing.
  usual = std::max(usual, 1.0);
  const double size = std::max(usual, wide_round(static_cast<double>(search.budget().planned())));
  const double grown = usual_scenarios(search) * std::pow(size / usual, kGrowthOfScenarios);
  const double wanted = std::min(kMostScenarios, std::max(grown, size / kMostPolicies));
  const int scenarios = kWidestVector * static_cast<int>(wanted / kWidestVector);
  const double policies = std::clamp<double>(size / scenarios, fewest_policies, kMostPolicies);
  return {static_cast<int>(policies), scenarios, size > 3 * usual};
}

std::vector<double> losses_on_new_scenarios(Search& search, std::vector<kernels::Policy> policies, int scenarios,
                                            const Sampling& sampling) {
  const std::uint32_t first = search.unused_scenarios(scenarios);
  for (kernels::Policy& policy : policies) policy.first_scenario = first;
  const Problem& problem = search.problem();
  return problem.objective.losses(*problem.weather, search.simulate(search.trial(scenarios), policies, sampling),
                                  scenarios);
}

int scan_start_days(Search& search, const BestPolicy& policy, double share) {
  constexpr int kHeats = 3;
  constexpr int kKeptOneIn = 3;
  constexpr double kSimulationsForADay = 60;
  constexpr int kFewestDays = 6, kMostDays = kernels::kYear / 5;
  const StartWindow window = search.problem().window;
  const auto planned = static_cast<double>(search.budget().planned());
  const int days = std::min(
      window.length, std::clamp(static_cast<int>(share * planned / kSimulationsForADay), kFewestDays, kMostDays));
  std::vector<kernels::Policy> policies(days);
  for (int index = 0; index < days; ++index) {
    policies[index].start_day =
        window.day((window.offset_of(policy.start_day) + index * window.length / days) % window.length);
  }
  // Outside the good season, an end of the window is best.
  if (!window.is_whole_year() && days < window.length) {
    policies.push_back({0, window.first});
    policies.push_back({0, window.day(window.length - 1)});
  }
  search.pool().write(std::array{0}, std::span(&policy.individual, 1));

  std::vector<double> totals(policies.size());
  int scenarios_so_far = 0;
  for (int heat = 0; heat < kHeats && policies.size() > 1; ++heat) {
    const auto scenarios =
        static_cast<int>(std::clamp(share * planned / kHeats / static_cast<double>(policies.size()), 1.0, 4096.0));
    const std::vector<double> losses = losses_on_new_scenarios(search, policies, scenarios);
    scenarios_so_far += scenarios;
    for (std::size_t index = 0; index < totals.size(); ++index) totals[index] += losses[index] * scenarios;
    std::vector<kernels::Policy> kept;
    for (const int index : sorted_by(totals)) kept.push_back(policies[index]);
    std::ranges::sort(totals);
    totals.resize(std::max<std::size_t>(2, totals.size() / kKeptOneIn));
    policies.assign(kept.begin(), kept.begin() + std::ssize(totals));
    search.propose({policy.individual, policies.front().start_day}, totals.front() / scenarios_so_far);
  }
  return policies.front().start_day;
}

}  // namespace gantry
