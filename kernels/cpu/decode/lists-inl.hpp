#if defined(GANTRY_LISTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LISTS_INL
#undef GANTRY_LISTS_INL
#else
#define GANTRY_LISTS_INL
#endif

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/vectors-inl.hpp"

// Slots are padded to whole vectors with cells that hold 0, so these loops may read past `count`, and the pool by a
// short table. Vectors of fewer than 16 lanes can neither compress nor scatter, and leave that to scalar code.

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

HWY_INLINE Ints finishes_of(Ints activities, const int* finish, int count) {
  return count <= kShortTable ? look_up<kShortTable>(finish, activities) : gather(finish, activities);
}

inline int latest_finish(const int* finish, int count) {
  Ints latest = hn::Zero(kInts);
  for (int activity = 0; activity < count; activity += kLanes) latest = hn::Max(latest, load(finish + activity));
  return hn::GetLane(hn::MaxOfLanes(kInts, latest));
}

constexpr int kPositionBits = std::countr_zero(unsigned{kShortTable});
constexpr int kKeyRows = kShortTable / kLanes;
using ShortKeys = std::array<Ints, kKeyRows>;

/// One stage of a bitonic network: keys `kGap` apart are compared, and runs of `kRun` fall and rise in turn.
template <int kRun, int kGap>
HWY_INLINE void compare_keys(ShortKeys& keys) {
  ShortKeys before;
#pragma GCC unroll 8
  for (int row = 0; row < kKeyRows; ++row) before[row] = keys[row];
  const Ints lane = hn::Iota(kInts, 0);
#pragma GCC unroll 8
  for (int row = 0; row < kKeyRows; ++row) {
    Ints other = before[row ^ kGap / kLanes];
    if constexpr (kGap < kLanes) other = hn::TableLookupLanes(other, hn::IndicesFromVec(kInts, lane ^ splat(kGap)));
    const Ints greater = hn::Max(before[row], other);
    const Ints lesser = hn::Min(before[row], other);
    // Each of the two bits of a key's place turns its role round, whether it lies in the row or in the lane.
    const bool row_turns = ((row * kLanes & kGap) != 0) != ((row * kLanes & kRun) != 0);
    if constexpr (kGap < kLanes) {
      const Mask lane_turns = hn::Xor(any_set(lane, splat(kGap)), any_set(lane, splat(kRun)));
      keys[row] = row_turns ? hn::IfThenElse(lane_turns, greater, lesser) : hn::IfThenElse(lane_turns, lesser, greater);
    } else {
      keys[row] = row_turns ? lesser : greater;
    }
  }
  if constexpr (kGap > 1) {
    compare_keys<kRun, kGap / 2>(keys);
  } else if constexpr (kRun < kShortTable) {
    compare_keys<2 * kRun, kRun>(keys);
  }
}

/// For short lists on the widest vectors, where all keys stay in registers. A key is a finish and then a position.
template <int kWidth>
void turn_by_network(Slot slot, int count) {
  if constexpr (kWidth == 16) {
    std::array<int, kShortTable> from{};
    ShortKeys keys;
#pragma GCC unroll 8
    for (int row = 0; row < kKeyRows; ++row) {
      const int first = row * kLanes;
      const Ints activities = first < count ? load(slot.list + first) : hn::Zero(kInts);
      store(activities, from.data() + first);
      const Ints key =
          hn::ShiftLeft<kPositionBits>(look_up<kShortTable>(slot.finish, activities)) | hn::Iota(kInts, first);
      keys[row] = hn::IfThenElse(hn::Iota(kInts, first) < splat(count), key, splat(-1));
    }
    compare_keys<2, 1>(keys);
    // The padding's keys name the last position, which is padding too if there is any.
#pragma GCC unroll 8
    for (int row = 0; row < kKeyRows; ++row) {
      const int first = row * kLanes;
      if (first < count) store(look_up<kShortTable>(from.data(), keys[row]), slot.list + first);
    }
  }
}

/// A radix sort, of one pass for short schedules. Counting and placing are separate loops, so that no store's address
/// waits for another store.
inline void turn_by_radix(Slot slot, int count, int makespan, std::vector<int>& memory) {
  constexpr int kMostBits = 10;
  const int row = ceil_div(count, kLanes) * kLanes;
  memory.resize(3 * row + (1 << kMostBits));
  int* __restrict__ const from = memory.data();
  int* __restrict__ const digit = from + row;
  int* __restrict__ const rank = digit + row;  // Among the entries of the same digit.
  int* __restrict__ const before = rank + row;

  const int bits = std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(makespan))));
  const int digit_bits = ceil_div(bits, ceil_div(bits, kMostBits));
  const int mask = (1 << digit_bits) - 1;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    if (shift > 0) std::reverse(slot.list, slot.list + count);
    for (int index = 0; index < count; index += kLanes) {
      const Ints activities = load(slot.list + index);
      store(activities, from + index);
      store(hn::ShiftRightSame(finishes_of(activities, slot.finish, count), shift) & splat(mask), digit + index);
    }
    const int digits = std::min(mask, makespan >> shift) + 1;
    std::fill_n(before, digits, 0);
#pragma GCC unroll 4
    for (int index = 0; index < count; ++index) rank[index] = before[digit[index]]++;
#pragma GCC unroll 4
    for (int value = 0, sum = 0; value < digits; ++value) {
      const int entries = before[value];
      before[value] = sum;
      sum += entries;
    }
    if constexpr (kLanes < 16) {
#pragma GCC unroll 4
      for (int index = 0; index < count; ++index)
        slot.list[count - 1 - before[digit[index]] - rank[index]] = from[index];
      continue;
    }
    for (int index = 0; index < count; index += kLanes) {
      const Ints own = hn::Iota(kInts, index);
      const Ints place = splat(count - 1) - gather(before, load(digit + index)) - load(rank + index);
      hn::ScatterIndex(load(from + index), kInts, slot.list, hn::IfThenElse(own < splat(count), place, own));
    }
  }
}

inline void turn_list(Slot slot, int count, std::vector<int>& memory) {
  const int makespan = latest_finish(slot.finish, count);
  if (kLanes == 16 && count <= kShortTable && makespan <= kNever >> kPositionBits)
    return turn_by_network<kLanes>(slot, count);
  turn_by_radix(slot, count, makespan, memory);
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
