#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/check.hpp"
#include "report/answer.hpp"
#include "report/chart.hpp"
#include "report/gantt.hpp"
#include "report/page.hpp"
#include "solve/assessor.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

using kernels::kYear;

constexpr int kHistogramBars = 40;
constexpr int kStartDaysShown = 53;

/// Every other month, for an axis of days of the year.
std::vector<std::pair<double, std::string>> month_ticks() {
  std::vector<std::pair<double, std::string>> ticks;
  for (int day = 0; day < kYear; ++day) {
    const int month = month_of_day(day);
    if (month % 2 == 0 && (day == 0 || month_of_day(day - 1) != month))
      ticks.emplace_back(day, month_name(month).substr(0, 3));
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
  std::vector<std::pair<double, std::string>> ticks;
  const double step = std::max(1.0, round_step(most - least, 5));
  for (auto tick = static_cast<std::int64_t>(std::ceil(least / step)); static_cast<double>(tick) * step <= most;
       ++tick) {
    const double days = static_cast<double>(tick) * step;
    ticks.emplace_back(days, moment_label(plan, plan.start_date.empty() ? days : days - 1));
  }
  chart.set_x_ticks(ticks);
  return html_figure("When it finishes", chart.svg());
}

std::string start_day_chart(const Plan& plan, Assessor& assessor) {
  std::vector<int> days(kStartDaysShown);
  for (int index = 0; index < kStartDaysShown; ++index) days[index] = index * 7;
  const int scenarios = std::clamp(60'000 / static_cast<int>(plan.order.size()), 16, 512);
  const std::vector<double> means = assessor.means_by_start_day(plan, days, scenarios);
  Points points;
  for (int index = 0; index < kStartDaysShown; ++index) points.emplace_back(days[index], means[index]);
  Chart chart("start day", "mean days");
  chart.add(Chart::Style::line, points);
  chart.mark_x(plan.start_day - 1, "this plan");
  chart.set_x_ticks(month_ticks());
  return html_figure("Makespan by start day", chart.svg());
}

std::string workable_chart(const WeatherTables& weather) {
  if (weather.chances.empty()) return {};
  Chart chart("month", "workable days");
  chart.include_y(0);
  for (const auto& [name, chances] : weather.chances) {
    Points months;
    for (int month = 0; month < 12; ++month) months.emplace_back(month * kYear / 12.0, 0);
    for (int day = 0; day < kYear; ++day) months[month_of_day(day)].second += chances[day];
    chart.add(Chart::Style::line, months, name);
  }
  chart.set_x_ticks(month_ticks());
  return html_figure("Workable days by month", chart.svg());
}

std::string risk_charts(const Project& project, const Result& result, const Risk& risk) {
  Options options = result.diagnostics->options;
  options.scenarios = std::min(risk.scenarios, 20'000);
  Assessor assessor(project, options, "cpu", result.plan.start_date);
  Samples samples;
  assessor.assess(result.plan, &samples);
  return html_grid(finish_chart(result.plan, risk, samples.makespans) +
                   (network_of(project).dated ? "" : start_day_chart(result.plan, assessor)) +
                   workable_chart(assessor.weather()));
}

std::string pareto_section(const Result& result) {
  Points points;
  for (const AssessedPlan& point : result.pareto) {
    points.emplace_back(point.plan.makespan.value_or(0), point.risk.value_or(Risk{}).npv.value_or(Estimate{}).mean);
  }
  Chart chart("mean days", "expected NPV");
  chart.add(Chart::Style::dots, points);
  return html_grid(html_figure("Pareto front", chart.svg())) + html_table(pareto_table(result)) +
         html_paragraph("The rest of this page shows plan 1.", "small");
}

/// Those that bind come first, and only so many are drawn.
std::string resource_charts(const Project& project, const Result& result) {
  constexpr int kMostCharts = 24;
  const Plan& plan = result.plan;
  const std::vector<Resource>& resources = project.data().resources;
  std::vector<int> order(resources.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](int index) { return std::ranges::find(result.binding_resources, resources[index].id); });
  int drawn = 0;
  std::string charts;
  std::vector<std::vector<std::string>> budgets{{"budget", "used", "available"}};
  for (const int index : order) {
    const Resource& resource = resources[index];
    if (!resource.renewable) {
      budgets.push_back(
          {resource.id, grouped(static_cast<double>(total_use(project, plan, index))), grouped(resource.capacity)});
      continue;
    }
    if (++drawn > kMostCharts) continue;
    Points steps{{std::min(0.0, std::ranges::min(plan.activities, {}, &PlannedActivity::start).start), 0}};
    for (const auto& [time, use] : use_over_time(project, plan, index))
      steps.emplace_back(time, static_cast<double>(use) / resource.parts);
    steps.emplace_back(std::ranges::max(plan.activities, {}, &PlannedActivity::finish).finish, 0);
    Chart chart(plan.policy.empty() && plan.start_date.empty() ? "periods from the start" : "days from the start",
                "in use");
    chart.add(Chart::Style::area, steps);
    if (greatest_capacity(resource) != kNoLimit)
      chart.mark_y(1.0 * greatest_capacity(resource) / resource.parts,
                   resource.changes.empty() ? "capacity" : "greatest capacity");
    charts += html_figure(
        resource.name.empty() || resource.name == resource.id ? resource.id : resource.id + " " + resource.name,
        chart.svg());
  }
  const std::string rest =
      drawn > kMostCharts ? html_paragraph(fmt::format("{} more are not drawn.", drawn - kMostCharts), "small") : "";
  return html_grid(charts) + rest + (budgets.size() > 1 ? html_table(budgets) : "");
}

std::string convergence_chart(const Result& result) {
  Points points;
  for (const Improvement& step : result.diagnostics->convergence) points.emplace_back(step.schedules, step.value);
  if (points.empty()) return {};
  if (result.pareto.empty()) points.emplace_back(result.schedules, points.back().second);
  Chart chart("schedules", result.objective == "npv" ? "NPV" : "makespan");
  chart.add(Chart::Style::steps, points);
  return html_grid(
      html_figure(result.risk ? "Convergence, on the search's own scenarios" : "Convergence", chart.svg()));
}

std::string order_of_work(const Project& project, const Result& result) {
  const std::string& policy = result.plan.policy;
  std::string text =
      policy.empty() ? "Activities stand in order of their starts."
      : policy == "order"
          ? "Start the activities in this order, none before the one above it."
          : "Whenever something finishes, start the highest activities that are ready and have their resources.";
  if (!project.data().wbs.empty()) text += " That holds within each heading; the spreadsheet has the order of all.";
  return html_paragraph(text, "small") + gantt_html(project, result);
}

}  // namespace

std::string to_html(const Project& project, const Result& result) {
  const ProjectData& data = project.data();
  const std::string file = std::filesystem::path(data.origin).filename();
  Page page(!data.name.empty() ? data.name : !file.empty() ? file : "Project plan");
  const Answer answer = put_in_words(result);
  page.add_lead(answer.headline);
  page.add("<div class=facts>");
  for (const auto& [label, value] : answer.facts)
    page.add(fmt::format("<div>{}<b>{}</b></div>", escape_html(label), escape_html(value)));
  page.add("</div>");
  for (const std::string& note : result.notes) page.add(html_paragraph(note, "note"));
  if (result.interrupted || !result.failure.empty())
    page.add(html_paragraph("The search was cut short. " + result.failure, "note"));
  if (result.risk && result.diagnostics)
    page.add_section("Risk and season", risk_charts(project, result, *result.risk));
  if (!result.pareto.empty()) page.add_section("Time against money", pareto_section(result));
  if (result.plan.makespan) {
    page.add_section("Order of work", order_of_work(project, result));
    if (!data.resources.empty())
      page.add_section(result.risk ? "Resources, in a typical scenario" : "Resources",
                       resource_charts(project, result));
  }
  page.add_section("Method", (result.diagnostics ? convergence_chart(result) : "") +
                                 html_paragraph(answer.method + " Gantry " + version() + ".", "small"));
  return page.html();
}

}  // namespace gantry
