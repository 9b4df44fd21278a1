#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/cuda/runtime.cuh"

// What a simulation derives from a policy's list, once for all its scenarios.

namespace gantry::kernels::gpu {

/// One position of a list, read in one load.
struct alignas(16) Step {
  int activity, mode, days;
  std::uint32_t demand;  ///< Its first word.
};

/// A bit for each of 128 neighbouring positions.
struct alignas(16) PositionSet {
  static constexpr int kWords = 4;
  static constexpr int kPositions = 32 * kWords;
  std::uint32_t words[kWords];  // NOLINT(modernize-avoid-c-arrays)
};

/// The sieve holds, for each resource and each of 16 levels of room, the positions whose demand is at no higher level.
/// It only narrows the search for one that fits, so it may round large amounts and leave resources out.
struct alignas(16) SieveField {
  static constexpr int kLevels = 16;
  static constexpr int kMost = 32;

  int word, shift;
  std::uint32_t mask;

  [[nodiscard]] __device__ int level(std::uint32_t amounts) const {
    return static_cast<int>(smaller<std::uint32_t>(amounts >> shift & mask, kLevels - 1));
  }
};

/// A link's successor, and the few bits of a thread's memory that count its finished predecessors.
struct alignas(16) Countdown {
  int successor, word;
  std::uint32_t mask;
  std::uint32_t last;  ///< Those bits when this is the last to finish.
};

/// What the `priority` policy derives from the project alone.
struct PriorityLayout {
  Table<SieveField> fields;
  Table<Countdown> countdowns;  ///< As `ProjectView::after.activity`.
  int count_words = 0;

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(fields);
    visit(countdowns);
  }
};

/// The tables of some policies, or after `of` those of one.
struct PolicyTables {
  int activities;
  PriorityLayout layout;  ///< Empty for `order` policies.
  Step* steps;            ///< [position]
  int* position_of;       ///< [activity]
  int* needed_at;         ///< `order`: [position] That of its first successor in the list.
  PositionSet* sieve;     ///< `priority`: [block of positions][field][level]

  [[nodiscard]] GANTRY_SHARED int blocks() const { return ceil_div(activities, PositionSet::kPositions); }
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t sieve_sets() const {
    return std::ptrdiff_t{blocks()} * layout.fields.size * SieveField::kLevels;
  }

  [[nodiscard]] __device__ PolicyTables of(int policy) const {
    const std::ptrdiff_t offset = std::ptrdiff_t{policy} * activities;
    return {
        activities, layout, steps + offset, position_of + offset, needed_at + offset, sieve + policy * sieve_sets()};
  }
};

__device__ inline void fill_sieve(const ProjectView& project, const PolicyTables& tables) {
  for (int group = 0; group < tables.blocks() * PositionSet::kWords; ++group) {
    const int mode = tables.steps[smaller(group * kWarp + lane(), project.activities - 1)].mode;
    PositionSet* sets = tables.sieve + group / PositionSet::kWords * tables.layout.fields.size * SieveField::kLevels;
    for (const SieveField& field : tables.layout.fields) {
      const int demand = field.level(project.packed.row(mode, project.words)[field.word]);
      for (int level = 0; level < SieveField::kLevels; ++level, ++sets) {
        const std::uint32_t fitting = __ballot_sync(kWholeWarp, demand <= level);
        if (lane() == level) sets->words[group % PositionSet::kWords] = fitting;
      }
    }
  }
}

/// Fills one policy's tables with a warp.
__device__ inline void fill_tables(const ProjectView& project, Slot slot, const PolicyTables& tables) {
  for (int position = lane(); position < project.activities; position += kWarp) {
    const int activity = slot.list[position];
    const int mode = project.first_mode[activity] + slot.choice[activity];
    tables.steps[position] = {activity, mode, project.duration[mode], *project.packed.row(mode, project.words)};
    tables.position_of[activity] = position;
  }
  __syncwarp();
  for (int position = lane(); position < project.activities; position += kWarp) {
    int first = kNever;
    for (const int successor : project.after.of(slot.list[position]))
      first = smaller(first, tables.position_of[successor]);
    tables.needed_at[position] = first;
  }
  if (!tables.layout.fields.empty()) fill_sieve(project, tables);
}

}  // namespace gantry::kernels::gpu
