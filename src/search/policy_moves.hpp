#pragma once

#include "search/search.hpp"

namespace gantry {

/// A small change to the list or the modes of an `order` policy.
struct PolicyMove {
  enum class Kind : std::uint8_t {
    rotate,  ///< The positions from `first` to `last` turn round, so that `middle` leads.
    swap,    ///< The activities at `first` and `last` change places.
    modes,   ///< The activities at `first` and `last` take `choices`.
  };

  Kind kind = Kind::swap;
  int first = 0, middle = 0, last = 0;

  std::array<std::uint8_t, 2> choices{};

  void apply_to(Individual& individual) const;
  /// Whether making one move spoils the other. Moves that do not clash can be made in any order.
  [[nodiscard]] bool clashes_with(const PolicyMove& other) const;
};

/// A list with modes, and random moves from it that keep its precedences and budgets.
class Neighbourhood {
 public:
  Neighbourhood(const kernels::ProjectView& project, Individual centre);

  [[nodiscard]] const Individual& centre() const { return centre_; }

  void move_centre(const PolicyMove& move);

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
