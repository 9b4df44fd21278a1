#include "search/auto/crowding.hpp"

#include <algorithm>
#include <cmath>

namespace gantry {
namespace {

using kernels::kSketchCells;

constexpr std::size_t kMostCompared = 32;
constexpr std::size_t kFewestCompared = 8;
/// In one generation, since one thread makes them all. A population too large for that is varied enough anyway.
constexpr std::size_t kMostComparisons = 24'000;
constexpr double kDistanceDecay = 1.3;
/// Cells wrap round at 256, so their usual gap must stay well below half of that.
constexpr double kWidestMeanGap = 40;
constexpr int kMostSketchShift = 24;

}  // namespace

void Crowding::measure(std::span<const kernels::Individual> individuals) {
  double distances = 0;
  for (std::size_t index = 1; index < individuals.size(); ++index) {
    const auto activities = static_cast<int>(individuals[index].list.size());
    for (int cell = 0; cell < kSketchCells; ++cell) {
      const std::uint32_t gap = kernels::sketch_sum(individuals[index].finish.data(), activities, cell) -
                                kernels::sketch_sum(individuals[index - 1].finish.data(), activities, cell);
      distances += std::min(gap, 0 - gap);
    }
  }
  first_distance_ = distances / std::max(1.0, static_cast<double>(individuals.size()) - 1);
  for (sketch_shift_ = 0; first_distance_ > kWidestMeanGap * kSketchCells && sketch_shift_ < kMostSketchShift;
       ++sketch_shift_) {
    first_distance_ /= 2;
  }
}

void Crowding::begin(std::size_t size, double done) {
  least_distance_ = static_cast<int>(share_ * first_distance_ * std::pow(std::max(0.0, 1 - done), kDistanceDecay));
  compared_ = std::min(kMostCompared, kMostComparisons / size);
  if (compared_ < kFewestCompared || least_distance_ == 0) compared_ = 0;
  admitted_.clear();
}

bool Crowding::admit(const kernels::Sketch& sketch) {
  const std::span recent = std::span(admitted_).last(std::min(compared_, admitted_.size()));
  if (kernels::cpu::distance_to_nearest(sketch, recent) < least_distance_) return false;
  admitted_.push_back(sketch);
  return true;
}

}  // namespace gantry
