#include <algorithm>
#include <array>
#include <tuple>

#include "formats/json/result_json.hpp"
#include "gantry/solve.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

std::optional<double> number_at(const JsonPlace& place, const char* key) {
  const auto found = place.find(key);
  return found ? std::optional(found->number()) : std::nullopt;
}

int whole_at(const JsonPlace& place, const char* key) { return place.find(key) ? place[key].count(INT32_MAX) : 0; }

std::vector<std::string> texts_at(const JsonPlace& place, const char* key) {
  std::vector<std::string> texts;
  for (const JsonPlace& text : place.list(key)) texts.push_back(text.text());
  return texts;
}

std::optional<TimeRange> range_at(const JsonPlace& place, const char* key) {
  const auto range = place.find(key);
  if (!range) return std::nullopt;
  const double p90 = (*range)["p90"].number();
  // A result that was saved without a P80 has only this bound on it.
  return TimeRange{(*range)["p10"].number(), (*range)["p50"].number(), p90, number_at(*range, "p80").value_or(p90)};
}

Estimate mean_from_json(const JsonPlace& place) { return {place["mean"].number(), place["std_error"].number()}; }

/// `Odds` is a risk or a milestone's.
template <class Odds>
void read_odds(const JsonPlace& place, Odds& odds) {
  std::tie(odds.p50, odds.p80, odds.p90) =
      std::tuple(place["p50"].number(), place["p80"].number(), place["p90"].number());
  std::tie(odds.p50_date, odds.p80_date, odds.p90_date) =
      std::tuple(place.text_at("p50_date"), place.text_at("p80_date"), place.text_at("p90_date"));
  odds.planned = number_at(place, "planned").value_or(0);
  odds.planned_date = place.text_at("planned_date");
  odds.planned_chance = number_at(place, "planned_chance");
  for (const JsonPlace& days : place.list("percentiles")) odds.percentiles.push_back(days.number());
}

Histogram histogram_in(const JsonPlace& place) {
  const auto found = place.find("histogram");
  if (!found) return {};
  Histogram histogram{(*found)["first"].number(), (*found)["width"].number()};
  for (const JsonPlace& count : found->list("counts")) histogram.counts.push_back(count.count(INT32_MAX));
  return histogram;
}

CostOdds cost_from_json(const JsonPlace& place) {
  CostOdds cost{mean_from_json(place), place["p50"].number(), place["p80"].number(), place["p90"].number(),
                number_at(place, "target_chance")};
  for (const JsonPlace& amount : place.list("percentiles")) cost.percentiles.push_back(amount.number());
  cost.histogram = histogram_in(place);
  for (const auto& [key, points] : {std::pair{"scatter", &cost.scatter}, {"frontier", &cost.frontier}}) {
    for (const JsonPlace& point : place.list(key)) {
      const std::vector<JsonPlace> pair = point.elements();
      if (pair.size() != 2) point.fail("expected days and a cost");
      points->emplace_back(pair[0].number(), pair[1].number());
    }
  }
  return cost;
}

Risk risk_from_json(const JsonPlace& place) {
  Risk risk{.scenarios = whole_at(place, "scenarios"),
            .makespan = mean_from_json(place),
            .objective_quantile = number_at(place, "objective_quantile"),
            .deadline_chance = number_at(place, "deadline_chance")};
  read_odds(place, risk);
  if (const auto npv = place.find("npv")) risk.npv = mean_from_json(*npv);
  if (const auto cost = place.find("cost")) risk.cost = cost_from_json(*cost);
  risk.joint_chance = number_at(place, "joint_chance");
  risk.override_share = number_at(place, "override_share").value_or(0);
  risk.histogram = histogram_in(place);
  for (const JsonPlace& odds : place.list("branches"))
    read_odds(odds, risk.branches.emplace_back(MilestoneOdds{odds["id"].id()}));
  for (const JsonPlace& odds : place.list("milestones"))
    read_odds(odds, risk.milestones.emplace_back(MilestoneOdds{odds["id"].id()}));
  for (const JsonPlace& year : place.list("years"))
    risk.years.push_back({whole_at(year, "year"), year["makespan"].number()});
  return risk;
}

AssessedPlan assessed_from_json(const JsonPlace& root) {
  AssessedPlan assessed{plan_from_json(root)};
  if (const auto risk = root.find("risk")) assessed.risk = risk_from_json(*risk);
  auto row = assessed.plan.activities.begin();
  for (const JsonPlace& place : root.list("activities")) {
    PlannedActivity& own = *row++;
    own.start_range = range_at(place, "start_range");
    own.finish_range = range_at(place, "finish_range");
    own.start_time = place.text_at("start_time");
    own.finish_time = place.text_at("finish_time");
    own.lateness = number_at(place, "lateness");
    own.goal_chance = number_at(place, "goal_chance");
    own.criticality = number_at(place, "criticality");
    if (!place.find("total_float")) continue;
    own.late = {place["late_start"].number(), place["late_finish"].number(), place["total_float"].number(),
                place.text_at("late_start_time"), place.text_at("late_finish_time")};
  }
  return assessed;
}

std::vector<Effect> effects_at(const JsonPlace& analysis, const char* key) {
  std::vector<Effect> effects;
  for (const JsonPlace& place : analysis.list(key))
    effects.push_back({place["kind"].text(),
                       place["name"].text(),
                       {place["days"].number(), place["std_error"].number()},
                       {number_at(place, "mean_days").value_or(0), number_at(place, "mean_std_error").value_or(0)},
                       number_at(place, "days_in_turn")});
  return effects;
}

}  // namespace

Result result_from_json(const std::string& json, const Project& project, const Options& options) {
  const Text text{"the result", json};
  const Json parsed = parse_json(text);
  const JsonPlace root(parsed, text.origin);
  Result result{assessed_from_json(root)};
  if (root.find("status")) result.status = static_cast<Status>(root["status"].choice(kStatusNames));
  for (const auto& [key, member] : {std::pair{"reason", &Result::reason},
                                    {"algorithm", &Result::algorithm},
                                    {"backend", &Result::backend},
                                    {"objective", &Result::objective},
                                    {"weather", &Result::weather},
                                    {"failure", &Result::failure}}) {
    result.*member = root.text_at(key);
  }
  result.lower_bound = whole_at(root, "lower_bound");
  result.schedules = static_cast<std::int64_t>(std::clamp(number_at(root, "schedules").value_or(0), 0.0, 1e18));
  result.seconds = number_at(root, "seconds").value_or(0);
  if (root.find("seed") && root["seed"].value().is_number_unsigned())
    result.seed = root["seed"].value().get<std::uint64_t>();
  result.interrupted = root.find("interrupted").has_value();
  result.warnings = texts_at(root, "warnings");
  if (const auto baseline = root.find("baseline")) result.baseline = (*baseline)["makespan"].number();
  result.notes = texts_at(root, "notes");
  result.critical_path = texts_at(root, "critical_path");
  result.binding_resources = texts_at(root, "binding_resources");
  result.makespan_without_resources = number_at(root, "makespan_without_resources");
  if (root.find("device")) result.device = whole_at(root, "device");
  if (const auto work = root.find("work"))
    result.work = {whole_at(*work, "batches"), (*work)["seconds"].number(), (*work)["host_seconds"].number()};
  if (const auto found = root.find("analysis")) {
    result.analysis = {whole_at(*found, "scenarios"), effects_at(*found, "tornado"), effects_at(*found, "resources"),
                       whole_at(*found, "left_out"), number_at(*found, "percentile").value_or(Analysis().percentile)};
  }
  if (const auto checks = root.find("health")) {
    Health& health = result.health.emplace();
    for (const auto& [key, place] : checks->members()) {
      health.checks.push_back({key, whole_at(place, "count"), whole_at(place, "of"), place["passes"].flag(),
                               texts_at(place, "activities")});
      health.unlinked_share = number_at(place, "share").value_or(health.unlinked_share);
    }
  }
  for (const JsonPlace& point : root.list("pareto")) result.pareto.push_back(assessed_from_json(point));
  result.diagnostics = std::make_shared<const Diagnostics>(describe_run(project, options));
  return result;
}

}  // namespace gantry
