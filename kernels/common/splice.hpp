#pragma once

#include "kernels/common/list_samplers.hpp"
#include "kernels/common/mode_samplers.hpp"

namespace gantry::kernels {

/// Of a few random windows in a turned list, the one that covers most time, and so has least going on in it.
GANTRY_SHARED int slackest_window(int count, Slot source, int length, Random& random) {
  constexpr int kCandidates = 4;
  int best = 0;
  int best_span = -1;
  for (int candidate = 0; candidate < kCandidates; ++candidate) {
    const int first = random.below(count - length + 1);
    const int span = source.finish[source.list[first]] - source.finish[source.list[first + length - 1]];
    if (span > best_span) best = first, best_span = span;
  }
  return best;
}

/// Copies to `kept`, in order, the activities of a list that finish from `least` to `most`. It may write up to 16
/// cells more.
struct ScalarFilter {
  GANTRY_SHARED int operator()(const int* list, int count, const int* finish, int least, int most, int* kept) const {
    int size = 0;
    for (int position = 0; position < count; ++position) {
      kept[size] = list[position];
      size += finish[list[position]] >= least && finish[list[position]] <= most ? 1 : 0;
    }
    return size;
  }
};

/// Moves one activity past its neighbours, up to a random distance but never past a linked one.
GANTRY_SHARED void shift_at_random(const ProjectView& project, int* mark, Random& random, int* list) {
  int position = random.below(project.activities);
  const int activity = list[position];
  const int step = random.below(2) == 0 ? -1 : 1;
  const int goal = random.below(project.activities / 3 + 1) + 1;
  memset(mark, 0, project.activities * sizeof(int));
  for (const int linked : step < 0 ? project.before.of(activity) : project.after.of(activity)) mark[linked] = 1;
  const int edge = step < 0 ? larger(0, position - goal) : smaller(project.activities - 1, position + goal);
  for (; position != edge && mark[list[position + step]] == 0; position += step) list[position] = list[position + step];
  list[position] = activity;
}

/// Keeps the source's busy stretches, and takes the order and modes of the rest from the mate or from the model.
template <class Filter>
GANTRY_SHARED void splice(const ProjectView& project, const Recipe& recipe, const Job& job, const PoolView& pool,
                          const Workspace& work, Random& random, Filter filter) {
  const Slot child = pool[job.target];
  const Slot source = pool[job.source];
  const int count = project.activities;
  int first = slackest_window(count, source, job.window, random);
  const int most = source.finish[source.list[first]];
  const int least = source.finish[source.list[first + job.window - 1]];
  while (first > 0 && source.finish[source.list[first - 1]] == most) --first;
  if (job.mate < 0) sample_by_keys(project, recipe.order_model, work, random, child.list);
  const int size =
      filter(job.mate < 0 ? child.list : pool[job.mate].list, count, source.finish, least, most, work.spare);
  copy_cells(source.list, count, child.list);
  copy_cells(work.spare, size, child.list + first);
  for (int shift = 0; shift < job.shifts; ++shift) shift_at_random(project, work.waiting, random, child.list);

  if (!project.multi_mode) return;
  copy_cells(source.choice, count, child.choice);
  const std::uint8_t* donor = pool[larger(job.mate, 0)].choice;
  for (int index = 0; index < size; ++index) {
    const int activity = work.spare[index];
    child.choice[activity] = job.mate < 0 ? sample_choice(project, recipe.modes, activity, random) : donor[activity];
  }
  for (int change = 0; change < job.mode_changes; ++change) {
    const int activity = random.below(count);
    child.choice[activity] = sample_choice(project, recipe.modes, activity, random);
  }
}

}  // namespace gantry::kernels
