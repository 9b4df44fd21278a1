#include "search/papers/selection.hpp"

#include <cmath>
#include <numeric>

#include "search/lists.hpp"
#include "search/papers/student_t.hpp"

namespace gantry {

double Candidate::mean_loss() const {
  return std::reduce(losses.begin(), losses.end()) / static_cast<double>(losses.size());
}

Selection::Selection(Search& search)
    : search_(search),
      fixed_(search.count_parameter("fixed-scenarios", 0)),
      expected_(search.parameter("expected-durations", 0) != 0),
      most_(search.count_parameter("most-scenarios", 50)),
      critical_t_(2) {
  const double significance = search.parameter("significance", 0.01);
  for (int pairs = 2; pairs <= most_; ++pairs) critical_t_.push_back(student_t_quantile(pairs - 1, 1 - significance));
}

void Selection::renew_scenarios() { first_scenario_ = search_.unused_scenarios(most_); }

void Selection::observe(std::vector<Candidate>& candidates, const std::vector<int>& chosen, int count) {
  if (chosen.empty()) return;
  const Problem& problem = search_.problem();
  std::vector<kernels::Policy> policies;
  for (const int index : chosen) {
    const auto seen = static_cast<std::uint32_t>(candidates[index].losses.size());
    policies.push_back({index, problem.window.day(candidates[index].offset),
                        fixed_ > 0 ? search_.unused_scenarios(count) : first_scenario_ + seen});
  }
  kernels::Trial trial = search_.trial(count);
  trial.expected = expected_;
  trial.keep_samples = true;
  const kernels::Outcome& outcome = search_.simulate(trial, policies);
  for (std::size_t sample = 0; sample < outcome.makespans.size(); ++sample) {
    const double money = trial.npv ? static_cast<double>(outcome.npvs[sample]) : 0;
    candidates[chosen[sample / count]].losses.push_back(
        problem.objective.loss(*problem.weather, outcome.makespans[sample], money));
  }
}

/// A one-sided paired t-test. Differences with no variance are decided by their sign.
bool Selection::significantly_worse(const Candidate& candidate, const Candidate& rival) const {
  const std::size_t pairs = std::min(candidate.losses.size(), rival.losses.size());
  double sum = 0;
  double squares = 0;
  for (std::size_t index = 0; index < pairs; ++index) {
    const double difference = candidate.losses[index] - rival.losses[index];
    sum += difference;
    squares += difference * difference;
  }
  const auto count = static_cast<double>(pairs);
  const double variance = std::max(0.0, squares - sum * sum / count) / (count - 1);
  return sum / count > critical_t_[pairs] * std::sqrt(variance / count);
}

/// Algorithm 4. A candidate that comes with losses uses them before it is simulated again.
void Selection::race(std::vector<Candidate>& candidates, std::vector<int>& alive, int count) {
  constexpr int kFirstScenarios = 3;
  for (int seen = 1; seen <= kFirstScenarios || (std::ssize(alive) > count && seen <= most_); ++seen) {
    std::vector<int> behind;
    std::ranges::copy_if(alive, std::back_inserter(behind),
                         [&](int index) { return std::ssize(candidates[index].losses) < seen; });
    observe(candidates, behind, 1);
    if (seen < kFirstScenarios) continue;
    std::ranges::stable_sort(alive, {}, [&](int index) {
      return std::reduce(candidates[index].losses.begin(), candidates[index].losses.begin() + seen);
    });
    if (seen == kFirstScenarios) continue;
    std::vector<int> survivors;
    for (auto entry = alive.begin(); entry != alive.end(); ++entry) {
      const auto beats = [&](int rival) { return significantly_worse(candidates[*entry], candidates[rival]); };
      if (std::count_if(alive.begin(), entry, beats) < count) survivors.push_back(*entry);
    }
    alive = std::move(survivors);
  }
}

std::vector<Candidate> Selection::best_of(std::vector<Candidate> candidates, int count) {
  std::vector<int> alive = slot_range(0, static_cast<int>(candidates.size()));
  std::vector<Individual> individuals;
  for (const Candidate& candidate : candidates) individuals.push_back(candidate.individual);
  search_.pool().write(alive, individuals);
  if (shares_scenarios()) {
    race(candidates, alive, count);
  } else {
    // A mean that won its last comparison is probably a lucky one, so each comparison draws anew.
    for (Candidate& candidate : candidates) {
      if (!expected_) candidate.losses.clear();
    }
    std::vector<int> unseen;
    std::ranges::copy_if(alive, std::back_inserter(unseen),
                         [&](int index) { return candidates[index].losses.empty(); });
    observe(candidates, unseen, expected_ ? 1 : fixed_);
    std::ranges::stable_sort(alive, {}, [&](int index) { return candidates[index].mean_loss(); });
  }
  alive.resize(std::min<std::size_t>(alive.size(), count));
  std::vector<Candidate> best;
  for (const int index : alive) best.push_back(std::move(candidates[index]));
  return best;
}

}  // namespace gantry
