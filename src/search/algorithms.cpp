#include "search/algorithms.hpp"

#include <fmt/format.h>

#include <cmath>

#include "gantry/errors.hpp"
#include "search/auto/policy_trials.hpp"
#include "search/auto/template_eda.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

void search_policies(Search& search) {
  if (search.problem().flow) return flow_eda(search);
  if (search.problem().priority) return priority_eda(search);
  order_race(search);
}

Algorithm automatic() {
  return {
      "auto",
      "Gantry's own",
      template_eda,
      search_policies,
      true,
      false,
      {{"population-scale", "Multiplies the first population, which follows from the budget (1)", 0.01, 100, false, 0.5,
        2},
       {"window-share", "Mean share of a list that comes from another member (0.4)", 0, 1, false, 0.2, 0.65},
       {"mate-tries", "Members among which that one is chosen (4)", 1, 64, true, 2, 8},
       {"crowding", "Least distance between members at first, as a share of the mean distance (0.5)", 0, 2, false, 0.2,
        0.8},
       {"shift-chance", "Chance of placing an activity or two by the rank model (0.5)", 0, 1, false, 0.2, 0.8},
       {"shift-spread", "Deviation of those places, over the root of the number of activities (0.5)", 0, 20, false, 0.3,
        1.2},
       {"hold-chance", "Chance of holding back an activity that a successor may start ahead of (0.2)", 0, 1, false},
       {"relaxation", "1 draws modes as a relaxation mixes them, 0 with equal chances (1)", 0, 1, true},
       {"improve-chance", "Chance of trying an activity's other modes in a decode (0.1; 0 from 40 activities)", 0, 1,
        false},
       {"rule-share", "`priority`: share of the budget for tuning a priority rule (0.25; less in large budgets)", 0, 1,
        false},
       {"flow-generations", "`flow`: simulated generations in a budget (200)", 1, 1e6, true},
       {"flow-tiles", "`flow`: scenarios for each policy, in groups of 32 (1)", 1, 64, true},
       {"levelling-scale", "`flow`: multiplies the search for short schedules that comes first (1)", 0.01, 100, false},
       {"key-spread", "`priority`: first deviation of the sampled keys (0.2)", 0, 10, false}}};
}

}  // namespace

double usual_batch(std::int64_t planned, int activities, bool simulates) {
  const auto budget = static_cast<double>(planned);
  // Populations shrink, and each member has two children.
  return simulates ? std::max(2 * std::sqrt(budget), wide_round(budget)) : usual_population(budget, activities);
}

std::span<const Algorithm> algorithms() {
  static const std::vector<Algorithm> all{automatic(),      position_eda(), mode_eda(),
                                          random_key_eda(), tail_ga(),      weather_eda()};
  return all;
}

const Algorithm& algorithm_named(const std::string& name) {
  std::vector<const char*> names;
  for (const Algorithm& algorithm : algorithms()) {
    if (name == algorithm.name) return algorithm;
    names.push_back(algorithm.name);
  }
  throw InputError(fmt::format("--algorithm: {} is not one of {}", quote(name), fmt::join(names, ", ")));
}

}  // namespace gantry
