#include "uncertainty/climate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "kernels/common/random.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry {
namespace {

using kernels::kYear;

/// A season's weather may stand in for that of this many days earlier or later.
constexpr int kShiftDays = 18;
/// A year with fewer known days lends them to others, but is not one itself.
constexpr int kFewestKnownDays = 275;
/// Bad days come in spells, which makes a year's count about this many times as variable as independent days would.
constexpr double kSpellFactor = 2;
/// Of the present level's distance from the record's mean. Calm and stormy decades pass, and look just like a trend.
constexpr double kLastingShare = 0.75;

static_assert(Climate::kDaysEach == kYear + kernels::kBlockDays);

std::vector<std::vector<int>> whole_years(const Workability& record) {
  int end = record.days();
  while (!record.known[end - 1]) --end;
  std::vector<std::vector<int>> years;
  for (int day = end - 1, seasons = 0; day >= 0; --day) {
    const int season = day_of_year(record.first_date + day);
    if (season == day_of_year(record.first_date + day - 1)) continue;  // A leap day.
    if (seasons++ % kYear == 0) years.emplace_back(kYear, -1);
    if (record.known[day]) years.back()[season] = day;
  }
  std::ranges::reverse(years);
  const auto count = static_cast<int>(years.size());
  const auto known_in = [](const std::vector<int>& year) {
    return kYear - static_cast<int>(std::ranges::count(year, -1));
  };
  const int needed = std::min(kFewestKnownDays, known_in(std::ranges::max(years, {}, known_in)));
  std::vector<std::vector<int>> whole;
  for (int year = 0; year < count; ++year) {
    if (known_in(years[year]) < needed) continue;
    std::vector<int>& days = whole.emplace_back(years[year]);
    for (int season = 0; season < kYear; ++season) {
      // From the nearest year that has it.
      for (int turn = 1; days[season] < 0 && turn < 2 * count; ++turn) {
        const int lender = year + (turn % 2 == 1 ? -(turn + 1) / 2 : turn / 2);
        if (lender >= 0 && lender < count) days[season] = years[lender][season];
      }
      // Only a leap day can be the one record of its season.
      if (days[season] < 0) days[season] = end - 1;
    }
  }
  return whole;
}

/// Evenly spread over (0, 1), and for different irrational steps unrelated.
double evenly_spread(int index, double step) { return std::fmod((index + 0.5) * step, 1.0); }

/// A standard normal number for each likely year. Neighbours are opposites, so that their mean is 0.
double normal_for(int likely_year) {
  constexpr int kPairs = Climate::kLikelyYears / 2;
  constexpr int kStride = 39;  // Near the golden share of the pairs, and with no factor in common.
  const double share = (likely_year / 2 * kStride % kPairs + 0.5) / kPairs;
  return (likely_year % 2 == 0 ? 1 : -1) * std::numbers::sqrt2 * boost::math::erf_inv(share);
}

}  // namespace

Climate::Climate(const Workability& record) : record_(record), years_(whole_years(record)) {
  for (const std::vector<bool>& workable : record.workable) {
    std::vector<double>& shares = shares_.emplace_back();
    for (const std::vector<int>& year : years_) {
      shares.push_back(static_cast<double>(std::ranges::count_if(year, [&](int day) { return workable[day]; })) /
                       kYear);
    }
    const double mean = std::reduce(shares.begin(), shares.end()) / static_cast<double>(shares.size());
    fits_.push_back(fit_levels(shares, kSpellFactor * mean * (1 - mean) / kYear));
  }
}

void Climate::move_to_level(std::size_t weather_class, int likely_year, Workability& likely) const {
  const std::size_t year = years_.size() * likely_year / kLikelyYears;
  const std::vector<int>& days = years_[year];
  const std::vector<bool>& workable = record_.workable[weather_class];
  const LevelFit* fit = fits_[weather_class].data();
  double rest = evenly_spread(likely_year / 2, std::numbers::sqrt2);
  for (; rest > fit->probability && fit != &fits_[weather_class].back(); ++fit) rest -= fit->probability;
  const double own = shares_[weather_class][year];
  const double usual = fits_[weather_class].front().levels.back();
  const double coming = std::lerp(usual, fit->levels.back(), kLastingShare);
  const double share = own - fit->levels[year] + coming + normal_for(likely_year) * fit->deviation;
  const auto wanted = static_cast<int>(std::lround(std::clamp(share, own / 2, 1.0) * kYear));

  // A good day among bad ones is the likeliest to have been bad, and a bad day among good ones good.
  constexpr int kReach = 3;
  kernels::Random random(0, kernels::Stream::host, likely_year);
  std::array<std::pair<double, int>, kYear> ranked;
  for (int season = 0; season < kYear; ++season) {
    double badness = random.uniform() + (workable[days[season]] ? 0 : 4 * kReach);
    for (int offset = -kReach; offset <= kReach; ++offset)
      badness += workable[days[(season + offset + kYear) % kYear]] ? 0 : 1.0 / (1 + std::abs(offset));
    ranked[season] = {badness, season};
  }
  std::ranges::nth_element(ranked, ranked.begin() + std::min(wanted, kYear - 1));
  for (int rank = 0; rank < kYear; ++rank) {
    const int season = ranked[rank].second;
    const bool is_workable = rank < wanted;
    for (int day = likely_year * kDaysEach + season; day < (likely_year + 1) * kDaysEach; day += kYear) {
      likely.workable[weather_class][day] = is_workable;
      if (record_.stopped_hours.empty()) continue;
      const bool is_turned = is_workable != workable[days[season]];
      const std::uint32_t whole_day = is_workable ? 0 : record_.counted_hours;
      likely.stopped_hours[weather_class][day] =
          is_turned ? whole_day : record_.stopped_hours[weather_class][days[season]];
    }
  }
}

Workability Climate::likely_years() const {
  Workability likely = record_;
  likely.known.assign(std::size_t{kLikelyYears} * kDaysEach, true);
  for (std::vector<bool>& workable : likely.workable) workable.resize(likely.known.size());
  for (std::vector<std::uint32_t>& hours : likely.stopped_hours) hours.resize(likely.known.size());
  for (std::size_t weather_class = 0; weather_class < likely.classes.size(); ++weather_class) {
    for (int year = 0; year < kLikelyYears; ++year) move_to_level(weather_class, year, likely);
  }
  return likely;
}

std::vector<int> Climate::block_sources() {
  constexpr int kChoices = 1 << kernels::kSourceBits;
  std::vector<int> shifts;
  for (int choice = 0; choice < kChoices; ++choice)
    shifts.push_back(static_cast<int>(evenly_spread(choice, std::numbers::phi) * (2 * kShiftDays + 1)) - kShiftDays);
  std::vector<int> sources;
  sources.reserve(std::size_t{kYear} * kChoices);
  for (int season = 0; season < kYear; ++season) {
    for (int choice = 0; choice < kChoices; ++choice)
      sources.push_back(choice / (kChoices / kLikelyYears) * kDaysEach + (season + shifts[choice] + kYear) % kYear);
  }
  return sources;
}

std::vector<std::string> Climate::notes_on_change(bool is_followed) const {
  constexpr double kNotableChange = 0.03;
  constexpr double kDoubtfulSteadiness = 0.05;
  std::vector<std::string> notes;
  for (std::size_t index = 0; index < fits_.size(); ++index) {
    const double mean = fits_[index].front().levels.back();
    double present = 0;
    for (const LevelFit& fit : fits_[index]) present += fit.probability * fit.levels.back();
    if (std::abs(present - mean) < kNotableChange * mean || fits_[index].front().probability > kDoubtfulSteadiness)
      continue;
    notes.push_back(fmt::format(
        "{}: the record has a step or a trend. Class '{}' could work on {:.0f}% of all its days, but on about {:.0f}% "
        "at its end. {}",
        record_.origin, record_.classes[index], 100 * mean, 100 * present,
        is_followed
            ? "The odds mostly follow the end; if the instruments or their surroundings changed, keep the years that "
              "are like the site with --years."
            : "This model takes all years alike; --weather-model climate or --years follows the end."));
  }
  return notes;
}

}  // namespace gantry
