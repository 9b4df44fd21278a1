#include "uncertainty/weather_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numbers>
#include <numeric>

#include "gantry/errors.hpp"
#include "uncertainty/beta_quantiles.hpp"
#include "uncertainty/history.hpp"

namespace gantry {
namespace {

using kernels::DurationModel;
using kernels::kYear;

constexpr int kFinestTickBits = 10;
constexpr int kCoarsestTickBits = 2;
/// Skews are rounded to this many steps, which is exact for most small ranges.
constexpr int kSkewSteps = 240;

/// What is known of one standard duration from one day of the year, in days.
struct DurationCell {
  double expected, shortest, longest, skew;
};

/// Zhou et al., Eq. 24, with day 1 at index 0.
double seasonal_chance(int day) { return 0.5 + 0.2 * std::cos(2 * std::numbers::pi * ((day + 1.0) / kYear - 0.5)); }

/// Zhou et al., Algorithm 6, by search in the running sum of two years.
DurationCell seasonal_cell(int standard, int day) {
  static const std::vector<double> sums = [] {
    std::vector<double> running{0};
    for (int index = 0; index <= 2 * kYear; ++index) running.push_back(running.back() + seasonal_chance(index));
    return running;
  }();
  const double years = std::floor((standard - 0.25) / (kYear / 2.0));
  const auto end = std::ranges::lower_bound(sums, sums[day] + standard - years * (kYear / 2.0) - 1e-9);
  const double days = years * kYear + static_cast<double>(end - sums.begin() - day);
  return {days, 0, 2 * days, 0};
}

class WeatherTabulator {
 public:
  WeatherTabulator(const Project& project, const ProjectTables& tables, DurationModel model,
                   const WeatherRecord* record)
      : data_(project.data()), tables_(tables) {
    view_.model = model;
    if (record != nullptr) {
      days_ = find_workable_days(*record, data_);
      if (!days_.classes.empty()) history_.emplace(days_);
      for (std::size_t index = 0; index < days_.classes.size(); ++index)
        made_.chances[days_.classes[index]] = days_.chances(index);
      made_.notes = days_.notes;
    } else {
      for (int day = 0; day < kYear; ++day) made_.chances["every activity"].push_back(seasonal_chance(day));
    }
  }

  WeatherTables run() {
    choose_tick(assign_rows());
    add_durations();
    if (view_.model == DurationModel::replay && history_) {
      view_.sources = made_.store.keep(history_->block_sources());
      view_.worked = made_.store.keep(history_->worked);
      view_.completed = made_.store.keep(history_->completed);
    }
    add_money();
    return std::move(made_);
  }

 private:
  [[nodiscard]] DurationCell cell_for(int weather_class, int standard, int day) const {
    if (view_.model == DurationModel::seasonal) return seasonal_cell(standard, day);
    const std::vector<int> durations = history_->durations(weather_class, standard, day);
    const BetaFit fit(durations);
    if (view_.model == DurationModel::fitted) return {fit.mean(), 1.0 * fit.shortest, 1.0 * fit.longest, fit.skew()};
    // Blocks from different years can join into a longer wait than any that was recorded.
    return {std::reduce(durations.begin(), durations.end(), 0.0) / static_cast<double>(durations.size()), 0,
            2.0 * fit.longest, 0};
  }

  [[nodiscard]] int standard_days(int mode) const {
    const kernels::ProjectView& project = tables_.view;
    return project.timed() ? kernels::ceil_div(project.duration[mode], project.timing.modes[mode].day)
                           : project.duration[mode];
  }

  /// Modes of one weather class and standard duration share a row. Returns the longest that the project can take.
  double assign_rows() {
    std::map<std::pair<int, int>, int> row_of;
    std::vector<int> rows;
    std::vector<int> limits;
    std::vector<double> row_longest;
    double horizon = 0;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      const std::string& name = data_.activities[tables_.input_activity[activity]].weather;
      const int weather_class = static_cast<int>(std::ranges::find(days_.classes, name) - days_.classes.begin());
      const bool exposed = view_.model == DurationModel::seasonal || !name.empty();
      double longest = 0;
      for (int choice = 0; choice < tables_.view.choices(activity); ++choice) {
        const int standard = standard_days(tables_.view.first_mode[activity] + choice);
        longest = std::max<double>(longest, standard);
        rows.push_back(-1);
        if (!exposed || standard == 0) continue;
        const auto [entry, added] = row_of.emplace(std::pair(weather_class, standard), row_of.size());
        if (added) {
          for (int day = 0; day < kYear; ++day) cells_.push_back(cell_for(weather_class, standard, day));
          limits.push_back(weather_class * (days_.days() + 1));
          row_longest.push_back(
              std::ranges::max_element(cells_.end() - kYear, cells_.end(), {}, &DurationCell::longest)->longest);
        }
        rows.back() = entry->second;
        longest = std::max(longest, row_longest[entry->second]);
      }
      horizon += longest;
    }
    view_.row = made_.store.keep(std::move(rows));
    view_.limits = made_.store.keep(std::move(limits));
    return horizon;
  }

  void choose_tick(double horizon) {
    horizon_ = horizon + 10 * kYear;
    view_.tick_bits =
        std::min(kFinestTickBits, 30 - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(horizon_))));
    made_.day = tables_.view.timed() ? tables_.view.day : 1 << std::max(0, view_.tick_bits);
    if (view_.tick_bits >= kCoarsestTickBits) return;
    throw InputError(fmt::format("{}: under this weather the durations may add up to {:.0f} days, past the limit of {}",
                                 data_.origin, horizon, 1 << (30 - kCoarsestTickBits)));
  }

  void add_durations() {
    const double ticks = 1 << view_.tick_bits;
    std::vector<int> expected;
    std::vector<int> shortest;
    std::vector<int> shapes;
    std::vector<float> spreads;
    std::vector<float> quantiles;
    std::map<long, int> shape_of;
    for (const DurationCell& cell : cells_) {
      expected.push_back(static_cast<int>(std::lround(cell.expected * ticks)));
      spreads.push_back(static_cast<float>((cell.longest - cell.shortest) * ticks));
      if (view_.model != DurationModel::fitted) continue;
      shortest.push_back(static_cast<int>(cell.shortest * ticks));
      const auto [shape, added] = shape_of.emplace(std::lround(cell.skew * kSkewSteps), quantiles.size());
      if (added)
        append_beta_quantiles(static_cast<double>(shape->first) / kSkewSteps, 1 << kernels::kQuantileBits, quantiles);
      shapes.push_back(shape->second);
    }
    view_.expected = made_.store.keep(std::move(expected));
    view_.spread = made_.store.keep(std::move(spreads));
    view_.shortest = made_.store.keep(std::move(shortest));
    view_.shape = made_.store.keep(std::move(shapes));
    view_.quantiles = made_.store.keep(std::move(quantiles));
  }

  void add_money() {
    std::vector<double> fixed_costs;
    std::vector<double> tick_costs;
    double most = data_.payment + 1;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      for (int mode = tables_.view.first_mode[activity]; mode < tables_.view.first_mode[activity + 1]; ++mode) {
        const Mode& input = data_.activities[tables_.input_activity[activity]].modes[tables_.input_mode[mode]];
        fixed_costs.push_back(input.fixed_cost);
        tick_costs.push_back(made_.days(input.daily_cost));
        const int row = view_.row[mode];
        const double days = tables_.view.timed() ? horizon_
                            : row < 0            ? input.duration
                                      : std::min(horizon_, 4 * cells_[std::size_t{1} * row * kYear].longest + kYear);
        most += input.fixed_cost + input.daily_cost * days;
      }
    }
    std::vector<double> discount;
    for (int level = 0; level < 3; ++level) {
      for (int digit = 0; digit < 1 << kernels::kDiscountBits; ++digit) {
        const double days = made_.days(std::ldexp(digit, level * kernels::kDiscountBits));
        discount.push_back(std::pow(1 + data_.daily_discount_rate, -days));
      }
    }
    view_.fixed_cost = made_.store.keep(std::move(fixed_costs));
    view_.tick_cost = made_.store.keep(std::move(tick_costs));
    view_.discount = made_.store.keep(std::move(discount));
    view_.payment = data_.payment;
    // 36 bits for one value leave room for the sum over the most scenarios allowed.
    view_.money_scale = std::exp2(std::ceil(std::log2(most)) - 36);
  }

  const ProjectData& data_;
  const ProjectTables& tables_;
  Workability days_;
  std::optional<History> history_;
  std::vector<DurationCell> cells_;
  double horizon_ = 0;
  WeatherTables made_;
  kernels::WeatherView& view_ = made_.view;
};

}  // namespace

WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, const Weather& weather) {
  const DurationModel recorded = weather.kind() == "replay" ? DurationModel::replay : DurationModel::fitted;
  const WeatherRecord* record = record_of(weather);
  return make_weather_tables(project, tables, record == nullptr ? DurationModel::seasonal : recorded, record);
}

WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, DurationModel model,
                                  const WeatherRecord* record) {
  return WeatherTabulator(project, tables, model, record).run();
}

}  // namespace gantry
