#include "uncertainty/expected_work.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "kernels/common/simulate/draws.hpp"

namespace gantry {
namespace {

class Expectation {
 public:
  explicit Expectation(const WeatherTables& weather) : weather_(weather), view_(weather.view) {}

  double work_of(int activity, int mode, const kernels::TimedMode& timed) {
    const kernels::ModeTerms& own = view_.terms.modes[mode];
    // The levels of a correlated shape are not equally likely, so its median stands in.
    double factor =
        own.correlation >= 0 ? view_.risks.value(own.factor, kernels::kShapeLevels / 2) : mean_of(own.factor);
    double delay = 0;
    for (int index = view_.risks.first_impact[activity]; index < view_.risks.first_impact[activity + 1]; ++index) {
      const kernels::Impact& impact = view_.terms.impacts[index];
      const kernels::SharedRisk& risk = view_.terms.risks[impact.risk];
      const double chance = static_cast<double>(risk.chance) / (1 << kernels::kDrawBits);
      if (risk.scales != 0) factor *= std::lerp(1.0, mean_of(impact.size), chance);
      if (risk.scales == 0) delay += chance * mean_of(impact.size);
    }
    return (own.planned * factor + delay * timed.day) / workable_share(mode);
  }

 private:
  double mean_of(const kernels::Spread& spread) {
    if (spread.shape < 0) return 1;
    const float* const first = &view_.risks.quantiles[spread.shape];
    if (!means_.contains(spread.shape))
      means_[spread.shape] = std::accumulate(first, first + kernels::kShapeLevels, 0.0) / kernels::kShapeLevels;
    return spread.least + spread.width * means_.at(spread.shape);
  }

  /// Over the whole year.
  [[nodiscard]] double workable_share(int mode) const {
    constexpr double kLeastShare = 0.1;
    if (view_.model == kernels::DurationModel::drawn || view_.row[mode] < 0) return 1;
    const std::vector<double>& chances = weather_.chances.at(
        weather_.record.classes.empty() ? kEveryClass : weather_.record.classes[view_.weather_class[view_.row[mode]]]);
    return std::max(kLeastShare,
                    std::accumulate(chances.begin(), chances.end(), 0.0) / static_cast<double>(chances.size()));
  }

  const WeatherTables& weather_;
  const kernels::WeatherView& view_;
  std::map<int, double> means_;
};

}  // namespace

void level_on_expected_work(const WeatherTables& weather, ProjectTables& tables) {
  constexpr double kMostStretch = 10;
  kernels::ProjectView& view = tables.view;
  Expectation expectation(weather);
  std::vector<int> durations(view.duration.begin(), view.duration.end());
  for (int activity = 0; activity < view.activities; ++activity) {
    // Its resources were booked in advance, for the planned time.
    if (view.timing.activities[activity].fixed_start >= 0) continue;
    for (int mode = view.first_mode[activity]; mode < view.first_mode[activity + 1]; ++mode) {
      const double planned = durations[mode];
      const double most =
          std::max(planned, std::min<double>(kMostStretch * planned, kernels::kMostWork / view.activities));
      durations[mode] = static_cast<int>(
          std::lround(std::clamp(expectation.work_of(activity, mode, view.timing.modes[mode]), planned, most)));
    }
  }
  view.longest = std::ranges::max(durations);
  view.duration = tables.store.keep(std::move(durations));
  // The cells of a profile of periods were counted for the planned work.
  view.horizon = kernels::kLastTick;
}

}  // namespace gantry
