#pragma once

#include <functional>
#include <optional>

#include "gantry/options.hpp"
#include "gantry/result.hpp"
#include "search/budget.hpp"
#include "search/objective.hpp"
#include "search/pool.hpp"
#include "search/start_window.hpp"

namespace gantry {

using kernels::Individual;
using kernels::Job;
using kernels::Recipe;
using kernels::Sampler;
using kernels::Scheme;
using kernels::Score;

struct BestSchedule {
  Choices choices;
  std::vector<int> starts, finishes;
  int makespan = 0;
};

/// A tick of lateness weighs as much as this many of makespan, so that meeting dates comes first.
inline constexpr std::int64_t kLatenessWeight = 1000;

inline std::int64_t cost_of(const Score& score) { return score.makespan + kLatenessWeight * score.lateness; }

/// Searches for a schedule within a number of them, and sets that to how many it took.
using SchedulePlanner = std::function<std::optional<BestSchedule>(std::int64_t& schedules)>;

/// What is to be searched.
struct Problem {
  const ProjectTables& tables;
  std::optional<Choices> feasible_modes{};
  std::int64_t lower_bound = 0;  ///< On `cost_of`.
  const WeatherTables* weather = nullptr;
  Objective objective{};
  StartWindow window{};
  bool priority = false;      ///< The class of policy.
  SchedulePlanner planner{};  ///< For the policies of a timed project, whose own tables cannot be decoded.
  bool flow = false;          ///< In place of `priority`: the policies are schedules, and their resource links.
};

struct BestPolicy {
  Individual individual;
  int start_day = 0;
};

/// Jobs that make lists and modes. Only for `flow` policies do they decode them too.
struct Sampling {
  Recipe recipe;
  std::span<const Job> jobs;
};

struct Improvement {
  std::int64_t schedules;
  double value;
};

/// What all algorithms share: the evaluator behind a budget, the best so far, progress and interruption.
///
/// An algorithm is a function that loops for ever. The call that finds the search over unwinds it.
class Search {
 public:
  Search(const Problem& problem, kernels::Evaluator& evaluator, const Budget& budget, const Options& options);

  /// Runs an algorithm until the search is over or the hardware fails.
  void run(const std::function<void(Search&)>& algorithm);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const kernels::ProjectView& project() const { return problem_.tables.view; }
  [[nodiscard]] const Budget& budget() const { return budget_; }
  /// For reading and writing slots. Whatever makes schedules goes through the search.
  Pool& pool() { return pool_; }
  kernels::Random& random() { return random_; }
  /// The random numbers that job `index` of the next `decode` will sample with.
  [[nodiscard]] kernels::Random sampling_random(int index) const;

  /// The user's value, or else the default.
  [[nodiscard]] double parameter(const std::string& name, double otherwise) const;
  [[nodiscard]] int count_parameter(const std::string& name, double otherwise) const;

  /// Runs and counts the jobs, keeps the best schedule, and fills any `sketches`. The scores last until the next call.
  std::span<const Score> decode(Recipe recipe, std::span<const Job> jobs, std::span<kernels::Sketch> sketches = {});

  /// A trial of the problem's policy class, with what its objective needs.
  [[nodiscard]] kernels::Trial trial(int scenarios) const;
  /// The first of `count` scenarios that this search has not used.
  std::uint32_t unused_scenarios(int count);
  /// Runs and counts the trial, after making the policies' lists in the same batch. The outcome lasts until the next
  /// call.
  const kernels::Outcome& simulate(const kernels::Trial& trial, std::span<const kernels::Policy> policies,
                                   Sampling sampling = {});
  /// Those of the last jobs, whether they were decoded or only sampled.
  [[nodiscard]] std::span<const Score> scores() const { return scores_; }
  /// Makes this the policy to return. Only the algorithm can judge it, since every loss is an estimate.
  void propose(BestPolicy policy, std::optional<double> loss);

  /// Counts passes over the network that an algorithm makes itself.
  void charge_passes(std::int64_t count);

  [[nodiscard]] const std::optional<BestSchedule>& best_schedule();
  [[nodiscard]] const std::optional<BestPolicy>& best_policy() const { return policy_; }
  [[nodiscard]] const std::vector<Improvement>& convergence() const { return convergence_; }
  [[nodiscard]] const std::string& failure() const { return failure_; }
  [[nodiscard]] Work work() const { return {pool_.batches(), seconds_, seconds_ - pool_.seconds()}; }

 private:
  struct Over {};

  void start_from_feasible_modes();
  void run_until_over(const std::function<void(Search&)>& algorithm);
  void checkpoint();
  void collect_best();
  void keep_best(const Recipe& recipe, std::span<const Job> jobs, std::span<const Score> scores);
  void note_value(double value);

  Problem problem_;
  Pool pool_;
  Budget budget_;
  const Options& options_;
  kernels::Random random_;
  std::int64_t slice_;  ///< Schedules between two looks at the clock.
  std::uint64_t draws_ = 0;
  std::uint32_t scenarios_ = 0;
  double reported_at_ = 0;

  std::vector<Score> scores_;
  kernels::Outcome outcome_;
  std::optional<BestSchedule> schedule_;
  std::int64_t best_cost_ = INT64_MAX;
  std::int64_t best_flow_ = 0;
  int best_makespan_ = kernels::kNever;
  Pool::Promise awaited_best_;  ///< Better than `schedule_`, and on its way from the evaluator.
  bool awaited_backward_ = false;
  double seconds_ = 0;
  std::optional<BestPolicy> policy_;
  std::vector<Improvement> convergence_;
  std::string failure_;
};

/// In forward time, whichever way the individual was decoded.
BestSchedule schedule_of(const kernels::ProjectView& project, const Individual& individual, bool backward);

/// A probability as the kernels take it.
inline std::uint32_t as_chance(double probability) {
  return static_cast<std::uint32_t>(probability * kernels::kCertain);
}

}  // namespace gantry
