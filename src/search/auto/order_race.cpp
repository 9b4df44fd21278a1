// `auto` for `order` policies. A strict order stands or falls by which activities lie side by side, so it starts from
// tightly packed schedules, and then races small moves against the policy that it holds.

#include <cmath>

#include "search/algorithms.hpp"
#include "search/auto/policy_moves.hpp"
#include "search/auto/policy_trials.hpp"
#include "search/auto/template_eda.hpp"
#include "search/lists.hpp"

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

Round round_of(const Search& search) {
  constexpr int kFewestRunners = 7;
  constexpr double kRootsToARunner = 24;
  const double runners = std::sqrt(search.budget().planned()) / kRootsToARunner;
  return plan_round(search, (runners + 1) * usual_scenarios(search), kFewestRunners + 1);
}

class MoveRace {
 public:
  MoveRace(Search& search, BestPolicy start)
      : search_(search),
        neighbourhood_(search.project(), std::move(start.individual)),
        start_day_(start.start_day),
        round_(round_of(search)),
        runners_(round_.policies - 1),
        held_slot_(round_.policies - 1) {
    for (Runner& runner : runners_) runner = new_runner();
  }

  [[noreturn]] void run() {
    search_.pool().reserve(round_.policies);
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
    const std::vector<int> before = neighbourhood_.centre().list;
    make_winning_moves();
    replace_losers(before);
    search_.propose({neighbourhood_.centre(), start_day_}, loss_);
  }

  void measure() {
    std::vector<kernels::Policy> policies;
    std::vector<PolicyMove> moves;
    std::vector<Job> jobs;
    for (int slot = 0; slot < held_slot_; ++slot) {
      policies.push_back({slot, start_day_});
      moves.push_back(runners_[slot].move);
      jobs.push_back({.target = slot, .source = held_slot_, .move = slot});
    }
    policies.push_back({held_slot_, start_day_});
    search_.pool().write(std::array{held_slot_}, std::span(&neighbourhood_.centre(), 1));
    const std::vector<double> losses =
        losses_on_new_scenarios(search_, policies, round_.scenarios, {{.moves = kernels::table_of(moves)}, jobs});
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

  /// In a wide race, the best of many moves is often a lucky one, and there are few rounds to waste on waiting: a lead
  /// of any size wins once a second round has confirmed it.
  [[nodiscard]] bool has_won(const Runner& runner) const {
    if (round_.wide) return runner.rounds >= 2;
    return runner.lead > std::max(0.0, winning_lead_ - kNarrowing * runner.rounds) * deviation_of(runner);
  }

  /// Makes the winning moves, best first.
  void make_winning_moves() {
    std::vector<Runner*> leaders;
    for (Runner& runner : runners_) {
      if (runner.lead > 0) leaders.push_back(&runner);
    }
    std::ranges::stable_sort(leaders, std::greater(), &Runner::lead);
    for (Runner* leader : leaders) {
      if (leader->spoiled || !has_won(*leader)) continue;
      neighbourhood_.move_centre(leader->move);
      winning_lead_ *= 1 + kAdaptation;
      leader->lead = 0;
      for (Runner& other : runners_) other.spoiled |= other.move.clashes_with(leader->move);
    }
  }

  /// Replaces the moves that are out of the race. `before` is the list that they were drawn from.
  void replace_losers(const std::vector<int>& before) {
    const double winning_share = std::lerp(kFirstWinningShare, kLastWinningShare, search_.budget().share_done());
    for (Runner& runner : runners_) {
      const bool lost = runner.lead < (kLosingLead + kNarrowing * runner.rounds) * typical_difference_;
      if (lost && !runner.spoiled && runner.lead < 0) {
        winning_lead_ = std::max(kLeastWinningLead, winning_lead_ * (1 - kAdaptation * winning_share));
      }
      // Winners spoil most of a wide race in every round, so a move that led goes on with half its lead.
      const bool goes_on = round_.wide && runner.spoiled && runner.lead > 0;
      if (const auto renewed = goes_on ? neighbourhood_.renew(runner.move, before) : std::nullopt) {
        runner = {*renewed, runner.lead / 2, runner.squares / 4, 1};
      } else if (runner.spoiled || lost || runner.lead == 0) {
        runner = new_runner();
      }
    }
  }

  Search& search_;
  Neighbourhood neighbourhood_;
  int start_day_;
  Round round_;
  std::vector<Runner> runners_;
  int held_slot_;  ///< For the policy held; each runner has one below it.
  int rounds_ = 0;
  double winning_lead_ = 1;
  double typical_difference_ = 0, loss_ = 0;
};

/// Of the budget, for the schedule that the race starts from. It matters most in a short search.
double share_for_packing(const Search& search) {
  constexpr double kUsualShare = 0.015, kUsualBudget = 2e6, kMostShare = 0.1;
  constexpr double kDecline = 0.3;
  const auto planned = static_cast<double>(std::max<std::int64_t>(1, search.budget().planned()));
  return std::min(kMostShare, kUsualShare * std::pow(kUsualBudget / planned, kDecline));
}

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
  const double share = std::max(share_for_modes(search), share_for_packing(search));
  // Where rounds are wide, these generations must be few too.
  constexpr int kSimulationsToAMember = 30;
  const Round round = round_of(search);
  const std::optional<BestSchedule> packed =
      search_schedules(search, share, round.wide ? round.policies * round.scenarios / kSimulationsToAMember : 0);
  if (!packed) return;
  BestPolicy start{in_order_of_start(search.project(), *packed), search.problem().window.first};
  search.propose(start, std::nullopt);
  if (search.project().timed() && search.project().renewables == 0 && search.problem().window.length == 1) return;
  search.pool().reserve(1);
  start.start_day = scan_start_days(search, start, kScanShare);
  MoveRace(search, std::move(start)).run();
}

}  // namespace gantry
