#if defined(GANTRY_ORDER_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_ORDER_POLICY_INL
#undef GANTRY_ORDER_POLICY_INL
#else
#define GANTRY_ORDER_POLICY_INL
#endif

#include <algorithm>

#include "kernels/cpu/simulate/scenarios-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The running activities of each scenario, latest finish first, each with the summed demand of those up to it. An
/// activity must wait for every entry whose sum leaves it no room, so its start takes one pass and no event loop.
/// Entries that have finished stay harmlessly at the end until they have finished in every lane.
template <bool kOneWord, int kVectors>
class RunningSet {
 public:
  using Vectors = std::array<Ints, kVectors>;

  RunningSet(const ProjectView& project, LaneArray memory) : project_(project), cells_(memory) {
    newest_finish_.fill(splat(-1));
  }

  /// When `mode` can start, at `ready` or later. The same pass sorts in the activity that started last.
  HWY_INLINE Vectors earliest(int mode, Vectors ready) {
    GANTRY_FOR_EACH_VECTOR(index, kVectors) cells_.set(finish(size_) + index, splat(-1));
    ++size_;
    for (int word = 0; word < words(); ++word) {
      const Ints demand = splat(project_.packed.row(newest_mode_, words())[word]);
      const Ints probe = splat(project_.packed.row(mode, words())[word] + project_.bias[word]);
      const Ints guard = splat(project_.guard[word]);
      Vectors sum_above = zeros<kVectors>();
      Vectors pushed_down = newest_finish_;
      for (int entry = 0; entry < size_; ++entry) {
        GANTRY_FOR_EACH_VECTOR(index, kVectors) {
          const Ints old_finish = cells_[finish(entry) + index];
          const Ints old_sum = cells_[sum(entry, word) + index];
          const Ints new_finish = hn::Max(old_finish, pushed_down[index]);
          const Ints new_sum =
              hn::IfThenElse(old_finish < newest_finish_[index], wrapping_add(sum_above[index], demand), old_sum);
          cells_.set(sum(entry, word) + index, new_sum);
          if (word + 1 == words()) cells_.set(finish(entry) + index, new_finish);
          ready[index] = hn::IfThenElse(any_set(wrapping_add(new_sum, probe), guard), hn::Max(ready[index], new_finish),
                                        ready[index]);
          sum_above[index] = old_sum;
          pushed_down[index] = hn::Min(old_finish, newest_finish_[index]);
        }
      }
    }
    // Two at most, with no branch to mispredict. The set gains only one in a step.
    const int finished = has_finished(size_ - 1, ready) + has_finished(std::max(size_ - 2, 0), ready);
    size_ = std::max(size_ - finished, 0);
    return ready;
  }

  /// Follows each call of `earliest`.
  HWY_INLINE void add(int mode, const Vectors& ends) {
    newest_mode_ = mode;
    newest_finish_ = ends;
  }

 private:
  [[nodiscard]] int words() const { return kOneWord ? 1 : project_.words; }
  [[nodiscard]] int finish(int entry) const { return entry * (words() + 1) * kVectors; }
  [[nodiscard]] int sum(int entry, int word) const { return finish(entry) + (1 + word) * kVectors; }

  [[nodiscard]] HWY_INLINE bool has_finished(int entry, const Vectors& now) const {
    Mask runs = cells_[finish(entry)] > now[0];
    for (int index = 1; index < kVectors; ++index) runs = hn::Or(runs, cells_[finish(entry) + index] > now[index]);
    return hn::AllFalse(kInts, runs);
  }

  const ProjectView& project_;
  LaneArray cells_;
  int size_ = 0;
  int newest_mode_ = 0;
  Vectors newest_finish_;
};

/// Lanes share the list, so every step is one activity in all scenarios. Each of `kVectors` vectors has a state, and
/// fills the others' waits.
template <bool kOneWord, int kVectors>
HWY_NOINLINE void run_order_policy(const ProjectView& tables, const WeatherView& weather, Slot slot, int start_day,
                                   const RunMemory* memory, int* makespans) {
  using Vectors = std::array<Ints, kVectors>;
  const ProjectView project = tables;
  std::array<RunMemory, kVectors> runs;
  std::array<Scenarios, kVectors> scenarios;
  GANTRY_FOR_EACH_VECTOR(index, kVectors) {
    runs[index] = memory[index];
    scenarios[index] = {weather, runs[index].bits, start_day};
  }
  RunningSet<kOneWord, kVectors> running(project, runs[0].running);
  Vectors now = zeros<kVectors>();
  Vectors makespan = zeros<kVectors>();
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    const int mode = project.first_mode[activity] + slot.choice[activity];
    const Table<int> links = project.padded_before.of(activity);
    for (const int* link = links.begin(); link != links.end(); link += kLinkGroup) {
      GANTRY_FOR_EACH_VECTOR(index, kVectors) {
        const LaneArray ends = runs[index].finish;
        now[index] =
            hn::Max(now[index], hn::Max(hn::Max(ends[link[0]], ends[link[1]]), hn::Max(ends[link[2]], ends[link[3]])));
      }
    }
    Vectors finish = now;
    if (const int days = project.duration[mode]; days > 0) {
      const bool holds_resources = project.work[mode] > 0;
      if (holds_resources) now = running.earliest(mode, now);
      GANTRY_FOR_EACH_VECTOR(index, kVectors) scenarios[index].advance(now[index]);
      finish = Scenarios::finish(scenarios, activity, mode, days);
      if (holds_resources) running.add(mode, finish);
    }
    GANTRY_FOR_EACH_VECTOR(index, kVectors) {
      runs[index].start.set(activity, now[index]);
      runs[index].finish.set(activity, finish[index]);
      makespan[index] = hn::Max(makespan[index], finish[index]);
    }
  }
  GANTRY_FOR_EACH_VECTOR(index, kVectors) store(makespan[index], makespans + index * kLanes);
}

template <int kVectors>
auto order_policy_for(const ProjectView& project) {
  return project.words == 1 ? run_order_policy<true, kVectors> : run_order_policy<false, kVectors>;
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
