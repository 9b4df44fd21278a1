#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>
#include "kernels/common/decode/parents.hpp"

#include "kernels/common/aligned.hpp"
#include "kernels/common/decode/workspace.hpp"
#include "kernels/common/simulate/scenario.hpp"
#include "kernels/host_evaluator.hpp"

// The vector kernels. Each is compiled for several instruction sets, and picks one when it is first called.

namespace gantry::kernels::cpu {

/// Decodes in flight on one core: each one's steps form a chain of latencies, which the others fill.
inline constexpr int kInterleaved = 4;
/// Jobs that go through each stage together: the lanes of the widest vector.
inline constexpr int kGroup = 16;

inline constexpr int kLockstepLongest = 16;

/// One thread's memory, sized by the kernels on first use and kept between batches.
struct Scratch {
  std::vector<int> workspace, sorting, segments, simulation;
  std::vector<std::uint32_t> profiles;
  std::vector<std::int64_t> balances;

  /// Each job of a group has its own.
  std::int64_t* balance_of(const ProjectView& project, int job) {
    return balances.data() + std::ptrdiff_t{job % kGroup} * project.nonrenewables;
  }
};

inline constexpr std::uint32_t kMoreLinks = 1U << 31;

/// All that narrow vectors read of a mode, with one word of demands.
struct ModeRow {
  std::uint32_t demand;
  std::uint32_t probe;  ///< The demand with the bias.
  std::array<std::uint16_t, 3> before;
  std::uint8_t duration;
  bool has_more_links;
};

/// What the lockstep kernel reads of each activity, padded to at least `kShortTable` cells.
struct LockstepTables {
  /// Three predecessors of 16 bits each, and `kMoreLinks` in the last word if there are more.
  std::vector<std::uint32_t> first_links, last_links;
  std::vector<std::uint32_t> modes;    ///< The first mode, or with single modes the duration.
  std::vector<std::uint32_t> demands;  ///< [word][mode]
  std::vector<ModeRow> rows;           ///< [mode] Only with `by_period`.
  int mode_stride = 0;
  bool by_period = false;  ///< Whether profiles have a cell for each period, else for each finish.
};

/// Nothing when the project is too large for the kernel.
std::optional<LockstepTables> lockstep_tables(const ProjectView& project);

struct DecodeBatch {
  const ProjectView& project;
  const WeatherView& weather;
  const Recipe& recipe;
  PoolView pool;
  std::span<const Job> jobs;
  std::span<Score> scores;
  std::span<Sketch> sketches;
  const LockstepTables* lockstep;  ///< Null: not in lockstep.
};

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch);

void turn_slots(PoolView pool, std::span<const int> slots, int activities, Scratch& scratch);

/// Decodes up to `kGroup` prepared jobs.
void serial_sgs(const DecodeBatch& batch, int first, int count, Scratch& scratch);
/// Samples up to `kGroup` jobs by `Sampler::splice`, one for each of `randoms`, and leaves their random numbers there.
void splice_group(const DecodeBatch& batch, int first, std::span<Random> randoms, const Workspace& work);

Sketch sketch_of(const int* finish, int activities, int shift);

/// A large population outgrows the cache, and a job's slots lie anywhere in it. Inlined by force, because GCC
/// drops a call that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch(const int* cells, int count) {
  constexpr int kMostCells = 512;
  for (int cell = 0; cell < std::min(count, kMostCells); cell += kLineCells) __builtin_prefetch(cells + cell);
}

[[gnu::always_inline]] inline void prefetch_slot(PoolView pool, int slot) {
  prefetch(pool[slot].list, pool.stride);
  prefetch(pool[slot].finish, pool.stride);
}
/// Sorts the list by falling finish, later entries first among equals.
void turn(Slot slot, int count, std::vector<int>& memory);

/// Scenarios simulated at once.
int simulation_lanes();
/// A range of tasks is best a multiple of this.
int simulation_tasks_at_once(const ProjectView& project, const Trial& trial);

/// There is a task for each policy and each `simulation_lanes` of its scenarios. `at_once` is as above.
void simulate_tasks(const SimulationBatch& batch, int at_once, std::int64_t first, std::int64_t end, Scratch& scratch);

}  // namespace gantry::kernels::cpu
