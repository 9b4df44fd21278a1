#include <cmath>

#include "generate/generator.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

Risk risk_of(const ProjectData& data, const std::string& durations = {}) {
  return solve(Project(data), {.schedules = 1, .scenarios = 100'000, .durations = durations}).risk.value();
}

ProjectData one_task(int days, std::optional<DurationEstimate> estimate = {}) {
  return {.activities = {{.id = "a", .modes = {{days}}, .estimate = estimate}}};
}

Approx near(double value) { return Approx(value).epsilon(0.01); }

TEST_CASE("The benchmark's durations have their closed forms", "[solve]") {
  for (const char* kind : {"u1", "u2", "exp", "b1", "b2"}) {
    CAPTURE(kind);
    for (const int days : {0, 1, 9}) CHECK(risk_of(one_task(days), kind).makespan.mean == near(days));
  }
  CHECK(risk_of(one_task(9), "u1").p90 == near(11.4));
  CHECK(risk_of(one_task(9), "u2").p80 == near(14.4));
  CHECK(risk_of(one_task(9), "exp").p90 == near(9 * std::log(10)));
  for (const auto& [kind, variance] : {std::pair{"b1", 9.0 / 3}, {"b2", 81.0 / 3}}) {
    CHECK(risk_of(one_task(9), kind).makespan.std_error == near(std::sqrt(variance / 100'000)));
  }
}

TEST_CASE("Estimates have their closed forms, in days or percent, on both kinds of kernel", "[solve]") {
  const bool timed = GENERATE(false, true);
  const auto risk = [&](const DurationEstimate& estimate) {
    ProjectData data = one_task(6, estimate);
    if (timed) data.activities[0].modes[0].length = Duration{6};
    return risk_of(data);
  };
  CHECK(risk({5, 13}).makespan.mean == near((5 + 4 * 6 + 13) / 6.0));
  CHECK(risk({6, 16}).p50 == near(16 - 10 * std::pow(0.5, 0.2)));
  CHECK(risk({5, 13, Distribution::triangular}).p80 == near(13 - std::sqrt(0.2 * 8 * 7)));
  CHECK(risk({50, 250, Distribution::uniform, true}).p90 == near(13.8));
  require_refusal([&] { risk({7, 9}); }, {"activity 'a'", "must hold its duration"});
}

TEST_CASE("A risk or driver is one draw for all its activities", "[solve]") {
  ProjectData data{.activities = {{"a", {{4}}}, {"b", {{6}}, {"a"}}, {"end", {{0}}, {"b"}}}};
  data.risks = {{"strike", 0.25, {8, 8, 8}, {"a", "end"}}};
  const Risk struck = risk_of(data);
  CHECK(struck.makespan.mean == near(14));
  CHECK((struck.percentiles[72] == 10 && struck.percentiles[76] == 26));
  CHECK(struck.milestones.at(0).p80 == 26);
  data.risks.clear();
  data.drivers = {{"crew", 1, {100, 100, 200, Distribution::uniform}, {"a", "b"}}};
  CHECK(risk_of(data).p90 == near(19));
  CHECK(solve(Project(data), {.durations = "fixed"}).plan.makespan == 10);
}

TEST_CASE("The analysis finds what each cause costs, through resources too", "[solve]") {
  ProjectData data{.resources = {{"crane", 1}},
                   .activities = {{"a", {{10, {{"crane", 1}}}}}, {"b", {{5, {{"crane", 1}}}}}, {"c", {{12}}}}};
  data.risks = {{"often", 0.5, {4, 4, 4}, {"a"}}, {"rare", 0.1, {9, 9, 9}, {"c"}}};
  const Result result = solve(Project(data), {.schedules = 100});
  const Analysis& analysis = result.analysis.value();
  CHECK((analysis.tornado.at(0).name == "often" && analysis.tornado[0].days.mean == 4));
  CHECK(analysis.tornado.at(1).days.mean == 0);
  CHECK(analysis.resources.at(0).days.mean == 5);
  for (const auto& [activity, share] : {std::pair{0, 0.9}, {1, 0.9}, {2, 0.1}}) {
    CHECK(result.plan.activities[activity].criticality.value() == Approx(share).margin(0.02));
  }
}

TEST_CASE("The analysis reports a share done that only grows", "[solve]") {
  ProjectData data{.activities = {{"a", {{4}}}, {"b", {{6}}, {"a"}}}};
  data.risks = {{"strike", 0.5, {8, 8, 8}, {"a"}}, {"flood", 0.5, {2, 3, 9}, {"b"}}};
  std::vector<double> shares;
  const auto record = [&](const Progress& progress) {
    if (std::string_view(progress.stage) == "analysis") shares.push_back(progress.share_done);
  };
  solve(Project(data), {.schedules = 1, .scenarios = 1000, .on_progress = record});
  REQUIRE(shares.size() >= 2);
  CHECK(std::ranges::is_sorted(shares));
  CHECK((shares.front() == 0 && shares.back() > 0 && shares.back() < 1));
}

TEST_CASE("A wait holds an activity back until another has started", "[solve]") {
  const Project project({.resources = {{"r", 1}},
                         .activities = {{"a", {{1}}},
                                        {"key", {{1, {{"r", 1}}}}, {"a"}},
                                        {"tail", {{9}}, {"key"}},
                                        {"filler", {{5, {{"r", 1}}}}}},
                         .risks = {{"never", 0, {}, {"a"}}}});
  Plan plan{.policy = "priority", .order = {"a", "key", "tail", "filler"}};
  const auto days = [&] { return evaluate(project, {plan}, {.scenarios = 5}).results[0].plan.makespan; };
  CHECK(days() == 15);
  plan.waits = {{"key", "filler"}};
  CHECK(days() == 11);
  CHECK(solve(project, {.schedules = 1000}).plan.makespan == 11);
  plan.waits.emplace_back("filler", "a");
  CHECK(check(project, plan).at(0).find("cycle") != std::string::npos);
}

TEST_CASE("Choosing a class and a front stays within the budget, on every back end", "[solve]") {
  ProjectData data = generate_project({.activities = 15, .modes = 2, .resource_strength = 0.1}).data();
  data.payment = 1000;
  data.daily_discount_rate = 0.01;
  Options options{
      .schedules = GENERATE(1, 7, 3000), .objective = GENERATE("p80", "pareto"), .scenarios = 50, .durations = "u1"};
  const Result result = solve(Project(data), options);
  CHECK(result.schedules <= options.schedules);
  CHECK(check(Project(data), result.plan).empty());
  options.backend = "reference";
  CHECK(essence(solve(Project(data), options)) == essence(result));
}

}  // namespace
}  // namespace gantry::testing
