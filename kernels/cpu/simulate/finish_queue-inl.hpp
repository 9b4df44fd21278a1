#if defined(GANTRY_FINISH_QUEUE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_FINISH_QUEUE_INL
#undef GANTRY_FINISH_QUEUE_INL
#else
#define GANTRY_FINISH_QUEUE_INL
#endif

#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// Each lane's running activities, first to finish first. An entry is a finish above a position in one word, so that
/// sorting it in takes only a minimum and a maximum. That leaves times less room, the longer the list.
class FinishQueue {
 public:
  FinishQueue(LaneArray entries, int positions)
      : entries_(entries), position_bits_(static_cast<int>(std::bit_width(static_cast<unsigned>(positions) | 2U))) {
    entries_.set(0, splat(kNone));
    entries_.set(1, splat(kNone));
  }

  /// The finish of a lane that has none. Real ones must be earlier.
  [[nodiscard]] HWY_INLINE Ints never() const { return splat(kNone >> position_bits_); }

  [[nodiscard]] HWY_INLINE Ints first_due() const {
    return hn::BitCast(kInts, hn::ShiftRightSame(entry(0), position_bits_));
  }

  /// Adds an activity and, in the lanes of `leaves`, removes the first to finish. Returns that one's position.
  HWY_INLINE Ints exchange(Ints position, Ints finish, Mask leaves) {
    const Words added = hn::ShiftLeftSame(hn::BitCast(kWords, finish), position_bits_) | hn::BitCast(kWords, position);
    const Words first = hn::Min(entry(0), added);
    const int size = size_;
    Words here = first;
    Words old = entry(0);
    for (int place = 0; place <= size; ++place) {
      const Words old_next = entry(place + 1);
      const Words next = hn::Min(hn::Max(old, added), old_next);
      entries_.set(place, hn::IfThenElse(leaves, hn::BitCast(kInts, next), hn::BitCast(kInts, here)));
      here = next;
      old = old_next;
    }
    entries_.set(size + 2, splat(kNone));
    // It shrinks late, because every change of size costs a mispredicted branch.
    size_ += is_unused(size) ? 0 : 1;
    if (size > kSlack && is_unused(size - kSlack)) size_ = size - kSlack + 1;
    return hn::BitCast(kInts, first) & splat((1 << position_bits_) - 1);
  }

 private:
  using Words = hn::Vec<hn::RebindToUnsigned<IntTag>>;
  static constexpr std::uint32_t kNone = UINT32_MAX;
  static constexpr int kSlack = 4;  ///< Unused entries before they are let go.

  [[nodiscard]] HWY_INLINE Words entry(int place) const { return hn::BitCast(kWords, entries_[place]); }
  [[nodiscard]] HWY_INLINE bool is_unused(int place) const {
    return hn::AllTrue(kInts, hn::BitCast(kInts, hn::ShiftRightSame(entry(place), position_bits_)) == never());
  }

  LaneArray entries_;
  int position_bits_;
  int size_ = 0;  ///< No more activities run in any lane.
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
