// `auto` for `order` policies. A strict order stands or falls by which activities lie side by side, so it starts from
// tightly packed schedules, and then races small moves against the policy that it holds.

#include <cmath>

#include "search/algorithms.hpp"
#include "search/lists.hpp"
#include "search/policy_moves.hpp"
#include "search/policy_trials.hpp"
#include "search/template_eda.hpp"

namespace gantry {
namespace {

// Leads count in typical differences of one round. A move wins at a lead that rises as the race goes on, so that the
// noise first shakes the policy, as heat does in annealing, and then lets it settle.
constexpr double kFirstWinningLead = 0.8;
constexpr double kLastWinningLead = 3;
constexpr double kLosingLead = -0.75;
/// Both limits close in by this much in each round, so that no move runs for ever.
constexpr double kNarrowing = 0.05;
constexpr int kRoundsAveraged = 50;
constexpr double kLongestRest = 30;
constexpr double kLongSearch = 2e6;

class MoveRace {
 public:
  MoveRace(Search& search, BestPolicy start)
      : search_(search),
        neighbourhood_(search.problem(), std::move(start)),
        runners_(std::clamp(static_cast<int>(std::sqrt(search.budget().planned()) / 24), 7, 4095)),
        slots_(slot_range(0, static_cast<int>(runners_.size()) + 1)),
        individuals_(slots_.size()) {
    for (Runner& runner : runners_) runner = new_runner();
  }

  [[noreturn]] void run() {
    search_.pool().reserve(static_cast<int>(slots_.size()));
    // A short search cannot wait for as much evidence.
    const double patience =
        std::min(1.0, std::pow(static_cast<double>(search_.budget().planned()) / kLongSearch, 0.12));
    for (;;) {
      run_round();
      settle(patience * std::lerp(kFirstWinningLead, kLastWinningLead, search_.budget().share_done()));
      search_.propose(neighbourhood_.centre(), loss_);
    }
  }

 private:
  struct Runner {
    PolicyMove move;
    double lead = 0;  ///< Over the policy held, summed over the rounds.
    int rounds = 0;
    bool spoiled = false;
  };

  /// How many more times a move will be passed over, since it lost. Moves that share an entry do little harm.
  std::uint8_t& rest_of(const PolicyMove& move) { return rests_[neighbourhood_.identify(move) % rests_.size()]; }

  Runner new_runner() {
    for (;;) {
      const PolicyMove move = neighbourhood_.draw(search_.random());
      if (rest_of(move) == 0) return {move};
      --rest_of(move);
    }
  }

  void run_round() {
    std::vector<kernels::Policy> policies;
    for (const int slot : slots_) {
      individuals_[slot] = neighbourhood_.centre().individual;
      policies.push_back({slot, neighbourhood_.centre().start_day});
      if (slot < std::ssize(runners_)) runners_[slot].move.apply_to(individuals_[slot], policies.back().start_day);
    }
    search_.pool().write(slots_, individuals_);
    const std::vector<double> losses = losses_on_new_scenarios(search_, policies, scenarios_per_round(search_));
    double differences = 0;
    for (std::size_t index = 0; index < runners_.size(); ++index) {
      runners_[index].lead += losses.back() - losses[index];
      ++runners_[index].rounds;
      differences += std::abs(losses.back() - losses[index]);
    }
    rounds_ = std::min(rounds_ + 1, kRoundsAveraged);
    typical_difference_ += (differences / static_cast<double>(runners_.size()) - typical_difference_) / rounds_;
    loss_ += (losses.back() - loss_) / rounds_;
  }

  /// Makes the winning moves, best first, and replaces those that are out of the race.
  void settle(double winning_lead) {
    std::ranges::stable_sort(runners_, std::greater(), &Runner::lead);
    for (const Runner& runner : runners_) {
      const double needed = std::max(0.0, winning_lead - kNarrowing * runner.rounds) * typical_difference_;
      if (runner.spoiled || runner.lead <= needed) continue;
      neighbourhood_.move_centre(runner.move);
      for (Runner& other : runners_) other.spoiled = other.spoiled || other.move.clashes_with(runner.move);
    }
    for (Runner& runner : runners_) {
      const bool lost = runner.lead < (kLosingLead + kNarrowing * runner.rounds) * typical_difference_;
      if (lost && !runner.spoiled && runner.lead < 0) {
        const double lag = -runner.lead / runner.rounds / typical_difference_;
        rest_of(runner.move) = static_cast<std::uint8_t>(std::min(kLongestRest, rest_ * lag));
      }
      if (runner.spoiled || lost || runner.lead == 0) runner = new_runner();
    }
  }

  Search& search_;
  Neighbourhood neighbourhood_;
  std::vector<Runner> runners_;
  std::vector<int> slots_;  ///< One for each runner, and the last for the policy held.
  std::vector<Individual> individuals_;
  std::vector<std::uint8_t> rests_ = std::vector<std::uint8_t>(std::size_t{512} * search_.project().activities);
  double rest_ = search_.parameter("move-rest", 5);
  int rounds_ = 0;
  double typical_difference_ = 0, loss_ = 0;
};

/// Of activities that start together the longest goes first, since it loses most by waiting.
Individual in_order_of_start(const kernels::ProjectView& project, const BestSchedule& schedule) {
  std::vector<double> keys(project.activities);
  for (int activity = 0; activity < project.activities; ++activity) {
    const int duration = project.duration[mode_of(project, schedule.choices, activity)];
    keys[activity] = schedule.starts[activity] - (duration == 0 ? 0.5 : duration / (2.0 * project.longest + 1));
  }
  return {list_by_keys(project, keys), schedule.choices, {}};
}

}  // namespace

void order_race(Search& search) {
  const auto planned = static_cast<double>(std::max<std::int64_t>(1, search.budget().planned()));
  const double share = std::max(share_for_modes(search), std::min(0.1, 0.015 * std::pow(kLongSearch / planned, 0.3)));
  const std::optional<BestSchedule> packed = search_schedules(search, share);
  std::vector<Individual> lists;
  if (packed) lists.push_back(in_order_of_start(search.project(), *packed));
  // The latest-start rule, for projects in which weather changes which work is urgent.
  if (const auto& rule = search.best_policy()) lists.push_back(rule->individual);
  if (lists.empty()) return;
  search.propose({lists.front(), search.problem().window.first}, std::nullopt);
  MoveRace(search, scan_start_days(search, lists, 0.01)).run();
}

}  // namespace gantry
