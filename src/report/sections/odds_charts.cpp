#include "report/sections/odds_charts.hpp"

#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "report/answer.hpp"
#include "report/html/page.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

/// Each bar's middle, and its percentage of all scenarios.
Points bars_of(const Histogram& histogram) {
  const double total = std::accumulate(histogram.counts.begin(), histogram.counts.end(), 0.0);
  Points bars;
  for (const int count : histogram.counts)
    bars.emplace_back(histogram.first + (static_cast<double>(bars.size()) + 0.5) * histogram.width,
                      100 * count / total);
  return bars;
}

void date_the_axis(const Plan& plan, Chart& chart) {
  chart.set_x_ticks(finish_ticks(plan, chart.least_x(), chart.most_x()));
}

/// A mark far outside the odds would squeeze them into a corner.
void mark_if_near(std::optional<double> value, const char* label, Chart& chart) {
  const double reach = 2 * (chart.most_x() - chart.least_x());
  if (value && *value >= chart.least_x() - reach && *value <= chart.most_x() + reach) chart.mark_x(*value, label);
}

}  // namespace

Labels finish_ticks(const Plan& plan, double least, double most) {
  constexpr int kDates = 3;
  Labels ticks;
  const double step = std::max(1.0, std::ceil((most - least) / kDates));
  for (int tick = 0; std::ceil(least + step / 4) + tick * step <= std::ceil(most); ++tick) {
    const double days = std::ceil(least + step / 4) + tick * step;
    ticks.emplace_back(days, moment_label(plan, plan.start_date.empty() ? days : days - 1));
  }
  return ticks;
}

const char* finish_axis_label(const Plan& plan) {
  return plan.start_date.empty() ? "days from the start" : "finish date";
}

Points curve_of(const std::vector<double>& percentiles) {
  Points points;
  for (const double value : percentiles) points.emplace_back(value, static_cast<double>(points.size() + 1));
  return points;
}

std::string finish_histogram(const Plan& plan, const Risk& risk) {
  if (risk.histogram.counts.empty()) return {};
  Chart chart(finish_axis_label(plan), "% of scenarios");
  chart.add(Chart::Style::bars, bars_of(risk.histogram));
  chart.mark_x(risk.p50, "P50");
  chart.mark_x(risk.p80, "P80");
  date_the_axis(plan, chart);
  return html_figure("When it finishes", chart.svg());
}

std::string finish_curve(const Result& result, const Risk& risk) {
  if (risk.percentiles.empty()) return {};
  Chart chart(finish_axis_label(result.plan), "% chance");
  chart.add(Chart::Style::line, curve_of(risk.percentiles));
  chart.mark_y(80, "P80");
  if (risk.planned_chance) mark_if_near(risk.planned, "planned", chart);
  mark_if_near(deadline_days(result), "deadline", chart);
  date_the_axis(result.plan, chart);
  return html_figure("The chance of finishing by each day", chart.svg());
}

std::string years_chart(const Risk& risk) {
  if (risk.years.empty()) return {};
  Points points;
  Labels ticks;
  const auto step = static_cast<int>(std::max(1.0, round_step(risk.years.back().year - risk.years.front().year, 6)));
  for (const auto& [year, days] : risk.years) {
    points.emplace_back(year, days);
    if (year % step == 0) ticks.emplace_back(year, std::to_string(year));
  }
  Chart chart("year of the weather", "days to finish");
  chart.add(Chart::Style::dots, points);
  chart.mark_y(risk.p50, "P50");
  chart.mark_y(risk.p80, "P80");
  chart.set_x_ticks(ticks);
  return html_figure("This plan in each recorded year", chart.svg());
}

std::string cost_charts(const Result& result, const CostOdds& cost) {
  if (cost.percentiles.empty()) return {};
  const Options options = result.diagnostics ? result.diagnostics->options : Options();
  Chart histogram("total cost", "% of scenarios");
  histogram.add(Chart::Style::bars, bars_of(cost.histogram));
  histogram.mark_x(cost.p50, "P50");
  histogram.mark_x(cost.p80, "P80");

  Chart curve("total cost", "% chance");
  curve.add(Chart::Style::line, curve_of(cost.percentiles));
  curve.mark_y(80, "P80");
  mark_if_near(options.cost_target, "target", curve);

  Chart scatter(finish_axis_label(result.plan), "total cost");
  scatter.add(Chart::Style::specks, cost.scatter, "one scenario");
  scatter.add(Chart::Style::steps, cost.frontier,
              fmt::format("met together with a chance of {:g}%", options.confidence));
  mark_if_near(deadline_days(result), "deadline", scatter);
  if (options.cost_target) scatter.mark_y(*options.cost_target, "target");
  date_the_axis(result.plan, scatter);
  return html_figure("What it costs", histogram.svg()) + html_figure("The chance of costing no more", curve.svg()) +
         html_figure("Cost against finish", scatter.svg());
}

}  // namespace gantry
