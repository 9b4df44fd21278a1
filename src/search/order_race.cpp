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

// Leads count in typical differences of one round. Lucky wins shake the policy as heat does in annealing. The winning
// lead adapts so that a falling share of moves win, however noisy the objective is.
constexpr double kFirstWinningShare = 0.05;
constexpr double kLastWinningShare = 0.002;
constexpr double kAdaptation = 0.03;
constexpr double kLeastWinningLead = 0.5;
constexpr double kLosingLead = -0.75;
/// Both limits close in by this much in each round, so that no move runs for ever.
constexpr double kNarrowing = 0.05;
constexpr int kRoundsAveraged = 50;
constexpr double kScanShare = 0.015;

class MoveRace {
 public:
  MoveRace(Search& search, BestPolicy start)
      : search_(search),
        neighbourhood_(search.project(), std::move(start.individual)),
        start_day_(start.start_day),
        runners_(std::clamp(static_cast<int>(std::sqrt(search.budget().planned()) / 24), 7, 4095)),
        slots_(slot_range(0, static_cast<int>(runners_.size()) + 1)),
        individuals_(slots_.size()) {
    for (Runner& runner : runners_) runner = new_runner();
  }

  [[noreturn]] void run() {
    search_.pool().reserve(static_cast<int>(slots_.size()));
    // The best start day moves as the project gets shorter.
    for (const double pause : {0.25, 0.85}) {
      while (search_.budget().share_done() < pause) run_round();
      start_day_ = scan_start_days(search_, {neighbourhood_.centre(), start_day_}, kScanShare);
    }
    for (;;) run_round();
  }

 private:
  struct Runner {
    PolicyMove move;
    double lead = 0;  ///< Over the policy held, summed over the rounds.
    double squares = 0;
    int rounds = 0;
    bool spoiled = false;
  };

  Runner new_runner() { return {neighbourhood_.draw(search_.random())}; }

  void run_round() {
    measure();
    settle();
    search_.propose({neighbourhood_.centre(), start_day_}, loss_);
  }

  void measure() {
    std::vector<kernels::Policy> policies;
    for (const int slot : slots_) {
      individuals_[slot] = neighbourhood_.centre();
      policies.push_back({slot, start_day_});
      if (slot < std::ssize(runners_)) runners_[slot].move.apply_to(individuals_[slot]);
    }
    search_.pool().write(slots_, individuals_);
    const std::vector<double> losses = losses_on_new_scenarios(search_, policies, scenarios_per_round(search_));
    double differences = 0;
    for (std::size_t index = 0; index < runners_.size(); ++index) {
      const double gain = losses.back() - losses[index];
      Runner& runner = runners_[index];
      runner.lead += gain;
      runner.squares += gain * gain;
      ++runner.rounds;
      differences += std::abs(gain);
    }
    rounds_ = std::min(rounds_ + 1, kRoundsAveraged);
    typical_difference_ += (differences / static_cast<double>(runners_.size()) - typical_difference_) / rounds_;
    loss_ += (losses.back() - loss_) / rounds_;
  }

  /// Of a runner's differences, with two typical rounds added: a move that adds noise must show a greater lead.
  [[nodiscard]] double deviation_of(const Runner& runner) const {
    const double scatter = std::max(0.0, runner.squares - runner.lead * runner.lead / runner.rounds);
    return std::sqrt((2 * typical_difference_ * typical_difference_ + scatter) / (2 + runner.rounds));
  }

  /// Makes the winning moves, best first, and replaces those that are out of the race.
  void settle() {
    std::ranges::stable_sort(runners_, std::greater(), &Runner::lead);
    for (const Runner& runner : runners_) {
      const double needed = std::max(0.0, winning_lead_ - kNarrowing * runner.rounds) * deviation_of(runner);
      if (runner.spoiled || runner.lead <= needed) continue;
      neighbourhood_.move_centre(runner.move);
      winning_lead_ *= 1 + kAdaptation;
      for (Runner& other : runners_) other.spoiled = other.spoiled || other.move.clashes_with(runner.move);
    }
    const double winning_share = std::lerp(kFirstWinningShare, kLastWinningShare, search_.budget().share_done());
    for (Runner& runner : runners_) {
      const bool lost = runner.lead < (kLosingLead + kNarrowing * runner.rounds) * typical_difference_;
      if (lost && !runner.spoiled && runner.lead < 0) {
        winning_lead_ = std::max(kLeastWinningLead, winning_lead_ * (1 - kAdaptation * winning_share));
      }
      if (runner.spoiled || lost || runner.lead == 0) runner = new_runner();
    }
  }

  Search& search_;
  Neighbourhood neighbourhood_;
  int start_day_;
  std::vector<Runner> runners_;
  std::vector<int> slots_;  ///< One for each runner, and the last for the policy held.
  std::vector<Individual> individuals_;
  int rounds_ = 0;
  double winning_lead_ = 1;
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
  // The start matters most in a short search.
  const double share = std::max(share_for_modes(search), std::min(0.1, 0.015 * std::pow(2e6 / planned, 0.3)));
  const std::optional<BestSchedule> packed = search_schedules(search, share);
  if (!packed) return;
  BestPolicy start{in_order_of_start(search.project(), *packed), search.problem().window.first};
  search.propose(start, std::nullopt);
  start.start_day = scan_start_days(search, start, kScanShare);
  MoveRace(search, std::move(start)).run();
}

}  // namespace gantry
