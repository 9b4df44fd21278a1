#include "bench/self_test.hpp"
#include "model/generator.hpp"
#include "tests/cuda_host/emulation.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

struct FreshDevice {
  cuda_host::Device& device = cuda_host::device() = {};
  ~FreshDevice() { device = {}; }
};

TEST_CASE_METHOD(FreshDevice, "A batch too large for the device is split", "[cuda]") {
  const Project project = awkward_project(1);
  REQUIRE(first_difference(project, {.backend = "cuda"}).empty());
  const std::int64_t whole = std::exchange(device.launches, 0);
  device.free_bytes = 20'000;
  CHECK(first_difference(project, {.backend = "cuda"}).empty());
  CHECK(device.launches > 2 * whole);
}

TEST_CASE_METHOD(FreshDevice, "Projects too large for shared memory decode from global memory", "[cuda]") {
  const Project project =
      generate_project({.activities = 260, .resources = 24, .resource_strength = 0.1, .longest = 30});
  const auto run = [&](const char* backend) { return essence(solve(project, {.schedules = 3, .backend = backend})); };
  CHECK(run("cuda") == run("reference"));
}

TEST_CASE_METHOD(FreshDevice, "A device that fails in mid-run leaves the best plan so far", "[cuda]") {
  const Project project = generate_project({.activities = 30, .resource_strength = 0.1});
  device.failure = GENERATE(cudaErrorLaunchFailure, cudaErrorMemoryAllocation);
  device.failing_launch = 20;
  const bool weather = GENERATE(false, true);
  const Result result = solve(
      project,
      {.schedules = 2000, .backend = "cuda", .weather = weather ? Weather::seasonal() : Weather(), .scenarios = 50});
  CHECK(result.failure.find(cudaGetErrorString(device.failure)) != std::string::npos);
  CHECK(result.status == Status::feasible);
  CHECK(result.schedules < 2000);
  CHECK(result.risk.has_value() == weather);
  CHECK(check(project, result.plan).empty());
}

TEST_CASE_METHOD(FreshDevice, "A small job stays on the CPU, and an absent device is refused", "[cuda]") {
  const Project project = generate_project({.activities = 10});
  CHECK(solve(project, {.schedules = 100}).backend == "cpu");
  CHECK(solve(generate_project({.activities = 10, .resources = 0}), {.schedules = 20'000'000}).backend == "cuda");
  CHECK_THROWS_AS(solve(project, {.backend = "cuda", .device = 1}), BackendError);
}

}  // namespace
}  // namespace gantry::testing
