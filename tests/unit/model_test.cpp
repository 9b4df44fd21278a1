#include "generate/generator.hpp"
#include "kernels/common/random.hpp"
#include "model/bounds/bounds.hpp"
#include "model/bounds/feasible_modes.hpp"
#include "tests/support.hpp"
#include "text/dates.hpp"

namespace gantry::testing {
namespace {

Mode using_budgets(int duration, int first, int second) { return {duration, {{"n1", first}, {"n2", second}}}; }

bool any_choice_fits(const kernels::ProjectView& view, Choices& choices, int activity = 0) {
  if (activity == view.activities) return within_budgets(view, choices);
  for (choices[activity] = 0; choices[activity] < view.choices(activity); ++choices[activity]) {
    if (any_choice_fits(view, choices, activity + 1)) return true;
  }
  return false;
}

TEST_CASE("A project's faults are named", "[model]") {
  require_refusal(
      [] {
        Project({.activities = {{"x", {{1}}}, {"a", {{1}}, {"c", "x"}}, {"b", {{1}}, {"a"}}, {"c", {{1}}, {"b"}}}});
      },
      {"cycle", "a -> b -> c -> a"});
  require_refusal([] { Project({.activities = {{"a", {{1}}, {"a"}}}}); }, {"a -> a"});
  require_refusal([] { Project({.activities = {{"a", {{1}}, {"ghost"}}}}); }, {"'a'", "unknown predecessor 'ghost'"});
  require_refusal([] { Project({.activities = {{"a", {{1, {{"crane", 1}}}}}}}); }, {"unknown resource 'crane'"});
  require_refusal([] { Project({.activities = {{"a", {{1}}}, {"a", {{2}}}}}); }, {"repeated"});
  require_refusal([] { Project({.activities = {{"a", {{900'000'000}}}, {"b", {{900'000'000}}}}}); }, {"add up"});
  require_refusal([] { Project({}); }, {"no activities"});
}

TEST_CASE("Reduction runs to a fixed point, and keeps the input's mode numbers", "[model]") {
  // Without a's first mode, n1 cannot bind. Only then is b's slow mode beaten by its fast one.
  const Project project(
      {.resources = {{"r", 2}, {"n1", 8, false}, {"n2", 100, false}},
       .activities = {{"a", {{1, {{"r", 3}, {"n1", 6}}}, using_budgets(4, 3, 0), using_budgets(4, 3, 0)}},
                      {"b", {using_budgets(5, 1, 0), using_budgets(2, 5, 9), using_budgets(1, 6, 0)}}}});
  const Reduction kept = reduce(project);
  CHECK(kept.modes == std::vector<std::vector<int>>{{1}, {1}});
  CHECK(kept.budgets.empty());
  const Result result = solve(project);
  CHECK(result.plan.activities[0].mode == 2);
  CHECK(result.plan.activities[1].mode == 2);
}

TEST_CASE("A slower mode stays when it is cheaper", "[model]") {
  CHECK(reduce(Project({.activities = {{"a", {{1, {}, 500}, {2, {}, 100}}}}})).modes[0].size() == 2);
}

TEST_CASE("The search for feasible modes agrees with trying them all", "[model]") {
  kernels::Random random(1, kernels::Stream::host, 0);
  std::array<int, 2> outcomes{};
  for (int round = 0; round < 150; ++round) {
    ProjectData data;
    for (int budget = 0; budget < 2 + round % 3; ++budget)
      data.resources.push_back({std::to_string(budget), random.between(18, 28), false});
    for (int index = 0; index < 6; ++index) {
      Activity& activity = data.activities.emplace_back(Activity{std::to_string(index), {{1}, {1}, {1}}});
      for (Mode& mode : activity.modes) {
        for (const Resource& resource : data.resources) mode.demands[resource.id] = random.below(11);
      }
    }
    const Project project(data);
    const ProjectTables tables = make_tables(project, executable_modes(project), Purpose::policies);
    Choices choices(6);
    const bool possible = any_choice_fits(tables.view, choices);
    const ModeFeasibility found = find_feasible_modes(tables.view);
    REQUIRE(found.choices.has_value() == possible);
    REQUIRE(found.proved_impossible == !possible);
    if (found.choices) REQUIRE(within_budgets(tables.view, *found.choices));
    ++outcomes[possible ? 1 : 0];
  }
  CHECK(std::ranges::min(outcomes) > 20);
}

TEST_CASE("Bounds see work and exclusion, not only paths", "[model]") {
  const auto bound = [](int capacity, int demand) {
    const Mode mode{4, {{"r", demand}}};
    const Project project(
        {.resources = {{"r", capacity}},
         .activities = {
             {"first", {{3}}}, {"a", {mode}, {"first"}}, {"b", {mode}, {"first"}}, {"c", {mode}, {"first"}}}});
    const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
    CHECK(critical_path(tables.view) == 7);
    return makespan_bound(tables.view);
  };
  CHECK(bound(3, 1) == 7);
  CHECK(bound(2, 1) == 3 + 6);
  CHECK(bound(5, 3) == 3 + 12);
}

TEST_CASE("Each kind of fault in a plan is found", "[model]") {
  const Project project(
      {.resources = {{"r", 1}, {"fuel", 5, false}},
       .activities = {
           {"a", {{2, {{"r", 1}}}}}, {"b", {{2, {{"r", 1}}}, {2, {{"fuel", 6}}}}}, {"c", {{0, {{"r", 9}}}}, {"a"}}}});
  const Plan good{{{"a", 1, 0, 2}, {"b", 1, 2, 4}, {"c", 1, 3, 3}}, 4};
  CHECK(check(project, good).empty());
  const auto fault_after = [&](const std::function<void(Plan&)>& change) {
    Plan plan = good;
    change(plan);
    const std::vector<std::string> faults = check(project, plan);
    return faults.empty() ? "" : faults.front();
  };
  CHECK(fault_after([](Plan& plan) {
          plan.activities[0] = {"a", 1, 1, 3};
        }) == "resource 'r' is overdrawn at time 2: 2 of 1");
  CHECK(fault_after([](Plan& plan) { plan.activities[1].mode = 2; }) == "resource 'fuel' is overdrawn: 6 of 5");
  CHECK(fault_after([](Plan& plan) { plan.activities[1].mode = 3; }) == "activity 'b' has no mode 3");
  CHECK(fault_after([](Plan& plan) {
          plan.activities[2] = {"c", 1, 1, 1};
        }).starts_with("activity 'c' starts at 1, before"));
  CHECK(fault_after([](Plan& plan) { plan.activities[0].finish = 1; }).ends_with("its duration is 2"));
  CHECK(fault_after([](Plan& plan) { plan.activities.pop_back(); }) == "the plan lacks activity 'c'");
  CHECK(fault_after([](Plan& plan) { plan.makespan = 3; }) == "the makespan is 4, not 3");
  CHECK(fault_after([](Plan& plan) {
          plan.policy = "order";
          plan.order = {"c", "a", "b"};
        }).starts_with("the order puts"));
}

TEST_CASE("The calendar knows leap days", "[model]") {
  const auto date = [](const char* text) { return parse_iso_date(text).value_or(-1); };
  CHECK(day_of_year(date("2024-02-29")) == 58);
  CHECK(day_of_year(date("2024-03-01")) == 59);
  CHECK(!parse_iso_date("2023-02-29"));
  CHECK(iso_date(next_date_on(59, date("2023-06-01"))) == "2024-03-01");
  CHECK(iso_date(last_working_date(date("2024-02-27"), 3)) == "2024-02-29");
}

TEST_CASE("Generated projects have the shape asked for", "[model]") {
  const ProjectShape shape{.activities = 400, .modes = 2, .complexity = 2.1, .resource_factor = 0.75, .seed = 3};
  const Project project = generate_project(shape);
  double links = 0;
  double demands = 0;
  for (const Activity& activity : project.data().activities) {
    links += static_cast<double>(activity.predecessors.size());
    demands += static_cast<double>(activity.modes.at(1).demands.size());
  }
  CHECK(links == 840);
  CHECK(demands / 1600 == Approx(0.75).margin(0.04));
  CHECK(to_json(project) == to_json(generate_project(shape)));
}

}  // namespace
}  // namespace gantry::testing
