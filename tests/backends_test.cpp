#include <hwy/targets.h>
#include "request/vector_check.hpp"

#include "bench/self_test.hpp"
#include "generate/generator.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/evaluator.hpp"
#include "model/tables/tables.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

/// Unoptimised and sanitized, the library is some twenty times slower, and does this much less.
constexpr int kThinning = GANTRY_SANITIZED ? 6 : 1;

bool has_gpu() {
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.usable().empty()) WARN("Skipped: " << devices.absence);
  return !devices.usable().empty();
}

void compare_kernels(Options engine, int first_seed, int projects) {
  for (int seed = first_seed; seed < first_seed + projects; ++seed) {
    CAPTURE(seed);
    engine.seed = seed;
    REQUIRE(first_difference(awkward_project(seed), engine) == "");
    REQUIRE(first_difference(awkward_timed_project(seed), engine) == "");
  }
}

void compare_searches(const Options& engine, int activities, std::int64_t schedules) {
  const Project single = generate_project({.activities = activities, .resource_strength = 0.15});
  const Project multi =
      generate_project({.activities = activities, .nonrenewables = 2, .modes = 3, .resource_strength = 0.15});
  const Project timed = generate_project({.activities = activities,
                                          .modes = 2,
                                          .resource_strength = 0.15,
                                          .typed_links = 0.5,
                                          .calendars = 3,
                                          .constrained = 0.1});
  for (const auto& [algorithm, project, policy] : {std::tuple{"auto", single, std::string()},
                                                   {"auto", multi, ""},
                                                   {"auto", multi, "priority"},
                                                   {"auto", multi, "order"},
                                                   {"auto", timed, ""},
                                                   {"auto", timed, "priority"},
                                                   {"auto", timed, "order"},
                                                   {"position-eda", single, ""},
                                                   {"tail-ga", single, ""},
                                                   {"mode-eda", multi, ""},
                                                   {"random-key-eda", multi, ""},
                                                   {"weather-eda", single, "order"}}) {
    CAPTURE(algorithm, policy);
    Options options{.algorithm = algorithm,
                    .schedules = schedules,
                    .backend = "reference",
                    .weather = policy.empty() ? Weather() : Weather::seasonal(),
                    .policy = policy,
                    .scenarios = 50};
    const std::string expected = essence(solve(project, options));
    options.backend = engine.backend;
    options.threads = engine.threads;
    const Result result = solve(project, options);
    CHECK(result.backend == engine.backend);
    CHECK(essence(result) == expected);
  }
}

template <class Check>
void at_every_vector_width(const Check& check) {
  const std::int64_t supported = hwy::SupportedTargets();
  std::string tested;
  for (std::int64_t left = supported; left != 0; left &= left - 1) {
    hwy::SetSupportedTargetsForTest(left);
    hwy::GetChosenTarget().Update(left);
    if (std::exchange(tested, kernels::cpu_instruction_set()) == kernels::cpu_instruction_set()) continue;
    CAPTURE(tested);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(supported);
}

TEST_CASE("a width of vectors that gives a wrong answer is given up, with a note", "[cpu]") {
  CHECK(vector_check().note.empty());
  const std::string widest = kernels::cpu_instruction_set();
  const VectorCheck once = narrow_until([&] { return kernels::cpu_instruction_set() != widest && vectors_agree(); });
  const std::string narrower = kernels::cpu_instruction_set();
  const VectorCheck never = narrow_until([] { return false; });
  hwy::DisableTargets(0);
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());

  CHECK(once.usable == (narrower != widest));
  CHECK(once.note.starts_with("This processor's " + widest));
  CHECK_FALSE(never.usable);
  CHECK(never.note.find("reference") != std::string::npos);
  CHECK(kernels::cpu_instruction_set() == widest);
}

void compare_at_every_width(const Project& project) {
  const auto compare = [&] { CHECK(first_difference(project, {.backend = "cpu", .threads = 1}).empty()); };
  GANTRY_SANITIZED ? compare() : at_every_vector_width(compare);
}

std::string decoder_of(const Project& project) {
  const ProjectTables tables = make_tables(project, executable_modes(project), Purpose::policies);
  const auto lockstep = kernels::cpu::lockstep_tables(tables.view);
  if (!lockstep) return "interleaved";
  return lockstep->by_period ? "periods" : "segments";
}

TEST_CASE("Every vector width equals the reference on random projects", "[cpu]") {
  int first_seed = 0;
  at_every_vector_width([&] {
    compare_kernels({.backend = "cpu", .threads = 2}, first_seed, 14 / kThinning);
    first_seed += 14 / kThinning;
  });
}

TEST_CASE("Each shape of project gets its decoder, which equals the reference", "[cpu]") {
  const std::vector<std::pair<std::string, ProjectShape>> cases{
      {"periods", {.activities = 50, .complexity = 0.3, .resource_strength = 0.4, .longest = 16}},
      {"periods", {.activities = 40, .nonrenewables = 1, .modes = 2, .longest = 4}},
      {"segments", {.activities = 30, .resource_strength = 0.05}},
      {"segments", {.activities = 30, .modes = 2, .longest = 14'400}},
      {"segments", {.activities = 30, .resources = 32}}};
  for (const auto& [decoder, shape] : cases) {
    const Project project = generate_project(shape);
    CAPTURE(shape.activities, shape.resources, shape.longest);
    CHECK(decoder_of(project) == decoder);
    compare_at_every_width(project);
  }
  CHECK(decoder_of(generate_project({.activities = 1200, .resource_strength = 0.01})) == "periods");
  CHECK(decoder_of(generate_project({.activities = 1200, .longest = 30})) == "interleaved");
}

TEST_CASE("The vector kernels equal the reference at the edges of their fast paths", "[cpu]") {
  // Lists fill blocks of 128 positions, with one for idle lanes, and demands up to 15 are sieved exactly.
  for (const auto& [activities, largest_demand] : {std::pair{127, 15}, {128, 16}, {255, 40}, {256, 15}}) {
    if (GANTRY_SANITIZED && activities > 128) break;
    CAPTURE(activities);
    const Project project = generate_project(
        {.activities = activities, .resource_strength = 0.1, .longest = 4, .largest_demand = largest_demand});
    REQUIRE(std::ssize(project.data().activities) == activities);
    CHECK(decoder_of(project) == "periods");
    compare_at_every_width(project);
  }
}

TEST_CASE("Capacities at the limit of a byte, and many predecessors, give what the reference gives", "[cpu]") {
  // Four capacities of 100 fill a word of demands.
  const int capacity = GENERATE(100, 255, 256);
  ProjectData data =
      generate_project({.activities = 90, .complexity = 0.2, .resource_factor = 1, .largest_demand = 15}).data();
  for (Resource& resource : data.resources) resource.capacity = capacity;
  Activity last{.id = "last", .modes = {{2}}};
  for (const Activity& activity : data.activities) last.predecessors.push_back(activity.id);
  data.activities.push_back(last);
  if (!GANTRY_SANITIZED || capacity == 255) compare_at_every_width(Project(data));
}

TEST_CASE("Scenarios too long for a queue of packed finishes give what the reference gives", "[cpu]") {
  const Project project = generate_project({.activities = 70,
                                            .resource_factor = 1,
                                            .resource_strength = 0,
                                            .longest = 2000,
                                            .largest_demand = GENERATE(9, 90)});
  // Seven bits go to the position and ten to the ticks of a day.
  REQUIRE(solve(project, {.schedules = 1}).lower_bound > 1 << 15);
  compare_at_every_width(project);
}

TEST_CASE("The longest list that the lanes take, and a longer one, equal the reference", "[cpu]") {
  if (GANTRY_SANITIZED) return;
  const Project project =
      generate_project({.activities = GENERATE(2040, 2100), .resource_strength = 0.5, .longest = 2});
  const Plan plan = solve(project, {.schedules = 1}).plan;
  const auto percentiles = [&](const char* backend) {
    const Options options{.backend = backend, .weather = Weather::seasonal(), .policy = "priority", .scenarios = 16};
    return evaluate(project, {plan}, options).results.at(0).risk.value().percentiles;
  };
  CHECK(percentiles("cpu") == percentiles("reference"));
}

TEST_CASE("The kernel for wide networks equals the reference", "[cpu]") {
  // Small demands are sieved exactly, and large ones tested afterwards.
  const auto [resources, largest_demand] = GENERATE(std::pair{18, 9}, std::pair{21, 300});
  const Project project = generate_project({.activities = 270,
                                            .resources = resources,
                                            .resource_factor = 0.1,
                                            .resource_strength = 0.2,
                                            .longest = 3,
                                            .largest_demand = largest_demand});
  ProjectData data = project.data();
  for (std::size_t index = 5; index < data.activities.size(); index += 7) data.activities[index].modes[0].duration = 0;
  if (!GANTRY_SANITIZED || resources == 18) compare_at_every_width(Project(data));
}

TEST_CASE("Each way to simulate a timed project equals the reference", "[cpu]") {
  // No resources are swept, few are sieved and many are parked. The list spans several words of a set.
  const auto [resources, largest_demand] =
      GENERATE(std::pair{0, 1}, std::pair{3, 9}, std::pair{2, 300}, std::pair{18, 9});
  CAPTURE(resources);
  const Project project = generate_project({.activities = GANTRY_SANITIZED ? 30 : 135,
                                            .resources = resources,
                                            .complexity = 0.8,
                                            .resource_factor = resources > 3 ? 0.1 : 0.6,
                                            .resource_strength = 0.1,
                                            .longest = 3,
                                            .largest_demand = largest_demand,
                                            .typed_links = 0.4,
                                            .calendars = 3,
                                            .working_hours = true,
                                            .constrained = 0.05});
  CHECK(first_difference(project, {.seed = 1, .backend = "cpu", .threads = 1}) == "");
}

TEST_CASE("Searches give the same result on the CPU with any thread count", "[cpu]") {
  compare_searches({.backend = "cpu", .threads = 1}, 40, 1000 / kThinning);
  compare_searches({.backend = "cpu", .threads = 2}, 60, 2500 / kThinning);
}

TEST_CASE("The CUDA kernels equal the reference on random projects", "[cuda]") {
  if (has_gpu()) compare_kernels({.backend = "cuda"}, 0, 12 / kThinning);
}

TEST_CASE("Searches give the same result on CUDA", "[cuda]") {
  if (has_gpu()) compare_searches({.backend = "cuda"}, 14, 250);
}

}  // namespace
}  // namespace gantry::testing
