#pragma once

#include "kernels/common/sweep/flow_links.hpp"
#include "kernels/common/sweep/program.hpp"
#include "kernels/cuda/runtime.cuh"

namespace gantry::kernels::gpu {

/// One thread's scenario in a sweep. All threads of a warp run the same instructions, and their slots lie side by side.
/// Weather is walked day by day under `kByRules`, since maps for each of a device's threads would not fit in its
/// caches.
template <bool kByRules>
class ThreadSweep {
 public:
  struct Memory {
    Interleaved<int, kBlock> hot;  ///< The first `kHotSlots`, in shared memory.
    Interleaved<int, kWarp> slots;
    ScenarioTimes times;
  };

  __device__ ThreadSweep(const SweepProgram& program, const TimedScenario& scenario, const TileLayout& layout,
                         Memory memory)
      : program_(program), scenario_(scenario), project_(scenario.project()), layout_(layout), memory_(memory) {}

  /// `links` is the memory of the policy's `FlowLinks`, or null.
  __device__ TimedSample run(int* links) {
    // One loop serves both kinds of program, so that the long switch is compiled once.
    const int parts = links == nullptr ? 1 : project_.activities + 2;
    for (int part = 0; part < parts; ++part) {
      const auto [first, end] = links == nullptr ? Part{0, program_.instructions.size} : part_of(links, part);
      for (int place = first; place < end; ++place) execute(program_.instructions[place], links);
    }
    return {larger(0, time_ - scenario_.begin()), lateness_};
  }

 private:
  struct Part {
    int first, end;
  };

  /// The opening, then each activity's instructions in the policy's order, and then the closing.
  [[nodiscard]] __device__ Part part_of(int* links, int part) const {
    if (part == 0) return {0, program_.parts[0]};
    if (part > project_.activities) return {program_.parts[project_.activities], program_.instructions.size};
    const int activity = FlowLinks(project_, links).order[part - 1];
    return {program_.parts[activity], program_.parts[activity + 1]};
  }

  [[nodiscard]] __device__ int read(int slot) const {
    return slot < kHotSlots ? memory_.hot[slot] : memory_.slots[slot];
  }

  __device__ void write(int slot, int time) const {
    if (slot < kHotSlots) {
      memory_.hot[slot] = time;
    } else {
      memory_.slots[slot] = time;
    }
  }

  /// The commonest instructions are tested first.
  __device__ void execute(const Instruction instruction, int* links) {
    const Operation operation = instruction.operation;
    const auto index = static_cast<int>(instruction.index);
    const int value = instruction.value;
    if (operation == Operation::load || operation == Operation::raise) {
      const int bound = read(index) + value;
      time_ = operation == Operation::load ? bound : larger(time_, bound);
    } else if (operation == Operation::store) {
      write(index, time_);
    } else if (operation == Operation::work || operation == Operation::meet_finish) {
      work_ = work_of(index);
      time_ = operation == Operation::work ? smaller(time_ + work_, kLastTick) : larger(time_, held_ - work_);
    } else if (operation == Operation::to_work) {
      time_ = worked(scenario_.terms().calendars[index], larger(time_, 0));
    } else if (operation == Operation::to_moment) {
      time_ =
          time_ < value ? 0 : smaller(start_at(scenario_.terms().calendars[index], time_ - value) + value, kLastTick);
    } else {
      execute_rare(operation, index, value, links);
    }
  }

  __device__ void execute_rare(Operation operation, int index, int value, int* links) {
    if (operation == Operation::emit) memory_.times[index] = time_;
    if (operation == Operation::clear) time_ = 0;
    if (operation == Operation::add) time_ += value;
    if (operation == Operation::hold) held_ = time_;
    if (operation == Operation::add_work) time_ = smaller(time_ + work_, kLastTick);
    if (operation == Operation::keep_latest) write(index, larger(time_, read(index)));
    if (operation == Operation::count_lateness) lateness_ += larger(0, time_ - value);
    if (operation == Operation::release)
      time_ = larger(time_, worked(scenario_.terms().calendars[index], larger(value, scenario_.begin())));
    if (operation == Operation::take_links) {
      for (const int giver : FlowLinks(project_, links).givers_of(index))
        time_ = larger(time_, read(program_.first_end_slot + giver));
    }
    if constexpr (kByRules) {
      if (operation == Operation::by_rules) follow_rules(index, {time_, value != 0 ? held_ : 0});
    }
  }

  __device__ void follow_rules(int activity, Bounds bounds) {
    const int taken = scenario_.ready_time(activity, bounds);
    const Run run = scenario_.run(activity, taken, bounds.finish);
    if (layout_.has_taken()) memory_.times[layout_.taken + activity] = taken;
    time_ = run.start;
    work_ = run.end - run.start;
  }

  [[nodiscard]] __device__ int worked(int calendar, int time) const {
    const CalendarCells& layout = program_.calendars[calendar];
    if (time >= layout.time_end) return project_.timing.clock(calendar).worked(smaller(time, kLastTick));
    const int index = time / layout.grain;
    const int cell = program_.cells[layout.by_time + index];
    return (cell >> 1) + (cell & 1) * (time - index * layout.grain);
  }

  [[nodiscard]] __device__ int start_at(int calendar, int work) const {
    const CalendarCells& layout = program_.calendars[calendar];
    if (work >= layout.work_end) return project_.timing.clock(calendar).start_at(work);
    return work + program_.cells[layout.by_work + work / layout.grain];
  }

  /// Activities mostly come in the order of their draws, so one Philox call serves several.
  __device__ int work_of(int activity) {
    const int mode = scenario_.mode_of(activity);
    const ModeTerms own = scenario_.terms().modes[mode];
    const DrawnWork drawn = draw_work(project_, scenario_.weather(), scenario_.terms(), activity, own, [&](int number) {
      if (number / kDrawsPerCounter != counter_) {
        counter_ = number / kDrawsPerCounter;
        bits_ = scenario_.bits(number);
      }
      return draw_from(bits_, number);
    });
    return drawn.ticks(own.planned, drawn.delay, drawn.delay == 0 ? 0 : project_.timing.modes[mode].day);
  }

  const SweepProgram& program_;
  const TimedScenario& scenario_;
  const ProjectView& project_;
  const TileLayout& layout_;
  Memory memory_;
  int time_ = 0, held_ = 0, work_ = 0;
  std::int64_t lateness_ = 0;
  int counter_ = -1;
  philox4x32_ctr_t bits_{};
};

}  // namespace gantry::kernels::gpu
