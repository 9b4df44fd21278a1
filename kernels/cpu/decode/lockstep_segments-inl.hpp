#if defined(GANTRY_LOCKSTEP_SEGMENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LOCKSTEP_SEGMENTS_INL
#undef GANTRY_LOCKSTEP_SEGMENTS_INL
#else
#define GANTRY_LOCKSTEP_SEGMENTS_INL
#endif

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A `SegmentProfile` for each lane, side by side: a row holds each lane's next finish time, and what is in use from
/// then on. Every activity adds a row, even for a time that is there already, so all lanes have the same number and no
/// branch depends on one lane. Work is done from the last row back, since that is where a list's next activity goes.
template <bool kOneWord>
class LockstepSegments {
 public:
  LockstepSegments(const ProjectView& project, Scratch& scratch)
      : words_(project.words),
        guard_(project.guard),
        demand_(LaneArray::within(scratch.segments, (project.activities + std::size_t{kStep + 3}) * width())),
        last_{demand_.at((kStep + 1) * width())} {
    for (int row = -kStep; row <= 0; ++row) {
      last_.set(row * width(), splat(row));
      for (int word = 0; word < words(); ++word) last_.set(row * width() + 1 + word, splat(project.bias[word]));
    }
  }

  /// As `LockstepPeriods::place`. `ready` must be 0 or a booked finish time.
  template <class DemandIn>
  HWY_INLINE Ints place(Ints ready, Ints duration, const DemandIn& demand_in) {
    for (int word = 0; word < words(); ++word) demand_.set(word, demand_in(word));
    const Ints start = earliest(ready, duration);
    book(start, duration);
    return start;
  }

  void release(const Cells& /*makespans*/) const {}

 private:
  /// Rows between two tests for the end of a loop. As many lie before time 0, for the loops to run into.
  static constexpr int kStep = 4;

  [[nodiscard]] int words() const { return kOneWord ? 1 : words_; }
  [[nodiscard]] int width() const { return words() + 1; }

  [[nodiscard]] HWY_INLINE Ints earliest(Ints ready, Ints duration) const {
    const Ints demand = demand_[0];
    const Ints guard = splat(guard_[0]);
    Ints start = ready;
    Ints latest = splat(kNever);  // The last start that ends before the nearest row without room.
    for (LaneArray row = last_;;) {
      Mask allowed;
#pragma GCC unroll 4
      for (int step = 0; step < kStep; ++step, row.data = row.at(-width())) {
        const Ints time = row[0];
        Mask fits = none_set(wrapping_add(row[1], demand), guard);
        for (int word = 1; word < words(); ++word)
          fits = hn::And(fits, none_set(wrapping_add(row[1 + word], demand_[word]), splat(guard_[word])));
        latest = hn::IfThenElse(fits, latest, time - duration);
        allowed = hn::Not(time < ready);
        start = hn::IfThenElse(hn::AndNot(time > latest, allowed), time, start);
      }
      if (hn::AllFalse(kInts, allowed)) return start;
    }
  }

  /// Moves the rows after each lane's finish up by one, and adds its demand to those from its start on.
  HWY_INLINE void book(Ints start, Ints duration) {
    const Ints demand = demand_[0];
    const Ints finish = start + duration;
    last_.data = last_.at(width());
    Ints time = splat(kNever);
    for (LaneArray row = last_; !hn::AllTrue(kInts, time < start);) {
#pragma GCC unroll 4
      for (int step = 0; step < kStep; ++step, row.data = row.at(-width())) {
        const Ints earlier = row[-width()];
        const Mask moves = time > finish;
        const auto running = hn::RebindMask(kInts, hn::BitCast(kWords, time - start) < hn::BitCast(kWords, duration));
        row.set(0, hn::IfThenElse(moves, hn::Max(earlier, finish), time));
        for (int word = 0; word < words(); ++word) {
          const Ints used = hn::IfThenElse(moves, row[1 + word - width()], row[1 + word]);
          row.set(1 + word, hn::IfThenElse(running, wrapping_add(used, kOneWord ? demand : demand_[word]), used));
        }
        time = earlier;
      }
    }
  }

  int words_;
  Table<std::uint32_t> guard_;
  LaneArray demand_;  ///< [word]
  LaneArray last_;    ///< The last row: a time, then each word in use, with its bias.
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
