#include <algorithm>
#include <bit>

#include "kernels/common/prepare.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {
namespace {

/// Sorts the list by falling finish, later entries first among equals: a radix sort, one pass for short schedules.
void turn(Slot slot, int count, std::vector<int>& memory) {
  constexpr int kMostBits = 10;
  memory.resize(count + (1 << kMostBits));
  int* __restrict__ const from = memory.data();
  int* __restrict__ const ends = from + count;
  int* __restrict__ const list = slot.list;
  const int* __restrict__ const finish = slot.finish;
  const int makespan = latest_finish(finish, count);
  const int bits = std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(makespan))));
  const int digit_bits = ceil_div(bits, ceil_div(bits, kMostBits));
  const int mask = (1 << digit_bits) - 1;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    const int digits = std::min(mask, makespan >> shift) + 1;
    std::fill_n(ends, digits, 0);
    if (shift == 0) {
      std::copy_n(list, count, from);
    } else {
      std::reverse_copy(list, list + count, from);
    }
    for (int activity = 0; activity < count; ++activity) ++ends[finish[activity] >> shift & mask];
    for (int digit = digits - 1, sum = 0; digit >= 0; --digit) ends[digit] = sum += ends[digit];
    for (int index = 0; index < count; ++index) list[--ends[finish[from[index]] >> shift & mask]] = from[index];
  }
}

/// A large population outgrows the cache, and a job's slots lie anywhere in it.
void prefetch(const DecodeBatch& batch, const Job& job) {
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

std::vector<std::uint32_t> lockstep_links(const ProjectView& project) {
  // Beyond this, the profiles of a whole vector of schedules no longer stay in the cache.
  constexpr int kMostActivities = 2000;
  std::vector<std::uint32_t> links;
  if (project.words > 1 || project.longest > kLockstepLongest || project.activities > kMostActivities) return links;
  for (int activity = 0; activity < project.activities; ++activity) {
    const Table<int> padded = project.padded_before.of(activity);
    links.push_back(padded[0] | padded[1] << 16);
    links.push_back(padded[2] | (project.before.of(activity).size > 3 ? 1U << 31 : 0));
  }
  return links;
}

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch) {
  const ProjectView project = batch.project;
  scratch.workspace.resize(Workspace::cells(project));
  scratch.balances.resize(static_cast<std::size_t>(project.nonrenewables) * kGroup);
  for (; first < end; first += kGroup) {
    const int count = std::min(kGroup, end - first);
    for (int job = first; job < first + count; ++job) {
      if (batch.recipe.sampler == Sampler::splice && job + 1 < end) prefetch(batch, batch.jobs[job + 1]);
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
