#include "uncertainty/weather_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numbers>
#include <numeric>
#include <tuple>

#include "gantry/errors.hpp"
#include "model/project/risks.hpp"
#include "text/text.hpp"
#include "uncertainty/beta_quantiles.hpp"
#include "uncertainty/climate.hpp"
#include "uncertainty/history.hpp"
#include "uncertainty/sequences.hpp"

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
  WeatherTabulator(const Project& project, const ProjectTables& tables, const Uncertainty& uncertainty)
      : data_(project.data()),
        tables_(tables),
        uncertainty_(uncertainty),
        risks_(project, tables, uncertainty.durations) {
    view_.model = uncertainty.model;
    if (uncertainty.record != nullptr) {
      days_ = find_workable_days(*uncertainty.record, data_, uncertainty.spare_classes);
      if (!days_.classes.empty()) history_.emplace(days_);
      for (std::size_t index = 0; index < days_.classes.size(); ++index)
        made_.chances[days_.classes[index]] = days_.chances(index);
      made_.notes = days_.notes;
      if (history_)
        std::ranges::copy(Climate(days_).notes_on_change(uncertainty.sequence == WeatherModel::climate),
                          std::back_inserter(made_.notes));
    } else if (view_.model == DurationModel::seasonal) {
      for (int day = 0; day < kYear; ++day) made_.chances[kEveryClass].push_back(seasonal_chance(day));
    }
  }

  WeatherTables run() {
    const bool replays = view_.model == DurationModel::replay && history_;
    if (replays) add_sequences(days_, *history_, uncertainty_.sequence, tables_.view.timed(), made_);
    choose_tick(view_.model == DurationModel::drawn && !tables_.view.timed() ? assign_drawn_rows() : assign_rows());
    add_durations();
    add_drawn_durations();
    if (tables_.view.timed()) add_terms();
    if (view_.model == DurationModel::drawn) made_.spread = risks_.spread();
    add_unbroken();
    add_money();
    history_.reset();
    made_.record = std::move(days_);
    return std::move(made_);
  }

 private:
  void add_terms() {
    for (const ThreePoint& range : uncertainty_.spare_ranges) made_.spare_spreads.push_back(risks_.spread_of(range));
    risks_.add_to(view_, made_.store);
    const auto themselves = [&](std::size_t count) {
      std::vector<int> numbers(count);
      std::iota(numbers.begin(), numbers.end(), 0);
      return made_.store.keep(std::move(numbers));
    };
    view_.terms.capacities = tables_.view.capacity;
    view_.terms.calendars = themselves(tables_.view.timing.calendars.size);
    view_.terms.classes = themselves(std::max<std::size_t>(1, days_.classes.size()));
    view_.by_hours = uncertainty_.by_hours && !view_.stopped_hours.empty();
  }

  /// Modes of one duration and distribution share a row. Returns the longest that the project can take.
  double assign_drawn_rows() {
    const kernels::ProjectView& project = tables_.view;
    std::map<std::tuple<int, float, float, int>, int> row_of;
    std::vector<int> rows;
    double horizon = 0;
    for (int activity = 0; activity < project.activities; ++activity) {
      double longest = 0;
      for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
        const kernels::Spread factor = risks_.factor_of(activity, mode);
        longest = std::max<double>(longest, project.duration[mode]);
        rows.push_back(-1);
        if (factor.shape < 0) continue;
        const auto [entry, added] =
            row_of.emplace(std::tuple(project.duration[mode], factor.least, factor.width, factor.shape), row_of.size());
        if (added) add_drawn_row(project.duration[mode], factor);
        rows.back() = entry->second;
        longest = std::max(longest, cells_[std::size_t{1} * entry->second * kYear].longest);
      }
      horizon += longest;
    }
    view_.row = made_.store.keep(std::move(rows));
    return horizon;
  }

  void add_drawn_row(int days, const kernels::Spread& factor) {
    constexpr int kQuantiles = 1 << kernels::kDurationBits;
    for (int level = 0; level < kQuantiles; ++level) {
      drawn_days_.push_back(1.0 * days * (factor.least + factor.width * risks_.quantiles()[factor.shape + level]));
    }
    const double mean = std::reduce(drawn_days_.end() - kQuantiles, drawn_days_.end()) / kQuantiles;
    cells_.insert(cells_.end(), kYear, {mean, 0, drawn_days_.back(), 0});
  }

  void add_drawn_durations() {
    std::vector<int> ticks;
    for (const double days : drawn_days_)
      ticks.push_back(std::max(1, static_cast<int>(std::lround(std::ldexp(days, view_.tick_bits)))));
    view_.drawn = made_.store.keep(std::move(ticks));
  }

  void add_unbroken() {
    if (std::ranges::none_of(data_.activities, &Activity::unbroken) || view_.model == DurationModel::drawn) return;
    if (view_.model != DurationModel::replay) {
      made_.notes.emplace_back("This weather has no sequence of days, so unbroken activities pause like any other.");
      return;
    }
    std::vector<std::uint8_t> unbroken;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      const Activity& input = data_.activities[tables_.input_activity[activity]];
      for (int mode = tables_.view.first_mode[activity]; mode < tables_.view.first_mode[activity + 1]; ++mode) {
        unbroken.push_back(input.unbroken ? 1 : 0);
        if (input.unbroken && view_.row[mode] >= 0) require_a_window(input, mode);
      }
    }
    view_.unbroken = made_.store.keep(std::move(unbroken));
  }

  void require_a_window(const Activity& activity, int mode) const {
    const kernels::ProjectView& project = tables_.view;
    // Hours are judged only where the calendar works, so a day with any workable hour may serve.
    const int longest =
        days_.longest_window(std::ranges::find(days_.classes, activity.weather) - days_.classes.begin());
    if (project.duration[mode] / project.timing.modes[mode].day <= longest) return;
    throw InputError(fault_in(data_, &activity,
                              fmt::format("it cannot pause, but the longest window for class '{}' in {} is {} days",
                                          activity.weather, days_.origin, longest)));
  }

  [[nodiscard]] DurationCell cell_for(int weather_class, int standard, int day) const {
    if (view_.model == DurationModel::seasonal) return seasonal_cell(standard, day);
    // The general kernels replay day by day, and have no use for these.
    if (view_.model == DurationModel::replay && tables_.view.timed()) return {1.0 * standard, 0, 4.0 * standard, 0};
    const std::vector<int> durations = history_->durations(weather_class, standard, day);
    const BetaFit fit(durations);
    if (view_.model == DurationModel::fitted) return {fit.mean(), 1.0 * fit.shortest, 1.0 * fit.longest, fit.skew()};
    // Blocks from different years can join into a longer wait than any that was recorded.
    return {std::reduce(durations.begin(), durations.end(), 0.0) / static_cast<double>(durations.size()), 0,
            2.0 * fit.longest, 0};
  }

  [[nodiscard]] int standard_days(int mode) const {
    const kernels::ProjectView& project = tables_.view;
    return project.timed() ? project.timing.modes[mode].days : project.duration[mode];
  }

  /// Modes of one weather class and standard duration share a row. Returns the longest that the project can take.
  double assign_rows() {
    std::map<std::pair<int, int>, int> row_of;
    std::vector<int> rows;
    std::vector<int> limits;
    std::vector<int> classes;
    std::vector<double> row_longest;
    double horizon = 0;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      const std::string& name = data_.activities[tables_.input_activity[activity]].weather;
      const int weather_class = static_cast<int>(std::ranges::find(days_.classes, name) - days_.classes.begin());
      const bool has_class = !name.empty() && view_.model != DurationModel::drawn;
      const bool exposed = view_.model == DurationModel::seasonal || has_class;
      double longest = 0;
      for (int choice = 0; choice < tables_.view.choices(activity); ++choice) {
        const int standard = standard_days(tables_.view.first_mode[activity] + choice);
        longest = std::max<double>(longest, standard);
        rows.push_back(-1);
        if (!exposed || standard == 0) continue;
        const auto [entry, added] = row_of.emplace(std::pair(weather_class, standard), row_of.size());
        if (added) {
          for (int day = 0; day < kYear; ++day) cells_.push_back(cell_for(weather_class, standard, day));
          classes.push_back(weather_class);
          limits.push_back(weather_class * (view_.record_days + 1));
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
    view_.weather_class = made_.store.keep(std::move(classes));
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

  /// A generous bound on how long a mode can take.
  [[nodiscard]] double most_days(int mode) const {
    constexpr double kTimesTheLongest = 4;
    if (tables_.view.timed()) return horizon_;
    const int row = view_.row[mode];
    if (row < 0) return tables_.view.duration[mode];
    return std::min(horizon_, kTimesTheLongest * cells_[std::size_t{1} * row * kYear].longest + kYear);
  }

  void add_money() {
    std::vector<double> fixed_costs;
    std::vector<double> tick_costs;
    std::vector<int> costed;
    double most = data_.payment + 1;
    // Some shapes reach well beyond the ends of their range.
    constexpr double kReach = 4;
    for (const RiskEvent& risk : data_.risks)
      most += risk.cost ? kReach * (std::abs(risk.cost->min) + std::abs(risk.cost->max)) : 0;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      for (int mode = tables_.view.first_mode[activity]; mode < tables_.view.first_mode[activity + 1]; ++mode) {
        const Mode& input = data_.activities[tables_.input_activity[activity]].modes[tables_.input_mode[mode]];
        fixed_costs.push_back(input.fixed_cost);
        tick_costs.push_back(input.daily_cost /
                             (tables_.view.timed() ? tables_.view.timing.modes[mode].day : made_.day));
        if ((input.fixed_cost != 0 || input.daily_cost != 0) && (costed.empty() || costed.back() != activity))
          costed.push_back(activity);
        most += input.fixed_cost + input.daily_cost * most_days(mode);
      }
    }
    std::vector<double> discount;
    for (int level = 0; level < 3; ++level) {
      for (int digit = 0; digit < 1 << kernels::kDiscountBits; ++digit) {
        const double days = made_.days(std::ldexp(digit, level * kernels::kDiscountBits));
        discount.push_back(std::pow(1 + data_.daily_discount_rate, -days));
      }
    }
    if (tables_.view.timed()) view_.costed = made_.store.keep(std::move(costed));
    view_.fixed_cost = made_.store.keep(std::move(fixed_costs));
    view_.tick_cost = made_.store.keep(std::move(tick_costs));
    view_.discount = made_.store.keep(std::move(discount));
    view_.payment = data_.payment;
    made_.most_money = most;
    // 36 bits for one value leave room for the sum over the most scenarios allowed.
    view_.money_scale = std::exp2(std::ceil(std::log2(most)) - 36);
  }

  const ProjectData& data_;
  const ProjectTables& tables_;
  const Uncertainty& uncertainty_;
  RiskTabulator risks_;
  std::vector<double> drawn_days_;  ///< [row][quantile]
  Workability days_;
  std::optional<History> history_;
  std::vector<DurationCell> cells_;
  double horizon_ = 0;
  WeatherTables made_;
  kernels::WeatherView& view_ = made_.view;
};

}  // namespace

Uncertainty uncertainty_of(const Weather& weather, const std::string& durations) {
  Uncertainty uncertainty{weather.kind() == "none" ? DurationModel::drawn : DurationModel::seasonal,
                          record_of(weather)};
  if (uncertainty.record != nullptr) {
    uncertainty.sequence =
        static_cast<WeatherModel>(std::ranges::find(kWeatherModelNames, weather.kind()) - kWeatherModelNames.begin());
    uncertainty.model = uncertainty.sequence == WeatherModel::fitted ? DurationModel::fitted : DurationModel::replay;
  }
  const auto* const name = std::ranges::find(kRandomDurationNames, durations == "fixed" ? "" : durations);
  if (name == kRandomDurationNames.end())
    throw InputError("--durations: " + quote(durations) + " is not u1, u2, exp, b1, b2 or fixed");
  uncertainty.durations = static_cast<RandomDurations>(name - kRandomDurationNames.begin());
  return uncertainty;
}

bool needs_timed_tables(const Project& project, const Uncertainty& uncertainty) {
  const ProjectData& data = project.data();
  if (network_of(project).timed() || !data.risks.empty() || !data.drivers.empty() || has_correlation(data) ||
      uncertainty.by_hours)
    return true;
  if (uncertainty.model == DurationModel::drawn) return false;
  const bool has_windows =
      uncertainty.model == DurationModel::replay && std::ranges::any_of(data.activities, &Activity::unbroken);
  return has_risks(data) || uncertainty.durations != RandomDurations::none || has_windows ||
         uncertainty.sequence == WeatherModel::history;
}

WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, const Uncertainty& uncertainty) {
  return WeatherTabulator(project, tables, uncertainty).run();
}

}  // namespace gantry
