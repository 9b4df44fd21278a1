#include "search/policy_trials.hpp"

#include <cmath>

#include "search/lists.hpp"

namespace gantry {

int scenarios_per_round(const Search& search) {
  constexpr int kWidestVector = 16;
  const auto vectors = static_cast<int>(std::sqrt(search.budget().planned()) / 1000);
  return kWidestVector * std::clamp(vectors, search.problem().objective.quantile > 0 ? 2 : 1, 16);
}

std::vector<double> losses_on_new_scenarios(Search& search, std::vector<kernels::Policy> policies, int scenarios) {
  const std::uint32_t first = search.unused_scenarios(scenarios);
  for (kernels::Policy& policy : policies) policy.first_scenario = first;
  const Problem& problem = search.problem();
  return problem.objective.losses(*problem.weather, search.simulate(search.trial(scenarios), policies), scenarios);
}

BestPolicy scan_start_days(Search& search, std::span<const Individual> lists, double share) {
  const StartWindow window = search.problem().window;
  const auto planned = static_cast<double>(search.budget().planned());
  const int days = std::min(window.length, std::clamp(static_cast<int>(planned / 2000), 6, 52));
  const double step =
      window.is_whole_year() ? 1.0 * kernels::kYear / days : (window.length - 1.0) / std::max(1, days - 1);
  std::vector<kernels::Policy> policies;
  for (int slot = 0; slot < std::ssize(lists); ++slot) {
    for (int index = 0; index < days; ++index) policies.push_back({slot, window.nearest_day(index * step)});
  }
  if (policies.size() == 1) return {lists.front(), window.first};

  search.pool().write(slot_range(0, static_cast<int>(lists.size())), lists);
  const double scenarios = std::clamp(share * planned / static_cast<double>(policies.size()), 1.0, 1024.0);
  const std::vector<double> losses = losses_on_new_scenarios(search, policies, static_cast<int>(scenarios));
  const auto least = std::ranges::min_element(losses);
  const kernels::Policy& chosen = policies[least - losses.begin()];
  BestPolicy best{lists[chosen.slot], chosen.start_day};
  search.propose(best, *least);
  return best;
}

}  // namespace gantry
