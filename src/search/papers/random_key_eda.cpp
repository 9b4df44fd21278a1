// Ayodele, McCall and Regnier-Coudert (2017): Gaussian random keys and a mode model, on two populations.

#include <cmath>

#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/models/key_model.hpp"
#include "search/papers/population.hpp"

namespace gantry {
namespace {

class RandomKeyEda {
 public:
  explicit RandomKeyEda(Search& search)
      : search_(search),
        project_(search.project()),
        size_(std::max(1, project_.activities - 2)),
        population_(search.count_parameter("population", std::max(100, 3000 / std::max(10, size_)))),
        elite_(std::max(1, static_cast<int>(std::lround(search.parameter("elite-share", 0.1) * population_)))),
        extended_(static_cast<int>(std::lround(search.parameter("extended-share", 0.5) * population_))),
        sigma_(search.parameter("sigma", size_ < 50 ? std::min(0.2, 3.0 / size_) : 0.05)),
        keys_(project_.activities),
        modes_{uniform_modes(project_), uniform_modes(project_)} {}

  [[noreturn]] void run() {
    search_.pool().reserve(2 * population_);
    // Equal means make every order of the keys as likely as with uniform keys.
    const Recipe first{.sampler = Sampler::keys,
                       .turn = true,
                       .order_model = keys_.table(),
                       .modes = {.repair_tries = search_.count_parameter("repair-tries", 4 * project_.activities)}};
    std::vector<Member> members = sample_population(search_, first, population_);
    rescue(search_, first, members);
    std::vector<Individual> elite = select(members);
    for (FrequencyModel& model : modes_) model.learn_modes(project_, elite, 1);
    for (bool backward = true;; backward = !backward) {
      elite = select(breed(elite, backward));
      modes_[backward ? 1 : 0].learn_modes(project_, elite, search_.parameter("learning-rate", 0.8));
    }
  }

 private:
  /// The best, each with its list in the order for a pass in the other direction.
  std::vector<Individual> select(std::vector<Member> members) {
    keep_fittest(members, elite_,
                 [](const Score& score) { return score.makespan + static_cast<double>(score.excess); });
    std::vector<int> slots;
    for (const Member& member : members) slots.push_back(member.slot);
    std::vector<Individual> elite = search_.pool().read(slots);
    if (search_.parameter("rank-by-start", 0) == 0) return elite;
    for (Individual& individual : elite) {
      std::ranges::stable_sort(individual.list, std::greater(), [&](int activity) {
        return individual.finish[activity] - project_.duration[mode_of(project_, individual.choice, activity)];
      });
    }

    return elite;
  }

  std::vector<Member> breed(const std::vector<Individual>& elite, bool backward) {
    keys_.learn_ranks(elite, 1);
    const double cooled = sigma_ * (1 - search_.budget().share_done());
    std::ranges::fill(keys_.deviations, search_.parameter("sigma-is-variance", 0) != 0 ? std::sqrt(cooled) : cooled);
    Recipe recipe{.backward = backward,
                  .turn = true,
                  .order_model = keys_.table(),
                  .modes = {.weights = modes_[backward ? 1 : 0].weights()}};
    recipe.modes.improve_overdrawn = true;

    std::vector<Member> members;
    const auto add = [&](Sampler sampler, int end, bool extended) {
      recipe.sampler = sampler;
      recipe.modes.improve_chance = extended ? as_chance(search_.parameter("improve-chance", 0.2)) : 0;
      const int first = static_cast<int>(members.size());
      for (const Score& score : search_.decode(recipe, jobs_in_place(slot_range(first, std::max(0, end - first))))) {
        members.push_back({static_cast<int>(members.size()), 0, score});
      }
    };
    search_.pool().write(std::array{0}, std::span(elite).first(1));
    add(Sampler::copy, 1, extended_ == population_);
    add(Sampler::keys, extended_, true);
    add(Sampler::keys, population_, false);
    return members;
  }

  Search& search_;
  const kernels::ProjectView& project_;
  int size_;  ///< The paper's n, which leaves out two dummies.
  int population_, elite_, extended_;
  double sigma_;
  KeyModel keys_;
  std::array<FrequencyModel, 2> modes_;  ///< For forward and for backward passes.
};

}  // namespace

Algorithm random_key_eda() {
  return {
      "random-key-eda",
      "Ayodele, McCall and Regnier-Coudert (2017)",
      [](Search& search) { RandomKeyEda(search).run(); },
      nullptr,
      true,
      false,
      {{"population", "Individuals in each population (3000/n, at least 100)", 2, 1e5, true, 50, 250},
       {"elite-share", "Share of them that the models learn from (0.1)", 0, 1, false, 0.05, 0.25},
       {"sigma", "Spread of the keys before cooling (3/n up to 0.2; 0.05 from 50 activities)", 0, 10, false, 0.02, 0.2},
       {"learning-rate", "Weight of the elite in the mode model (0.8)", 0, 1, false, 0.2, 0.9},
       {"extended-share", "Share of individuals decoded by the extended SGS (0.5)", 0, 1, false, 0, 1},
       {"improve-chance", "Chance that the extended SGS tries an activity's other modes (0.2)", 0, 1, false},
       {"repair-tries", "Random mode changes tried on each of the first population (4 per activity)", 0, 1e7, true},
       {"rank-by-start", "1 ranks a left-justified schedule by starts, as the text has it; 0 by finishes (0)", 0, 1,
        true},
       {"sigma-is-variance", "1 reads sigma as a variance, 0 as a standard deviation (0)", 0, 1, true}}};
}

}  // namespace gantry
