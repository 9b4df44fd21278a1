#include <algorithm>

#include "kernels/common/decode/prepare.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {
namespace {

constexpr int kPrefetchedAhead = 2;

void prepare_group(const DecodeBatch& batch, const ProjectView& project, int first, int count, Scratch& scratch) {
  const auto workspace_of = [&](int job) {
    return Workspace(project, scratch.workspace.data(), scratch.balance_of(project, job));
  };
  if (batch.recipe.sampler == Sampler::splice) {
    std::array<Random, kGroup> randoms;
    splice_group(batch, first, std::span(randoms).first(count), workspace_of(first));
    for (int job = first; job < first + count; ++job) {
      batch.scores[job] = repair_and_score(project, batch.weather, batch.recipe, batch.jobs[job], batch.pool,
                                           workspace_of(job), randoms[job - first]);
    }
    return;
  }
  for (int job = first; job < first + count; ++job) {
    if (job + kPrefetchedAhead < std::ssize(batch.jobs)) {
      prefetch_slot(batch.pool, batch.jobs[job + kPrefetchedAhead].source);
      prefetch_slot(batch.pool, batch.jobs[job + kPrefetchedAhead].target);
    }
    batch.scores[job] =
        prepare(project, batch.weather, batch.recipe, batch.jobs[job], job, batch.pool, workspace_of(job));
  }
}

}  // namespace

void turn_slots(PoolView pool, std::span<const int> slots, int activities, Scratch& scratch) {
  for (std::size_t index = 0; index < slots.size(); ++index) {
    if (index + kPrefetchedAhead < slots.size()) prefetch_slot(pool, slots[index + kPrefetchedAhead]);
    turn(pool[slots[index]], activities, scratch.sorting);
  }
}

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch) {
  const ProjectView project = batch.project;
  scratch.workspace.resize(Workspace::cells(project));
  scratch.balances.resize(static_cast<std::size_t>(project.nonrenewables) * kGroup);
  for (; first < end; first += kGroup) {
    const int count = std::min(kGroup, end - first);
    prepare_group(batch, project, first, count, scratch);
    if (batch.recipe.scheme == Scheme::serial) serial_sgs(batch, first, count, scratch);
    for (int job = first; !batch.sketches.empty() && job < first + count; ++job) {
      const int* const finish = batch.pool[batch.jobs[job].target].finish;
      batch.sketches[job] = sketch_of(finish, project.activities, batch.recipe.sketch_shift);
    }
    for (int job = first; batch.recipe.turn && job < first + count; ++job) {
      turn(batch.pool[batch.jobs[job].target], project.activities, scratch.sorting);
    }
  }
}

}  // namespace gantry::kernels::cpu
