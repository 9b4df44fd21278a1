// `auto` without weather. Each new list keeps the busy stretches of a template from the population, takes the rest
// from another member, and has a few activities placed by a model of the elite's ranks. Generations alternate forward
// and backward, so the one pass that decodes a list also justifies it.

#include "search/auto/template_eda.hpp"

#include <cmath>

#include "search/algorithms.hpp"
#include "search/auto/mode_mix.hpp"
#include "search/auto/ranking.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/models/key_model.hpp"

namespace gantry {
namespace {

constexpr int kLastPopulation = 32;
constexpr int kLargestPopulation = 20'000;
constexpr double kMostPoolCells = 3e7;
constexpr int kEliteLearnedFrom = 16;

/// The first population for a budget of `kUsualBudget` schedules and `kUsualActivities` activities.
constexpr double kUsualPopulation = 70;
constexpr double kUsualBudget = 5000;
constexpr double kUsualActivities = 120;
constexpr double kPopulationGrowth = 0.7;

class TemplateEda {
 public:
  TemplateEda(Search& search, double share, int least_population)
      : search_(search),
        project_(search.project()),
        share_(share),
        first_size_(std::max(least_population, first_population(search, share))),
        last_size_(std::clamp(least_population, std::min(first_size_, kLastPopulation), first_size_)),
        shift_spread_(search.parameter("shift-spread", 0.6) / std::sqrt(project_.activities)),
        window_share_(search.parameter("window-share", 0.4)),
        shift_chance_(search.parameter("shift-chance", 0.5)),
        hold_chance_(as_chance(search.parameter("hold-chance", 0.2))),
        free_(slot_range(0, 4 * first_size_ + 1)),
        keys_{KeyModel(project_.activities), KeyModel(project_.activities)},
        modes_(uniform_modes(project_)) {}

  std::optional<BestSchedule> run() {
    search_.pool().reserve(static_cast<int>(free_.size()));
    if (project_.multi_mode) prepare_modes();
    seed_population();
    // Wider than for the first population, so that no mode is out of reach.
    if (project_.multi_mode) rule_.weights = modes_.weights(0.03);
    for (bool backward = true; share_ == 1 || done() < 1; backward = !backward) breed(backward);
    const Individual best = search_.pool().read(std::array{populations_[1].front().slot}).front();
    return within_budgets(project_, best.choice) ? schedule_of(project_, best, false) : search_.best_schedule();
  }

 private:
  /// From the budget and the project, never from the hardware.
  static int first_population(const Search& search, double share) {
    const double budget = share * static_cast<double>(search.budget().planned());
    const double activities = search.project().activities;
    const double size = search.parameter("population-scale", 1) * usual_population(budget, search.project().activities);
    return static_cast<int>(
        std::max(2.0, std::min({size, budget / 20, 1.0 * kLargestPopulation, kMostPoolCells / 4 / activities})));
  }

  [[nodiscard]] double done() const { return search_.budget().share_done() / share_; }

  int take_slot() {
    const int slot = free_.back();
    free_.pop_back();
    return slot;
  }

  void prepare_modes() {
    if (search_.parameter("relaxation", 1) != 0) modes_.probabilities() = mix_modes(search_);
    // Changing modes within a pass is greedy: it helps with a few activities, and spoils the balance of many.
    const double improve_chance = search_.parameter("improve-chance", project_.activities < 40 ? 0.1 : 0);
    rule_ = {.weights = modes_.weights(0.001),
             .repair_tries = 2 * project_.activities,
             .improve_chance = project_.timed() ? 0 : as_chance(improve_chance),
             .improve_overdrawn = true,
             .skip_hopeless = true};
  }

  /// The latest-start rule, and regret-biased lists drawn in either direction; all justified, and last run forward.
  void seed_population() {
    std::vector<int> slots(2 * first_size_ + 1);
    for (int& slot : slots) slot = take_slot();
    const std::vector<Job> all = jobs_in_place(slots);
    const std::span jobs(all);
    const Choices choices = search_.problem().feasible_modes.value_or(Choices(project_.activities));
    search_.pool().write(
        std::span(slots).first(1),
        std::array{Individual{list_by_keys(project_, latest_start_keys(project_, choices)), choices, {}}});
    search_.decode({.turn = true}, jobs.first(1));
    search_.decode({.sampler = Sampler::regret, .turn = true, .modes = rule_}, jobs.subspan(1, first_size_));
    search_.decode({.backward = true, .turn = true, .modes = rule_}, jobs.first(1 + first_size_));
    search_.decode({.sampler = Sampler::regret, .backward = true, .turn = true, .modes = rule_},
                   jobs.last(first_size_));
    select(populations_[1], jobs, search_.decode({.modes = rule_}, jobs));
  }

  /// The fittest distinct children become the population. Only its best old member competes with them, so that the
  /// search keeps moving.
  void select(std::vector<Ranked>& population, std::span<const Job> jobs, std::span<const Score> scores) {
    const int champion = population.empty() ? -1 : population.front().slot;
    for (; population.size() > 1; population.pop_back()) free_.push_back(population.back().slot);
    const bool late =
        project_.timed() && std::ranges::any_of(scores, [](const Score& score) { return score.lateness > 0; });
    const std::int64_t penalty = late ? kLatenessWeight : project_.day;
    rivals_.resize(jobs.size());
    for (std::size_t index = 0; index < jobs.size(); ++index)
      rivals_[index] = Ranked::of(scores[index], jobs[index].target, penalty);
    rivals_.insert(rivals_.end(), population.begin(), population.end());
    population.clear();
    sort_by_fitness(rivals_, spare_);

    const auto size = static_cast<std::size_t>(std::ceil(std::lerp(first_size_, last_size_, std::min(1.0, done()))));
    unturned_.clear();
    for (const Ranked& rival : rivals_) {
      if (population.size() >= size || (!population.empty() && population.back().ties_with(rival))) {
        free_.push_back(rival.slot);
        continue;
      }
      population.push_back(rival);
      if (rival.slot != champion) unturned_.push_back(rival.slot);
    }
    // Only survivors are turned, since a sort is not free.
    search_.pool().turn(unturned_);
  }

  /// Free of branches, and with several choices from each random number, since it runs on one thread for every child.
  void plan_child(int source, const std::vector<Ranked>& population, kernels::Random& random, Job& job) {
    constexpr int kBits = 16;
    constexpr std::uint64_t kMask = (1 << kBits) - 1;
    const std::uint64_t bits = random.next();
    const std::uint64_t coins = random.next();
    const auto rank = std::min(bits & kMask, bits >> kBits & kMask) * population.size() >> kBits;
    const double stretch = 0.5 + static_cast<double>(static_cast<int>(bits >> 2 * kBits & kMask)) / (1 << kBits);
    job.target = take_slot();
    job.source = source;
    job.mate = population[rank].slot;
    job.window = std::clamp(static_cast<int>(project_.activities * window_share_ * stretch), 1, project_.activities);
    const int selfed = job.mate == source ? 1 : 0;
    const int shifted = selfed | (bits >> 3 * kBits < as_chance(shift_chance_) ? 1 : 0);
    job.shifts = shifted * (1 + static_cast<int>(coins & 1)) + 2 * selfed;
    job.mode_changes = project_.multi_mode ? 1 + static_cast<int>(coins >> 1 & 1) : 0;
  }

  void breed(bool backward) {
    const std::vector<Ranked>& population = populations_[backward ? 1 : 0];
    jobs_.resize(2 * population.size());
    kernels::Random random = search_.random();
    for (std::size_t index = 0; index < jobs_.size(); ++index) {
      plan_child(population[index / 2].slot, population, random, jobs_[index]);
    }
    search_.random() = random;

    std::vector<int> elite_slots(std::clamp<std::size_t>(population.size() / 4, 1, kEliteLearnedFrom));
    for (std::size_t rank = 0; rank < elite_slots.size(); ++rank) elite_slots[rank] = population[rank].slot;
    KeyModel& keys = keys_[backward ? 1 : 0];
    if (generations_++ < 2) {
      keys.learn_ranks(search_.pool().read(elite_slots), 1);
      std::ranges::fill(keys.deviations, shift_spread_);
    }
    // The elite comes back with the batch, so the model runs one generation behind.
    const Pool::Promise elite = search_.pool().read_later(elite_slots);
    const Recipe recipe{.sampler = Sampler::splice,
                        .backward = backward,
                        .order_model = keys.table(),
                        .modes = rule_,
                        .hold_chance = backward ? 0 : hold_chance_};
    const std::span scores = search_.decode(recipe, jobs_);
    keys.learn_ranks(*elite, 0.5);
    select(populations_[backward ? 0 : 1], jobs_, scores);
  }

  Search& search_;
  const kernels::ProjectView& project_;
  double share_;
  int first_size_, last_size_;
  double shift_spread_, window_share_, shift_chance_;
  std::uint32_t hold_chance_;
  std::int64_t generations_ = 0;
  std::vector<int> free_, unturned_;
  std::vector<Job> jobs_;
  std::vector<Ranked> rivals_, spare_;
  std::array<std::vector<Ranked>, 2> populations_;  ///< Fittest first, by the direction of their next pass.
  std::array<KeyModel, 2> keys_;
  FrequencyModel modes_;
  kernels::ModeRule rule_;
};

}  // namespace

std::optional<BestSchedule> search_schedules(Search& search, double share, int least_population) {
  if (const SchedulePlanner& planner = search.problem().planner) {
    auto schedules = std::max<std::int64_t>(1, std::llround(share * static_cast<double>(search.budget().planned())));
    std::optional<BestSchedule> schedule = planner(schedules);
    search.charge_passes(schedules);
    return schedule;
  }
  return TemplateEda(search, share, least_population).run();
}

double usual_population(double budget, int activities) {
  return kUsualPopulation * std::pow(budget / kUsualBudget, kPopulationGrowth) *
         std::sqrt(kUsualActivities / activities);
}

double share_for_modes(const Search& search) {
  if (!search.project().multi_mode) return 0;
  return search.problem().feasible_modes ? 0.15 : 0.6;
}

void template_eda(Search& search) { search_schedules(search, 1); }

}  // namespace gantry
