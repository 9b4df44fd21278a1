#include <algorithm>
#include <cmath>

#include "search/algorithms.hpp"
#include "search/auto/policy_trials.hpp"
#include "search/auto/template_eda.hpp"
#include "search/lists.hpp"

// `auto` for `flow` policies. It is the search for schedules, on the work that each activity is expected to take. Once
// they are short, each forward generation is also linked and simulated, and the simulation chooses who breeds.
namespace gantry {
namespace {

/// A first part of the budget finds short schedules, which costs one schedule each and not dozens.
constexpr double kLevellingSteps = 3e7, kMostForLevelling = 0.4;
/// A wide search has few generations in all, and gives levelling only some of them.
constexpr double kWideLevellingGenerations = 40;
constexpr double kForLastRace = 0.08;
constexpr int kFewestMembers = 12;

class FlowJudge final : public Judge {
 public:
  FlowJudge(Search& search, int scenarios, int population)
      : search_(search), scenarios_(scenarios), generation_((2.0 * population + 1) * (scenarios + 2)) {}

  [[nodiscard]] bool goes_on() const override {
    return search_.budget().share_done() + generation_ / static_cast<double>(search_.budget().planned()) <
           1 - kForLastRace;
  }

  std::vector<std::int64_t> rank(const Recipe& recipe, std::span<const Job> jobs, int best_slot) override {
    // The best of the last generation comes back with this batch, so that an interrupt finds a policy.
    const Pool::Promise best = search_.pool().read_later(std::array{best_slot});
    std::vector<int> slots;
    for (const Job& job : jobs) slots.push_back(job.target);
    slots.push_back(best_slot);
    const std::vector<double> losses = losses_of(slots, scenarios_, {recipe, jobs});
    propose(best->front(), losses.back());

    constexpr double kLevels = 1 << 20;
    const auto [least, most] = std::ranges::minmax(losses);
    std::vector<std::int64_t> levels(losses.size());
    for (std::size_t index = 0; index < losses.size(); ++index) {
      const std::int64_t excess = index < jobs.size() ? search_.scores()[index].excess : best_excess_;
      // Those within the budgets lie from 0 to 1, and all others above them.
      const double share_of_range = (losses[index] - least) / std::max(most - least, 1e-9);
      levels[index] = std::llround(kLevels * (excess > 0 ? 1 + static_cast<double>(excess) : share_of_range));
    }
    best_excess_ = std::max<std::int64_t>(0, std::ranges::min(levels) / static_cast<std::int64_t>(kLevels) - 1);
    return levels;
  }

  /// In heats that each drop the worse half.
  void conclude(std::span<const int> population) override {
    constexpr std::size_t kMostFinalists = 32;
    constexpr double kMostScenarios = 1 << 14;
    std::vector<int> slots(population.begin(), population.begin() + std::min(kMostFinalists, population.size()));
    const std::vector<Individual> finalists = search_.pool().read(slots);
    std::vector<int> standing;
    for (int index = 0; index < std::ssize(slots); ++index) {
      if (within_budgets(search_.project(), finalists[index].choice)) standing.push_back(index);
    }
    if (!standing.empty()) propose(finalists[standing.front()], std::nullopt);
    const double each_heat = (1 - search_.budget().share_done()) * static_cast<double>(search_.budget().planned()) /
                             std::max<int>(1, std::bit_width(standing.size() - 1));
    std::vector<double> totals(slots.size());
    for (double scenarios_so_far = 0; standing.size() > 1;) {
      const auto scenarios =
          static_cast<int>(std::min(kMostScenarios, each_heat / static_cast<double>(standing.size())));
      if (scenarios == 0) return;
      std::vector<int> running;
      for (const int index : standing) running.push_back(slots[index]);
      const std::vector<double> losses = losses_of(running, scenarios);
      for (std::size_t place = 0; place < standing.size(); ++place)
        totals[standing[place]] += losses[place] * scenarios;
      scenarios_so_far += scenarios;
      std::ranges::stable_sort(standing, {}, [&](int index) { return totals[index]; });
      standing.resize((standing.size() + 1) / 2);
      propose(finalists[standing.front()], totals[standing.front()] / scenarios_so_far);
    }
  }

 private:
  std::vector<double> losses_of(std::span<const int> slots, int scenarios, const Sampling& sampling = {}) {
    std::vector<kernels::Policy> policies;
    for (const int slot : slots) policies.push_back({slot, search_.problem().window.first});
    return losses_on_new_scenarios(search_, std::move(policies), scenarios, sampling);
  }

  void propose(const Individual& schedule, std::optional<double> loss) {
    if (within_budgets(search_.project(), schedule.choice))
      search_.propose({schedule, search_.problem().window.first}, loss);
  }

  Search& search_;
  int scenarios_;
  double generation_;  ///< The schedules that a backward and a forward generation take.
  std::int64_t best_excess_ = 0;
};

}  // namespace

void flow_eda(Search& search) {
  // Each simulated generation has a backward one beside it, which is a small batch.
  constexpr double kBatchesInAGeneration = 2.6;
  constexpr double kUsualGenerations = 200;
  constexpr double kMostActivitiesInAPopulation = 3e6;
  const auto planned = static_cast<double>(search.budget().planned());
  const double activities = search.project().activities;
  const double round = std::max(planned / search.parameter("flow-generations", kUsualGenerations),
                                kBatchesInAGeneration * wide_round(planned));
  const bool is_wide = round > planned / kUsualGenerations;
  const int tiles = search.count_parameter("flow-tiles", is_wide || search.problem().objective.quantile > 0 ? 2 : 1);
  const int scenarios = tiles * kernels::kTile;
  const int population =
      std::max(kFewestMembers,
               static_cast<int>(std::min(round / (2 * (scenarios + 2)), kMostActivitiesInAPopulation / activities)));

  const double levelling = is_wide
                               ? kWideLevellingGenerations * 2 * population
                               : search.parameter("levelling-scale", 1) * kLevellingSteps / schedule_cost(activities);
  FlowJudge judge(search, scenarios, population);
  search_and_refine(search, std::min(kMostForLevelling, levelling / planned), population, judge);
}

}  // namespace gantry
