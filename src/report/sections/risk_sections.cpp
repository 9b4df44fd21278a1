#include "report/sections/risk_sections.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "model/project/network.hpp"
#include "report/answer.hpp"
#include "report/sections/milestones.hpp"
#include "report/sections/odds_charts.hpp"
#include "report/sections/seasons.hpp"
#include "request/setup.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

constexpr std::size_t kBarsShown = 15, kCausesOnTop = 3, kCausesListed = 30;

std::string start_day_chart(const Plan& plan, Simulator& simulator) {
  constexpr int kWeeks = 53;
  constexpr int kActivitiesSimulated = 60'000;
  std::vector<int> days(kWeeks);
  for (int week = 0; week < kWeeks; ++week) days[week] = week * 7;
  const int scenarios = std::clamp(kActivitiesSimulated / static_cast<int>(plan.order.size()), 16, 512);
  const std::vector<double> means = simulator.means_by_start_day(days, scenarios);
  Points points;
  for (int week = 0; week < kWeeks; ++week) points.emplace_back(days[week], means[week]);
  Chart chart("start day", "mean days");
  chart.add(Chart::Style::line, points);
  chart.mark_x(plan.start_day - 1, "this plan");
  chart.set_x_ticks(month_ticks());
  return html_figure("Days to finish, by start day", chart.svg());
}

/// Each is shown by the measure in which it is largest, since that is what put it on top.
std::string largest_causes(const Analysis& analysis) {
  constexpr double kLeastDays = 0.05;
  constexpr double kClearlyMore = 1.5;
  const std::string percentile = percentile_name(analysis.percentile);
  std::vector<Bar> bars;
  for (const Effect& effect : std::span(analysis.tornado).first(std::min(kCausesOnTop, analysis.tornado.size()))) {
    double days = effect.days.mean;
    std::string measure = "at " + percentile;
    if (std::abs(effect.mean_days.mean) > kClearlyMore * std::abs(days)) {
      days = effect.mean_days.mean;
      measure = "on average";
    }
    if (std::abs(effect.days_in_turn.value_or(0)) > kClearlyMore * std::abs(days)) {
      days = effect.days_in_turn.value_or(0);
      measure = "once others are gone";
    }
    if (std::abs(days) >= kLeastDays)
      bars.push_back({cause_label(effect), days, fmt::format("{:.1f} days {}", days, measure)});
  }
  return "<div class=top>" + html_bars("The largest causes of delay", bars, kCausesOnTop) + "</div>";
}

std::vector<Bar> effect_bars(const std::vector<Effect>& effects) {
  std::vector<Bar> bars;
  for (const Effect& effect : effects)
    bars.push_back({cause_label(effect), effect.days.mean, grouped(effect.days.mean, 1)});
  return bars;
}

std::vector<Bar> criticality_bars(const Project& project, const Plan& plan) {
  std::vector<Bar> bars;
  for (const PlannedActivity& row : plan.activities) {
    const double share = row.criticality.value_or(0);
    if (share > 0 && row.finish > row.start)
      bars.push_back({activity_label(project, row.id), share, fmt::format("{:.0f}%", 100 * share)});
  }
  std::ranges::stable_sort(bars, std::greater<>(), &Bar::value);
  return bars;
}

std::string drivers_html(const Project& project, const Plan& plan, const Analysis& analysis) {
  const std::string percentile = percentile_name(analysis.percentile);
  const std::string html =
      html_grid(html_bars(fmt::format("Days at {} that each cause costs", percentile), effect_bars(analysis.tornado),
                          kBarsShown) +
                html_bars(fmt::format("Days at {} that one more unit would save", percentile),
                          effect_bars(analysis.resources), kBarsShown) +
                html_bars("How often each activity sets the finish", criticality_bars(project, plan), kBarsShown));
  std::string method = fmt::format(
      "Each cause was taken away alone, on the same {} scenarios and with the plan unchanged; ± is a standard error. "
      "“In turn” is what it costs at {} once the larger causes are gone too, which shows causes that hide behind each "
      "other.",
      grouped(analysis.scenarios), percentile);
  if (analysis.tornado.size() > kCausesListed)
    method += fmt::format(" The workbook lists all {}.", analysis.tornado.size());
  if (analysis.left_out > 0)
    method += fmt::format(" {} further causes and resources were not tried.", analysis.left_out);
  return html + html_table(cause_table(analysis, kCausesListed)) + html_paragraph(method, "small");
}

}  // namespace

void add_risk_sections(const Project& project, const Result& result, Page& page) {
  const Risk& risk = result.risk.value();
  const Request request(result.diagnostics->options);
  Simulator simulator(as_planned(project, request), request, Backend::cpu, request.uncertainty);
  if (request.has_weather() || !result.analysis) simulator.load(result.plan);
  const Analysis analysis = result.analysis ? *result.analysis : analyse(simulator, result, request);
  page.add(largest_causes(analysis));

  const bool has_seasons = request.has_weather() && !network_of(project).dated && !simulator.follows_history();
  page.add_section("Odds", html_grid(finish_histogram(result.plan, risk) + finish_curve(result, risk) +
                                     years_chart(risk) + (has_seasons ? start_day_chart(result.plan, simulator) : "") +
                                     workable_chart(simulator.weather().chances)));
  if (risk.cost && !risk.cost->percentiles.empty())
    page.add_section("Cost", html_grid(cost_charts(result, *risk.cost)));
  page.add_section("Milestones", milestones_html(project, result.plan, risk));
  page.add_section("What drives the date", drivers_html(project, result.plan, analysis));
}

}  // namespace gantry
