#pragma once

#include <bit>
#include <vector>

#include "kernels/common/store.hpp"
#include "kernels/cuda/device_context.cuh"
#include "kernels/cuda/simulate/simulate_kernels.cuh"

// How the host shapes and queues the kernels that simulate.

namespace gantry::kernels::gpu {

inline std::vector<SieveField> sieve_fields(const ProjectView& project) {
  constexpr int kLevelBits = std::bit_width(unsigned{SieveField::kLevels - 1});
  std::vector<SieveField> fields;
  for (int word = 0; word < project.words; ++word) {
    std::uint32_t demanded = 0;
    for (int mode = 0; mode < project.duration.size; ++mode) demanded |= project.packed.row(mode, project.words)[word];
    int shift = 0;
    for (std::uint32_t guards = project.guard[word]; guards != 0; guards &= guards - 1) {
      const std::uint32_t mask = (1U << (lowest_bit(guards) - shift)) - 1;
      const int dropped = std::max(0, static_cast<int>(std::bit_width(demanded >> shift & mask)) - kLevelBits);
      if (fields.size() < SieveField::kMost) fields.push_back({word, shift + dropped, mask >> dropped});
      shift = lowest_bit(guards) + 1;
    }
  }
  return fields;
}

/// From a view in host memory.
inline PriorityLayout lay_out_priority(const ProjectView& project, Store& store) {
  constexpr int kWordBits = 32;
  std::vector<Countdown> counters;
  int word = 0;
  int shift = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    const auto last = static_cast<std::uint32_t>(std::max(0, project.before.of(activity).size - 1));
    const auto bits = static_cast<int>(std::bit_width(last));
    if (shift + bits >= kWordBits) {
      ++word;
      shift = 0;
    }
    counters.push_back({activity, word, ((1U << bits) - 1) << shift, last << shift});
    shift += bits;
  }
  std::vector<Countdown> countdowns;
  for (const int successor : project.after.activity) countdowns.push_back(counters[successor]);
  return {store.keep(sieve_fields(project)), store.keep(std::move(countdowns)), word + 1};
}

/// Gives shared memory first to the policy's cells, if they leave half of it, and then to the running stack.
inline RunLayout lay_out_runs(const DeviceContext& context, const ProjectView& project, bool keeps_times, int cells) {
  constexpr int kBlocksWanted = 5;
  const std::size_t thread_bytes = context.shared_bytes_for(kBlocksWanted) / kBlock;
  const bool shared_cells = cells * sizeof(int) <= thread_bytes / 2;
  const std::size_t stack_bytes = thread_bytes - (shared_cells ? cells * sizeof(int) : 0);
  return {.shared_running = static_cast<int>(stack_bytes / sizeof(Running)),
          .cells = cells,
          .shared_cells = shared_cells,
          .times = keeps_times ? 2 * project.activities : 0,
          .running = project.activities};
}

/// The range's policies from `first` on, of which at most `count`.
inline PolicyRange part_of(PolicyRange range, int first, int count, int scenarios) {
  const auto skip = [](auto*& values, std::ptrdiff_t offset) {
    values = values == nullptr ? nullptr : values + offset;
  };
  const std::ptrdiff_t samples = std::ptrdiff_t{first} * scenarios;
  range.count = std::min(count, range.count - first);
  skip(range.policies, first);
  skip(range.makespan_sums, first);
  skip(range.npv_sums, first);
  skip(range.samples.makespans, samples);
  skip(range.samples.npvs, samples);
  skip(range.lateness_sums, first);
  return range;
}

/// Gives the tables memory for as many policies as fit, and returns that number.
inline int allocate_tables(DeviceContext& context, int most_policies, PolicyTables& tables) {
  const std::size_t activities = tables.activities;
  const std::size_t bytes = tables.sieve_sets() * sizeof(PositionSet) + activities * (sizeof(Step) + 2 * sizeof(int));
  const std::size_t count = std::min<std::size_t>(most_policies, context.room_for(bytes));
  tables.sieve = reinterpret_cast<PositionSet*>(context.policies.at_least(count * bytes));
  tables.steps = reinterpret_cast<Step*>(tables.sieve + count * tables.sieve_sets());
  tables.position_of = reinterpret_cast<int*>(tables.steps + count * activities);
  tables.needed_at = tables.position_of + count * activities;
  return static_cast<int>(count);
}

/// Kernels count samples in an int.
inline int most_policies(const Trial& trial, const PolicyRange& range) {
  return std::min(range.count, (1 << 30) / trial.scenarios);
}

template <class Runner>
void queue_trial_with(DeviceContext& context, const ProjectView& project, const WeatherView& weather,
                      const Trial& trial, PolicyRange range) {
  const int policy_step = allocate_tables(context, most_policies(trial, range), range.tables);
  RunLayout layout = lay_out_runs(context, project, trial.npv || range.samples.times != nullptr,
                                  Runner::cells(project, range.tables.layout));
  const int resident =
      context.resident_blocks(simulate_kernel<Runner>, layout.shared_bytes(), layout.global_size() * sizeof(Running));
  const Launch shape{std::min(resident, ceil_div(policy_step * trial.scenarios, kBlock)), layout.shared_bytes(),
                     context.stream()};
  layout.global = context.scenarios.at_least<Running>(layout.global_size() * shape.blocks);
  const int sample_step = context.passes_in_a_launch(project, shape.blocks * kBlock);
  for (int policy = 0; policy < range.count; policy += policy_step) {
    const PolicyRange part = part_of(range, policy, policy_step, trial.scenarios);
    launch(policy_tables_kernel, {ceil_div(part.count, kBlockWarps), 0, context.stream()}, project, part);
    for (int first = 0, samples = part.count * trial.scenarios; first < samples; first += sample_step) {
      launch(simulate_kernel<Runner>, shape, project, weather, trial, part, layout, first,
             std::min(samples, first + sample_step));
    }
  }
}

/// All pointers are the device's.
inline void queue_plain_trial(DeviceContext& context, const ProjectView& project, const WeatherView& weather,
                              const Trial& trial, const PolicyRange& range) {
  const auto order = project.words == 1 ? queue_trial_with<OrderPolicy<true>> : queue_trial_with<OrderPolicy<false>>;
  const auto priority =
      project.words == 1 ? queue_trial_with<PriorityPolicy<true>> : queue_trial_with<PriorityPolicy<false>>;
  (trial.priority ? priority : order)(context, project, weather, trial, range);
}

}  // namespace gantry::kernels::gpu
