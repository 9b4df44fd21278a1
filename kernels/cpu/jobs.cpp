#include <algorithm>

#include "kernels/common/prepare.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {
namespace {

/// A large population outgrows the cache, and a job's slots lie anywhere in it. Inlined by force, because GCC
/// drops a call that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch(const DecodeBatch& batch, const Job& job) {
  constexpr int kLineCells = 16;
  constexpr int kMostCells = 512;
  const Slot source = batch.pool[job.source];
  const Slot target = batch.pool[job.target];
  const int* const mate = batch.pool[job.mate].list;
  for (int cell = 0; cell < std::min(batch.pool.stride, kMostCells); cell += kLineCells) {
    __builtin_prefetch(source.list + cell), __builtin_prefetch(source.finish + cell), __builtin_prefetch(mate + cell);
    __builtin_prefetch(target.list + cell), __builtin_prefetch(target.finish + cell);
  }
}

}  // namespace

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch) {
  const ProjectView project = batch.project;
  scratch.workspace.resize(Workspace::cells(project));
  scratch.balances.resize(static_cast<std::size_t>(project.nonrenewables) * kGroup);
  for (; first < end; first += kGroup) {
    const int count = std::min(kGroup, end - first);
    for (int job = first; job < first + count; ++job) {
      if (job + 2 < end) prefetch(batch, batch.jobs[job + 2]);
      const Workspace work(project, scratch.workspace.data(), scratch.balance_of(project, job));
      batch.scores[job] =
          prepare(project, batch.weather, batch.recipe, batch.jobs[job], job, batch.pool, work, filter_by_finish);
    }
    if (batch.recipe.scheme == Scheme::serial) serial_sgs(batch, first, count, scratch);
    for (int job = first; batch.recipe.turn && job < first + count; ++job) {
      turn(batch.pool[batch.jobs[job].target], project.activities, scratch.sorting);
    }
  }
}

}  // namespace gantry::kernels::cpu
