#include "formats/json/result_json.hpp"

#include <algorithm>
#include "gantry/solve.hpp"
#include "model/project/limits.hpp"
#include "model/project/policy_class.hpp"
#include "solve/diagnostics.hpp"
#include "text/dates.hpp"
#include "uncertainty/record.hpp"

namespace gantry {
namespace {

double to_microseconds(double seconds) { return std::round(seconds * 1e6) / 1e6; }

Json work_json(const Work& work) {
  return {{"batches", work.batches},
          {"seconds", to_microseconds(work.seconds)},
          {"host_seconds", to_microseconds(work.host_seconds)}};
}

Json range_json(const TimeRange& range) {
  return {{"p10", json_number(range.p10)},
          {"p50", json_number(range.p50)},
          {"p80", json_number(range.p80)},
          {"p90", json_number(range.p90)}};
}

/// `Odds` is a risk or a milestone's.
template <class Odds>
void add_odds(const Odds& odds, Json& json) {
  json.update({{"p50", json_number(odds.p50)}, {"p80", json_number(odds.p80)}, {"p90", json_number(odds.p90)}});
  if (!odds.p50_date.empty())
    json.update({{"p50_date", odds.p50_date}, {"p80_date", odds.p80_date}, {"p90_date", odds.p90_date}});
  if (odds.planned_chance)
    json.update({{"planned", json_number(odds.planned)}, {"planned_chance", *odds.planned_chance}});
  set_unless_empty(json, "planned_date", odds.planned_date);
  for (const double days : odds.percentiles) json["percentiles"].push_back(json_number(days));
}

void add_histogram(const Histogram& histogram, Json& json) {
  if (!histogram.counts.empty())
    json["histogram"] = {
        {"first", json_number(histogram.first)}, {"width", json_number(histogram.width)}, {"counts", histogram.counts}};
}

Json cost_json(const CostOdds& cost) {
  Json json = estimate_json(cost.total);
  json.update({{"p50", json_number(cost.p50)}, {"p80", json_number(cost.p80)}, {"p90", json_number(cost.p90)}});
  if (cost.target_chance) json["target_chance"] = *cost.target_chance;
  if (cost.percentiles.empty()) return json;
  json.update({{"percentiles", cost.percentiles}, {"scatter", cost.scatter}, {"frontier", cost.frontier}});
  add_histogram(cost.histogram, json);
  return json;
}

Json analysis_json(const Analysis& analysis) {
  Json json{{"scenarios", analysis.scenarios},
            {"left_out", analysis.left_out},
            {"percentile", json_number(analysis.percentile)}};
  for (const auto& [key, effects] : {std::pair{"tornado", &analysis.tornado}, {"resources", &analysis.resources}}) {
    Json& list = json[key] = Json::array();
    for (const Effect& effect : *effects) {
      list.push_back({{"kind", effect.kind},
                      {"name", effect.name},
                      {"days", json_number(effect.days.mean)},
                      {"std_error", effect.days.std_error},
                      {"mean_days", json_number(effect.mean_days.mean)},
                      {"mean_std_error", effect.mean_days.std_error}});
      if (effect.days_in_turn) list.back()["days_in_turn"] = json_number(*effect.days_in_turn);
    }
  }
  return json;
}

Json risk_json(const Risk& risk) {
  Json json{{"scenarios", risk.scenarios}, {"mean", risk.makespan.mean}, {"std_error", risk.makespan.std_error}};
  add_odds(risk, json);
  if (risk.objective_quantile) json["objective_quantile"] = json_number(*risk.objective_quantile);
  if (risk.deadline_chance) json["deadline_chance"] = *risk.deadline_chance;
  if (risk.npv) json["npv"] = estimate_json(*risk.npv);
  if (risk.cost) json["cost"] = cost_json(*risk.cost);
  if (risk.joint_chance) json["joint_chance"] = *risk.joint_chance;
  if (risk.override_share > 0) json["override_share"] = risk.override_share;
  add_histogram(risk.histogram, json);
  for (const auto& [key, list] : {std::pair{"milestones", &risk.milestones}, {"branches", &risk.branches}}) {
    for (const MilestoneOdds& odds : *list) {
      json[key].push_back({{"id", odds.id}});
      add_odds(odds, json[key].back());
    }
  }
  for (const auto& [year, days] : risk.years)
    json["years"].push_back({{"year", year}, {"makespan", json_number(days)}});
  return json;
}

void add_late_dates(const LateDates& late, Json& row) {
  row["late_start"] = json_number(late.start);
  row["late_finish"] = json_number(late.finish);
  set_unless_empty(row, "late_start_time", late.start_time);
  set_unless_empty(row, "late_finish_time", late.finish_time);
  row["total_float"] = json_number(late.total_float);
}

void add_plan(const AssessedPlan& assessed, Json& json) {
  const Plan& plan = assessed.plan;
  if (!plan.start_date.empty()) json["start_date"] = plan.start_date;
  if (!plan.policy.empty()) json.update({{"policy", plan.policy}, {"start_day", plan.start_day}});
  if (assessed.risk) json["risk"] = risk_json(*assessed.risk);
  if (!plan.policy.empty()) json["order"] = plan.order;
  for (const auto& [first, second] : plan.waits) json["waits"].push_back(Json::array({first, second}));
  if (policy_class_named(plan.policy) == PolicyClass::flow) json["resource_links"] = Json::array();
  for (const auto& [first, second] : plan.resource_links)
    json["resource_links"].push_back(Json::array({first, second}));
  for (const auto& [id, days] : plan.deferrals) json["deferrals"].push_back({{"id", id}, {"until", json_number(days)}});
  Json& rows = json["activities"] = Json::array();
  for (const PlannedActivity& activity : plan.activities) {
    Json row{{"id", activity.id},
             {"mode", activity.mode},
             {"start", json_number(activity.start)},
             {"finish", json_number(activity.finish)}};
    set_unless_empty(row, "start_time", activity.start_time);
    set_unless_empty(row, "finish_time", activity.finish_time);
    if (activity.lateness) row["lateness"] = json_number(*activity.lateness);
    if (activity.late) add_late_dates(*activity.late, row);
    if (activity.criticality) row["criticality"] = json_number(*activity.criticality);
    if (activity.goal_chance) row["goal_chance"] = json_number(*activity.goal_chance);
    if (activity.start_range) row["start_range"] = range_json(*activity.start_range);
    if (activity.finish_range) row["finish_range"] = range_json(*activity.finish_range);
    rows.push_back(std::move(row));
  }
}

PlannedActivity planned_activity(const JsonPlace& place, bool needs_times) {
  PlannedActivity activity{place["id"].id()};
  if (const auto mode = place.find("mode")) activity.mode = mode->count(limits::kAmount);
  if (needs_times || place.find("start")) activity.start = place["start"].number();
  if (needs_times || place.find("finish")) activity.finish = place["finish"].number();
  return activity;
}

}  // namespace

std::string to_string(Status status) { return kStatusNames[static_cast<std::size_t>(status)]; }

Json estimate_json(const Estimate& estimate) { return {{"mean", estimate.mean}, {"std_error", estimate.std_error}}; }

Json health_json(const Health& health) {
  Json json = Json::object();
  for (const HealthCheck& check : health.checks)
    json[check.key] = {
        {"count", check.count}, {"of", check.of}, {"passes", check.passes}, {"activities", check.activities}};
  if (json.contains("unlinked_work")) json["unlinked_work"]["share"] = health.unlinked_share;
  return json;
}

Json decision_json(const Decision& decision) {
  const auto choice_json = [](const Choice& choice) {
    Json json{
        {"responses", choice.responses}, {"cost", json_number(choice.cost)}, {"finish", json_number(choice.finish)}};
    set_unless_empty(json, "finish_date", choice.finish_date);
    if (choice.expected_total) json["expected_total"] = *choice.expected_total;
    json["risk"] = risk_json(choice.risk);
    return json;
  };
  Json json{{"format", kFormat},
            {"confidence", json_number(decision.confidence)},
            {"schedules", decision.schedules},
            {"seconds", to_microseconds(decision.seconds)},
            {"backend", decision.after.backend},
            {"seed", decision.after.seed},
            {"work", work_json(decision.work)}};
  if (decision.meets_deadline) json["meets_deadline"] = *decision.meets_deadline;
  if (decision.interrupted) json["interrupted"] = true;
  if (!decision.notes.empty()) json["notes"] = decision.notes;
  if (!decision.after.warnings.empty()) json["warnings"] = decision.after.warnings;
  json["choice"] = choice_json(decision.choice);
  for (const Choice& choice : decision.front) json["front"].push_back(choice_json(choice));
  for (const ResponseValue& value : decision.values) {
    json["responses"].push_back({{"id", value.id},
                                 {"chosen", value.is_chosen},
                                 {"days", json_number(value.days)},
                                 {"days_alone", json_number(value.days_alone)}});
    set_unless_empty(json["responses"].back(), "why_nothing", value.why_nothing);
  }
  json["before"] = result_json(decision.before);
  json["after"] = result_json(decision.after);
  return json;
}

std::string to_json(const Decision& decision) { return format_json(decision_json(decision)); }

Json result_json(const Result& result) {
  Json json{{"format", kFormat},
            {"status", to_string(result.status)},
            {"makespan", result.plan.makespan ? json_number(*result.plan.makespan) : Json()},
            {"lower_bound", result.lower_bound},
            {"schedules", result.schedules},
            {"seconds", to_microseconds(result.seconds)},
            {"algorithm", result.algorithm},
            {"backend", result.backend},
            {"seed", result.seed},
            {"objective", result.objective},
            {"weather", result.weather},
            {"version", version()}};
  if (result.device) json["device"] = *result.device;
  json["work"] = work_json(result.work);
  if (result.diagnostics) {
    json["input_hash"] = result.diagnostics->input_hash;
    json["options"] = Json::object();
    for (const auto& [name, values] : result.diagnostics->settings) {
      json["options"][name] = values.size() == 1 ? Json(values.front()) : Json(values);
    }
  }
  if (!result.reason.empty()) json["reason"] = result.reason;
  if (result.interrupted) json["interrupted"] = true;
  if (!result.failure.empty()) json["failure"] = result.failure;
  if (!result.warnings.empty()) json["warnings"] = result.warnings;
  if (result.baseline) json["baseline"] = {{"makespan", json_number(*result.baseline)}};
  if (!result.notes.empty()) json["notes"] = result.notes;
  if (result.makespan_without_resources && result.plan.makespan) {
    json["makespan_without_resources"] = json_number(*result.makespan_without_resources);
    json["resource_delay"] = json_number(*result.plan.makespan - *result.makespan_without_resources);
  }
  if (!result.binding_resources.empty()) json["binding_resources"] = result.binding_resources;
  if (!result.critical_path.empty()) json["critical_path"] = result.critical_path;
  if (result.health) json["health"] = health_json(*result.health);
  if (result.analysis) json["analysis"] = analysis_json(*result.analysis);
  add_plan(result, json);
  for (const AssessedPlan& point : result.pareto) {
    Json entry{{"format", kFormat}, {"makespan", point.plan.makespan.value_or(0)}};
    add_plan(point, entry);
    json["pareto"].push_back(std::move(entry));
  }
  return json;
}

std::string to_json(const Result& result) { return format_json(result_json(result)); }

Plan parse_plan(const Text& text) {
  const Json json = parse_json(text);
  return plan_from_json({json, text.origin});
}

Plan plan_from_json(const JsonPlace& root) {
  root.require_known_format();
  Plan plan;
  if (const auto makespan = root.find("makespan")) plan.makespan = makespan->number();
  if (const auto date = root.find("start_date")) {
    plan.start_date = date->text();
    const auto parsed = parse_iso_date(plan.start_date);
    if (!parsed) date->fail("expected a date such as 2027-03-01");
    plan.start_day = day_of_year(*parsed) + 1;
  }
  if (const auto day = root.find("start_day")) plan.start_day = day->count(limits::kAmount);
  if (root.find("policy") || root.find("order")) {
    plan.policy = root["policy"].text();
    if (plan.policy.empty()) root["policy"].fail("expected 'order', 'priority' or 'flow'");
    for (const JsonPlace& id : root["order"].elements()) plan.order.push_back(id.id());
  }
  for (const JsonPlace& pair : root.list("waits")) {
    const std::vector<JsonPlace> ids = pair.elements();
    if (ids.size() != 2 || plan.policy.empty()) pair.fail("a wait is a pair of ids, and belongs to a policy");
    plan.waits.emplace_back(ids[0].id(), ids[1].id());
  }
  for (const JsonPlace& pair : root.list("resource_links")) {
    const std::vector<JsonPlace> ids = pair.elements();
    if (ids.size() != 2) pair.fail("a resource link is a pair of ids");
    plan.resource_links.emplace_back(ids[0].id(), ids[1].id());
  }
  for (const JsonPlace& place : root.list("deferrals"))
    plan.deferrals.emplace_back(place["id"].id(), place["until"].number());
  if (const auto weather = root.find("weather");
      weather && weather->value().is_string() && std::ranges::count(kWeatherModelNames, weather->text()) > 0) {
    plan.weather_model = weather->text();
  }
  if (plan.policy.empty() || root.find("activities")) {
    for (const JsonPlace& row : root["activities"].elements())
      plan.activities.push_back(planned_activity(row, plan.policy.empty()));
  }
  return plan;
}

Plan read_plan(const std::filesystem::path& path) { return parse_plan(read_text(path)); }

}  // namespace gantry
