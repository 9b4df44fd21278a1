// Oliveira, Dias and Pereira (2012): a random-key genetic algorithm whose first population is seeded from tails.

#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/search.hpp"

namespace gantry {
namespace {

struct Chromosome {
  std::vector<double> genes;  ///< [activity] The greatest goes first.
  int makespan = 0;
};

/// Eq. 1: each individual is more random than the one before.
std::vector<Chromosome> first_population(Search& search, int count) {
  const kernels::ProjectView& project = search.project();
  const double gap = search.parameter("gap", 2) / search.problem().tables.time_unit;
  const bool random_start = search.parameter("random-start", 0) != 0;
  std::vector<double> tails;
  for (int activity = 0; activity < project.activities; ++activity)
    tails.push_back(project.tail[activity] + project.duration[activity]);
  const double longest = std::max(1.0, std::ranges::max(tails));
  std::vector<Chromosome> population(count);
  for (int index = 0; index < count; ++index) {
    const double spread = (index + 1) * gap;
    for (const double tail : tails) {
      const double draw = search.random().uniform();
      population[index].genes.push_back(random_start ? draw : (tail + draw * spread) / (longest + spread));
    }
  }
  return population;
}

void decode_chromosomes(Search& search, std::span<Chromosome> chromosomes) {
  std::vector<Individual> rankings;
  for (const Chromosome& chromosome : chromosomes) {
    rankings.push_back({sorted_by(chromosome.genes), Choices(chromosome.genes.size()), {}});
    std::ranges::reverse(rankings.back().list);
  }
  const std::vector<int> slots = slot_range(0, static_cast<int>(chromosomes.size()));
  search.pool().write(slots, rankings);
  const std::span scores = search.decode({.scheme = Scheme::conflict_set}, jobs_in_place(slots));
  for (std::size_t index = 0; index < scores.size(); ++index) chromosomes[index].makespan = scores[index].makespan;
}

void run_tail_ga(Search& search) {
  const int size = search.count_parameter("population", 50);
  const double swap_chance = search.parameter("swap-chance", 0.25);
  search.pool().reserve(size);
  std::vector<Chromosome> population = first_population(search, size);
  decode_chromosomes(search, population);
  const auto tournament = [&] {
    const Chromosome& first = population[search.random().below(size)];
    const Chromosome& second = population[search.random().below(size)];
    return second.makespan < first.makespan ? second : first;
  };
  for (;;) {
    std::vector<Chromosome> next;
    while (std::ssize(next) < size) {
      std::array children{tournament(), tournament()};
      for (std::size_t gene = 0; gene < children[0].genes.size(); ++gene) {
        if (search.random().uniform() < swap_chance) std::swap(children[0].genes[gene], children[1].genes[gene]);
      }
      std::ranges::move(children, std::back_inserter(next));
    }
    next.resize(size);
    decode_chromosomes(search, next);
    std::ranges::move(population, std::back_inserter(next));
    std::ranges::stable_sort(next, {}, &Chromosome::makespan);
    next.resize(size);
    population = std::move(next);
  }
}

}  // namespace

Algorithm tail_ga() {
  return {"tail-ga",
          "Oliveira, Dias and Pereira (2012)",
          run_tail_ga,
          nullptr,
          false,
          false,
          {{"population", "Chromosomes (50)", 2, 1e5, true, 20, 200},
           {"gap", "How fast the first population turns from tails to chance (2)", 0, 1e9, false, 0.25, 4},
           {"swap-chance", "Chance that uniform crossover swaps a gene (0.25)", 0, 1, false, 0.1, 0.5},
           {"random-start", "1 draws the first population at random instead (0)", 0, 1, true}}};
}

}  // namespace gantry
