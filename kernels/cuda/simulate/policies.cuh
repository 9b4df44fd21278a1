#pragma once

#include "kernels/cuda/simulate/plain_run.cuh"

namespace gantry::kernels::gpu {

/// Starts never fall, so only an activity's first successor in the list can have to wait for it. That position is its
/// tag among the running activities, and no finish time need be kept beyond them.
template <bool kOneWord>
struct OrderPolicy {
  static int cells(const ProjectView& project, const PriorityLayout& /*layout*/) { return project.words - 1; }

  /// Returns the makespan.
  __device__ static int run(PlainRun& state) {
    Usage<kOneWord> usage(state.project, state.cells);
    RunningStack& running = state.running;
    int now = 0;
    int makespan = 0;
    for (int position = 0; position < state.project.activities; ++position) {
      const Step step = state.tables.steps[position];
      while (running.top().finish <= now || running.top().tag <= position || !usage.fits(step)) {
        now = larger(now, running.top().finish);
        usage.release(running.top());
        running.pop();
      }
      const int finish = state.start(step, now);
      makespan = larger(makespan, finish);
      usage.take(step);
      running.push<true>({finish, state.tables.needed_at[position], step.mode, step.demand});
    }
    return makespan;
  }
};

/// In each step a lane may finish one activity and start another, so that the lanes of a warp stay together.
template <bool kOneWord>
class PriorityPolicy {
 public:
  static int cells(const ProjectView& project, const PriorityLayout& layout) {
    return set_words(project) + layout.count_words + project.words - 1;
  }

  __device__ static int run(PlainRun& state) { return PriorityPolicy(state).run_steps(); }

 private:
  static constexpr int kNone = -1;

  GANTRY_SHARED static int set_words(const ProjectView& project) {
    return ceil_div(project.activities, PositionSet::kPositions) * PositionSet::kWords;
  }

  __device__ explicit PriorityPolicy(PlainRun& state)
      : state_(state),
        ready_(state.cells),
        counts_(ready_.from(set_words(state.project))),
        usage_(state.project, counts_.from(state.tables.layout.count_words)) {
    for (int word = 0; word < set_words(state.project) + state.tables.layout.count_words; ++word) state.cells[word] = 0;
    for (int activity = 0; activity < state.project.activities; ++activity) {
      if (state.project.before.of(activity).empty()) flip(ready_, state.tables.position_of[activity]);
    }
  }

  __device__ int run_steps() {
    RunningStack& running = state_.running;
    int now = 0;
    int next = first_that_fits();
    // The vote keeps the compiler from giving starts a loop of their own, in which most lanes would idle.
    while (__ballot_sync(kWholeWarp, next != kNone || !running.empty()) != 0) {
      const bool finishes = next == kNone && !running.empty();
      if (finishes) {
        now = running.top().finish;
        finish_first();
      }
      // Whatever finishes now, a milestone too, must free its resources and successors before anything starts.
      if (finishes && running.top().finish > now) next = first_that_fits();
      if (next == kNone) continue;
      const Step step = state_.tables.steps[next];
      flip(ready_, next);
      usage_.take(step);
      running.push<false>({state_.start(step, now), step.activity, step.mode, step.demand});
      next = running.top().finish > now ? first_that_fits() : kNone;
    }
    return now;
  }

  __device__ static void flip(Column<std::uint32_t> set, int index) { set[index >> 5] ^= 1U << (index & 31); }

  __device__ void finish_first() {
    const int activity = state_.running.top().tag;
    usage_.release(state_.running.top());
    state_.running.pop();
    const Table<int> offset = state_.project.after.offset;
    for (int link = offset[activity], end = offset[activity + 1]; link < end; ++link) {
      const Countdown countdown = state_.tables.layout.countdowns[link];
      std::uint32_t& counts = counts_[countdown.word];
      if ((counts & countdown.mask) == countdown.last) {
        flip(ready_, state_.tables.position_of[countdown.successor]);
      } else {
        counts += countdown.mask & (0 - countdown.mask);
      }
    }
  }

  /// The ready positions of a block that pass the sieve.
  [[nodiscard]] __device__ PositionSet candidates(int block) const {
    PositionSet set;
    for (int word = 0; word < PositionSet::kWords; ++word) set.words[word] = ready_[block * PositionSet::kWords + word];
    if ((set.words[0] | set.words[1] | set.words[2] | set.words[3]) == 0) return set;
    const PositionSet* sets = state_.tables.sieve + block * state_.tables.layout.fields.size * SieveField::kLevels;
    for (const SieveField field : state_.tables.layout.fields) {
      // The bias makes a field's complement the amount that is free.
      const PositionSet fitting = sets[field.level(~usage_.word(field.word))];
      for (int word = 0; word < PositionSet::kWords; ++word) set.words[word] &= fitting.words[word];
      sets += SieveField::kLevels;
    }
    return set;
  }

  [[nodiscard]] __device__ int first_that_fits() const {
    int found = kNone;
    for (int block = 0; block < state_.tables.blocks() && found == kNone; ++block) {
      const PositionSet set = candidates(block);
      std::uint64_t low = std::uint64_t{set.words[1]} << 32 | set.words[0];
      std::uint64_t high = std::uint64_t{set.words[3]} << 32 | set.words[2];
      while (found == kNone && (low | high) != 0) {
        const bool is_low = low != 0;
        const int position = block * PositionSet::kPositions + (is_low ? 0 : 64) + lowest_bit(is_low ? low : high);
        if (usage_.fits(state_.tables.steps[position])) found = position;
        high &= is_low ? high : high - 1;
        low &= low - 1;
      }
    }
    return found;
  }

  PlainRun& state_;
  Column<std::uint32_t> ready_;  ///< A bit for each position.
  Column<std::uint32_t> counts_;
  Usage<kOneWord> usage_;
};

}  // namespace gantry::kernels::gpu
