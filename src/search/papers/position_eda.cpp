// Fang, Wang and Xu (2010): an activity × position model, forward-backward improvement and a swap search.

#include <cmath>
#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/papers/population.hpp"

namespace gantry {
namespace {

/// The paper's PBLS: tries swaps of neighbours along each list, and keeps those that are no worse.
void swap_search(Search& search, double chance, std::span<Member> members, std::span<Individual> elite) {
  for (int position = 0; position + 1 < search.project().activities; ++position) {
    std::vector<std::size_t> owners;
    std::vector<int> slots;
    std::vector<Individual> trials;
    for (std::size_t index = 0; index < elite.size(); ++index) {
      const std::vector<int>& list = elite[index].list;
      if (search.random().uniform() >= chance ||
          directly_precedes(search.project(), list[position], list[position + 1]))
        continue;
      owners.push_back(index);
      slots.push_back(members[index].spare);
      Individual& trial = trials.emplace_back(elite[index]);
      std::swap(trial.list[position], trial.list[position + 1]);
    }
    search.pool().write(slots, trials);
    const std::span scores = search.decode({}, jobs_in_place(slots));
    for (std::size_t trial = 0; trial < trials.size(); ++trial) {
      Score& score = members[owners[trial]].score;
      if (scores[trial].makespan <= score.makespan) {
        score = scores[trial];
        elite[owners[trial]] = std::move(trials[trial]);
      }
    }
  }
}

/// With `cumulative`, an activity's weight at a position counts all earlier positions too, so that one which is overdue
/// stays likely.
std::vector<int> position_weights(std::vector<double> chances, std::size_t activities, bool cumulative, double power) {
  constexpr double kScale = 1 << 28;
  for (std::size_t cell = activities; cumulative && cell < chances.size(); ++cell)
    chances[cell] += chances[cell - activities];
  std::vector<int> weights;
  for (const double chance : chances)
    weights.push_back(static_cast<int>((power == 1 ? chance : std::pow(chance, power)) * kScale));
  return weights;
}

void run_position_eda(Search& search) {
  const int initial = search.count_parameter("initial-population", 200);
  const int population = search.count_parameter("population", 50);
  const int elite_size = search.count_parameter("elite", 5);
  const double learning_rate = search.parameter("learning-rate", 0.1);
  const double swap_chance = search.parameter("swap-chance", 0.8);
  const bool cumulative = search.parameter("cumulative", 0) != 0;
  const double power = search.parameter("weight-power", 1);
  const std::size_t activities = search.project().activities;
  search.pool().reserve(2 * std::max(initial, population));

  std::vector<Member> members = sample_population(search, {.sampler = Sampler::regret, .turn = true}, initial);
  improve_forward_backward(search, {}, members, makespan_fitness);
  FrequencyModel model(activities * activities, 0);
  model.learn_positions(read_in_start_order(search, members), 1);
  for (;;) {
    const std::vector<int> weights = position_weights(model.probabilities(), activities, cumulative, power);
    members = sample_population(
        search, {.sampler = Sampler::position, .turn = true, .order_model = kernels::table_of(weights)}, population);
    improve_forward_backward(search, {}, members, makespan_fitness);
    keep_fittest(members, elite_size, makespan_fitness);
    std::vector<Individual> elite = read_in_start_order(search, members);
    swap_search(search, swap_chance, members, elite);
    model.learn_positions(elite, learning_rate);
  }
}

}  // namespace

Algorithm position_eda() {
  return {"position-eda",
          "Fang, Wang and Xu (2010)",
          run_position_eda,
          nullptr,
          false,
          true,
          {{"initial-population", "Regret-biased lists that the model starts from (200)", 1, 1e5, true, 50, 300},
           {"population", "Lists sampled in a generation (50)", 1, 1e5, true, 20, 110},
           {"elite", "Lists that the model learns from (5)", 1, 1e5, true, 2, 14},
           {"learning-rate", "Weight of the elite in the model (0.1)", 0, 1, false, 0.05, 0.65},
           {"swap-chance", "Chance of trying each swap of neighbours (0.8)", 0, 1, false, 0.05, 0.8},
           {"cumulative", "1 weighs an activity by its chance of standing at a position or before it (0)", 0, 1, true},
           {"weight-power", "The power to which weights are raised (1)", 0.1, 10, false}}};
}

}  // namespace gantry
