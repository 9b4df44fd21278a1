#include "report/answer.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/check/health.hpp"
#include "model/project/network.hpp"
#include "report/html/page.hpp"
#include "request/timeframe.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

/// The first few, and how many more there are.
std::string some_of(const std::vector<std::string>& names, std::size_t most) {
  const std::string rest = names.size() > most ? fmt::format(" and {} more", names.size() - most) : "";
  return fmt::format("{}{}", fmt::join(std::span(names).first(std::min(most, names.size())), ", "), rest);
}

std::string length_in_words(double days) { return grouped(days, days == std::floor(days) ? 0 : 1); }

void describe_finish(const Project& project, const Result& result, const Risk& risk, Answer& answer) {
  const Plan& plan = result.plan;
  answer.headline = fmt::format("There is an 80% chance of finishing by {}.", finish_in_words(plan, risk.p80));
  if (result.weather != "none" || !plan.start_date.empty()) {
    // A project that is under way has no start left to choose.
    const auto data_date = parse_iso_date(date_part(project.data().data_date));
    const bool is_under_way = data_date && *data_date > parse_iso_date(plan.start_date).value_or(*data_date);
    answer.headline = is_under_way ? fmt::format("Work goes on from {}. {}", long_date(*data_date), answer.headline)
                                   : fmt::format("Start on {}. {}", start_in_words(plan), answer.headline);
    answer.details.emplace_back("Start", start_in_words(plan));
  }
  if (risk.planned_chance) {
    answer.facts.emplace_back("Planned finish", finish_in_words(plan, risk.planned));
    answer.facts.emplace_back("Chance of the planned finish", chance_in_words(*risk.planned_chance));
  }
  answer.facts.emplace_back("Even odds (P50)", finish_in_words(plan, risk.p50));
  answer.facts.emplace_back("Likely (P80)", finish_in_words(plan, risk.p80));
  if (risk.planned_chance) {
    const double days = std::max(0.0, std::ceil(risk.p80) - std::ceil(risk.planned));
    answer.facts.emplace_back("Contingency for P80", grouped(days) + (days == 1 ? " day" : " days"));
  }
  if (risk.deadline_chance) {
    const std::optional<double> days = deadline_days(result);
    answer.facts.emplace_back(
        days ? "Chance of the deadline, " + finish_in_words(plan, *days) : "Chance of the deadline",
        chance_in_words(*risk.deadline_chance));
  }
  answer.details.emplace_back("Safe (P90)", finish_in_words(plan, risk.p90));
  if (risk.objective_quantile)
    answer.details.emplace_back("Finish at " + result.objective, finish_in_words(plan, *risk.objective_quantile));
  answer.details.emplace_back("Mean time to finish",
                              fmt::format("{:.1f} ± {:.1f} days", risk.makespan.mean, risk.makespan.std_error));
}

void describe_money(const Project& project, const Result& result, const Risk& risk, Answer& answer) {
  if (shows_cost(risk)) {
    answer.facts.emplace_back("Likely cost (P80)", grouped(risk.cost->p80));
    answer.details.emplace_back(
        "Mean cost", fmt::format("{} ± {}", grouped(risk.cost->total.mean), grouped(risk.cost->total.std_error)));
    std::string label = "Chance of the cost target";
    if (result.diagnostics) label += ", " + grouped(result.diagnostics->options.cost_target.value_or(0));
    if (risk.cost->target_chance) answer.facts.emplace_back(label, chance_in_words(*risk.cost->target_chance));
  }
  if (risk.joint_chance) answer.facts.emplace_back("Chance of both", chance_in_words(*risk.joint_chance));
  const bool is_asked = result.objective == "npv" || result.objective == "pareto";
  if (risk.npv && (is_asked || (project.data().payment > 0 && money_varies(project.data()))))
    (is_asked ? answer.facts : answer.details)
        .emplace_back("Expected NPV", fmt::format("{} ± {}", grouped(risk.npv->mean), grouped(risk.npv->std_error)));
}

void describe_scenarios(const Result& result, const Risk& risk, Answer& answer) {
  std::string source = "fresh scenarios";
  if (result.weather == "history") {
    source = std::ssize(risk.years) == risk.scenarios ? "recorded years" : "scenarios of the recorded years";
  } else if (result.weather != "none") {
    source += fmt::format(" of {} weather", result.weather);
  }
  answer.method += fmt::format(" Odds from {} {}; ± is a standard error.", grouped(risk.scenarios), source);
  if (risk.years.empty()) return;
  const auto met = std::ranges::count_if(
      risk.years, [&](const RecordedYear& year) { return std::ceil(year.makespan) <= std::ceil(risk.p80); });
  answer.details.emplace_back("P80 met in the record", fmt::format("{} of {} years", met, risk.years.size()));
}

void describe_schedule(const Result& result, double makespan, Answer& answer) {
  const bool dated = !result.plan.activities.front().start_time.empty();
  const double bound = std::max({1.0, 1.0 * result.lower_bound, result.makespan_without_resources.value_or(0)});
  answer.headline = dated ? fmt::format("The project finishes on {}, after {} days, ",
                                        finish_in_words(result.plan, makespan), length_in_words(makespan))
                          : fmt::format("The project takes {} periods, ", length_in_words(makespan));
  answer.headline += result.status == Status::optimal ? "and no schedule is shorter."
                                                      : fmt::format("at most {:.1f}% more than the shortest possible.",
                                                                    100 * (makespan / bound - 1));
  if (!result.plan.start_date.empty()) {
    answer.facts.emplace_back("Start", start_in_words(result.plan));
    answer.facts.emplace_back("Finish", finish_in_words(result.plan, makespan));
  }
  answer.facts.emplace_back(dated ? "Days" : "Periods", fmt::to_string(std::round(makespan * 100) / 100));
  answer.details = {{"Status", to_string(result.status)}, {"Lower bound", std::to_string(result.lower_bound)}};
  if (result.critical_path.empty()) return;
  answer.details.emplace_back("Resources", "ignored");
  answer.details.emplace_back("Critical path", fmt::format("{} activities", result.critical_path.size()));
}

/// What the limits cost, and what the search gained.
void describe_levelling(const Result& result, double makespan, Answer& answer) {
  constexpr std::size_t kResourcesShown = 5;
  const bool dated = !result.plan.start_date.empty();
  const char* const unit = dated || result.risk ? "days" : "periods";
  Facts& facts = result.risk ? answer.details : answer.facts;
  if (result.makespan_without_resources && result.critical_path.empty()) {
    const double unlimited = *result.makespan_without_resources;
    if (dated && result.risk) facts.emplace_back("Mean finish with the limits", finish_in_words(result.plan, makespan));
    if (dated)
      facts.emplace_back(result.risk ? "Mean finish without the limits" : "Finish without the limits",
                         finish_in_words(result.plan, unlimited));
    facts.emplace_back("Resources cost", fmt::format("{} {}", length_in_words(makespan - unlimited), unit));
  }
  if (result.baseline)
    answer.details.emplace_back("Gain over the latest-start rule",
                                fmt::format("{} {}", length_in_words(*result.baseline - makespan), unit));
  if (!result.binding_resources.empty())
    answer.details.emplace_back("Resources that bind", some_of(result.binding_resources, kResourcesShown));
}

std::string days_with_error(const Estimate& days) { return fmt::format("{:.1f} ± {:.1f}", days.mean, days.std_error); }

}  // namespace

std::optional<double> deadline_days(const Result& result) {
  if (!result.diagnostics) return std::nullopt;
  return Timeframe(result.diagnostics->options).days_allowed(result.plan.start_date);
}

bool shows_cost(const Risk& risk) { return risk.cost && (!risk.cost->percentiles.empty() || risk.cost->target_chance); }

Answer put_in_words(const Project& project, const Result& result) {
  Answer answer;
  answer.method = result.algorithm == "none"
                      ? fmt::format("Simulated on the {} back end with seed {}.", result.backend, result.seed)
                      : fmt::format("Searched {} schedules with {} on the {} back end in {:.2f} s, seed {}.",
                                    grouped(static_cast<double>(result.schedules)), result.algorithm, result.backend,
                                    result.seconds, result.seed);
  if (!result.plan.makespan) {
    answer.headline = result.status == Status::infeasible ? "The project is infeasible"
                                                          : "No plan was found, and it is unknown whether there is one";
    answer.headline += result.reason.empty() ? "." : ": " + result.reason + ".";
    return answer;
  }
  if (result.risk) {
    describe_finish(project, result, *result.risk, answer);
    describe_money(project, result, *result.risk, answer);
    describe_scenarios(result, *result.risk, answer);
  } else {
    describe_schedule(result, *result.plan.makespan, answer);
  }
  describe_levelling(result, *result.plan.makespan, answer);
  return answer;
}

TextTable cause_table(const Analysis& analysis, std::size_t most_rows) {
  TextTable rows{{"Cause", "Days at " + percentile_name(analysis.percentile), "On average", "In turn"}};
  for (const Effect& effect : std::span(analysis.tornado).first(std::min(most_rows, analysis.tornado.size()))) {
    rows.push_back({cause_label(effect), days_with_error(effect.days), days_with_error(effect.mean_days),
                    effect.days_in_turn ? grouped(*effect.days_in_turn, 1) : ""});
  }
  return rows;
}

TextTable resource_table(const Analysis& analysis, std::size_t most_rows) {
  TextTable rows{{"One more unit of", "Days saved at " + percentile_name(analysis.percentile)}};
  for (const Effect& effect : std::span(analysis.resources).first(std::min(most_rows, analysis.resources.size())))
    rows.push_back({effect.name, days_with_error(effect.days)});
  return rows;
}

TextTable health_table(const Health& health, std::size_t most_activities) {
  TextTable rows{{"Check", "Found", "Verdict", "Activities"}};
  for (const HealthCheck& check : health.checks) {
    rows.push_back({health_title(check.key), fmt::format("{} of {}", grouped(check.count), grouped(check.of)),
                    health_verdict(check), some_of(check.activities, most_activities)});
  }
  return rows;
}

std::string health_remarks(const Health& health) {
  return fmt::format(
      "{:.0f}% of the remaining work could slip without moving the finish at all. These checks need a baseline, and "
      "were not made: {}.",
      100 * health.unlinked_share, fmt::join(kChecksNotMade, ", "));
}

TextTable pareto_table(const Result& result) {
  TextTable rows{{"plan", "start", "mean days", "expected NPV"}};
  for (const AssessedPlan& point : result.pareto) {
    const Risk risk = point.risk.value_or(Risk{});
    rows.push_back({std::to_string(rows.size()), start_in_words(point.plan), grouped(risk.makespan.mean, 1),
                    grouped(risk.npv.value_or(Estimate{}).mean)});
  }
  return rows;
}

}  // namespace gantry
