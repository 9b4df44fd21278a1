#include <algorithm>
#include <utility>

#include "kernels/cpu/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simulate/simulate.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/simulate/order_policy-inl.hpp"
#include "kernels/cpu/simulate/priority_policy-inl.hpp"
#include "kernels/cpu/simulate/wide_policy-inl.hpp"
// Wider vectors shuffle whole words well enough.
#if HWY_TARGET == HWY_AVX2
#include "kernels/cpu/simulate/byte_policy-avx2.hpp"
#endif

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A second narrow vector fills the waits of the first.
constexpr int kTaskVectors = kLanes < 16 ? 2 : 1;
constexpr int kTaskLanes = kTaskVectors * kLanes;
/// A kernel may run two tasks at once, each in one half of the runs.
using RunMemories = std::array<RunMemory, 2 * kTaskVectors>;

/// The runs share their scalars. Their running activities lie together, so that one policy can take the room of all.
RunMemories lay_out_runs(const ProjectView& project, int tasks, bool needs_times, std::vector<int>& memory) {
  const std::size_t count = std::size_t{kTaskVectors} * tasks;
  const std::size_t rows = project.activities + 2;
  const std::size_t bits = std::size_t{4} * ceil_div(project.activities, kDrawsPerCounter);
  const std::size_t own = bits + 2 * rows;
  const std::size_t vectors = count * (own + RunMemory::running_rows(project));
  int* const base = LaneArray::within(memory, vectors, RunMemory::scalar_cells(project)).data;
  const auto at = [&](std::size_t vector) { return base + vector * kLanes; };
  RunMemories runs{};
  for (std::size_t index = 0, first = 0; index < count; ++index, first += own) {
    runs[index] = {{at(first)},
                   {at(first + bits)},
                   {at(first + bits + rows)},
                   {at(count * own + index * RunMemory::running_rows(project))},
                   at(vectors),
                   needs_times};
    runs[index].finish.set(project.activities, hn::Zero(kInts));
  }
  return runs;
}

/// Two where `run_in_bytes` suits, and otherwise one.
int tasks_at_once([[maybe_unused]] const ProjectView& project, [[maybe_unused]] const Trial& trial) {
#if HWY_TARGET == HWY_AVX2
  if (trial.priority && trial.scenarios > kLanes && ByteTables::suit(project)) return 2;
#endif
  return 1;
}

/// Runs tasks one after another, and keeps the random draws from one to the next where it can.
class TaskRunner {
 public:
  TaskRunner(const SimulationBatch& batch, int at_once, Scratch& scratch)
      : batch_(batch),
        runs_(lay_out_runs(batch.project, at_once, batch.samples.npvs != nullptr || batch.samples.times != nullptr,
                           scratch.simulation)) {}

  /// Neighbours share their scenarios, because the draws are what takes longest to prepare.
  void run_order(std::int64_t first, std::int64_t end) {
    const auto run =
        vectors() > 1 ? order_policy_for<kTaskVectors>(batch_.project) : order_policy_for<1>(batch_.project);
    const std::int64_t policies = std::ssize(batch_.policies);
    for (std::int64_t task = first; task < end; ++task) {
      const Policy& policy = batch_.policies[task % policies];
      const int offset = static_cast<int>(task / policies) * kTaskLanes;
      draw(policy.first_scenario + offset);
      run(batch_.project, batch_.weather, batch_.pool[policy.slot], policy.start_day, runs_.data(), makespans_.data());
      record(task % policies, offset);
    }
  }

  /// Neighbours share their policy, because here its tables take longest. Returns the first task that it could not do.
  template <class ReadySet>
  std::int64_t run_priority(std::int64_t first, std::int64_t end) {
    std::optional<PriorityTables<ReadySet>> tables;
    return for_each_task(
        first, end, tables,
        [&](std::int64_t index, int offset) {
          const Policy& policy = batch_.policies[index];
          draw(policy.first_scenario + offset);
          const auto run = lanes_from(offset) > kLanes ? run_priority_policy<ReadySet, kTaskVectors>
                                                       : run_priority_policy<ReadySet, 1>;
          if (!run(*tables, batch_.weather, policy.start_day, runs_.data(), makespans_.data())) return false;
          record(index, offset);
          return true;
        },
        runs_[0]);
  }

#if HWY_TARGET == HWY_AVX2
  /// The same for two tasks at a time. A last one without a partner is paired with itself.
  std::int64_t run_in_bytes(std::int64_t first, std::int64_t end) {
    const int groups = ceil_div(batch_.trial.scenarios, kTaskLanes);
    std::optional<ByteTables> tables;
    std::array<std::int64_t, 2> tabled{-1, -1};
    for (std::int64_t task = first; task < end; task += 2) {
      const std::array tasks{task, std::min(task + 1, end - 1)};
      const std::array indices{tasks[0] / groups, tasks[1] / groups};
      const std::array policies{batch_.policies[indices[0]], batch_.policies[indices[1]]};
      const auto offset_in = [&](int half) { return static_cast<int>(tasks[half] % groups) * kTaskLanes; };
      if (std::exchange(tabled, indices) != indices) {
        tables.emplace(batch_.project, batch_.weather,
                       std::array{batch_.pool[policies[0].slot], batch_.pool[policies[1].slot]}, runs_[0].scalars);
      }
      for (int half = 0; half < 2; ++half) draw(policies[half].first_scenario + offset_in(half), half);
      if (!run_byte_policy(*tables, batch_.weather, {policies[0].start_day, policies[1].start_day}, runs_.data(),
                           makespans_.data())) {
        return task;
      }
      for (int half = 0; half < 2; ++half) record(indices[half], offset_in(half), half);
    }
    return end;
  }
#endif

  void run_wide(std::int64_t first, std::int64_t end) {
    const Strided<int> starts{runs_[0].start.data, 1};
    const Strided<int> finishes{runs_[0].finish.data, 1};
    std::optional<WidePolicy> wide;
    for_each_task(first, end, wide, [&](std::int64_t index, int offset) {
      const Policy& policy = batch_.policies[index];
      draw(policy.first_scenario + offset);
      for (int lane = 0; lane < lanes_from(offset); ++lane) {
        const Scenario scenario(batch_.trial, policy.first_scenario + offset + lane, policy.start_day);
        const int makespan = wide->run(scenario, runs_[lane / kLanes].bits.lane(lane % kLanes), starts, finishes);
        batch_.samples.record(batch_.project, batch_.weather, batch_.pool[policy.slot].choice,
                              index * batch_.trial.scenarios + offset + lane, starts, finishes, makespan);
      }
      return true;
    });
  }

 private:
  /// Makes `tables` for each policy, and runs its tasks until one fails. Returns that one, or else the end.
  template <class Tables, class Run, class... Extras>
  std::int64_t for_each_task(std::int64_t first, std::int64_t end, std::optional<Tables>& tables, const Run& run,
                             const Extras&... extras) {
    const int groups = ceil_div(batch_.trial.scenarios, kTaskLanes);
    for (std::int64_t task = first; task < end; ++task) {
      if (task == first || task % groups == 0)
        tables.emplace(batch_.project, batch_.weather, batch_.pool[batch_.policies[task / groups].slot], extras...);
      if (!run(task / groups, static_cast<int>(task % groups) * kTaskLanes)) return task;
    }
    return end;
  }
  /// The papers' searches race on one scenario at a time, which leaves a second vector empty.
  [[nodiscard]] int vectors() const { return batch_.trial.scenarios > kLanes ? kTaskVectors : 1; }

  [[nodiscard]] int lanes_from(int offset) const { return std::min(kTaskLanes, batch_.trial.scenarios - offset); }

  void draw(std::uint32_t scenario, int half = 0) {
    if (std::exchange(drawn_[half], scenario) == scenario) return;
    const int counters =
        batch_.weather.model == DurationModel::replay ? 1 : ceil_div(batch_.project.activities, kDrawsPerCounter);
    for (int vector = 0; vector < vectors(); ++vector)
      draw_bits(batch_.trial, scenario + vector * kLanes, counters, runs_[half * kTaskVectors + vector].bits);
  }

  void record(std::int64_t policy, int offset, int half = 0) const {
    const int* const makespans = &makespans_[half * kTaskLanes];
    const std::int64_t sample = policy * batch_.trial.scenarios + offset;
    if (!runs_[0].needs_times) {
      std::copy_n(makespans, lanes_from(offset), batch_.samples.makespans + sample);
      return;
    }
    const Slot slot = batch_.pool[batch_.policies[policy].slot];
    for (int lane = 0; lane < lanes_from(offset); ++lane) {
      const RunMemory& state = runs_[half * kTaskVectors + lane / kLanes];
      batch_.samples.record(batch_.project, batch_.weather, slot.choice, sample + lane, state.start.lane(lane % kLanes),
                            state.finish.lane(lane % kLanes), makespans[lane]);
    }
  }

  const SimulationBatch& batch_;
  RunMemories runs_;
  std::array<std::int64_t, 2> drawn_{-1, -1};
  std::array<int, 2 * kTaskLanes> makespans_{};
};

/// The lanes of scenarios sieve every block for every resource in each step, which at some size stops paying: later
/// when they are 16 and mostly full. The times of a longer list than `kMostBlocks` seldom fit their queue.
bool suits_wide_policy(const ProjectView& project, const Trial& trial) {
  constexpr int kMostBlocks = 16;
  const int most_sieves = kLanes >= 16 && trial.scenarios > kLanes / 2 ? 320 : 48;
  const int blocks = blocks_of(project);
  return blocks > kMostBlocks || (blocks > 2 && blocks * std::max(4, project.renewables) > most_sieves);
}

void simulate_range(const SimulationBatch& batch, int at_once, std::int64_t first, std::int64_t end, Scratch& scratch) {
  TaskRunner runner(batch, at_once, scratch);
  if (!batch.trial.priority) return runner.run_order(first, end);
#if HWY_TARGET == HWY_AVX2
  if (at_once == 2) first = runner.run_in_bytes(first, end);
#endif
  if (at_once == 1 && !suits_wide_policy(batch.project, batch.trial)) {
    const int blocks = blocks_of(batch.project);
    if (blocks == 1) first = runner.run_priority<DenseReadySet<1>>(first, end);
    if (blocks == 2) first = runner.run_priority<DenseReadySet<2>>(first, end);
    if (blocks > 2) first = runner.run_priority<SparseReadySet>(first, end);
  }
  // It also takes over from a scenario that lasted too long for the lanes.
  runner.run_wide(first, end);
}

int lane_count() { return kTaskLanes; }

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gantry::kernels::cpu {

HWY_EXPORT(simulate_range);
HWY_EXPORT(lane_count);
HWY_EXPORT(tasks_at_once);

int simulation_lanes() { return HWY_DYNAMIC_DISPATCH(lane_count)(); }

int simulation_tasks_at_once(const ProjectView& project, const Trial& trial) {
  return HWY_DYNAMIC_DISPATCH(tasks_at_once)(project, trial);
}

void simulate_tasks(const SimulationBatch& batch, int at_once, std::int64_t first, std::int64_t end, Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(simulate_range)(batch, at_once, first, end, scratch);
}

}  // namespace gantry::kernels::cpu
#endif
