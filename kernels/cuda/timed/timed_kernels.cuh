#pragma once

#include "kernels/common/simulate/timed_simulation.hpp"
#include "kernels/common/survey/tally.hpp"
#include "kernels/cuda/simulate/simulate_kernels.cuh"
#include "kernels/cuda/timed/thread_sweep.cuh"

namespace gantry::kernels::gpu {

/// What each policy of a timed trial has beside its slot, one after another. Each pointer may be null.
struct PolicyMemory {
  std::uint32_t* terms = nullptr;  ///< Its copy, if the trial has variants.
  int term_words = 0;
  int* links = nullptr;
  std::ptrdiff_t link_cells = 0;
  PositionSets layout;
  PositionSets::Word* sets = nullptr;
  int* position_of = nullptr;
};

/// Some samples of a timed trial. A sample is one policy in one scenario.
struct TimedLaunch {
  PolicyRange range;
  PolicyMemory memory;
  TileLayout layout;
  int* tiles;          ///< Null unless the layout keeps times.
  int first_in_tiles;  ///< The sample whose times come first.
  int first, end;

  [[nodiscard]] __device__ ScenarioTimes times(int sample) const {
    return tiles == nullptr ? ScenarioTimes{} : times_of(tiles, layout.rows, sample - first_in_tiles);
  }

  [[nodiscard]] __device__ Terms terms(const WeatherView& weather, int policy) const {
    return memory.terms == nullptr ? weather.terms
                                   : weather.terms.copied_to(memory.terms + std::ptrdiff_t{policy} * memory.term_words);
  }

  [[nodiscard]] __device__ TimedScenario scenario(const ProjectView& project, const WeatherView& weather,
                                                  const Terms& own, const Trial& trial, int sample) const {
    const Policy policy = range.policies[sample / trial.scenarios];
    TimedScenario made(project, weather, own, trial, policy.first_scenario + sample % trial.scenarios, policy.start_day,
                       range.pool[policy.slot].choice);
    made.step_by_blocks();
    return made;
  }

  __device__ void record(int policy, int sample, TimedSample result) const {
    add_to(range.makespan_sums[policy], result.makespan);
    if (result.lateness > 0) add_to(range.lateness_sums[policy], result.lateness);
    if (range.samples.makespans != nullptr) range.samples.makespans[sample] = result.makespan;
    if (tiles != nullptr) times(sample)[layout.makespan] = result.makespan;
  }
};

/// A warp for each policy: clears its sums, patches its terms, and fills its sets.
__global__ void __launch_bounds__(kBlock)
    prepare_policies_kernel(const ProjectView project, Terms terms, const Variants variants, const PolicyRange range,
                            const PolicyMemory memory) {
  const int number = grid_warp();
  if (number >= range.count) return;
  const Policy policy = range.policies[number];
  if (lane() == 0) range.clear_sums(number);
  if (memory.terms != nullptr) {
    std::uint32_t* const own = memory.terms + std::ptrdiff_t{number} * memory.term_words;
    std::uint32_t* next = own;
    terms.for_each_table([&](const auto& table) {
      for (int word = lane(); word < Terms::words_in(table); word += kWarp) {
        memcpy(next + word, reinterpret_cast<const std::uint32_t*>(table.data) + word, sizeof(std::uint32_t));
      }
      next += Terms::words_in(table);
    });
    __syncwarp();
    const Table<Patch> patches = policy.variant < 0 ? Table<Patch>{} : variants.of(policy.variant);
    for (int index = lane(); index < patches.size; index += kWarp) own[patches[index].word] = patches[index].value;
  }
  for (int word = lane(); memory.sets != nullptr && word < memory.layout.words; word += kWarp) {
    memory.layout.fill(project, range.pool[policy.slot], word, memory.sets + number * memory.layout.size(),
                       memory.position_of + std::ptrdiff_t{number} * project.activities);
  }
}

/// A thread for each `flow` policy.
__global__ void __launch_bounds__(kBlock)
    link_policies_kernel(const ProjectView project, const FlowLayout layout, const PolicyRange range,
                         const PolicyMemory memory, std::int64_t* const scratch) {
  const int number = grid_thread();
  if (number >= range.count) return;
  FlowLinker(project, layout, range.pool[range.policies[number].slot], scratch + number * layout.scratch_cells(project),
             FlowLinks(project, memory.links + number * memory.link_cells))
      .run();
}

inline constexpr std::size_t kSweepSharedBytes = std::size_t{kHotSlots} * kBlock * sizeof(int);

/// A thread for each sample. Threads loop over the work, so memory grows with the size of the device and not with the
/// number of scenarios.
template <bool kByRules>
__global__ void __launch_bounds__(kBlock, kByRules ? 4 : 8)
    sweep_kernel(const ProjectView project, const WeatherView weather, const Trial trial, const TimedLaunch work,
                 const SweepProgram program, int* const slots) {
  for (int sample = work.first + grid_thread(); sample < work.end; sample += grid_threads()) {
    const int policy = sample / trial.scenarios;
    const Terms terms = work.terms(weather, policy);
    const TimedScenario scenario = work.scenario(project, weather, terms, trial, sample);
    ThreadSweep<kByRules> sweep(program, scenario, work.layout,
                                {{reinterpret_cast<int*>(shared_memory()) + threadIdx.x},
                                 {slots + std::ptrdiff_t{grid_warp()} * program.slots * kWarp + lane()},
                                 work.times(sample)});
    work.record(policy, sample, sweep.run(trial.flow ? work.memory.links + policy * work.memory.link_cells : nullptr));
  }
}

/// The same for `order` and `priority` with resources. Each warp has `cells` rows of memory.
__global__ void __launch_bounds__(kBlock, 4)
    events_kernel(const ProjectView project, const WeatherView weather, const Trial trial, const TimedLaunch work,
                  std::int64_t* const memory, const std::ptrdiff_t cells) {
  const PolicyMemory& own = work.memory;
  for (int sample = work.first + grid_thread(); sample < work.end; sample += grid_threads()) {
    const int policy = sample / trial.scenarios;
    const Terms terms = work.terms(weather, policy);
    const TimedScenario scenario = work.scenario(project, weather, terms, trial, sample);
    const PreparedList list{work.range.pool[work.range.policies[policy].slot].list,
                            own.position_of + std::ptrdiff_t{policy} * project.activities,
                            own.sets + policy * own.layout.size()};
    TimedSimulation<kWarp> simulation(scenario, own.layout, list, trial.priority, memory + grid_warp() * cells * kWarp,
                                      lane());
    work.record(policy, sample, simulation.run());
    if (work.tiles != nullptr) simulation.copy_times(work.layout, work.times(sample));
  }
}

/// A thread for each sample whose times are in the tiles. `costs` may be null.
__global__ void __launch_bounds__(kBlock)
    review_kernel(const ProjectView project, const WeatherView weather, const Trial trial, const TimedLaunch work,
                  const SurveyView survey, std::int64_t* const costs) {
  const int sample = work.first + grid_thread();
  if (sample >= work.end) return;
  const int policy = sample / trial.scenarios;
  const Terms terms = work.terms(weather, policy);
  const Money money =
      review(work.scenario(project, weather, terms, trial, sample), work.layout, survey, work.times(sample), trial.npv);
  finish_branches<1>(work.layout, survey, work.times(sample));
  if (costs != nullptr) costs[sample] = money.cost;
  if (!trial.npv || !project.timed()) return;
  add_to(work.range.npv_sums[policy], money.npv);
  if (work.range.samples.npvs != nullptr) work.range.samples.npvs[sample] = money.npv;
}

/// A thread for each row of a survey, and for each word of its bits. `counted` is the scenarios so far, with this
/// block.
__global__ void __launch_bounds__(kBlock)
    tally_kernel(const Tally tally, const TileLayout layout, const SurveyView survey, int* const tiles,
                 const int bit_words, const int scenarios, const int counted) {
  const int row = grid_thread();
  if (row < tally.rows) {
    tally.count_row(row, layout, survey, tiles, scenarios, counted == scenarios);
    tally.read_percentiles(row, counted);
  } else if (row < tally.rows + bit_words) {
    tally.count_bits(row - tally.rows, layout, tiles, scenarios, counted == scenarios);
  }
}

/// A thread for each scenario whose events go back to the host.
__global__ void __launch_bounds__(kBlock)
    copy_times_kernel(const TileLayout layout, int* const tiles, const int scenarios, int* const events) {
  const int scenario = grid_thread();
  if (scenario >= scenarios) return;
  const ScenarioTimes times = times_of(tiles, layout.rows, scenario);
  for (int event = 0; event < layout.branches; ++event)
    events[std::ptrdiff_t{scenario} * layout.branches + event] = times[event];
}

}  // namespace gantry::kernels::gpu
