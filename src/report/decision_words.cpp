#include "report/decision_words.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/html/page.hpp"

namespace gantry {
namespace {

std::string purchase_in_words(const Choice& choice) {
  if (choice.responses.empty()) return "nothing";
  if (choice.responses.size() == 1) return fmt::format("“{}” for {}", choice.responses.front(), grouped(choice.cost));
  return fmt::format("{} responses for {}", choice.responses.size(), grouped(choice.cost));
}

TextTable value_table(const Project& project, const Decision& decision, bool chosen) {
  TextTable rows{{chosen ? "Buy" : "Not bought", "Cost", chosen ? "Days that it earns" : "Days that it would add",
                  "Days alone", ""}};
  std::vector<ResponseValue> values = decision.values;
  std::ranges::stable_sort(values, std::greater<>(), &ResponseValue::days);
  for (const ResponseValue& value : values) {
    if (value.is_chosen != chosen) continue;
    const double cost = std::ranges::find(project.data().responses, value.id, &Response::id)->cost;
    rows.push_back({value.id, grouped(cost), grouped(value.days, 1), grouped(value.days_alone, 1), value.why_nothing});
  }
  return rows;
}

}  // namespace

Answer put_in_words(const Decision& decision) {
  const Choice& choice = decision.choice;
  const Plan& plan = decision.after.plan;
  const std::string percentile = percentile_name(decision.confidence);
  const std::string odds = fmt::format("The chance of finishing by {} is then {:g}%.",
                                       finish_in_words(plan, choice.finish), decision.confidence);
  Answer answer{fmt::format("Buy {}. {}", purchase_in_words(choice), odds)};
  const Options& options = decision.after.diagnostics->options;
  if (!decision.meets_deadline.value_or(true) && !options.spend && !options.late_cost)
    answer.headline =
        fmt::format("No set of responses was found that safely meets the deadline. The nearest is to buy {}. {}",
                    purchase_in_words(choice), odds);

  const Choice& cheapest = decision.front.front();
  const Risk before = decision.before.risk.value_or(Risk{});
  const auto rank = static_cast<std::size_t>(std::clamp(std::round(decision.confidence), 1.0, 99.0)) - 1;
  const double finish_before = cheapest.responses.empty() ? cheapest.finish : before.percentiles.at(rank);
  answer.facts = {{"Spend", grouped(choice.cost)},
                  {percentile + " before", finish_in_words(plan, finish_before)},
                  {percentile + " after", finish_in_words(plan, choice.finish)},
                  {"Days earned", grouped(finish_before - choice.finish, 1)}};
  if (const auto days = deadline_days(decision.after)) {
    answer.facts.emplace_back("Chance of the deadline, " + finish_in_words(plan, *days),
                              fmt::format("{} before, {} after", chance_in_words(before.deadline_chance.value_or(0)),
                                          chance_in_words(choice.risk.deadline_chance.value_or(0))));
  }
  if (choice.expected_total)
    answer.facts.emplace_back("Expected spending, lateness and risks", grouped(*choice.expected_total));
  answer.method =
      fmt::format("Searched {} simulations on the {} back end in {:.2f} s, seed {}. Odds from {} fresh scenarios.",
                  grouped(static_cast<double>(decision.schedules)), decision.after.backend, decision.seconds,
                  decision.after.seed, grouped(choice.risk.scenarios));
  return answer;
}

TextTable front_table(const Decision& decision) {
  constexpr std::size_t kMostNamed = 6;
  TextTable rows{{"", "Spend", percentile_name(decision.confidence), "Responses"}};
  if (decision.meets_deadline) rows.front().insert(rows.front().end() - 1, "Deadline");
  for (const Choice& point : decision.front) {
    std::vector<std::string>& row = rows.emplace_back();
    row = {point.responses == decision.choice.responses ? "chosen" : "", grouped(point.cost),
           finish_in_words(decision.after.plan, point.finish)};
    if (decision.meets_deadline) row.push_back(chance_in_words(point.risk.deadline_chance.value_or(0)));
    row.push_back(point.responses.size() > kMostNamed ? fmt::format("{} responses", point.responses.size())
                                                      : fmt::to_string(fmt::join(point.responses, ", ")));
  }
  return rows;
}

TextTable chosen_table(const Project& project, const Decision& decision) {
  return value_table(project, decision, true);
}

TextTable unchosen_table(const Project& project, const Decision& decision) {
  return value_table(project, decision, false);
}

}  // namespace gantry
