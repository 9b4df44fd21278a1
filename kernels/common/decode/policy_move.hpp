#pragma once

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// A small change to a policy's list or modes.
struct PolicyMove {
  enum class Kind : std::uint8_t {
    rotate,  ///< The positions from `first` to `last` turn round, so that `middle` leads.
    swap,    ///< The activities at `first` and `last` change places.
    modes,   ///< The activities at `first` and `last` take new modes.
  };

  Kind kind = Kind::swap;
  int first = 0, middle = 0, last = 0;
  std::uint8_t first_choice = 0, last_choice = 0;

  GANTRY_SHARED void apply(int* list, std::uint8_t* choice) const {
    if (kind == Kind::modes) {
      choice[list[first]] = first_choice;
      choice[list[last]] = last_choice;
    } else if (kind == Kind::swap) {
      exchange(list[first], list[last]);
    } else {
      reverse(list, first, middle - 1);
      reverse(list, middle, last);
      reverse(list, first, last);
    }
  }

  /// Whether making one move spoils the other. Moves that do not clash can be made in any order.
  [[nodiscard]] bool clashes_with(const PolicyMove& other) const {
    return (kind == Kind::modes && other.kind == Kind::modes) || (first <= other.last && other.first <= last);
  }

 private:
  GANTRY_SHARED static void exchange(int& one, int& other) {
    const int kept = one;
    one = other;
    other = kept;
  }

  GANTRY_SHARED static void reverse(int* list, int from, int to) {
    for (; from < to; ++from, --to) exchange(list[from], list[to]);
  }
};

}  // namespace gantry::kernels
