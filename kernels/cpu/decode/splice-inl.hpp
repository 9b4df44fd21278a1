#if defined(GANTRY_SPLICE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_SPLICE_INL
#undef GANTRY_SPLICE_INL
#else
#define GANTRY_SPLICE_INL
#endif

#include <array>

#include "kernels/common/decode/splice.hpp"
#include "kernels/cpu/decode/lists-inl.hpp"
#include "kernels/cpu/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// `ScalarFilter`, on vectors.
inline int filter_list(const int* list, int count, const int* finish, int least, int most, int* kept) {
  if constexpr (kLanes < 16) return ScalarFilter()(list, count, finish, least, most, kept);
  int size = 0;
  for (int position = 0; position < count; position += kLanes) {
    const Ints activities = load(list + position);
    const Ints times = finishes_of(activities, finish, count);
    const Mask outside = hn::Or(splat(least) > times, times > splat(most));
    const Mask taken = hn::AndNot(outside, hn::FirstN(kInts, count - position));
    store(hn::Compress(activities, taken), kept + size);
    size += static_cast<int>(hn::CountTrue(kInts, taken));
  }
  return size;
}

/// `Measures`, on vectors where those are faster.
struct VectorMeasures {
  static int work(const ProjectView& project, Slot slot, int first, int end) {
    if (kLanes < 16 || project.multi_mode || project.activities > kShortTable)
      return Measures<ScalarSum>::work(project, slot, first, end);
    Ints sums = hn::Zero(kInts);
    for (; first < end; first += kLanes) {
      sums = sums + hn::IfThenElseZero(hn::FirstN(kInts, end - first),
                                       look_up<kShortTable>(project.work.data, load(slot.list + first)));
    }
    return hn::GetLane(hn::SumOfLanes(kInts, sums));
  }

  static int gaps(const int* one, const int* other, int count) {
    if (count != kGapsSampled) return Measures<ScalarSum>::gaps(one, other, count);
    Ints sums = hn::Zero(kInts);
    for (int index = 0; index < kGapsSampled; index += kLanes)
      sums = sums + hn::Min(hn::Abs(load(one + index) - load(other + index)), splat(kWidestGap));
    return hn::GetLane(hn::SumOfLanes(kInts, sums));
  }
};

/// Each stage takes all jobs in turn, so that their chains of latencies overlap.
HWY_FLATTEN inline void splice_jobs(const DecodeBatch& batch, int first, std::span<Random> randoms,
                                    const Workspace& work) {
  const ProjectView& project = batch.project;
  const Mating& mating = batch.recipe.mating;
  const std::span jobs = batch.jobs.subspan(first, randoms.size());
  const auto count = static_cast<int>(jobs.size());
  for (int index = 0; index < count; ++index) randoms[index] = sampling_random(batch.recipe, first + index);

  std::array<int, kGroup> windows;
  for (int index = 0; index < count; ++index) {
    const Job& job = jobs[index];
    windows[index] =
        slackest_window(project, mating, batch.pool[job.source], job.window, randoms[index], VectorMeasures());
  }

  std::array<Parents, kGroup> parents;
  for (int index = 0; index < count; ++index) {
    parents[index] =
        choose_mate(project, mating, jobs[index], windows[index], batch.pool, randoms[index], VectorMeasures());
    prefetch(batch.pool[parents[index].mate].list, project.activities);
    prefetch_slot(batch.pool, jobs[index].target);
  }

  for (int index = 0; index < count; ++index) {
    if (const int later = first + kGroup + index; later < std::ssize(batch.jobs))
      prefetch_slot(batch.pool, batch.jobs[later].source);
    splice(project, batch.recipe, jobs[index], parents[index], batch.pool, work, randoms[index], filter_list);
  }
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
