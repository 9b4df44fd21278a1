// Wang and Fang (2012): position and mode models over the multi-mode serial SGS.

#include <cmath>

#include "model/bounds/bounds.hpp"
#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/papers/population.hpp"

namespace gantry {
namespace {

/// Eq. 7. Dividing by the horizon, not by the generation's longest makespan, gives the same ranking.
Fitness lova_fitness(const kernels::ProjectView& project) {
  return [path = critical_path(project), horizon = project.horizon + 1.0](const Score& score) {
    if (score.excess == 0) return score.makespan / horizon;
    return 1 + (score.makespan - path) / std::max(1.0, 1.0 * score.makespan) +
           static_cast<double>(score.excess) / (1 << 30);
  };
}

/// Fig. 7: at random positions, another mode and a swap with the next activity.
void permute(Search& search, double chance, Individual& individual) {
  std::vector<int>& list = individual.list;
  for (std::size_t position = 0; position + 1 < list.size(); ++position) {
    if (search.random().uniform() >= chance) continue;
    individual.choice[list[position]] =
        static_cast<std::uint8_t>(search.random().below(search.project().choices(list[position])));
    if (!directly_precedes(search.project(), list[position], list[position + 1]))
      std::swap(list[position], list[position + 1]);
  }
}

/// The paper's MPBLS: each of the elite gives way to its permuted copy, unless that is worse.
std::vector<Individual> permutation_search(Search& search, const kernels::ModeRule& modes, double chance,
                                           std::span<Member> members, const Fitness& fitness) {
  std::vector<Individual> trials = read_in_start_order(search, members);
  std::vector<int> slots;
  for (std::size_t index = 0; index < members.size(); ++index) {
    permute(search, chance, trials[index]);
    slots.push_back(members[index].spare);
  }
  search.pool().write(slots, trials);
  const std::span scores = search.decode({.modes = modes}, jobs_in_place(slots));
  for (std::size_t index = 0; index < members.size(); ++index) {
    Member& member = members[index];
    if (fitness(scores[index]) <= fitness(member.score)) member = {member.spare, member.slot, scores[index]};
  }
  return read_in_start_order(search, members);
}

void run_mode_eda(Search& search) {
  const kernels::ProjectView& project = search.project();
  // Eqs. 20 to 24.
  const double budget = std::clamp(static_cast<double>(search.budget().planned()), 5000.0, 104895.0);
  const int population = search.count_parameter("population", 100);
  const double elite_share = search.parameter("elite-share", 0.1806 - 1.256e-6 * budget);
  const double learning_rate = search.parameter("learning-rate", 0.5821 - 4.399e-6 * budget);
  const double permute_chance = search.parameter("permute-chance", 0.4253 + 4.307e-6 * budget);
  const kernels::ModeRule rule{
      .repair_tries = search.count_parameter("repair-tries", project.activities),
      .improve_chance = as_chance(search.parameter("improve-chance", 0.6462 - 1.647e-6 * budget)),
      .relative_excess = true};

  const Fitness fitness = lova_fitness(project);
  FrequencyModel positions(std::size_t{1} * project.activities * project.activities, 1.0 / project.activities);
  FrequencyModel modes = uniform_modes(project);
  search.pool().reserve(2 * population);
  for (;;) {
    Recipe recipe{.sampler = Sampler::position, .turn = true, .order_model = positions.weights(), .modes = rule};
    recipe.modes.weights = modes.weights();
    std::vector<Member> members = sample_population(search, recipe, population);
    rescue(search, recipe, members);
    keep_fittest(members, std::max(1, static_cast<int>(std::lround(elite_share * population))), fitness);
    improve_forward_backward(search, rule, members, fitness);
    const std::vector<Individual> elite = permutation_search(search, rule, permute_chance, members, fitness);
    positions.learn_positions(elite, learning_rate);
    modes.learn_modes(project, elite, learning_rate);
  }
}

}  // namespace

Algorithm mode_eda() {
  return {"mode-eda",
          "Wang and Fang (2012)",
          run_mode_eda,
          nullptr,
          true,
          true,
          {{"population", "Individuals sampled in a generation (100)", 1, 1e5, true, 50, 250},
           {"elite-share", "Share of them that the models learn from (Eq. 21: 0.17 at 5,000 schedules)", 0, 1, false,
            0.02, 0.3},
           {"learning-rate", "Weight of the elite in the models (Eq. 22: 0.56)", 0, 1, false, 0.1, 0.7},
           {"permute-chance", "Chance of a change at each position in the local search (Eq. 23: 0.45)", 0, 1, false,
            0.1, 0.9},
           {"improve-chance", "Chance of trying an activity's other modes in a decode (Eq. 24: 0.64)", 0, 1, false, 0.1,
            0.9},
           {"repair-tries", "Random mode changes tried on an individual over budget (the activities)", 0, 1e7, true}}};
}

}  // namespace gantry
