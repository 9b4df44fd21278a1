#pragma once

#include "kernels/common/decode/list_samplers.hpp"
#include "kernels/common/decode/mode_samplers.hpp"
#include "kernels/common/decode/parents.hpp"

namespace gantry::kernels {

/// The step of a splice that vectors do their own way.
struct ScalarFilter {
  /// Copies to `kept`, in order, the activities of a list that finish from `least` to `most`, which is not less. It may
  /// write up to 16 cells more.
  GANTRY_SHARED int operator()(const int* list, int count, const int* finish, int least, int most, int* kept) const {
    int size = 0;
    for (int position = 0; position < count; ++position) {
      const int activity = kept[size] = list[position];
      size += static_cast<unsigned>(finish[activity] - least) <= static_cast<unsigned>(most - least) ? 1 : 0;
    }
    return size;
  }
};

/// A random activity on its way to a place drawn from the model, whose keys run from 0 to 1 along the list.
struct Shift {
  int activity, position, goal;
  int step;          ///< -1 or 1.
  Table<int> links;  ///< The activities that it may not pass.
};

GANTRY_SHARED Shift draw_shift(const ProjectView& project, Table<int> model, Random& random, const int* list) {
  const int position = random.below(project.activities);
  const int activity = list[position];
  const std::int64_t key = sample_key(project, model, activity, random);
  const auto place = static_cast<int>((key * project.activities + kKeyScale / 2) / kKeyScale);
  const int goal = larger(0, smaller(place, project.activities - 1));
  if (goal < position) return {activity, position, goal, -1, project.before.of(activity)};
  return {activity, position, goal, 1, project.after.of(activity)};
}

GANTRY_SHARED void shift_by_model(const ProjectView& project, Table<int> model, Random& random, int* list) {
  auto [activity, position, goal, step, links] = draw_shift(project, model, random, list);
  for (; position != goal; position += step) {
    const int neighbour = list[position + step];
    bool linked = false;
    for (const int link : links) linked |= link == neighbour;
    if (linked) break;
    list[position] = neighbour;
  }
  list[position] = activity;
}

/// Keeps the source's busy stretches, and takes the order and modes of the rest from the mate. Then it draws
/// a few places and modes from the models.
template <class Filter>
GANTRY_SHARED void splice(const ProjectView& project, const Recipe& recipe, const Job& job, const Parents& parents,
                          const PoolView& pool, const Workspace& work, Random& random, Filter filter) {
  const Slot child = pool[job.target];
  const Slot source = pool[job.source];
  const Slot mate = pool[parents.mate];
  const int count = project.activities;
  const auto [first, least, most] = parents.window;
  const int size = filter(mate.list, count, source.finish, least, most, work.spare);
  copy_cells(source.list, count, child.list);
  copy_cells(work.spare, size, child.list + first);
  for (int shift = 0; shift < parents.shifts; ++shift) shift_by_model(project, recipe.order_model, random, child.list);

  if (!project.multi_mode) return;
  copy_cells(source.choice, count, child.choice);
  for (int index = 0; index < size; ++index) child.choice[work.spare[index]] = mate.choice[work.spare[index]];
  for (int change = 0; change < job.mode_changes; ++change) {
    const int activity = random.below(count);
    child.choice[activity] = sample_choice(project, recipe.modes, activity, random);
  }
}

}  // namespace gantry::kernels
