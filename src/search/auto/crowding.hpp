#pragma once

#include <span>
#include <vector>

#include "kernels/evaluator.hpp"

namespace gantry {

/// Keeps near copies out of a population, which they would otherwise take over long before the budget ends. Members
/// are offered fittest first, and each is compared with the last few admitted, because near copies are about as fit.
class Crowding {
 public:
  /// At first, members must lie this share of the first schedules' mean distance apart.
  explicit Crowding(double share) : share_(share) {}

  /// Takes the scale of all distances from some of the first schedules.
  void measure(std::span<const kernels::Individual> individuals);
  [[nodiscard]] int sketch_shift() const { return sketch_shift_; }

  /// Begins a population of `size`, when the share `done` of the search is over. The distance needed falls to 0.
  void begin(std::size_t size, double done);
  /// Whether this population's members are compared at all.
  [[nodiscard]] bool is_active() const { return compared_ > 0; }
  /// Remembers the sketch, unless it is too near to an earlier one.
  bool admit(const kernels::Sketch& sketch);

 private:
  double share_;
  int sketch_shift_ = 0;
  double first_distance_ = 0;
  int least_distance_ = 0;
  std::size_t compared_ = 0;
  std::vector<kernels::Sketch> admitted_;
};

}  // namespace gantry
