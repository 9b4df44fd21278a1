#pragma once

#include "uncertainty/level.hpp"
#include "uncertainty/workability.hpp"

namespace gantry {

/// A record as whole years, counted back from its end, and the level of each class's share of workable days in them.
class Climate {
 public:
  /// The likely years that it makes, and the days of each: a year, and then its first block again.
  static constexpr int kLikelyYears = 128;
  static constexpr int kDaysEach = 365 + 32;

  /// Every season must have been recorded once. The record must outlive it.
  explicit Climate(const Workability& record);

  /// Recorded years, each with days at the edges of its bad spells turned until it stands at a level that the present
  /// climate may have. They follow one another, and each begins on 1 January.
  [[nodiscard]] Workability likely_years() const;
  /// The `sources` of `WeatherView` for those: each choice is one of the years, shifted by some days.
  [[nodiscard]] static std::vector<int> block_sources();

  /// For each class whose present level differs from the whole record's by enough to move the answer.
  [[nodiscard]] std::vector<std::string> notes_on_change(bool is_followed) const;

 private:
  void move_to_level(std::size_t weather_class, int likely_year, Workability& likely) const;

  const Workability& record_;
  std::vector<std::vector<int>> years_;      ///< [year][day of the year] A known day of the record.
  std::vector<std::vector<double>> shares_;  ///< [class][year]
  std::vector<std::vector<LevelFit>> fits_;  ///< [class]
};

}  // namespace gantry
