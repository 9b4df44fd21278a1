#pragma once

#include "kernels/common/list_samplers.hpp"
#include "kernels/common/mode_samplers.hpp"

namespace gantry::kernels {

/// Of a few random windows in a turned list, the one whose stretch of the schedule uses resources least.
GANTRY_SHARED int slackest_window(const ProjectView& project, Slot source, int length, const Workspace& work,
                                  Random& random) {
  constexpr int kCandidates = 4;
  auto* const summed = reinterpret_cast<std::uint32_t*>(work.spare);
  std::uint32_t sum = summed[0] = 0;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = source.list[position];
    const int mode = project.multi_mode ? project.first_mode[activity] + source.choice[activity] : activity;
    summed[position + 1] = sum += static_cast<std::uint32_t>(project.work[mode]);
  }
  int best = 0;
  std::int64_t best_work = 1;
  std::int64_t best_span = 0;
  for (int candidate = 0; candidate < kCandidates; ++candidate) {
    const int first = random.below(project.activities - length + 1);
    const std::int64_t done = summed[first + length] - summed[first];
    const std::int64_t span = source.finish[source.list[first]] - source.finish[source.list[first + length - 1]] + 1;
    if (done * best_span < best_work * span) best = first, best_work = done, best_span = span;
  }
  return best;
}

/// Moves one activity past its neighbours, up to a random distance but never past a linked one.
GANTRY_SHARED void shift_at_random(const ProjectView& project, int* mark, int stamp, Random& random, int* list) {
  int position = random.below(project.activities);
  const int activity = list[position];
  const int step = random.below(2) == 0 ? -1 : 1;
  const int goal = random.below(project.activities / 3 + 1) + 1;
  for (const int linked : step < 0 ? project.before.of(activity) : project.after.of(activity)) mark[linked] = stamp;
  const int edge = step < 0 ? larger(0, position - goal) : smaller(project.activities - 1, position + goal);
  for (; position != edge && mark[list[position + step]] != stamp; position += step) {
    list[position] = list[position + step];
  }
  list[position] = activity;
}

/// Keeps the source's busy stretches, and takes the order and modes of the rest from the mate or from the model.
GANTRY_SHARED void splice(const ProjectView& project, const Recipe& recipe, const Job& job, const PoolView& pool,
                          const Workspace& work, Random& random) {
  const Slot child = pool[job.target];
  const Slot source = pool[job.source];
  const int count = project.activities;
  const int first = slackest_window(project, source, job.window, work, random);
  const int* donor = work.spare;
  if (job.mate >= 0) {
    donor = pool[job.mate].list;
  } else {
    sample_by_keys(project, recipe.order_model, work, random, work.spare);
  }

  int* const inside = work.waiting;
  for (int activity = 0; activity < count; ++activity) inside[activity] = 0;
  for (int position = first; position < first + job.window; ++position) inside[source.list[position]] = 1;
  // Writes every activity but advances only for those inside, which spares an unpredictable branch.
  for (int position = 0, next = first; position < count; ++position) {
    child.list[next] = donor[position];
    next += inside[donor[position]];
  }
  for (int position = 0; position < first; ++position) child.list[position] = source.list[position];
  for (int position = first + job.window; position < count; ++position) child.list[position] = source.list[position];
  for (int shift = 0; shift < job.shifts; ++shift) shift_at_random(project, inside, 2 + shift, random, child.list);

  if (!project.multi_mode) return;
  for (int activity = 0; activity < count; ++activity) child.choice[activity] = source.choice[activity];
  for (int position = first; position < first + job.window; ++position) {
    const int activity = source.list[position];
    child.choice[activity] =
        job.mate >= 0 ? pool[job.mate].choice[activity] : sample_choice(project, recipe.modes, activity, random);
  }
  for (int change = 0; change < job.mode_changes; ++change) {
    const int activity = random.below(count);
    child.choice[activity] = sample_choice(project, recipe.modes, activity, random);
  }
}

}  // namespace gantry::kernels
