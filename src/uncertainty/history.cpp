#include "uncertainty/history.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gantry/errors.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry {
namespace {

using kernels::kYear;

constexpr int kSeasonReach = 7;
constexpr int kLongestWait = 1'000'000;

}  // namespace

WorkedDays::WorkedDays(const Workability& days) {
  for (const std::vector<bool>& workable : days.workable) {
    const std::size_t base = worked.size();
    worked.push_back(0);
    completed.push_back(0);
    for (int day = 0; day < days.days(); ++day) {
      worked.push_back(worked.back() + (workable[day] ? 1 : 0));
      if (workable[day]) completed.push_back(day + 1);
    }
    completed.resize(base + days.days() + 1, days.days());
  }
}

History::History(const Workability& days)
    : WorkedDays(days), days_(days), known_until_(days.days() + 1, days.days()), by_season_(kYear) {
  for (int day = days.days() - 1; day >= 0; --day) known_until_[day] = days.known[day] ? known_until_[day + 1] : day;
  for (int day = 0; day < days.days(); ++day) {
    const int season = day_of_year(days.first_date + day);
    const bool leap_day = season == day_of_year(days.first_date + day - 1);
    if (days.known[day] && !leap_day) by_season_[season].push_back(day);
  }
  for (int season = 0; season < kYear; ++season) {
    if (by_season_[season].empty()) fail_on_season(season, "no usable day");
  }
}

void History::fail_on_season(int season, const char* lack) const {
  throw InputError(fmt::format("{}: the record has {} for {} of any year; it must cover every season", days_.origin,
                               lack, day_name(season)));
}

std::vector<int> History::durations(int weather_class, int standard, int season) const {
  const std::size_t base = static_cast<std::size_t>(weather_class) * (days_.days() + 1);
  std::vector<int> durations;
  for (int day : by_season_[season]) {
    int elapsed = 0;
    int goal = worked[base + day] + standard;
    while (goal > worked[base + known_until_[day]]) {
      const int gap = known_until_[day];
      elapsed += gap - day;
      if (elapsed > kLongestWait) {
        throw InputError(
            fmt::format("{}: weather class '{}' leaves so few workable days that {} of them take over {} days",
                        days_.origin, days_.classes[weather_class], standard, kLongestWait));
      }
      const std::vector<int>& alike = by_season_[day_of_year(days_.first_date + gap)];
      const auto later = std::ranges::upper_bound(alike, gap);
      day = later == alike.end() ? alike.front() : *later;
      goal += worked[base + day] - worked[base + gap];
    }
    durations.push_back(elapsed + completed[base + goal] - day);
  }
  return durations;
}

std::vector<int> History::block_sources() const {
  constexpr std::size_t kChoices = 1 << kernels::kSourceBits;
  std::vector<int> sources;
  for (int season = 0; season < kYear; ++season) {
    std::vector<int> starts;
    // A record of barely a year has no block across its own ends, and needs a wider reach there.
    for (int reach = kSeasonReach; starts.empty(); reach *= 2) {
      if (reach > kernels::kBlockDays)
        fail_on_season(season, "no 32 days in a row (--weather-model fitted needs none)");
      for (int shift = -reach; shift <= reach; ++shift) {
        std::ranges::copy_if(by_season_[(season + shift + kYear) % kYear], std::back_inserter(starts),
                             [&](int day) { return known_until_[day] >= day + kernels::kBlockDays; });
      }
    }
    for (std::size_t choice = 0; choice < kChoices; ++choice)
      sources.push_back(starts[choice * starts.size() / kChoices]);
  }
  return sources;
}

BetaFit::BetaFit(std::vector<int> durations)
    : shortest(std::ranges::min(durations)), likeliest(shortest), longest(std::ranges::max(durations)) {
  std::ranges::sort(durations);
  // Long activities seldom take the same time twice; of equally frequent values, the one nearest the median stands.
  const int median = durations[durations.size() / 2];
  likeliest = std::ranges::max(durations, {}, [&](int value) {
    const auto [first, end] = std::equal_range(durations.begin(), durations.end(), value);
    return std::pair(end - first, -std::abs(value - median));
  });
}

}  // namespace gantry
