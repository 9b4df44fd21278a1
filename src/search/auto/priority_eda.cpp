// `auto` for `priority` policies. Losses are too noisy to rank single policies cheaply, so it keeps no elite: every
// sample nudges the mean of a Gaussian model, and the mean is the answer.

#include <cmath>

#include "search/algorithms.hpp"
#include "search/auto/policy_trials.hpp"
#include "search/auto/priority_rules.hpp"
#include "search/auto/template_eda.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/models/key_model.hpp"

namespace gantry {
namespace {

constexpr double kStartDaySpread = 10;
constexpr double kWeightSpread = 0.15;
constexpr double kShareForStartDays = 0.03;
/// A rule has few weights, so more simulations than this teach it nothing.
constexpr double kMostSimulationsForARule = 4e4;
constexpr double kShareForARule = 0.25;
/// The keys move by one gradient step at this budget, and by this power of any other.
constexpr double kUsualKeyBudget = 30'000, kStrideGrowth = 0.3;

class PriorityEda {
 public:
  explicit PriorityEda(Search& search)
      : search_(search),
        project_(search.project()),
        problem_(search.problem()),
        planned_(static_cast<double>(search.budget().planned())),
        round_(plan_round(search, 2 * std::sqrt(planned_), 8)),
        population_(round_.policies),
        keys_(project_.activities),
        modes_(project_.duration.size, 0) {}

  void run() {
    if (!choose_modes()) return;
    search_.pool().reserve(population_);
    const PriorityRules rules(project_, choices_);
    keys_.means = rules.keys(std::vector<double>(rules.traits()));
    const BestPolicy rule{mean_policy(), problem_.window.first};
    search_.propose(rule, std::nullopt);
    // With nothing to compete for and nothing to choose, every policy is the same.
    if (project_.renewables == 0 && !project_.multi_mode && problem_.window.length == 1) return;
    offset_ = problem_.window.offset_of(scan_start_days(search_, rule, kShareForStartDays));
    tune_rule(rules,
              after(search_.parameter("rule-share", std::min(kShareForARule, kMostSimulationsForARule / planned_))));
    tune_keys();
  }

 private:
  /// The share of the budget done, once this share of what is left has been spent too.
  [[nodiscard]] double after(double share) const { return done() + share * (1 - done()); }
  [[nodiscard]] double done() const { return search_.budget().share_done(); }

  bool choose_modes() {
    std::optional<BestSchedule> schedule;
    if (project_.multi_mode) schedule = search_schedules(search_, share_for_modes(search_));
    if (search_.best_schedule()) schedule = search_.best_schedule();
    if (!schedule && !problem_.feasible_modes) return false;
    choices_ = schedule ? schedule->choices : problem_.feasible_modes.value_or(Choices{});
    modes_.learn_modes(project_, std::array{Individual{{}, choices_, {}}}, 1);
    return true;
  }

  [[nodiscard]] Individual mean_policy() const { return {list_by_keys(project_, keys_.means), choices_, {}}; }

  double normal() { return 1.0 * search_.random().bell() / kernels::kBellDeviation; }

  /// Simulates the sampled slots on start days around the mean, and moves that mean. Returns how much better than the
  /// others each sample did, scaled so that the sum of gain times noise estimates a step downhill.
  std::vector<double> judge(double rate, const Sampling& sampling = {}) {
    const double spread = std::min(kStartDaySpread, problem_.window.length / 4.0);
    std::vector<kernels::Policy> policies;
    std::vector<double> noise;
    for (int slot = 0; slot < population_; ++slot) {
      noise.push_back(normal());
      policies.push_back({slot, problem_.window.nearest_day(offset_ + spread * noise.back())});
    }
    std::vector<double> values = losses_on_new_scenarios(search_, policies, round_.scenarios, sampling);
    const std::span<const Score> scores = search_.scores();
    recent_loss_ = 0;
    for (const double value : values) recent_loss_ += value / population_;
    const double worst = std::ranges::max(values);
    for (std::size_t slot = 0; slot < scores.size(); ++slot)
      values[slot] = scores[slot].excess > 0 ? worst : values[slot];
    std::vector<double> gains = standardised(std::move(values));
    for (int slot = 0; slot < population_; ++slot) {
      gains[slot] *= -rate / population_;
      offset_ += gains[slot] * noise[slot] * spread;
    }
    if (!problem_.window.is_whole_year()) offset_ = std::clamp(offset_, 0.0, problem_.window.length - 1.0);
    return gains;
  }

  /// A few weights move all keys together, and are learned from few scenarios.
  void tune_rule(const PriorityRules& rules, double until) {
    const double from = done();
    std::vector<double> weights(rules.traits());
    while (done() < until) {
      std::vector<std::vector<double>> samples(population_, weights);
      std::vector<Individual> individuals;
      for (std::vector<double>& sample : samples) {
        for (double& weight : sample) weight += kWeightSpread * normal();
        individuals.push_back({list_by_keys(project_, rules.keys(sample)), choices_, {}});
      }
      search_.pool().write(slot_range(0, population_), individuals);
      const std::vector<double> gains = judge((until - done()) / (until - from));
      const std::vector<double> centre = weights;
      for (int slot = 0; slot < population_; ++slot) {
        for (std::size_t trait = 0; trait < weights.size(); ++trait)
          weights[trait] += gains[slot] * (samples[slot][trait] - centre[trait]);
      }
      keys_.means = rules.keys(weights);
      search_.propose({mean_policy(), problem_.window.nearest_day(offset_)}, recent_loss_);
    }
  }

  [[noreturn]] void tune_keys() {
    const double from = done();
    const std::vector<int> slots = slot_range(0, population_);
    const std::vector<Job> jobs = jobs_in_place(slots);
    const double widening = std::max(1.0, round_.policies * round_.scenarios / (2 * std::sqrt(planned_)));
    for (;;) {
      const double left = std::max(0.02, (1 - done()) / (1 - from + 1e-9));
      const double spread = search_.parameter("key-spread", 0.2) * (1 + left) / 2;
      std::ranges::fill(keys_.deviations, spread);
      std::vector<kernels::Random> draws;
      for (const int slot : slots) draws.push_back(search_.sampling_random(slot));
      const kernels::ModeRule rule{.weights = modes_.weights(1.0 / project_.duration.size),
                                   .repair_tries = 4 * project_.activities};
      const std::vector<double> gains =
          judge(left, {{.sampler = Sampler::keys, .order_model = keys_.table(), .modes = rule}, jobs});
      // Larger rounds give a surer direction, and so a longer step.
      const double stride =
          std::pow(planned_ / kUsualKeyBudget, kStrideGrowth) * std::sqrt(widening) * spread / kernels::kBellDeviation;
      for (const int slot : slots) {
        const double step = gains[slot] * stride;
        for (double& mean : keys_.means) mean += step * draws[slot].bell();
      }

      if (project_.multi_mode) learn_modes(gains);
      search_.propose({mean_policy(), problem_.window.nearest_day(offset_)}, recent_loss_);
    }
  }

  /// Moves the mode model towards the better half, and adopts its likeliest modes when they keep the budgets.
  void learn_modes(const std::vector<double>& gains) {
    // The best come back with the next batch, so the model runs one round behind.
    const std::vector<int> ranked = sorted_by(gains);
    const Pool::Promise best = std::exchange(best_, search_.pool().read_later(std::span(ranked).last(population_ / 4)));
    if (!best) return;
    modes_.learn_modes(project_, *best, 0.2);
    Choices likeliest(project_.activities);
    for (int activity = 0; activity < project_.activities; ++activity) {
      const auto first = modes_.probabilities().begin() + project_.first_mode[activity];
      likeliest[activity] =
          static_cast<std::uint8_t>(std::max_element(first, first + project_.choices(activity)) - first);
    }
    if (within_budgets(project_, likeliest)) choices_ = std::move(likeliest);
  }

  Search& search_;
  const kernels::ProjectView& project_;
  const Problem& problem_;
  double planned_;
  Round round_;
  int population_;
  KeyModel keys_;
  FrequencyModel modes_;
  Choices choices_;
  Pool::Promise best_;
  double offset_ = 0;  ///< The mean start, in days into the window.
  double recent_loss_ = 0;
};

}  // namespace

void priority_eda(Search& search) { PriorityEda(search).run(); }

}  // namespace gantry
