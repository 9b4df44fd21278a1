#pragma once

#include "kernels/common/simulate/timed_scenario.hpp"

namespace gantry::kernels {

/// One scenario's money, in units of `money_scale`.
struct Money {
  std::int64_t npv;
  std::int64_t cost;  ///< Undiscounted.
};

/// A daily cost runs for each working day of the activity's calendar, from when it is taken up until its finish, and so
/// on the days that weather stops too.
GANTRY_SHARED Money timed_money(const TimedScenario& scenario, const TileLayout& layout, ScenarioTimes times,
                                int makespan) {
  const ProjectView& project = scenario.project();
  const WeatherView& weather = scenario.weather();
  const auto discount = [&](int time) { return discount_at(weather, larger(0, time - scenario.begin())); };
  double value = weather.payment * discount_at(weather, makespan);
  double cost = 0;
  for (const int activity : weather.costed) {
    const int mode = scenario.mode_of(activity);
    const int taken = times[layout.taken + activity];
    const int finish = times[2 * activity + 1];
    cost += weather.fixed_cost[mode];
    value -= weather.fixed_cost[mode] * discount(taken);
    if (weather.tick_cost[mode] == 0) continue;
    const TimedMode& own = project.timing.modes[mode];
    const Clock clock = scenario.clock(project.duration[mode] == 0 ? own.own_calendar : own.calendar);
    const double running = weather.tick_cost[mode] * (clock.worked(finish) - clock.worked(taken));
    cost += running;
    value -= running * discount(finish);
  }
  const DrawNumbers numbers(project, weather);
  for (int index = 0; index < scenario.terms().risks.size && weather.model != DurationModel::expected; ++index) {
    const SharedRisk& risk = scenario.terms().risks[index];
    if (risk.cost.shape < 0 || static_cast<std::uint32_t>(scenario.draw(numbers.occurrence(index))) >= risk.chance)
      continue;
    const double impact = weather.risks.value(risk.cost, RiskView::level_of(scenario.draw(numbers.cost(index))));
    cost += impact;
    value -= impact * discount(times[risk.cost_event]);
  }
  return {static_cast<std::int64_t>(rint(value / weather.money_scale)),
          static_cast<std::int64_t>(rint(cost / weather.money_scale))};
}

/// The undiscounted cost of a plain project, whose own kernels find its NPV.
GANTRY_SHARED std::int64_t plain_cost(const TimedScenario& scenario, ScenarioTimes times) {
  const WeatherView& weather = scenario.weather();
  double cost = 0;
  for (int activity = 0; activity < scenario.project().activities; ++activity) {
    const int mode = scenario.mode_of(activity);
    cost += weather.fixed_cost[mode] + weather.tick_cost[mode] * (times[2 * activity + 1] - times[2 * activity]);
  }
  return static_cast<std::int64_t>(rint(cost / weather.money_scale));
}

}  // namespace gantry::kernels
