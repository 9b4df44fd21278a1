#include <algorithm>

#include "kernels/common/decode/prepare.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {
namespace {

/// A large population outgrows the cache, and a job's slots lie anywhere in it. Inlined by force, because GCC
/// drops a call that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch(const int* cells, int count) {
  constexpr int kLineCells = 16;
  constexpr int kMostCells = 512;
  for (int cell = 0; cell < std::min(count, kMostCells); cell += kLineCells) __builtin_prefetch(cells + cell);
}

[[gnu::always_inline]] inline void prefetch(PoolView pool, int slot) {
  prefetch(pool[slot].list, pool.stride);
  prefetch(pool[slot].finish, pool.stride);
}

[[gnu::always_inline]] inline void prefetch(const DecodeBatch& batch, const Job& job) {
  prefetch(batch.pool, job.source);
  prefetch(batch.pool, job.target);
}

/// `sketch_sum` for all cells, row by row, which the compiler turns into vectors.
Sketch sketch_of(const int* finish, int activities, int shift) {
  std::array<std::uint32_t, kSketchCells> sums{};
  for (; activities >= kSketchCells; activities -= kSketchCells, finish += kSketchCells) {
    for (int cell = 0; cell < kSketchCells; ++cell) sums[cell] = finish[cell] - sums[cell];
  }
  for (int cell = 0; cell < activities; ++cell) sums[cell] = finish[cell] - sums[cell];
  Sketch sketch;
  for (int cell = 0; cell < kSketchCells; ++cell) sketch[cell] = static_cast<std::uint8_t>(sums[cell] >> shift);
  return sketch;
}

}  // namespace

void turn_slots(PoolView pool, std::span<const int> slots, int activities, Scratch& scratch) {
  for (std::size_t index = 0; index < slots.size(); ++index) {
    if (index + 2 < slots.size()) prefetch(pool, slots[index + 2]);
    turn(pool[slots[index]], activities, scratch.sorting);
  }
}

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
          prepare<VectorSplicing>(project, batch.weather, batch.recipe, batch.jobs[job], job, batch.pool, work);
    }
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
