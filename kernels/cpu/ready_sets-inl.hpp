#if defined(GANTRY_READY_SETS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_READY_SETS_INL
#undef GANTRY_READY_SETS_INL
#else
#define GANTRY_READY_SETS_INL
#endif

#include "kernels/cpu/scenarios-inl.hpp"

// A ready set holds, for each lane, a bit for each position in a list whose activity may start, in groups of 32.
// Lanes with nothing to do pass the position one past the list's end.

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

HWY_INLINE Ints bit_at(Ints position) {
  return hn::BitCast(kInts, hn::Set(kWords, 1) << hn::BitCast(kWords, position & splat(31)));
}

inline int groups_of(const ProjectView& project) { return project.activities / 32 + 1; }

/// For short lists. Counts of unfinished predecessors are sliced into bit planes, so that one finish counts down all
/// its successors at once, with no scatter.
class DenseReadySet {
 public:
  static constexpr int kMostGroups = 8;

  DenseReadySet(const ProjectView& project, const int* list, const int* position_of, LaneArray vectors, int* scalars)
      : groups_(groups_of(project)),
        stride_(project.activities + 1),
        ready_(vectors),
        successors_(reinterpret_cast<std::uint32_t*>(scalars)) {
    std::fill_n(successors_, groups_ * stride_, 0);
    int plane = groups_;
    for (int group = 0; group < groups_; ++group) {
      std::array<std::uint32_t, kMostPlanes> planes{};
      std::uint32_t free = 0;
      int counts = 0;
      for (int position = group * 32; position < std::min(project.activities, group * 32 + 32); ++position) {
        const Table<int> before = project.before.of(list[position]);
        const std::uint32_t bit = 1U << position % 32;
        for (const int predecessor : before) successors_[group * stride_ + position_of[predecessor]] |= bit;
        for (int rest = before.size; rest != 0; rest &= rest - 1) planes[lowest_bit(rest)] |= bit;
        free |= before.empty() ? bit : 0;
        counts |= before.size;
      }
      ready_.set(group, splat(free));
      for (int level = 0; counts >> level != 0; ++level) ready_.set(plane++, splat(planes[level]));
      plane_ends_[group] = plane;
    }
  }

  HWY_INLINE Ints operator[](int group) const { return ready_[group]; }

  HWY_INLINE void take(Ints position) const {
    const Ints own_group = hn::ShiftRight<5>(position);
    const Ints bit = bit_at(position);
    for (int group = 0; group < groups_; ++group) {
      ready_.set(group, hn::AndNot(hn::IfThenElseZero(own_group == splat(group), bit), ready_[group]));
    }
  }

  HWY_INLINE void complete(Ints position) const {
    for (int group = 0, plane = groups_; group < groups_; ++group) {
      Ints borrow = gather(successors_ + std::ptrdiff_t{group} * stride_, position);
      Ints freed = borrow;
      for (const int end = plane_ends_[group]; plane < end; ++plane) {
        const Ints count = ready_[plane] ^ borrow;
        ready_.set(plane, count);
        borrow = borrow & count;
        freed = hn::AndNot(count, freed);
      }
      ready_.set(group, ready_[group] | freed);
    }
  }

 private:
  static constexpr int kMostPlanes = 8;

  int groups_, stride_;
  LaneArray ready_;            ///< [group], and then each group's planes.
  std::uint32_t* successors_;  ///< [group][position]
  std::array<int, kMostGroups> plane_ends_{};
};

/// For long lists: a count for each position, so that a finish costs what its successors cost.
class SparseReadySet {
 public:
  SparseReadySet(const ProjectView& project, const int* list, const int* position_of, LaneArray vectors, int* scalars)
      : idle_(project.activities),
        ready_(vectors),
        waiting_{vectors.at(groups_of(project))},
        first_(scalars),
        successors_(scalars + idle_ + 2) {
    for (int group = 0; group < groups_of(project); ++group) ready_.set(group, hn::Zero(kInts));
    int links = 0;
    for (int position = 0; position < idle_; ++position) {
      const int predecessors = project.before.of(list[position]).size;
      waiting_.set(position, splat(predecessors));
      if (predecessors == 0) ready_.set(position / 32, ready_[position / 32] | splat(1U << position % 32));
      first_[position] = links;
      for (const int later : project.after.of(list[position])) successors_[links++] = position_of[later];
    }
    waiting_.set(idle_, hn::Zero(kInts));
    first_[idle_] = first_[idle_ + 1] = links;
  }

  HWY_INLINE Ints operator[](int group) const { return ready_[group]; }

  HWY_INLINE void take(Ints position) const {
    const Ints group = hn::ShiftRight<5>(position);
    ready_.set_each(group, hn::AndNot(bit_at(position), ready_.at_each(group)));
  }

  HWY_INLINE void complete(Ints position) const {
    const Ints end = gather(first_ + 1, position);
    for (Ints link = gather(first_, position); !hn::AllFalse(kInts, link < end); link = link + splat(1)) {
      const Ints successor = hn::IfThenElse(link < end, gather(successors_, hn::Min(link, end)), splat(idle_));
      const Ints waiting = waiting_.at_each(successor);
      const Ints group = hn::ShiftRight<5>(successor);
      waiting_.set_each(successor, hn::Max(waiting - splat(1), hn::Zero(kInts)));
      ready_.set_each(group, ready_.at_each(group) | hn::IfThenElseZero(waiting == splat(1), bit_at(successor)));
    }
  }

 private:
  int idle_;
  LaneArray ready_, waiting_;
  int *first_, *successors_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
