#pragma once

#include "uncertainty/workability.hpp"

namespace gantry {

/// [class][day], one longer than the record: the tables of `WeatherView`.
struct WorkedDays {
  std::vector<int> worked, completed;

  explicit WorkedDays(const Workability& days);
};

/// A record of workable days, indexed so that the end of a stretch of work is a look-up.
class History : private WorkedDays {
 public:
  /// Throws `InputError` when some season is never recorded.
  explicit History(const Workability& days);

  /// Zhou et al., Algorithm 1: for each recorded year, how many days `standard` workable ones take from this day of
  /// the year. Work that runs into a gap, or off the end, goes on in the same season of the next recorded year.
  [[nodiscard]] std::vector<int> durations(int weather_class, int standard, int season) const;

  /// The `sources` of `WeatherView`: starts of unbroken blocks within a week of each day of the year.
  [[nodiscard]] std::vector<int> block_sources() const;

 private:
  [[noreturn]] void fail_on_season(int season, const char* lack) const;

  const Workability& days_;
  std::vector<int> known_until_;             ///< [day] The first unknown day from it on.
  std::vector<std::vector<int>> by_season_;  ///< [day of the year] Known days.
};

/// Zhou et al., Eqs. 25 to 27, from the least, most frequent and greatest of some durations.
struct BetaFit {
  int shortest, likeliest, longest;

  explicit BetaFit(std::vector<int> durations);

  [[nodiscard]] double mean() const { return (shortest + longest + 4.0 * likeliest) / 6; }
  /// Where the mode lies, from 0 to 1. The distribution is beta(1 + 4·skew, 5 − 4·skew).
  [[nodiscard]] double skew() const {
    return longest == shortest ? 0.5 : 1.0 * (likeliest - shortest) / (longest - shortest);
  }
};

}  // namespace gantry
