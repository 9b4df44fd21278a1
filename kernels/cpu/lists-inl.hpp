#if defined(GANTRY_LISTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LISTS_INL
#undef GANTRY_LISTS_INL
#else
#define GANTRY_LISTS_INL
#endif

#include <algorithm>
#include <bit>

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/vectors-inl.hpp"

// Slots are padded to whole vectors with cells that hold 0, so these loops may read past `count`, and the pool by a
// short table.

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

HWY_INLINE Ints finishes_of(Ints activities, const int* finish, int count) {
  return count <= kShortTable ? look_up<kShortTable>(finish, activities) : gather(finish, activities);
}

inline int filter_list(const int* list, int count, const int* finish, int least, int most, int* kept) {
  int size = 0;
  for (int position = 0; position < count; position += kLanes) {
    const Ints activities = load(list + position);
    const Ints times = finishes_of(activities, finish, count);
    const Mask outside = hn::Or(splat(least) > times, times > splat(most));
    size += static_cast<int>(
        hn::CompressStore(activities, hn::AndNot(outside, hn::FirstN(kInts, count - position)), kInts, kept + size));
  }
  return size;
}

inline int latest_finish(const int* finish, int count) {
  Ints latest = hn::Zero(kInts);
  for (int activity = 0; activity < count; activity += kLanes) latest = hn::Max(latest, load(finish + activity));
  return hn::GetLane(hn::MaxOfLanes(kInts, latest));
}

/// A radix sort, of one pass for short schedules. Counting and placing are separate loops, so that no store's address
/// waits for another store.
inline void turn_list(Slot slot, int count, std::vector<int>& memory) {
  constexpr int kMostBits = 10;
  const int row = ceil_div(count, kLanes) * kLanes;
  memory.resize(3 * row + (1 << kMostBits));
  int* __restrict__ const from = memory.data();
  int* __restrict__ const digit = from + row;
  int* __restrict__ const rank = digit + row;  // Among the entries of the same digit.
  int* __restrict__ const before = rank + row;
  const int makespan = latest_finish(slot.finish, count);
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
    for (int index = 0; index < count; index += kLanes) {
      const Ints own = hn::Iota(kInts, index);
      const Ints place = splat(count - 1) - gather(before, load(digit + index)) - load(rank + index);
      hn::ScatterIndex(load(from + index), kInts, slot.list, hn::IfThenElse(own < splat(count), place, own));
    }
  }
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
