// What only a program that links the library can reach.

#include <cmath>

#include "analysis/statistics.hpp"
#include "gantry/evaluator.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

/// Two lifts share a crane, and a roof follows the first.
ProjectData two_lifts() {
  return {.resources = {{"crane", 1}},
          .activities = {{"first", {{2, {{"crane", 1}}}, {5, {{"crane", 1}}}, {1, {{"crane", 2}}}}},
                         {"second", {{3, {{"crane", 1}}}}},
                         {"roof", {{4}}, {"first"}}}};
}

TEST_CASE("The batch evaluator takes lists, keys and modes, and names a bad row", "[solve]") {
  BatchEvaluator evaluator((Project(two_lifts())));
  const auto makespans = [&](const std::vector<int>& lists, const std::vector<int>& modes = {}) {
    return evaluator.decode({std::span<const int>(lists), modes}).makespans;
  };
  const auto by_keys = [&](const std::vector<double>& keys) {
    return evaluator.decode({std::span<const double>(keys)}).makespans;
  };
  CHECK(makespans({0, 1, 2, 1, 0, 2}) == std::vector<double>{6, 9});
  CHECK(makespans({0, 1, 2}, {2, 1, 1}) == std::vector<double>{9});
  CHECK(by_keys({0.5, 0.1, 0}) == std::vector<double>{9});

  require_refusal([&] { makespans({0, 1, 2, 0}); }, {"row 1 is short"});
  require_refusal([&] { makespans({0, 1, 3}); }, {"3 is no activity"});
  require_refusal([&] { makespans({0, 1, 1}); }, {"stands twice"});
  require_refusal([&] { makespans({2, 1, 0}); }, {"breaks a link"});
  require_refusal([&] { makespans({0, 1, 2}, {1}); }, {"same shape"});
  require_refusal([&] { makespans({0, 1, 2}, {3, 1, 1}); }, {"exceeds a capacity"});
  require_refusal([&] { by_keys({NAN, 0, 0}); }, {"not a number"});
}

TEST_CASE("The batch evaluator simulates each class of policy", "[solve]") {
  ProjectData data = two_lifts();
  data.risks = {{.id = "rock", .chance = 1, .delay = {2, 2, 2}, .activities = {"second"}}};
  BatchEvaluator evaluator((Project(data)));
  const std::vector<int> lists{0, 1, 2, 1, 0, 2};
  const char* const policy = GENERATE("order", "priority", "flow");
  CHECK(evaluator.simulate({std::span<const int>(lists)}, {policy, 2}).makespans == std::vector<double>{7, 7, 11, 11});
}

TEST_CASE("A saved study is read back whole", "[solve]") {
  ProjectOverrides overrides;
  overrides.side_sheet = source_file("data/school-rules.csv");
  ProjectData data = read_project(source_file("data/school.xer"), overrides).data();
  data.activities.front().modes.front().daily_cost = 100;
  const Project project(data);
  Options options{.schedules = 40, .weather = Weather::from_file(source_file("data/weather.csv")), .scenarios = 40};
  options.deadline = "2027-10-20";
  options.cost_target = 900;
  options.policy = "flow";
  options.earliest_start = options.latest_start = "2027-03-01";
  const std::string saved = to_json(solve(project, options));
  CHECK(to_json(result_from_json(saved, project, options)) == saved);
}

TEST_CASE("The standard error of a mean uses the deviation of a sample", "[solve]") {
  CHECK(estimate_mean(std::vector<double>{1, 3}).std_error == 1);
}

}  // namespace
}  // namespace gantry::testing
