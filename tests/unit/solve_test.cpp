#include "generate/generator.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

Weather example_weather() {
  static const Weather weather = Weather::from_file(source_file("data/weather.csv"));
  return weather;
}

TEST_CASE("An impossible project is proved so, with the cause", "[solve]") {
  const Result crane = solve(Project({.resources = {{"crane", 1}}, .activities = {{"lift", {{2, {{"crane", 2}}}}}}}));
  CHECK(crane.status == Status::infeasible);
  CHECK(crane.reason.starts_with("activity 'lift' needs 2 of resource 'crane', whose capacity is 1; --capacity"));

  const std::vector<Mode> either{{1, {{"oil", 2}}}, {1, {{"gas", 2}}}};
  const Result budgets = solve(Project({.resources = {{"oil", 3, false}, {"gas", 3, false}},
                                        .activities = {{"a", either}, {"b", either}, {"c", either}}}));
  CHECK(budgets.status == Status::infeasible);
  CHECK(budgets.reason == "no choice of modes keeps the budgets of 'oil' and 'gas' at once");
  CHECK(budgets.plan.activities.empty());
}

TEST_CASE("A proved optimum stops the search, in any unit of time", "[solve]") {
  const int unit = GENERATE(1, 1440);
  const Mode mode{3 * unit, {{"r", 2'000'000'000}}};
  const Result result =
      solve(Project({.resources = {{"r", 2'000'000'000}},
                     .activities = {{"b", {mode}, {"m"}}, {"m", {{0}}, {"a"}}, {"a", {mode}}, {"c", {mode}}}}),
            {.schedules = 100'000});
  CHECK(result.status == Status::optimal);
  CHECK(result.plan.makespan == 9 * unit);
  CHECK(result.schedules < 10'000);
}

TEST_CASE("An algorithm that cannot do the job names one that can", "[solve]") {
  const Project modes = read_project(source_file("data/footbridge.json"));
  require_refusal([&] { solve(modes, {.algorithm = "position-eda"}); }, {"mode-eda"});
  require_refusal([&] { solve(modes, {.algorithm = "mode-eda", .weather = Weather::seasonal()}); }, {"weather-eda"});
  require_refusal([&] { solve(modes, {.algorithm = "weather-eda"}); }, {"--weather", "auto"});
  require_refusal([&] { solve(modes, {.algorithm = "mode-eda", .parameters = {{"populaton", 5}}}); }, {"population"});
  require_refusal([&] { solve(modes, {.algorithm = "mode-eda", .parameters = {{"population", 0}}}); }, {"from 1"});
}

TEST_CASE("The two classes of policy differ as defined", "[solve]") {
  // No activity is exposed, so times are exact. `late` must wait for `long`; `quick` need not.
  const Project project({.activities = {{"long", {{5}}}, {"late", {{1}}, {"long"}}, {"quick", {{3}}}}});
  const Plan order{.policy = "order", .order = {"long", "late", "quick"}};
  const Plan priority{.policy = "priority", .order = order.order};
  const Comparison both =
      evaluate(project, {order, priority}, {.weather = example_weather(), .scenarios = 4, .deadline = "7"});
  CHECK(both.results[0].plan.makespan == 8);
  CHECK(both.results[1].plan.makespan == 6);
  CHECK(both.differences[1].makespan.mean == -2);
  CHECK(both.results[0].risk.value_or(Risk{}).deadline_chance == 0);
  CHECK(both.results[1].risk.value_or(Risk{}).deadline_chance == 1);
}

TEST_CASE("A saved policy evaluates to what solve reported", "[solve]") {
  const Project project = read_project(source_file("data/footbridge.json"));
  const Options options{.schedules = 3000,
                        .weather = example_weather(),
                        .objective = GENERATE("makespan", "npv", "p95"),
                        .scenarios = 500,
                        .earliest_start = "2027-12-10",
                        .latest_start = "2028-01-20",
                        .deadline = "2028-02-10"};
  const Result result = solve(project, options);
  CHECK(result.plan.start_date >= "2027-12-10");
  CHECK(result.plan.start_date <= "2028-01-20");
  const Plan saved = parse_plan({"plan.json", to_json(result)});
  const Options later{
      .weather = options.weather, .objective = options.objective, .scenarios = 500, .deadline = options.deadline};
  const Json again = result_json(evaluate(project, {saved}, later).results[0]);
  CHECK(again["risk"] == result_json(result)["risk"]);
  CHECK(again["activities"] == result_json(result)["activities"]);
  CHECK(again["risk"]["p50_date"] <= again["risk"]["p90_date"]);
}

TEST_CASE("Objectives pull different ways, and the front holds both ends", "[solve]") {
  const Project project({.activities = {{"a", {{2, {}, 900}, {9, {}, 100}}}}, .payment = 1000});
  Options options{.schedules = 20'000, .weather = example_weather(), .objective = "pareto", .scenarios = 10};
  const Result result = solve(project, options);
  REQUIRE(result.pareto.size() == 2);
  CHECK(result.pareto[0].plan.makespan == 2);
  CHECK(result.pareto[1].risk.value_or(Risk{}).npv.value_or(Estimate{}).mean == 900);
  CHECK(result.schedules <= 20'000);
}

TEST_CASE("An interrupt returns the best plan so far", "[solve]") {
  const Project project = generate_project({.resource_strength = 0.1});
  std::atomic<bool> stop = false;
  const Result result = solve(project, {.schedules = 3'000'000,
                                        .weather = GENERATE(Weather(), Weather::seasonal()),
                                        .scenarios = 20,
                                        .on_progress = [&](const Progress&) { stop = true; },
                                        .interrupt = &stop});
  CHECK(result.interrupted);
  CHECK(result.status == Status::feasible);
  CHECK(check(project, result.plan).empty());
}

}  // namespace
}  // namespace gantry::testing
