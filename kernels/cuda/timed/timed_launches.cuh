#pragma once

#include "kernels/cuda/device_project.cuh"
#include "kernels/cuda/timed/timed_kernels.cuh"
#include "kernels/host_evaluator.hpp"
#include "kernels/survey_plan.hpp"

namespace gantry::kernels::gpu {

/// Where a survey's block keeps its times, and what it looks for in them. All is empty for any other trial.
struct SurveyBlock {
  TileLayout layout;
  SurveyView view;
  int* tiles = nullptr;
  std::int64_t* costs = nullptr;
};

/// Shapes and queues the kernels of one trial. All pointers are the device's.
class TrialLauncher {
 public:
  TrialLauncher(DeviceContext& context, DeviceProject& device, const Trial& trial, const Variants& variants,
                const SurveyBlock& survey = {})
      : context_(context),
        device_(device),
        project_(device.project),
        weather_(weather_for(trial, device.weather)),
        trial_(trial),
        variants_(variants),
        survey_(survey),
        layout_(survey.tiles != nullptr ? survey.layout : layout_for(project_, trial)) {}

  void queue(PolicyRange range) {
    if (project_.timed()) return queue_timed(range);
    range.tables = {project_.activities, trial_.priority ? device_.priority : PriorityLayout()};
    range.samples.times = survey_.tiles;
    range.samples.time_rows = layout_.rows;
    queue_plain_trial(context_, project_, weather_, trial_, range);
    if (survey_.tiles != nullptr) queue_review({range, {}, layout_, survey_.tiles, 0, 0, trial_.scenarios});
  }

 private:
  /// Gives `memory_` room for as many policies as fit, and returns that number.
  int allocate_policies(int most) {
    const bool has_sets = !is_sweep(project_, trial_);
    const std::size_t sets = has_sets ? device_.position_sets.size() : 0;
    const std::size_t scratch = trial_.flow ? device_.flow.scratch_cells(project_) : 0;
    const std::size_t positions = has_sets ? project_.activities : 0;
    memory_.term_words = variants_.first_patch.empty() ? 0 : weather_.terms.words();
    memory_.link_cells = trial_.flow ? device_.flow.link_cells(project_) : 0;
    memory_.layout = device_.position_sets;
    const std::size_t bytes =
        (sets + scratch) * sizeof(std::int64_t) + (positions + memory_.term_words + memory_.link_cells) * sizeof(int);
    const std::size_t count = std::min<std::size_t>(most, context_.room_for(bytes));
    std::byte* next = context_.policies.at_least(count * bytes);
    const auto take = [&]<class T>(T*& cells, std::size_t each) {
      cells = each == 0 ? nullptr : reinterpret_cast<T*>(next);
      next += count * each * sizeof(T);
    };
    take(memory_.sets, sets);
    take(link_scratch_, scratch);
    take(memory_.position_of, positions);
    take(memory_.terms, memory_.term_words);
    take(memory_.links, memory_.link_cells);
    return static_cast<int>(count);
  }

  void queue_timed(const PolicyRange& range) {
    const int policy_step = allocate_policies(most_policies(trial_, range));
    const int most_blocks = ceil_div(policy_step * trial_.scenarios, kBlock);
    if (!is_sweep(project_, trial_)) {
      const std::ptrdiff_t cells = TimedSimulation<kWarp>::rows(project_, device_.position_sets).cells();
      const int blocks =
          std::min(most_blocks, context_.resident_blocks(events_kernel, 0, cells * kBlock * sizeof(std::int64_t)));
      auto* const memory = context_.scenarios.at_least<std::int64_t>(cells * kBlock * blocks);
      return in_parts(
          range, policy_step, context_.passes_in_a_launch(project_, blocks * kBlock), [&](const TimedLaunch& work) {
            launch(events_kernel, {blocks, 0, context_.stream()}, project_, weather_, trial_, work, memory, cells);
          });
    }
    const SweepProgram& program = device_.program(context_, SweepKind::of(weather_, trial_, layout_, false));
    const auto kernel = program.follows_rules ? sweep_kernel<true> : sweep_kernel<false>;
    const std::size_t cells = static_cast<std::size_t>(program.slots) * kBlock;
    const int blocks = std::min(most_blocks, context_.resident_blocks(kernel, kSweepSharedBytes, cells * sizeof(int)));
    int* const slots = context_.scenarios.at_least<int>(cells * blocks);
    in_parts(range, policy_step, context_.passes_in_a_launch(project_.activities, blocks * kBlock),
             [&](const TimedLaunch& work) {
               launch(kernel, {blocks, kSweepSharedBytes, context_.stream()}, project_, weather_, trial_, work, program,
                      slots);
             });
  }

  /// Prepares as many policies as have memory, and calls `simulate` with as many of their samples as suit one launch.
  template <class Simulate>
  void in_parts(const PolicyRange& range, int policy_step, int sample_step, const Simulate& simulate) {
    int* tiles = survey_.tiles;
    if (tiles == nullptr && layout_.rows > 0) {
      const int wanted = ceil_div(std::min(sample_step, policy_step * trial_.scenarios), kTile);
      const std::size_t count = std::min<std::size_t>(wanted, context_.room_for(layout_.cells() * sizeof(int)));
      tiles = context_.tiles.at_least<int>(count * layout_.cells());
      sample_step = static_cast<int>(count) * kTile;
    }
    for (int policy = 0; policy < range.count; policy += policy_step) {
      const PolicyRange part = part_of(range, policy, policy_step, trial_.scenarios);
      launch(prepare_policies_kernel, {ceil_div(part.count, kBlockWarps), 0, context_.stream()}, project_,
             weather_.terms, variants_, part, memory_);
      if (trial_.flow)
        launch(link_policies_kernel, {ceil_div(part.count, kBlock), 0, context_.stream()}, project_, device_.flow, part,
               memory_, link_scratch_);
      for (int first = 0, samples = part.count * trial_.scenarios; first < samples; first += sample_step) {
        const TimedLaunch work{part,
                               memory_,
                               layout_,
                               tiles,
                               survey_.tiles != nullptr ? 0 : first,
                               first,
                               std::min(samples, first + sample_step)};
        simulate(work);
        if (tiles != nullptr) queue_review(work);
      }
    }
  }

  void queue_review(const TimedLaunch& work) const {
    launch(review_kernel, {ceil_div(work.end - work.first, kBlock), 0, context_.stream()}, project_, weather_, trial_,
           work, survey_.view, survey_.costs);
  }

  DeviceContext& context_;
  DeviceProject& device_;
  const ProjectView& project_;
  WeatherView weather_;
  Trial trial_;
  Variants variants_;
  SurveyBlock survey_;
  TileLayout layout_;
  PolicyMemory memory_;
  std::int64_t* link_scratch_ = nullptr;
};

}  // namespace gantry::kernels::gpu
