#if defined(GANTRY_READY_SETS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_READY_SETS_INL
#undef GANTRY_READY_SETS_INL
#else
#define GANTRY_READY_SETS_INL
#endif

#include "kernels/cpu/simulate/list_tables-inl.hpp"

// A ready set holds, for each lane, a bit for each position in a list whose activity may start.
// Lanes with nothing to do pass the position one past the list's end.

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

HWY_INLINE Ints bit_at(Ints position) {
  return hn::BitCast(kInts, hn::Set(kWords, 1) << hn::BitCast(kWords, position & splat(31)));
}

/// For short lists. Counts of unfinished predecessors are sliced into bit planes, so that one finish counts down all
/// its successors at once, with no scatter.
template <int kBlocks>
class DenseReadySet {
 public:
  static constexpr bool kOneBlock = kBlocks == 1;

  DenseReadySet(const ProjectView& project, const ListTables& list, int* scalars)
      : successors_(reinterpret_cast<std::uint32_t*>(scalars)) {
    std::fill_n(successors_, kGroups * kPositions, 0);
    unsigned counts = 0;
    for (int position = 0; position < project.activities; ++position) {
      const Table<int> before = project.before.of(list.activity[position]);
      const int group = position / 32;
      const std::uint32_t bit = 1U << position % 32;
      std::uint32_t* const table = successors_of(group / kBlockGroups);
      for (const int predecessor : before)
        table[Successors::cell(list.position_of[predecessor], group % kBlockGroups)] |= bit;
      for (int rest = before.size; rest != 0; rest &= rest - 1) initial_[1 + lowest_bit(rest)][group] |= bit;
      initial_[0][group] |= before.empty() ? bit : 0;
      counts |= before.size;
    }
    planes_ = static_cast<int>(std::bit_width(counts));
  }

  void reset(LaneArray memory) {
    ready_ = memory;
    for (int row = 0; row < (1 + planes_) * kGroups; ++row)
      ready_.set(row, splat(initial_[row / kGroups][row % kGroups]));
  }

  HWY_INLINE Block operator[](int block) const { return load_block(ready_, block); }

  HWY_INLINE void take(Ints position) const {
    const Ints own_group = hn::ShiftRight<5>(position);
    const Ints bit = bit_at(position);
#pragma GCC unroll 8
    for (int group = 0; group < kGroups; ++group) {
      const Ints ready = ready_[group];
      ready_.set(group, hn::IfThenElse(own_group == splat(group), hn::AndNot(bit, ready), ready));
    }
  }

  HWY_INLINE void complete(Ints position) const {
    const LaneArray rows = ready_;
    for (int first = 0; first < kGroups; first += kBlockGroups) {
      Block borrow = Successors::read(successors_of(first / kBlockGroups), position);
      Block freed = borrow;
      for (int plane = 1, last = planes_; plane <= last; ++plane) {
        GANTRY_FOR_EACH_GROUP(group) {
          const Ints count = rows[plane * kGroups + first + group] ^ borrow[group];
          rows.set(plane * kGroups + first + group, count);
          borrow[group] = borrow[group] & count;
          freed[group] = hn::AndNot(count, freed[group]);
        }
      }
      GANTRY_FOR_EACH_GROUP(group) rows.set(first + group, rows[first + group] | freed[group]);
    }
  }

 private:
  static constexpr int kGroups = kBlocks * kBlockGroups;
  static constexpr int kPositions = kBlocks * kBlockPositions;
  static constexpr int kMostPlanes = std::bit_width(unsigned{kPositions - 1});
  using Successors = BlockTable<kPositions>;

  [[nodiscard]] std::uint32_t* successors_of(int block) const {
    return successors_ + std::ptrdiff_t{block} * Successors::kCells;
  }

  LaneArray ready_{};          ///< [group], and then [plane][group]
  std::uint32_t* successors_;  ///< A table for each block, with a row for each position.
  int planes_ = 0;
  std::array<std::array<std::uint32_t, kGroups>, kMostPlanes + 1> initial_{};  ///< As `ready_`.
};

/// For long lists: a count for each position, so that a finish costs what its successors cost.
class SparseReadySet {
 public:
  static constexpr bool kOneBlock = false;

  SparseReadySet(const ProjectView& project, const ListTables& list, int* scalars)
      : idle_(project.activities),
        groups_(list.stride / 32),
        predecessors_(scalars),
        first_(predecessors_ + idle_),
        successors_(first_ + idle_ + 2) {
    int links = 0;
    for (int position = 0; position < idle_; ++position) {
      predecessors_[position] = project.before.of(list.activity[position]).size;
      first_[position] = links;
      for (const int later : project.after.of(list.activity[position])) successors_[links++] = list.position_of[later];
    }
    first_[idle_] = first_[idle_ + 1] = links;
  }

  void reset(LaneArray memory) {
    ready_ = memory;
    waiting_ = {memory.at(groups_)};
    std::fill(ready_.data, waiting_.data, 0);
    for (int position = 0; position < idle_; ++position) {
      waiting_.set(position, splat(predecessors_[position]));
      if (predecessors_[position] == 0) ready_.set(position / 32, ready_[position / 32] | splat(1U << position % 32));
    }
    waiting_.set(idle_, hn::Zero(kInts));
  }

  HWY_INLINE Block operator[](int block) const { return load_block(ready_, block); }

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
  int idle_, groups_;
  LaneArray ready_{}, waiting_{};
  int *predecessors_, *first_, *successors_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
