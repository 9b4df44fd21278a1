#include "report/answer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "report/page.hpp"
#include "text/dates.hpp"

namespace gantry {
namespace {

std::string finish_in_words(const Plan& plan, double days) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? long_date(last_working_date(*start, days))
               : fmt::format("day {} of the project", grouped(std::ceil(days)));
}

void describe_policy(const Result& result, const Risk& risk, Answer& answer) {
  const Plan& plan = result.plan;
  answer.headline = fmt::format("Start on {}. There is an 80% chance of finishing by {}.", start_in_words(plan),
                                finish_in_words(plan, risk.p80));
  answer.facts = {{"Start", start_in_words(plan)},
                  {"Even odds (P50)", finish_in_words(plan, risk.p50)},
                  {"Likely (P80)", finish_in_words(plan, risk.p80)},
                  {"Safe (P90)", finish_in_words(plan, risk.p90)},
                  {"Mean makespan", fmt::format("{:.1f} ± {:.1f} days", risk.makespan.mean, risk.makespan.std_error)}};
  if (result.weather == "none" && plan.start_date.empty()) {
    answer.headline = fmt::format("There is an 80% chance of finishing by {}.", finish_in_words(plan, risk.p80));
    answer.facts.erase(answer.facts.begin());
  }
  if (risk.objective_quantile)
    answer.facts.emplace_back("Finish at " + result.objective, finish_in_words(plan, *risk.objective_quantile));
  if (risk.npv)
    answer.facts.emplace_back("Expected NPV",
                              fmt::format("{} ± {}", grouped(risk.npv->mean), grouped(risk.npv->std_error)));
  if (risk.deadline_chance)
    answer.facts.emplace_back("Deadline met", fmt::format("{:.1f}% of the time", 100 * *risk.deadline_chance));
  const std::string source = result.weather == "history" ? "recorded years"
                             : result.weather == "none"  ? "fresh scenarios"
                                                         : fmt::format("fresh scenarios of {} weather", result.weather);
  answer.method += fmt::format(" Odds from {} {}; ± is a standard error.", grouped(risk.scenarios), source);
  if (risk.years.empty()) return;
  const auto met = std::ranges::count_if(
      risk.years, [&](const RecordedYear& year) { return std::ceil(year.makespan) <= std::ceil(risk.p80); });
  answer.facts.emplace_back("P80 met in the record", fmt::format("{} of {} years", met, risk.years.size()));
}

void describe_schedule(const Result& result, double makespan, Answer& answer) {
  const bool dated = !result.plan.activities.front().start_time.empty();
  const auto length = [](double days) { return grouped(days, days == std::floor(days) ? 0 : 1); };
  const double bound = std::max({1.0, 1.0 * result.lower_bound, result.makespan_without_resources.value_or(0)});
  answer.headline = dated ? fmt::format("The project finishes on {}, after {} days, ",
                                        finish_in_words(result.plan, makespan), length(makespan))
                          : fmt::format("The project takes {} periods, ", length(makespan));
  answer.headline += result.status == Status::optimal ? "and no schedule is shorter."
                                                      : fmt::format("at most {:.1f}% more than the shortest possible.",
                                                                    100 * (makespan / bound - 1));
  answer.facts = {{"Status", to_string(result.status)},
                  {"Makespan", fmt::to_string(std::round(makespan * 100) / 100)},
                  {"Lower bound", std::to_string(result.lower_bound)}};
  if (!result.critical_path.empty()) {
    answer.facts.emplace_back("Resources", "ignored");
    answer.facts.emplace_back("Critical path", fmt::format("{} activities", result.critical_path.size()));
  } else if (result.makespan_without_resources) {
    answer.facts.emplace_back("Resources cost",
                              length(makespan - *result.makespan_without_resources) + (dated ? " days" : " periods"));
  }
  if (result.plan.start_date.empty()) return;
  answer.facts.emplace_back("Start", start_in_words(result.plan));
  answer.facts.emplace_back("Finish", finish_in_words(result.plan, makespan));
}

}  // namespace

std::string start_in_words(const Plan& plan) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? long_date(*start) : fmt::format("{} (day {})", day_name(plan.start_day - 1), plan.start_day);
}

Answer put_in_words(const Result& result) {
  Answer answer;
  answer.method = result.algorithm == "none"
                      ? fmt::format("Simulated on the {} back end with seed {}.", result.backend, result.seed)
                      : fmt::format("Searched {} schedules with {} on the {} back end in {:.2f} s, seed {}.",
                                    grouped(static_cast<double>(result.schedules)), result.algorithm, result.backend,
                                    result.seconds, result.seed);
  if (result.risk) {
    describe_policy(result, *result.risk, answer);
  } else if (result.plan.makespan) {
    describe_schedule(result, *result.plan.makespan, answer);
  } else {
    answer.headline = result.status == Status::infeasible ? "The project is infeasible"
                                                          : "No plan was found, and it is unknown whether there is one";
    answer.headline += result.reason.empty() ? "." : ": " + result.reason + ".";
  }
  if (std::vector<std::string> binding = result.binding_resources; !binding.empty()) {
    constexpr std::size_t kShown = 5;
    const std::string rest = binding.size() > kShown ? fmt::format(" and {} more", binding.size() - kShown) : "";
    binding.resize(std::min(binding.size(), kShown));
    answer.facts.emplace_back("Resources that bind", fmt::format("{}{}", fmt::join(binding, ", "), rest));
  }
  return answer;
}

std::vector<std::pair<std::string, std::vector<std::vector<std::string>>>> analysis_tables(const Result& result,
                                                                                           std::size_t most_rows) {
  std::vector<std::pair<std::string, std::vector<std::vector<std::string>>>> tables;
  if (!result.analysis) return tables;
  for (const auto& [title, effects] : {std::pair{"Days at P80 that each cause costs", &result.analysis->tornado},
                                       {"Days at P80 that one more unit would save", &result.analysis->resources}}) {
    if (effects->empty()) continue;
    auto& rows = tables.emplace_back(title, 0).second;
    for (const Effect& effect : std::span(*effects).first(std::min(most_rows, effects->size()))) {
      rows.push_back(
          {effect.kind, effect.name, fmt::format("{:.1f} ± {:.1f}", effect.days.mean, effect.days.std_error)});
    }
  }
  return tables;
}

std::vector<std::vector<std::string>> pareto_table(const Result& result) {
  std::vector<std::vector<std::string>> rows{{"plan", "start", "mean days", "expected NPV"}};
  for (const AssessedPlan& point : result.pareto) {
    const Risk risk = point.risk.value_or(Risk{});
    rows.push_back({std::to_string(rows.size()), start_in_words(point.plan), grouped(risk.makespan.mean, 1),
                    grouped(risk.npv.value_or(Estimate{}).mean)});
  }
  return rows;
}

}  // namespace gantry
