// `auto` without weather. Each new list keeps the busy stretches of a template from the population, takes the rest
// from a member that is tight there, and has a few activities placed by a model of the elite's ranks. Generations
// alternate forward and backward, so the one pass that decodes a list also justifies it.

#include "search/auto/template_eda.hpp"

#include <cmath>

#include "search/algorithms.hpp"
#include "search/auto/crowding.hpp"
#include "search/auto/mode_mix.hpp"
#include "search/auto/ranking.hpp"
#include "search/lists.hpp"
#include "search/models/frequency_model.hpp"
#include "search/models/key_model.hpp"

namespace gantry {
namespace {

constexpr int kLastPopulation = 12;
constexpr int kMostShrinking = 24;  ///< A long search ends with a population that still keeps a device busy.
constexpr double kShrinkingPower = 1.2;
/// 0 gives every member two children. This gives the fittest about 3.3, and the least fit 1.4.
constexpr double kSourceBias = 0.4;
constexpr int kLargestPopulation = 20'000;
constexpr double kMostPoolCells = 3e7;
constexpr int kWidthRemembered = 4;
constexpr int kEliteLearnedFrom = 16;
constexpr double kFewestSchedulesAMember = 20;
/// The least chance of a mode: in the first population, and then wider, so that none is out of reach.
constexpr double kFirstModeFloor = 0.001, kModeFloor = 0.03;
constexpr int kOldMember = -1;  ///< In place of a job.

/// The first population for a budget of `kUsualBudget` schedules and `kUsualActivities` activities.
constexpr double kUsualPopulation = 70;
constexpr double kUsualBudget = 5000;
constexpr double kUsualActivities = 120;
constexpr double kPopulationGrowth = 0.7;

struct Population {
  std::vector<Ranked> members;  ///< The fittest comes first, and then those that no fitter one crowds.
  kernels::Sketch best_sketch{};
};

class TemplateEda {
 public:
  TemplateEda(Search& search, double share, int least_population)
      : search_(search),
        project_(search.project()),
        share_(share),
        first_size_(std::max(least_population, first_population(search, share))),
        last_size_(std::min(first_size_, std::max({least_population, kLastPopulation, first_size_ / kMostShrinking}))),
        shift_spread_(search.parameter("shift-spread", 0.5) / std::sqrt(project_.activities)),
        window_share_(search.parameter("window-share", 0.4)),
        shift_chance_(search.parameter("shift-chance", 0.5)),
        hold_chance_(as_chance(search.parameter("hold-chance", 0.2))),
        mating_{.tries = search.count_parameter("mate-tries", 4)},
        crowding_(search.parameter("crowding", 0.5)),
        free_(slot_range(0, 4 * first_size_ + 1)),
        keys_{KeyModel(project_.activities), KeyModel(project_.activities)},
        modes_(uniform_modes(project_)) {}

  std::optional<BestSchedule> run() {
    search_.pool().reserve(static_cast<int>(free_.size()));
    if (project_.multi_mode) prepare_modes();
    seed_population();
    if (project_.multi_mode) rule_.weights = modes_.weights(kModeFloor);
    for (bool backward = true; share_ == 1 || done() < 1; backward = !backward) breed(backward);
    const Individual best = search_.pool().read(std::array{left_justified().members.front().slot}).front();
    return within_budgets(project_, best.choice) ? schedule_of(project_, best, false) : search_.best_schedule();
  }

  /// Goes on from the end of `run`. Near copies are welcome now, since they differ in their links.
  void refine(Judge& judge) {
    judge_ = &judge;
    crowding_ = Crowding(0);
    while (judge.goes_on()) {
      breed(true);
      breed(false);
    }
    slots_.clear();
    for (const Ranked& member : left_justified().members) slots_.push_back(member.slot);
    judge.conclude(slots_);
  }

 private:
  /// From the budget and the project, never from the hardware.
  static int first_population(const Search& search, double share) {
    const double budget = share * static_cast<double>(search.budget().planned());
    const double activities = search.project().activities;
    const double size = search.parameter("population-scale", 1) * usual_population(budget, search.project().activities);
    return static_cast<int>(std::max(2.0, std::min({size, budget / kFewestSchedulesAMember, 1.0 * kLargestPopulation,
                                                    kMostPoolCells / 4 / activities})));
  }

  [[nodiscard]] double done() const { return search_.budget().share_done() / share_; }

  /// The members that a pass in this direction breeds from, which came from one in the other.
  Population& population_for(bool backward) { return populations_[backward ? 1 : 0]; }
  Population& left_justified() { return population_for(true); }

  int take_slot() {
    const int slot = free_.back();
    free_.pop_back();
    return slot;
  }

  void prepare_modes() {
    if (search_.parameter("relaxation", 1) != 0) modes_.probabilities() = mix_modes(search_);
    // Changing modes within a pass is greedy: it helps with a few activities, and spoils the balance of many.
    const double improve_chance = search_.parameter("improve-chance", project_.activities < 40 ? 0.1 : 0);
    rule_ = {.weights = modes_.weights(kFirstModeFloor),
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
    select(left_justified(), next_size(), jobs, search_.decode({.modes = rule_}, jobs));
  }

  [[nodiscard]] std::size_t next_size() const {
    const double left = std::pow(std::max(0.0, 1 - done()), kShrinkingPower);
    return static_cast<std::size_t>(std::ceil(std::lerp(last_size_, first_size_, left)));
  }

  /// Fills `rivals_`, fittest first. Of the old members only the best competes, so that the search keeps moving.
  void rank_rivals(Population& population, std::span<const Job> jobs, std::span<const Score> scores) {
    const bool late =
        project_.timed() && std::ranges::any_of(scores, [](const Score& score) { return score.lateness > 0; });
    const std::int64_t penalty = late ? kLatenessWeight : project_.day;
    rivals_.resize(jobs.size());
    for (int job = 0; job < std::ssize(jobs); ++job)
      rivals_[job] = Ranked::of(scores[job], jobs[job].target, job, penalty);
    if (!population.members.empty()) {
      rivals_.push_back(population.members.front());
      rivals_.back().job = kOldMember;
      for (const Ranked& member : std::span(population.members).subspan(1)) free_.push_back(member.slot);
    }
    for (std::size_t rival = 0; rival < levels_.size(); ++rival) rivals_[rival].level = levels_[rival];
    sort_by_fitness(rivals_, spare_);
  }

  /// The fittest distinct children become the population. Crowded ones only fill the places that are left.
  void select(Population& population, std::size_t size, std::span<const Job> jobs, std::span<const Score> scores) {
    rank_rivals(population, jobs, scores);
    std::vector<Ranked>& members = population.members;
    const auto sketch_of = [&](const Ranked& rival) -> const kernels::Sketch& {
      return rival.job == kOldMember ? population.best_sketch : sketches_[rival.job];
    };
    members.clear();
    crowded_.clear();
    for (std::size_t rank = 0; rank < rivals_.size(); ++rank) {
      const Ranked& rival = rivals_[rank];
      if (members.size() >= size || (rank > 0 && rival.ties_with(rivals_[rank - 1]))) {
        free_.push_back(rival.slot);
      } else if (crowding_.is_active() && !crowding_.admit(sketch_of(rival))) {
        crowded_.push_back(rival);
      } else {
        members.push_back(rival);
      }
    }
    for (const Ranked& rival : crowded_) {
      if (members.size() < size) {
        members.push_back(rival);
      } else {
        free_.push_back(rival.slot);
      }
    }
    if (crowding_.is_active()) population.best_sketch = sketch_of(members.front());

    // Only survivors are turned, since a sort is not free.
    slots_.clear();
    for (const Ranked& member : members) {
      if (member.job != kOldMember) slots_.push_back(member.slot);
    }
    search_.pool().turn(slots_);
  }

  /// Free of branches, and with one random number for each child, since it runs on one thread for all of them.
  void plan_children(std::span<const int> members) {
    constexpr int kBits = 16;
    constexpr std::uint64_t kMask = (1 << kBits) - 1;
    const std::uint32_t shift_chance = as_chance(shift_chance_);
    const auto usual_window = static_cast<std::int64_t>(project_.activities * window_share_ * (1 << kBits));
    const int least_mode_changes = project_.multi_mode ? 1 : 0;
    kernels::Random random = search_.random();
    jobs_.resize(2 * members.size());
    // Sources are spaced ever wider along the ranks.
    const double widening = kSourceBias / 2 / static_cast<double>(jobs_.size());
    double place = 0;
    for (Job& job : jobs_) {
      const std::uint64_t bits = random.next();
      const auto draw = [&](int number) { return bits >> number * kBits & kMask; };
      // From a half to one and a half times the usual window.
      const auto stretch = static_cast<std::int64_t>(kMask / 2 + draw(0));
      job.target = take_slot();
      job.source = members[static_cast<int>(place * ((1 - kSourceBias) / 2 + widening * place))];
      job.window = std::clamp(static_cast<int>(usual_window * stretch >> 2 * kBits), 1, project_.activities);
      // Where there are any changes, there are one or two.
      job.shifts = (draw(3) < shift_chance ? 1 : 0) << draw(1) % 2;
      job.mode_changes = least_mode_changes << draw(2) % 2;
      ++place;
    }
    search_.random() = random;
  }

  void learn(KeyModel& keys, std::span<const Individual> elite, double rate) {
    keys.learn_ranks(elite, rate);
    const Individual& best = elite.front();
    std::int64_t work = 1;
    for (int activity = 0; activity < project_.activities; ++activity) {
      work += project_.work[mode_of(project_, best.choice, activity)];
    }
    const int span = best.finish[best.list.front()] - best.finish[best.list.back()];
    mating_.work_time = static_cast<int>(std::min<std::int64_t>(span * kernels::kMatingTick / work, INT32_MAX));
  }

  void breed(bool backward) {
    slots_.clear();
    for (const Ranked& member : population_for(backward).members) slots_.push_back(member.slot);
    plan_children(slots_);
    mating_.members = kernels::table_of(slots_);

    const std::size_t elite_size = std::max(std::min<std::size_t>(slots_.size(), 2), slots_.size() / 4);
    const auto elite_slots = std::span(slots_).first(std::min<std::size_t>(elite_size, kEliteLearnedFrom));
    KeyModel& keys = keys_[backward ? 1 : 0];
    if (generations_ < 2) {
      const std::vector<Individual> elite = search_.pool().read(elite_slots);
      learn(keys, elite, 1);
      std::ranges::fill(keys.deviations, shift_spread_);
      if (generations_ == 0) crowding_.measure(elite);
    }
    ++generations_;
    // The elite comes back with the batch, so the model runs one generation behind.
    const Pool::Promise elite = search_.pool().read_later(elite_slots);
    const Recipe recipe{.sampler = Sampler::splice,
                        .backward = backward,
                        .order_model = keys.table(),
                        .modes = rule_,
                        .hold_chance = backward ? 0 : hold_chance_,
                        .mating = mating_,
                        .sketch_shift = crowding_.sketch_shift()};
    const std::size_t size = next_size();
    // A search that began wide enough for a device is held back by the host to its end, so it compares few or none.
    crowding_.begin(std::max<std::size_t>(size, first_size_ / kWidthRemembered), done());
    sketches_.resize(crowding_.is_active() ? jobs_.size() : 0);
    levels_.clear();
    const bool is_judged = judge_ != nullptr && !backward;
    if (is_judged) levels_ = judge_->rank(recipe, jobs_, left_justified().members.front().slot);
    const std::span scores = is_judged ? search_.scores() : search_.decode(recipe, jobs_, sketches_);
    learn(keys, *elite, 0.5);
    select(population_for(!backward), size, jobs_, scores);
  }

  Search& search_;
  const kernels::ProjectView& project_;
  double share_;
  int first_size_, last_size_;
  double shift_spread_, window_share_, shift_chance_;
  std::uint32_t hold_chance_;
  kernels::Mating mating_;
  Crowding crowding_;
  std::int64_t generations_ = 0;
  std::vector<int> free_, slots_;
  std::vector<Job> jobs_;
  std::vector<kernels::Sketch> sketches_;
  std::vector<Ranked> rivals_, crowded_, spare_;
  std::array<Population, 2> populations_;
  std::array<KeyModel, 2> keys_;
  FrequencyModel modes_;
  kernels::ModeRule rule_;
  Judge* judge_ = nullptr;
  std::vector<std::int64_t> levels_;  ///< The judge's, for the generation at hand.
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

void search_and_refine(Search& search, double share, int population, Judge& judge) {
  TemplateEda eda(search, share, population);
  eda.run();
  eda.refine(judge);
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
