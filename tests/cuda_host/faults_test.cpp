#include "bench/self_test.hpp"
#include "generate/generator.hpp"
#include "model/tables/tables.hpp"
#include "solve/backend_choice.hpp"
#include "tests/cuda_host/emulation.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

struct FreshMachine {
  cuda_host::Machine& machine = cuda_host::machine() = {};
  ~FreshMachine() {
    machine = {};
    cudaGetLastError();
  }
};

Project tight_project(int modes = 1) {
  return generate_project({.activities = 22, .modes = modes, .resource_factor = 1, .resource_strength = 0.15});
}

/// It takes over no other job's buffers, so it must allocate.
Options on_a_new_device(cuda_host::Machine& machine, Options options) {
  static int devices = 1;
  machine.architectures.resize(++devices, 80);
  options.device = devices - 1;
  return options;
}

TEST_CASE_METHOD(FreshMachine, "A batch too large for the device is split", "[cuda]") {
  const Project project = tight_project();
  REQUIRE(first_difference(project, {.backend = "cuda"}).empty());
  const std::int64_t whole = std::exchange(machine.launches, 0);
  machine.free_bytes = 10'000;
  CHECK(first_difference(project, on_a_new_device(machine, {.backend = "cuda"})).empty());
  CHECK(machine.launches > whole);
}

TEST_CASE_METHOD(FreshMachine, "Projects too large for shared memory work in global memory", "[cuda]") {
  const int resources = GENERATE(2, 24);
  const bool weather = GENERATE(false, true);
  const Project project =
      generate_project({.activities = 330, .resources = resources, .resource_strength = 0.4, .longest = 30});
  const auto run = [&](const char* backend) {
    return essence(solve(
        project,
        {.schedules = 3, .backend = backend, .weather = weather ? Weather::seasonal() : Weather(), .scenarios = 3}));
  };
  CHECK(run("cuda") == run("reference"));
}

TEST_CASE_METHOD(FreshMachine, "A generation takes at most five launches and one wait", "[cuda][counts]") {
  const Project project = tight_project(GENERATE(1, 2));
  const std::string policy = GENERATE("", "order", "priority");
  Options options{.backend = "cuda", .weather = policy.empty() ? Weather() : Weather::seasonal(), .policy = policy};
  options.scenarios = 1;
  options.schedules = policy.empty() ? 7000 : 12'000;
  // The first run leaves buffers that are large enough.
  solve(project, options);
  machine = {};
  const Work work = solve(project, options).work;
  CAPTURE(policy, work.batches, machine.launches, machine.waits);
  // The first batch of each kind is checked against the CPU, which reads its slots. The estimate and the baseline
  // follow the search, and wait too.
  constexpr int kWaitsToStartAndEnd = 40;
  REQUIRE(work.batches > kWaitsToStartAndEnd);
  CHECK(machine.launches <= 5 * work.batches);
  CHECK(machine.waits <= work.batches + kWaitsToStartAndEnd);
  CHECK(machine.allocations == 0);
}

TEST_CASE_METHOD(FreshMachine, "Under cuda, a device that fails in mid-run leaves the best plan so far", "[cuda]") {
  const Project project = tight_project();
  machine.failing_launch = 20;
  const bool weather = GENERATE(false, true);
  const Result result = solve(
      project,
      {.schedules = 4000, .backend = "cuda", .weather = weather ? Weather::seasonal() : Weather(), .scenarios = 50});
  CHECK(result.failure.find("launch failure") != std::string::npos);
  CHECK(result.status == Status::feasible);
  CHECK(result.schedules < 4000);
  CHECK(result.risk.has_value() == weather);
  CHECK(check(project, result.plan).empty());
}

TEST_CASE_METHOD(FreshMachine, "Under auto, any failure of the device gives the CPU's result and a note", "[cuda]") {
  const Project project = tight_project();
  const Options options = on_a_new_device(
      machine,
      {.schedules = 1000, .weather = GENERATE(false, true) ? Weather::seasonal() : Weather(), .scenarios = 50});
  const int fault = GENERATE(1, 3, 7);
  (GENERATE(false, true) ? machine.failing_launch : machine.failing_allocation) = fault;
  Result result = solve_on(DeviceRule::on_device, project, options);
  CHECK(result.failure.empty());
  CHECK(result.backend == "cpu");
  REQUIRE(result.notes.size() == 1);
  CHECK(result.notes[0].find("the CPU did the work instead") != std::string::npos);
  result.notes.clear();
  CHECK(essence(result) == essence(solve(project, options)));
}

TEST_CASE_METHOD(FreshMachine, "A failed allocation does not fail the next job", "[cuda]") {
  void* memory = nullptr;
  REQUIRE(cudaMalloc(&memory, SIZE_MAX) == cudaErrorMemoryAllocation);
  REQUIRE(cudaSetDevice(0) == cudaSuccess);
  REQUIRE(cudaGetLastError() == cudaErrorMemoryAllocation);
  REQUIRE(cudaGetLastError() == cudaSuccess);

  const Options options = on_a_new_device(machine, {.schedules = 50, .backend = "cuda"});
  machine.failing_allocation = machine.allocations + 4;
  CHECK(solve(tight_project(), options).failure.find("out of memory") != std::string::npos);
  CHECK(solve(tight_project(), options).failure.empty());
}

TEST_CASE_METHOD(FreshMachine, "auto times the device only when the work would repay it, and takes the faster",
                 "[cuda]") {
  const Project project = generate_project({.activities = 40});
  const ProjectTables tables = make_tables(project, reduce(project), Purpose::schedules);
  const auto choice = [&](double schedules) {
    return choose_backend({.threads = 1}, {tables.view, {}, {}, machine.instant ? 2e4 : 20, schedules, {}});
  };
  CHECK(choice(100) == Backend::cpu);
  CHECK(machine.launches == 0);
  // An emulated warp is a thousand times slower than a core, and a skipped kernel far faster.
  CHECK(choice(1e9) == Backend::cpu);
  CHECK(machine.launches > 0);
  machine.instant = true;
  CHECK(choice(1e9) == Backend::cuda);
}

TEST_CASE_METHOD(FreshMachine, "A device that is absent or too old is refused, though another would do", "[cuda]") {
  machine.architectures = {86, 61};
  for (const int device : {1, 2}) {
    CHECK_THROWS_AS(solve(tight_project(), {.backend = "cuda", .device = device}), BackendError);
    CHECK(solve(tight_project(), {.schedules = 10, .device = device}).backend == "cpu");
  }
}

}  // namespace
}  // namespace gantry::testing
