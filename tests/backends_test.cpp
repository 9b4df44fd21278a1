#include <hwy/targets.h>

#include "bench/self_test.hpp"
#include "kernels/evaluator.hpp"
#include "model/generator.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

/// Unoptimised and sanitized, the library is some twenty times slower, and does this much less.
constexpr int kThinning = GANTRY_SANITIZED ? 4 : 1;

bool has_gpu() {
  const kernels::CudaDevices devices = kernels::cuda_devices();
  if (devices.names.empty()) WARN("Skipped: " << devices.absence);
  return !devices.names.empty();
}

void compare_kernels(Options engine, int first_seed, int projects) {
  for (int seed = first_seed; seed < first_seed + projects; ++seed) {
    CAPTURE(seed);
    engine.seed = seed;
    REQUIRE(first_difference(awkward_project(seed), engine).empty());
  }
}

void compare_searches(const Options& engine, int activities, std::int64_t schedules) {
  const Project single = generate_project({.activities = activities, .resource_strength = 0.15});
  const Project multi =
      generate_project({.activities = activities, .nonrenewables = 2, .modes = 3, .resource_strength = 0.15});
  for (const auto& [algorithm, project, weather] : {std::tuple{"auto", single, false},
                                                    {"auto", multi, false},
                                                    {"auto", multi, true},
                                                    {"position-eda", single, false},
                                                    {"tail-ga", single, false},
                                                    {"mode-eda", multi, false},
                                                    {"random-key-eda", multi, false},
                                                    {"weather-eda", single, true}}) {
    CAPTURE(algorithm, weather);
    Options options{.algorithm = algorithm,
                    .schedules = schedules,
                    .backend = "reference",
                    .weather = weather ? Weather::seasonal() : Weather(),
                    .scenarios = 50};
    const std::string expected = essence(solve(project, options));
    options.backend = engine.backend, options.threads = engine.threads;
    const Result result = solve(project, options);
    CHECK(result.backend == engine.backend);
    CHECK(essence(result) == expected);
  }
}

TEST_CASE("Every vector width equals the reference on random projects", "[cpu]") {
  const std::int64_t supported = hwy::SupportedTargets();
  std::string tested;
  int first_seed = 0;
  for (std::int64_t left = supported; left != 0; left &= left - 1) {
    hwy::SetSupportedTargetsForTest(left);
    hwy::GetChosenTarget().Update(left);
    if (std::exchange(tested, kernels::cpu_instruction_set()) == kernels::cpu_instruction_set()) continue;
    CAPTURE(tested);
    compare_kernels({.backend = "cpu", .threads = 2}, first_seed, 14 / kThinning);
    first_seed += 14 / kThinning;
  }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(supported);
}

TEST_CASE("Searches give the same result on the CPU with any thread count", "[cpu]") {
  compare_searches({.backend = "cpu", .threads = 1}, 40, 1000 / kThinning);
  compare_searches({.backend = "cpu", .threads = 2}, 60, 2500 / kThinning);
}

TEST_CASE("The CUDA kernels equal the reference on random projects", "[cuda]") {
  if (has_gpu()) compare_kernels({.backend = "cuda"}, 0, 12);
}

TEST_CASE("Searches give the same result on CUDA", "[cuda]") {
  if (has_gpu()) compare_searches({.backend = "cuda"}, 14, 250);
}

}  // namespace
}  // namespace gantry::testing
