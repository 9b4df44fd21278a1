#pragma once

#include <vector>

namespace gantry {

/// A yearly series as a level that wanders at random, plus each year's own noise: Harvey's local level model, for one
/// ratio of the two variances.
struct LevelFit {
  double probability;          ///< Of this ratio, among those tried.
  std::vector<double> levels;  ///< [year] Given all the years. The last is the present level.
  double deviation;            ///< Of the level a few years after the series, with what a short series cannot know.
};

/// From no wandering at all to much. `least_variance` is what a year's noise is taken to be before any are seen.
std::vector<LevelFit> fit_levels(const std::vector<double>& series, double least_variance);

}  // namespace gantry
