#include <fmt/format.h>

#include "gantry/solve.hpp"
#include "report/decision_words.hpp"
#include "report/gantt/gantt.hpp"
#include "report/html/page.hpp"
#include "report/sections/inputs.hpp"
#include "report/sections/odds_charts.hpp"

namespace gantry {
namespace {

std::string front_chart(const Decision& decision) {
  const Plan& plan = decision.after.plan;
  Points points;
  for (auto point = decision.front.rbegin(); point != decision.front.rend(); ++point)
    points.emplace_back(point->finish, point->cost);
  Chart chart(fmt::format("{} at {}", finish_axis_label(plan), percentile_name(decision.confidence)), "spend");
  chart.add(Chart::Style::steps, points, "the least that each date costs");
  chart.add(Chart::Style::dots, {{decision.choice.finish, decision.choice.cost}}, "the choice");
  if (const auto days = deadline_days(decision.after)) chart.mark_x(*days, "deadline");
  chart.set_x_ticks(finish_ticks(plan, chart.least_x(), chart.most_x()));
  return html_figure("What an earlier finish costs", chart.svg());
}

std::string curves_chart(const Decision& decision) {
  const Plan& plan = decision.after.plan;
  Chart chart(finish_axis_label(plan), "% chance");
  chart.add(Chart::Style::line, curve_of(decision.before.risk.value_or(Risk{}).percentiles), "before");
  chart.add(Chart::Style::line, curve_of(decision.choice.risk.percentiles), "after");
  chart.mark_y(decision.confidence, percentile_name(decision.confidence));
  if (const auto days = deadline_days(decision.after)) chart.mark_x(*days, "deadline");
  chart.set_x_ticks(finish_ticks(plan, chart.least_x(), chart.most_x()));
  return html_figure("The chance of finishing by each day", chart.svg());
}

std::string table_unless_empty(const TextTable& table, const std::string& remark) {
  return table.size() > 1 ? html_table(table) + html_paragraph(remark, "small") : "";
}

}  // namespace

std::string to_html(const Project& project, const Decision& decision) {
  Page page(title_of(project));
  const Answer answer = put_in_words(decision);
  page.add_lead(answer.headline);
  page.add(warnings_html(decision.after) + html_facts(answer.facts) +
           html_grid(front_chart(decision) + curves_chart(decision)));
  page.add_section(
      "The chosen responses",
      table_unless_empty(
          chosen_table(project, decision),
          fmt::format("Each earns the days at {} that would be lost by leaving it out of the set. Responses that need "
                      "each other all earn the same days, so the column does not add up.",
                      percentile_name(decision.confidence))));
  page.add_section("The other responses",
                   table_unless_empty(unchosen_table(project, decision),
                                      "A response is masked when the set has earned its days already, or when another "
                                      "path would have to be shortened too."));
  page.add_section("Other choices", html_table(front_table(decision)));
  page.add_section("Order of work, with the choice",
                   html_paragraph(rule_in_words(decision.after.plan), "small") + gantt_html(project, decision.after));
  page.add_section("Inputs", inputs_html(project, decision.after));
  page.add_section("Method", html_paragraph(answer.method + " Gantry " + version() + ".", "small"));
  page.add_section("Reading notes", notes_html(project, decision.after, decision.notes) +
                                        notes_html(project, decision.after, decision.after.notes));
  return page.html();
}

}  // namespace gantry
