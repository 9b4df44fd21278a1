#include <algorithm>
#include <array>
#include <bit>

#include "kernels/common/prepare.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/evaluator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/decode.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// `Lanes` on CPU vectors. With `kOneWord`, all resources are known to fit in a single word.
template <bool kOneWord>
struct VectorLanes {
  static constexpr int kWidth = 32;

  static int words(const ProjectView& project) { return kOneWord ? 1 : project.words; }

  template <int kCells>
  static std::uint64_t blocked(const ProjectView& project, const std::uint32_t* used, int stride, int mode) {
    const std::uint32_t* demand = project.packed.row(mode, words(project));
    std::uint64_t free = ~std::uint64_t{0} >> (64 - kCells);
    const std::uint64_t all = free;
    for (int word = 0; word < words(project) && free != 0; ++word, used += stride) {
      const Ints probe = wrapping_add(splat(demand[word]), splat(project.bias[word]));
      const Ints guard = splat(project.guard[word]);
      std::uint64_t fits = 0;
#pragma GCC unroll 8
      for (int cell = 0; cell < kCells; cell += kLanes) {
        fits |= std::uint64_t{bits_of(none_set(wrapping_add(load(used + cell), probe), guard))} << cell;
      }
      free &= fits;
    }
    return free ^ all;
  }

  static void add(const ProjectView& project, std::uint32_t* used, int stride, int mode, int count) {
    // Always a whole step of cells, so that the loop seldom depends on the duration.
    constexpr int kStep = 16;
    const std::uint32_t* demand = project.packed.row(mode, words(project));
    for (int word = 0; word < words(project); ++word, used += stride) {
      const Ints amount = splat(demand[word]);
      int first = 0;
      do {
#pragma GCC unroll 8
        for (int cell = first; cell < first + kStep; cell += kLanes) {
          const Ints before = load(used + cell);
          const Mask inside = hn::Iota(kInts, 0) < splat(count - cell);
          store(hn::IfThenElse(inside, wrapping_add(before, amount), before), used + cell);
        }
        first += kStep;
      } while (HWY_UNLIKELY(first < count));
    }
  }

  static int count_at_most(const std::uint32_t* times, int moment) {
    int later = 0;
    for (int cell = 0; cell < kWidth; cell += kLanes) {
      later += static_cast<int>(hn::CountTrue(kInts, load(times + cell) > splat(moment)));
    }
    return kWidth - later;
  }

  /// Rounds up to whole steps: the cells past the end are all alike, so moving them changes nothing.
  static void shift_up(std::uint32_t* cells, int count) {
    for (int first = (count - 1) / kWidth * kWidth; first >= 0; first -= kWidth) {
      for (int cell = first + kWidth - kLanes; cell >= first; cell -= kLanes)
        store(load(cells + cell), cells + cell + 1);
    }
  }

  static void fill(std::uint32_t* cells, int count, int value) { ScalarLanes::fill(cells, count, value); }

  template <class Write>
  static void once(Write write) {
    write();
  }
};

/// Sorts the list by falling finish, later entries first among equals: a radix sort, one pass for short schedules.
void turn(Slot slot, int count, int makespan, std::vector<int>& memory) {
  constexpr int kMostBits = 10;
  memory.resize(count + (1 << kMostBits));
  int* HWY_RESTRICT const from = memory.data();
  int* HWY_RESTRICT const ends = from + count;
  int* HWY_RESTRICT const list = slot.list;
  const int* HWY_RESTRICT const finish = slot.finish;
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

template <template <class> class Profile, bool kOneWord, bool kMultiMode>
HWY_NOINLINE void decode_group(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  using Lanes = VectorLanes<kOneWord>;
  // Local copies, which the compiler knows that no store can change.
  const ProjectView project = batch.project;
  const ModeRule rule = batch.recipe.modes;
  const std::ptrdiff_t cells = Profile<Lanes>::cells(project);
  scratch.profiles.resize(cells * kInterleaved);

  std::array<SerialSgs<Profile, Lanes, kMultiMode>, kInterleaved> passes;
  for (int lane = 0; lane < count; ++lane) {
    passes[lane] = {project,
                    batch.recipe,
                    first + lane,
                    batch.pool[batch.jobs[first + lane].target],
                    scratch.profiles.data() + lane * cells,
                    scratch.balances.data() + std::ptrdiff_t{lane} * project.nonrenewables};
  }
  for (int position = 0; position < project.activities; ++position) {
    for (int lane = 0; lane < count; ++lane) passes[lane].place(project, rule, position);
  }
  for (int lane = 0; lane < count; ++lane) batch.scores[first + lane] = passes[lane].close(project);
}

template <template <class> class Profile>
auto decoder_for(const ProjectView& project) {
  if (project.words == 1) {
    return project.multi_mode ? decode_group<Profile, true, true> : decode_group<Profile, true, false>;
  }
  return project.multi_mode ? decode_group<Profile, false, true> : decode_group<Profile, false, false>;
}

void decode_range(const DecodeBatch& batch, int first, int end, Scratch& scratch) {
  const ProjectView project = batch.project;
  scratch.workspace.resize(Workspace::cells(project));
  scratch.balances.resize(static_cast<std::size_t>(project.nonrenewables) * kInterleaved);
  const Workspace work(project, scratch.workspace.data(), scratch.balances.data());
  const auto decode = PeriodProfile<ScalarLanes>::suits(project) ? decoder_for<PeriodProfile>(project)
                                                                 : decoder_for<SegmentProfile>(project);
  for (; first < end; first += kInterleaved) {
    const int count = std::min(kInterleaved, end - first);
    for (int job = first; job < first + count; ++job) {
      batch.scores[job] = prepare(project, batch.weather, batch.recipe, batch.jobs[job], job, batch.pool, work);
    }
    if (batch.recipe.scheme == Scheme::serial) decode(batch, first, count, scratch);
    for (int job = first; batch.recipe.turn && job < first + count; ++job) {
      turn(batch.pool[batch.jobs[job].target], project.activities, batch.scores[job].makespan, scratch.sorting);
    }
  }
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gantry::kernels::cpu {

HWY_EXPORT(decode_range);
HWY_EXPORT(target_name);

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(decode_range)(batch, first, end, scratch);
}

std::string instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace gantry::kernels::cpu

std::string gantry::kernels::cpu_instruction_set() { return cpu::instruction_set(); }
#endif
