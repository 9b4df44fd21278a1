#pragma once

#include "kernels/common/decode/scalar_schemes.hpp"
#include "kernels/common/decode/splice.hpp"

namespace gantry::kernels {

GANTRY_SHARED void sample(const ProjectView& project, const Recipe& recipe, const Job& job, const PoolView& pool,
                          const Workspace& work, Random& random) {
  const Slot target = pool[job.target];
  switch (recipe.sampler) {
    case Sampler::copy:
      if (job.source != job.target) {
        copy_cells(pool[job.source].list, project.activities, target.list);
        copy_cells(pool[job.source].choice, project.activities, target.choice);
      }
      if (job.move >= 0) recipe.moves[job.move].apply(target.list, target.choice);
      return;
    case Sampler::splice: {
      const Parents parents = choose_parents(project, recipe.mating, job, pool, random, Measures<ScalarSum>());
      return splice(project, recipe, job, parents, pool, work, random, ScalarFilter());
    }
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

/// Repairs the modes of a sampled job, and scores their excess. Under any scheme but `serial`, which each back end runs
/// its own way, it also decodes the job.
GANTRY_SHARED Score repair_and_score(const ProjectView& project, const WeatherView& weather, const Recipe& recipe,
                                     const Job& job, const PoolView& pool, const Workspace& work, Random& random) {
  const Slot target = pool[job.target];
  const Ledger ledger{work.balance, recipe.modes.relative_excess};
  ledger.open(project, target.choice);
  repair_modes(project, recipe.modes, ledger, random, target.choice);
  Score score{.excess = ledger.excess(project)};
  if (recipe.scheme == Scheme::conflict_set) score.makespan = decode_by_conflict_set(project, work, target);
  if (recipe.scheme == Scheme::by_season) {
    score.makespan = decode_by_season(project, weather, job.start_day, work, target);
  }
  return score;
}

/// The scalar part of a job, which is number `index` of its batch.
GANTRY_SHARED Score prepare(const ProjectView& project, const WeatherView& weather, const Recipe& recipe,
                            const Job& job, int index, const PoolView& pool, const Workspace& work) {
  const bool draws = recipe.sampler != Sampler::copy || recipe.modes.repair_tries > 0;
  Random random = draws ? sampling_random(recipe, index) : Random();
  sample(project, recipe, job, pool, work, random);
  return repair_and_score(project, weather, recipe, job, pool, work, random);
}

}  // namespace gantry::kernels
