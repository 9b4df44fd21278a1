#pragma once

#include "kernels/common/scalar_schemes.hpp"
#include "kernels/common/splice.hpp"

namespace gantry::kernels {

GANTRY_SHARED void copy_individual(const ProjectView& project, Slot source, Slot target) {
  const int count = project.activities;
  for (int position = 0; position < count; ++position) target.list[position] = source.list[position];
  for (int activity = 0; activity < count; ++activity) target.choice[activity] = source.choice[activity];
}

GANTRY_SHARED void sample(const ProjectView& project, const Recipe& recipe, const Job& job, const PoolView& pool,
                          const Workspace& work, Random& random) {
  const Slot target = pool[job.target];
  switch (recipe.sampler) {
    case Sampler::copy: return copy_individual(project, pool[job.source], target);
    case Sampler::splice: return splice(project, recipe, job, pool, work, random);
    case Sampler::regret: sample_by_regret(project, work, random, target.list); break;
    case Sampler::position: sample_by_position(project, recipe.order_model, work, random, target.list); break;
    case Sampler::pairwise: sample_by_pairs(project, recipe.order_model, work, random, target.list); break;
    case Sampler::keys: sample_by_keys(project, recipe.order_model, work, random, target.list); break;
  }
  if (!project.multi_mode) return;
  for (int activity = 0; activity < project.activities; ++activity) {
    target.choice[activity] = sample_choice(project, recipe.modes, activity, random);
  }
}

/// The scalar part of a job: samples it and repairs its modes. Under any scheme but `serial`, which each back end
/// runs its own way, it also completes the job and returns its score.
GANTRY_SHARED Score prepare(const ProjectView& project, const WeatherView& weather, const Recipe& recipe,
                            const Job& job, int index, const PoolView& pool, const Workspace& work) {
  const Slot target = pool[job.target];
  const bool repairs = project.nonrenewables > 0 && recipe.modes.repair_tries > 0;
  if (recipe.sampler != Sampler::copy || job.source != job.target || repairs) {
    Random random = sampling_random(recipe, index);
    sample(project, recipe, job, pool, work, random);
    if (repairs) repair_modes(project, recipe.modes, work.balance, random, target.choice);
  }
  Score score;
  if (recipe.scheme == Scheme::serial) return score;
  const Ledger ledger{work.balance, recipe.modes.relative_excess};
  ledger.open(project, target.choice);
  score.excess = ledger.excess(project);
  if (recipe.scheme == Scheme::conflict_set) score.makespan = decode_by_conflict_set(project, work, target);
  if (recipe.scheme == Scheme::by_season) {
    score.makespan = decode_by_season(project, weather, job.start_day, work, target);
  }
  return score;
}

}  // namespace gantry::kernels
