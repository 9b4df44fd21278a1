#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"

// Which part of a source its child gives up, and which mate fills it. Both follow from schedules already decoded.

namespace gantry::kernels {

/// Adds up `term(index)` from `first` until before `end`. A warp has its own way.
struct ScalarSum {
  template <class Term>
  GANTRY_SHARED int operator()(int first, int end, Term term) const {
    int sum = 0;
    GANTRY_UNROLL_4
    for (int index = first; index < end; ++index) sum += term(index);
    return sum;
  }
};

inline constexpr int kGapsSampled = 32;
inline constexpr int kWidestGap = kNever / kGapsSampled;

/// The two sums that choosing parents is made of.
template <class Sum>
struct Measures {
  /// The work of the activities at positions from `first` until before `end`.
  GANTRY_SHARED static int work(const ProjectView& project, Slot slot, int first, int end) {
    const int* const list = slot.list;
    const auto single_work = [&](int position) { return project.work[list[position]]; };
    const auto chosen_work = [&](int position) {
      return project.work[project.first_mode[list[position]] + slot.choice[list[position]]];
    };
    return project.multi_mode ? Sum()(first, end, chosen_work) : Sum()(first, end, single_work);
  }

  /// The gaps between `count` times of one schedule and of another.
  GANTRY_SHARED static int gaps(const int* one, const int* other, int count) {
    return Sum()(0, count, [&](int index) {
      const int difference = one[index] - other[index];
      return smaller(larger(difference, -difference), kWidestGap);
    });
  }
};

/// The part of a source that its child takes from the mate: all that finish from `least` to `most`.
struct SpliceWindow {
  int first;  ///< Its first position in the source's list.
  int least, most;
};

struct Parents {
  SpliceWindow window;
  int mate;
  int shifts;
};

/// How much longer `length` positions of a turned list take than their work explains, in units of `kMatingTick`.
template <class Measure>
GANTRY_SHARED std::int64_t slack_of(const ProjectView& project, const Mating& mating, Slot slot, int first, int length,
                                    Measure measure) {
  const int* const list = slot.list;
  const int end = first + length;
  const int work = measure.work(project, slot, first, end);
  const int span = slot.finish[list[first]] - slot.finish[list[end - 1]];
  return span * kMatingTick - std::int64_t{work} * mating.work_time;
}

/// The mean gap between two schedules' finishes, over some activities that are numbered near `centre`. Likewise in
/// units of `kMatingTick`.
template <class Measure>
GANTRY_SHARED std::int64_t gap_between(Slot one, Slot other, int activities, int centre, Measure measure) {
  if (activities < kGapsSampled) return measure.gaps(one.finish, other.finish, activities) * kMatingTick / activities;
  const int first = larger(0, smaller(centre - kGapsSampled / 2, activities - kGapsSampled));
  return measure.gaps(one.finish + first, other.finish + first, kGapsSampled) * (kMatingTick / kGapsSampled);
}

/// The first position of the slackest of a few random windows.
template <class Measure>
GANTRY_SHARED int slackest_window(const ProjectView& project, const Mating& mating, Slot source, int length,
                                  Random& random, Measure measure) {
  constexpr int kTries = 3;
  int best = 0;
  std::int64_t best_slack = INT64_MIN;
  for (int attempt = 0; attempt < kTries; ++attempt) {
    const int first = random.below(project.activities - length + 1);
    const std::int64_t slack = slack_of(project, mating, source, first, length, measure);
    best = slack > best_slack ? first : best;
    best_slack = larger(slack, best_slack);
  }
  return best;
}

/// The fitter of two random members.
GANTRY_SHARED int draw_member(const Mating& mating, Random& random) {
  const int rank = random.below(mating.members.size);
  return mating.members[smaller(rank, random.below(mating.members.size))];
}

/// Of a few fit members, takes one that is tight in the window from `first` and unlike the source. A mate chosen for
/// its tightness alone would soon be a near copy of the source, and teach it nothing.
template <class Measure>
GANTRY_SHARED Parents choose_mate(const ProjectView& project, const Mating& mating, const Job& job, int first,
                                  const PoolView& pool, Random& random, Measure measure) {
  constexpr int kShiftsWithoutMate = 3;
  const Slot source = pool[job.source];
  const int centre = source.list[first + job.window / 2];
  int mate = job.source;
  std::int64_t best_promise = INT64_MIN;
  for (int attempt = 0; attempt < mating.tries; ++attempt) {
    const int member = draw_member(mating, random);
    if (member == job.source) continue;
    const std::int64_t promise = gap_between(source, pool[member], project.activities, centre, measure) * 3 / 2 -
                                 slack_of(project, mating, pool[member], first, job.window, measure);
    mate = promise > best_promise ? member : mate;
    best_promise = larger(promise, best_promise);
  }
  const int most = source.finish[source.list[first]];
  const int least = source.finish[source.list[first + job.window - 1]];
  while (first > 0 && source.finish[source.list[first - 1]] == most) --first;
  return {{first, least, most}, mate, job.shifts + (mate == job.source ? kShiftsWithoutMate : 0)};
}

template <class Measure>
GANTRY_SHARED Parents choose_parents(const ProjectView& project, const Mating& mating, const Job& job,
                                     const PoolView& pool, Random& random, Measure measure) {
  const int first = slackest_window(project, mating, pool[job.source], job.window, random, measure);
  return choose_mate(project, mating, job, first, pool, random, measure);
}

}  // namespace gantry::kernels
