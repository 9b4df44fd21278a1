#pragma once

#include "search/search.hpp"

namespace gantry {

/// A policy, with its loss in each scenario that it has been through.
struct Candidate {
  Individual individual;
  int offset = 0;  ///< Into the start window.
  std::vector<double> losses{};

  [[nodiscard]] double mean_loss() const;
};

/// Picks the best of some policies, in one of the three ways that Zhou et al. compare.
class Selection {
 public:
  /// Uses as many slots from 0 as there are candidates.
  explicit Selection(Search& search);

  /// Moves on to unused scenarios. Losses from before must not be compared with new ones.
  void renew_scenarios();

  /// The `count` best, best first.
  std::vector<Candidate> best_of(std::vector<Candidate> candidates, int count);

  [[nodiscard]] bool shares_scenarios() const { return fixed_ == 0 && !expected_; }

 private:
  void observe(std::vector<Candidate>& candidates, const std::vector<int>& chosen, int count);
  void race(std::vector<Candidate>& candidates, std::vector<int>& alive, int count);
  [[nodiscard]] bool significantly_worse(const Candidate& candidate, const Candidate& rival) const;

  Search& search_;
  int fixed_;
  bool expected_;
  int most_;
  std::vector<double> critical_t_;  ///< [observations]
  std::uint32_t first_scenario_ = 0;
};

}  // namespace gantry
