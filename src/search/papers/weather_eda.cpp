// Zhou, Miao, Yan and Zhang (2021): a pairwise-precedence model with start-day bits, and ranking and selection.

#include <bit>
#include <cmath>

#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/papers/selection.hpp"

namespace gantry {
namespace {

class WeatherEda {
 public:
  explicit WeatherEda(Search& search)
      : search_(search),
        project_(search.project()),
        window_(search.problem().window),
        selection_(search),
        original_(search.parameter("fixed-scenarios", 0) > 0),
        population_(search.count_parameter("population", original_ ? 150 : 100)),
        elite_size_(std::max(1, static_cast<int>(std::lround(search.parameter("elite-share", 0.01) * population_)))),
        start_days_(search.count_parameter("start-days", original_ ? 10 : 20)),
        insert_chance_(search.parameter("insert-chance", original_ ? 0.05 : 0.1)),
        learning_rate_(search.parameter("learning-rate", 0.9)),
        pairs_(std::size_t{1} * project_.activities * project_.activities, 0.5),
        start_bits_(std::bit_width(static_cast<unsigned>(window_.length - 1))) {}

  /// Algorithm 3.
  [[noreturn]] void run() {
    search_.pool().reserve(std::max({population_, 2 * elite_size_, start_days_ + 1}));
    std::vector<Candidate> population;
    for (int index = 0; index < population_; ++index) population.push_back({random_individual()});
    for (;;) {
      selection_.renew_scenarios();
      std::vector<Candidate> elite = selection_.best_of(std::move(population), elite_size_);
      for (Candidate& candidate : elite) candidate = with_best_start_day(candidate);
      for (std::size_t index = 0, count = elite.size(); index < count; ++index)
        elite.push_back(with_insertions(elite[index]));
      elite = selection_.best_of(std::move(elite), elite_size_);
      challenge_best(elite.front());
      learn(elite);
      population = sample();
    }
  }

 private:
  /// Section 4.1: by random priority times earliest start, on expected durations.
  Individual random_individual() {
    if (earliest_starts_.empty()) find_earliest_starts();
    std::vector<double> keys = earliest_starts_;
    for (double& key : keys) key *= search_.random().uniform();
    return {list_by_keys(project_, keys), Choices(project_.activities), {}};
  }

  /// Eq. 11, in days from 1.
  void find_earliest_starts() {
    const WeatherTables& weather = *search_.problem().weather;
    earliest_starts_.assign(project_.activities, 1);
    for (int activity = 0; activity < project_.activities; ++activity) {
      const double start = earliest_starts_[activity];
      const int row = weather.view.row[activity];
      const double days =
          row < 0
              ? project_.duration[activity]
              : weather.days(weather.view.expected.row(row, kernels::kYear)[window_.day(static_cast<int>(start) - 1)]);
      for (const int successor : project_.after.of(activity))
        earliest_starts_[successor] = std::max(earliest_starts_[successor], start + days);
    }
  }

  /// Eq. 14: different start days, each drawn in proportion to its chance of being workable.
  Candidate with_best_start_day(const Candidate& candidate) {
    std::vector<int> weights(window_.length, 1);
    for (const auto& [name, chances] : search_.problem().weather->chances) {
      for (int offset = 0; offset < window_.length; ++offset)
        weights[offset] += static_cast<int>(chances[window_.day(offset)] * 1e4);
    }
    std::vector<Candidate> rivals{candidate};
    while (std::ssize(rivals) < std::min(start_days_ + 1, window_.length)) {
      weights[rivals.back().offset] = 0;
      rivals.push_back({candidate.individual,
                        search_.random().roulette(window_.length, [&](int offset) { return weights[offset]; })});
    }
    return selection_.best_of(std::move(rivals), 1).front();
  }

  /// Fig. 2: some activities move to a random place between their last predecessor and first successor.
  Candidate with_insertions(const Candidate& candidate) {
    Candidate changed{candidate.individual, candidate.offset};
    std::vector<int>& list = changed.individual.list;
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (search_.random().uniform() >= insert_chance_) continue;
      int first = static_cast<int>(list.erase(std::ranges::find(list, activity)) - list.begin());
      int last = first;
      while (first > 0 && !directly_precedes(project_, list[first - 1], activity)) --first;
      while (last < std::ssize(list) && !directly_precedes(project_, activity, list[last])) ++last;
      list.insert(list.begin() + search_.random().between(first, last), activity);
    }
    return changed;
  }

  void challenge_best(const Candidate& challenger) {
    std::vector<Candidate> rivals{challenger};
    if (best_ && selection_.shares_scenarios()) best_->losses.clear();
    if (best_) rivals.insert(rivals.begin(), *best_);
    best_ = selection_.best_of(std::move(rivals), 1).front();
    search_.propose({best_->individual, window_.day(best_->offset)}, best_->mean_loss());
  }

  /// Eq. 20.
  void learn(const std::vector<Candidate>& elite) {
    std::vector<Individual> individuals;
    for (double& chance : start_bits_) chance *= 1 - learning_rate_;
    for (const Candidate& candidate : elite) {
      individuals.push_back(candidate.individual);
      for (std::size_t bit = 0; bit < start_bits_.size(); ++bit) {
        start_bits_[bit] += (candidate.offset >> bit & 1) * learning_rate_ / static_cast<double>(elite.size());
      }
    }
    pairs_.learn(individuals, learning_rate_, [](const Individual& individual, const auto& count) {
      const std::vector<int>& list = individual.list;
      for (std::size_t first = 0; first < list.size(); ++first) {
        for (std::size_t later = first + 1; later < list.size(); ++later)
          count(list[first] * list.size() + list[later]);
      }
    });
  }

  /// Eqs. 21 to 23, and Algorithm 5.
  std::vector<Candidate> sample() {
    const std::vector<int> slots = slot_range(0, population_);
    std::vector<Job> jobs = jobs_in_place(slots);
    std::vector<Candidate> population(population_);
    for (int index = 0; index < population_; ++index) {
      int offset = 0;
      for (std::size_t bit = 0; bit < start_bits_.size(); ++bit)
        offset |= (search_.random().uniform() < start_bits_[bit] ? 1 : 0) << bit;
      population[index].offset = std::min(offset, window_.length - 1);
      jobs[index].start_day = window_.day(population[index].offset);
    }
    // The scale keeps a row's sum within an int.
    search_.decode(
        {.sampler = Sampler::pairwise, .scheme = Scheme::by_season, .order_model = pairs_.weights(0, 1 << 18)}, jobs);
    std::vector<Individual> individuals = search_.pool().read(slots);
    for (int index = 0; index < population_; ++index) population[index].individual = std::move(individuals[index]);
    return population;
  }

  Search& search_;
  const kernels::ProjectView& project_;
  StartWindow window_;
  Selection selection_;
  bool original_;  ///< The rival with a fixed number of scenarios has its own defaults.
  int population_, elite_size_, start_days_;
  double insert_chance_, learning_rate_;
  FrequencyModel pairs_;
  std::vector<double> start_bits_;
  std::vector<double> earliest_starts_;
  std::optional<Candidate> best_;
};

}  // namespace

Algorithm weather_eda() {
  return {"weather-eda",
          "Zhou, Miao, Yan and Zhang (2021)",
          nullptr,
          [](Search& search) { WeatherEda(search).run(); },
          false,
          true,
          {{"population", "Policies sampled in a generation (100; 150 with fixed-scenarios)", 1, 1e5, true, 50, 200},
           {"elite-share", "Share of them that the model learns from (0.01)", 0, 1, false, 0.01, 0.1},
           {"start-days", "Other start days tried for each of the elite (20; 10 with fixed-scenarios)", 0, 364, true, 5,
            20},
           {"insert-chance", "Chance that the local search moves an activity (0.1; 0.05 with fixed-scenarios)", 0, 1,
            false, 0.05, 0.2},
           {"learning-rate", "Weight of the elite in the model (0.9)", 0, 1, false, 0.3, 0.9},
           {"most-scenarios", "Scenarios after which ranking and selection stops (50)", 4, 1e4, true},
           {"significance", "Level of its paired t-tests (0.01)", 1e-9, 0.5, false},
           {"fixed-scenarios",
            "The first rival: this many independent scenarios for each policy; the paper uses 10 (0)", 0, 1e5, true},
           {"expected-durations", "The second rival: 1 plans on expected durations (0)", 0, 1, true}}};
}

}  // namespace gantry
