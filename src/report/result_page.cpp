#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/check/check.hpp"
#include "model/project/network.hpp"
#include "model/project/policy_class.hpp"
#include "report/answer.hpp"
#include "report/gantt/gantt.hpp"
#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "report/sections/inputs.hpp"
#include "report/sections/odds_charts.hpp"
#include "report/sections/risk_sections.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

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
    if (greatest_capacity(resource) == kNoLimit || ++drawn > kMostCharts) continue;
    Points steps{{std::ranges::min(plan.activities, {}, &PlannedActivity::start).start, 0}};
    for (const auto& [time, use] : use_over_time(project, plan, index))
      steps.emplace_back(time, static_cast<double>(use) / resource.parts);
    steps.emplace_back(std::ranges::max(plan.activities, {}, &PlannedActivity::finish).finish, 0);
    const char* const unit = plan.policy.empty() ? "periods from the start" : "days from the start";
    Chart chart(plan.start_date.empty() ? unit : "date", "in use");
    if (!plan.start_date.empty()) chart.set_x_ticks(finish_ticks(plan, steps.front().first, steps.back().first));
    chart.add(Chart::Style::area, steps);
    chart.mark_y(1.0 * greatest_capacity(resource) / resource.parts,
                 resource.changes.empty() ? "capacity" : "greatest capacity");
    charts += html_figure(
        resource.name.empty() || resource.name == resource.id ? resource.id : resource.id + " " + resource.name,
        chart.svg());
  }
  const std::string rest =
      drawn > kMostCharts ? html_paragraph(fmt::format("{} more are not drawn.", drawn - kMostCharts), "small") : "";
  return (charts.empty() ? "" : html_grid(charts)) + rest + (budgets.size() > 1 ? html_table(budgets) : "");
}

std::string convergence_chart(const Result& result) {
  Points points;
  for (const Improvement& step : result.diagnostics->convergence) points.emplace_back(step.schedules, step.value);
  if (points.empty()) return {};
  if (result.pareto.empty()) points.emplace_back(result.schedules, points.back().second);
  Chart chart("schedules", result.objective == "npv" ? "NPV" : "days, with any penalty");
  chart.add(Chart::Style::steps, points);
  return html_grid(
      html_figure(result.risk ? "Convergence, on the search's own scenarios" : "Convergence", chart.svg()));
}

std::string order_of_work(const Project& project, const Result& result) {
  const bool is_levelled =
      !project.data().resources.empty() && !(result.diagnostics && result.diagnostics->options.ignore_resources);
  if (!is_levelled && result.plan.policy == "priority")
    return html_paragraph("Start each activity as soon as its links allow.", "small") + gantt_html(project, result);
  std::string text = rule_in_words(result.plan);
  if (!result.plan.waits.empty())
    text += fmt::format(" The saved result lists {} waits, each of one activity for the start of another.",
                        result.plan.waits.size());
  if (!project.data().wbs.empty()) text += " That holds within each heading; the spreadsheet has the order of all.";
  return html_paragraph(text, "small") + gantt_html(project, result);
}

}  // namespace

std::string to_html(const Project& project, const Result& result) {
  Page page(title_of(project));
  const Answer answer = put_in_words(project, result);
  page.add_lead(answer.headline);
  page.add(warnings_html(result) + html_facts(answer.facts));
  if (result.risk && result.diagnostics) add_risk_sections(project, result, page);
  if (!result.pareto.empty()) page.add_section("Time against money", pareto_section(result));
  if (result.health) {
    constexpr std::size_t kActivitiesNamed = 6;
    page.add_section("Schedule health", html_table(health_table(*result.health, kActivitiesNamed)) +
                                            html_paragraph("The checks follow the DCMA 14-point assessment. " +
                                                               health_remarks(*result.health),
                                                           "small"));
  }
  if (result.plan.makespan) {
    page.add_section("Order of work", order_of_work(project, result));
    if (!result.diagnostics || !result.diagnostics->options.ignore_resources)
      page.add_section(result.risk ? "Resources, in a typical scenario" : "Resources",
                       resource_charts(project, result));
  }
  page.add_section("Inputs", inputs_html(project, result));
  page.add_section("Method", html_facts(answer.details) + (result.diagnostics ? convergence_chart(result) : "") +
                                 html_paragraph(answer.method + " Gantry " + version() + ".", "small"));
  page.add_section("Reading notes", notes_html(project, result, result.notes));
  return page.html();
}

}  // namespace gantry
