#pragma once

#include <span>
#include <string>

#include "kernels/evaluator.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {

/// What a search under weather minimises: days, less weighted NPV.
struct Objective {
  double makespan_weight = 1;
  double npv_weight = 0;
  double quantile = 0;  ///< Of the makespan; 0 for its mean.

  bool operator==(const Objective&) const = default;

  /// "makespan", "npv" or a quantile such as "p80". Throws `InputError`.
  static Objective parse(const std::string& name);

  [[nodiscard]] double loss(const WeatherTables& weather, double ticks, double money) const {
    return makespan_weight * weather.days(ticks) - npv_weight * money * weather.view.money_scale;
  }

  /// What a day past a goal weighs, so that meeting dates comes first. Under NPV a day is worth a share of all the
  /// money.
  [[nodiscard]] double lateness_weight(const WeatherTables& weather) const {
    constexpr double kDaysOfMakespan = 100, kShareOfMoney = 0.01;
    return kDaysOfMakespan * makespan_weight + kShareOfMoney * npv_weight * weather.most_money;
  }

  /// One for each policy of a trial.
  [[nodiscard]] std::vector<double> losses(const WeatherTables& weather, const kernels::Outcome& outcome,
                                           int scenarios) const;
};

}  // namespace gantry
