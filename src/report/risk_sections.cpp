#include "report/risk_sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/analysis.hpp"
#include "report/chart.hpp"
#include "report/gantt.hpp"
#include "report/seasons.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

constexpr std::size_t kBarsShown = 15;
constexpr std::size_t kMilestonesShown = 200;

constexpr int kHistogramBars = 40;
constexpr int kStartDaysShown = 53;

std::vector<std::pair<double, std::string>> finish_ticks(const Plan& plan, double least, double most) {
  std::vector<std::pair<double, std::string>> ticks;
  const double step = std::max(1.0, round_step(most - least, 5));
  for (auto tick = static_cast<std::int64_t>(std::ceil(least / step)); static_cast<double>(tick) * step <= most;
       ++tick) {
    const double days = static_cast<double>(tick) * step;
    ticks.emplace_back(days, moment_label(plan, plan.start_date.empty() ? days : days - 1));
  }
  return ticks;
}

std::string finish_chart(const Plan& plan, const Risk& risk, const std::vector<double>& makespans) {
  const auto [least, most] = std::ranges::minmax(makespans);
  const double first = std::floor(least);
  const double width = std::ceil((most - first + 1) / kHistogramBars);
  Points bars;
  for (int bar = 0; first + bar * width <= most; ++bar) bars.emplace_back(first + (bar + 0.5) * width - 0.5, 0);
  for (const double days : makespans)
    bars[static_cast<std::size_t>((days - first) / width)].second += 100.0 / static_cast<double>(makespans.size());
  Chart chart(plan.start_date.empty() ? "days from the start" : "finish date", "% of scenarios");
  chart.add(Chart::Style::bars, bars);
  chart.mark_x(risk.p50, "P50"), chart.mark_x(risk.p80, "P80"), chart.mark_x(risk.p90, "P90");
  chart.set_x_ticks(finish_ticks(plan, least, most));
  return html_figure("When it finishes", chart.svg());
}

std::string start_day_chart(const Plan& plan, Simulator& simulator) {
  std::vector<int> days(kStartDaysShown);
  for (int index = 0; index < kStartDaysShown; ++index) days[index] = index * 7;
  const int scenarios = std::clamp(60'000 / static_cast<int>(plan.order.size()), 16, 512);
  const std::vector<double> means = simulator.means_by_start_day(days, scenarios);
  Points points;
  for (int index = 0; index < kStartDaysShown; ++index) points.emplace_back(days[index], means[index]);
  Chart chart("start day", "mean days");
  chart.add(Chart::Style::line, points);
  chart.mark_x(plan.start_day - 1, "this plan");
  chart.set_x_ticks(month_ticks());
  return html_figure("Makespan by start day", chart.svg());
}

std::string curve_chart(const Plan& plan, const Risk& risk) {
  Points points;
  for (const double days : risk.percentiles) points.emplace_back(days, static_cast<double>(points.size() + 1));
  if (points.empty()) return {};
  Chart chart(plan.start_date.empty() ? "days from the start" : "finish date", "% chance");
  chart.add(Chart::Style::line, points);
  chart.mark_y(80, "P80");
  chart.set_x_ticks(finish_ticks(plan, points.front().first, points.back().first));
  return html_figure("The chance of finishing by each day", chart.svg());
}

std::string years_chart(const Risk& risk) {
  if (risk.years.empty()) return {};
  Points points;
  std::vector<std::pair<double, std::string>> ticks;
  const auto step = static_cast<int>(std::max(1.0, round_step(risk.years.back().year - risk.years.front().year, 6)));
  for (const auto& [year, days] : risk.years) {
    points.emplace_back(year, days);
    if (year % step == 0) ticks.emplace_back(year, std::to_string(year));
  }
  Chart chart("year of the start", "days");
  chart.add(Chart::Style::dots, points);
  chart.mark_y(risk.p50, "P50");
  chart.mark_y(risk.p80, "P80");
  chart.set_x_ticks(ticks);
  return html_figure("This plan in each recorded year", chart.svg());
}

struct Bar {
  std::string label;
  double value;
  std::string text;
};

std::string bar_figure(const std::string& caption, const std::vector<Bar>& bars) {
  if (bars.empty()) return {};
  const double most = std::max(1e-9, std::ranges::max(bars, {}, &Bar::value).value);
  std::string html = "<div class=bars>";
  for (const Bar& bar : std::span(bars).first(std::min(bars.size(), kBarsShown))) {
    html += fmt::format("<span title=\"{0}\">{0}</span><p><i style=\"width:{1:.1f}%\"></i></p><span>{2}</span>",
                        escape_html(bar.label), 100 * std::max(0.0, bar.value) / most, escape_html(bar.text));
  }
  return html_figure(caption, html + "</div>");
}

std::vector<Bar> effect_bars(const std::vector<Effect>& effects) {
  std::vector<Bar> bars;
  for (const auto& [kind, name, days, mean, in_turn] : effects) {
    bars.push_back({kind == "resource" ? name : fmt::format("{} ({})", name, kind), days.mean,
                    fmt::format("{:.1f} ± {:.1f}", days.mean, days.std_error)});
  }
  return bars;
}

std::string label_of(const Project& project, const std::string& id) {
  const std::string& name = project.data().activities[network_of(project).activity_index.at(id)].name;
  return name.empty() || name == id ? id : id + " " + name;
}

std::vector<Bar> criticality_bars(const Project& project, const Plan& plan) {
  std::vector<Bar> bars;
  for (const PlannedActivity& row : plan.activities) {
    const double share = row.criticality.value_or(0);
    if (share > 0 && row.finish > row.start)
      bars.push_back({label_of(project, row.id), share, fmt::format("{:.0f}%", 100 * share)});
  }
  std::ranges::stable_sort(bars, std::greater<>(), &Bar::value);
  return bars;
}

std::string milestone_table(const Project& project, const Risk& risk) {
  std::vector<std::vector<std::string>> rows{{"milestone", "P50", "P80", "P90"}};
  const auto when = [](double days, const std::string& date) {
    return date.empty() ? "day " + grouped(std::ceil(days)) : date;
  };
  for (const MilestoneOdds& odds :
       std::span(risk.milestones).first(std::min(risk.milestones.size(), kMilestonesShown))) {
    rows.push_back({label_of(project, odds.id), when(odds.p50, odds.p50_date), when(odds.p80, odds.p80_date),
                    when(odds.p90, odds.p90_date)});
  }
  return html_table(rows) +
         (risk.milestones.size() > kMilestonesShown ? html_paragraph("The saved result has the rest.", "small") : "");
}

}  // namespace

void add_risk_sections(const Project& project, const Result& result, Page& page) {
  constexpr double kMostStepsDrawn = 2e7;
  const Risk& risk = result.risk.value();
  const Request request(result.diagnostics->options);
  Simulator simulator(as_planned(project, request), request, Backend::cpu, request.uncertainty);
  simulator.load(result.plan);
  Samples samples;
  const auto affordable =
      static_cast<int>(std::clamp(kMostStepsDrawn / simulator.tables().view.steps(), 200.0, 20'000.0));
  simulator.sample(0, std::min(risk.scenarios, affordable), samples);
  const bool has_seasons = result.weather != "none" && !network_of(project).dated && !simulator.follows_history();
  page.add_section("Odds",
                   html_grid(finish_chart(result.plan, risk, samples.makespans) + curve_chart(result.plan, risk) +
                             years_chart(risk) + (has_seasons ? start_day_chart(result.plan, simulator) : "") +
                             workable_chart(simulator.weather().chances)));

  const Analysis analysis = result.analysis ? *result.analysis : analyse(simulator, result, request);
  std::string method =
      fmt::format("Each difference comes from {} pairs of scenarios with the plan unchanged; ± is a standard error.",
                  grouped(analysis.scenarios));
  if (analysis.left_out > 0)
    method += fmt::format(" {} lesser causes and resources were not tried.", analysis.left_out);
  page.add_section(
      "What drives the date",
      html_grid(bar_figure("Days at P80 that each cause costs", effect_bars(analysis.tornado)) +
                bar_figure("Days at P80 that one more unit would save", effect_bars(analysis.resources)) +
                bar_figure("How often each activity is critical", criticality_bars(project, result.plan))) +
          html_paragraph(method, "small"));
  if (!risk.milestones.empty()) page.add_section("Milestones", milestone_table(project, risk));
}

}  // namespace gantry
