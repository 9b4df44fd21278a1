#pragma once

#include "search/search.hpp"

namespace gantry {

using kernels::PolicyMove;

/// A list with modes, and random moves from it that keep its precedences and budgets.
class Neighbourhood {
 public:
  Neighbourhood(const kernels::ProjectView& project, Individual centre);

  [[nodiscard]] const Individual& centre() const { return centre_; }

  void move_centre(const PolicyMove& move);

  /// The same change to the same activities, for a move that was drawn when the list was `before`. Nothing when it no
  /// longer changes anything, or would break a precedence or a budget.
  [[nodiscard]] std::optional<PolicyMove> renew(PolicyMove move, const std::vector<int>& before) const;

  /// Where valid moves are very rare, it may give one that changes nothing.
  PolicyMove draw(kernels::Random& random) const;

 private:
  std::optional<PolicyMove> draw_reordering(kernels::Random& random) const;
  std::optional<PolicyMove> draw_modes(kernels::Random& random) const;
  [[nodiscard]] bool keeps_precedences(const PolicyMove& move) const;
  void find_positions(int first, int last);

  const kernels::ProjectView& project_;
  Individual centre_;
  std::vector<int> position_;  ///< [activity]
};

}  // namespace gantry
