#pragma once

#include "kernels/cpu/simulate/byte_tables-avx2.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

constexpr hn::Repartition<std::uint8_t, IntTag> kBytes;
using Bytes = hn::Vec<decltype(kBytes)>;
using ByteMask = hn::Mask<decltype(kBytes)>;

HWY_INLINE Bytes bytes_of(int value) { return hn::Set(kBytes, static_cast<std::uint8_t>(value)); }

/// The vectors of words that hold as many scenarios as one vector of bytes.
inline constexpr int kByteVectors = 4;
using ByteCells = std::array<std::uint8_t, kByteVectors * kLanes>;

HWY_INLINE ByteCells cells_of(Bytes bytes) {
  ByteCells cells;
  hn::StoreU(bytes, kBytes, cells.data());
  asm("" : "+m"(cells));
  return cells;
}

HWY_INLINE Ints widened(const ByteCells& cells, int index) {
  return hn::PromoteTo(kInts, hn::LoadU(hn::Rebind<std::uint8_t, IntTag>(), &cells[index * kLanes]));
}

/// Each value must fit in a byte.
HWY_INLINE Bytes narrowed(const std::array<Ints, kByteVectors>& words) {
  const __m256i mixed = _mm256_packus_epi16(_mm256_packs_epi32(words[0].raw, words[1].raw),
                                            _mm256_packs_epi32(words[2].raw, words[3].raw));
  return Bytes{_mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))};
}

/// What is ready and what is free under the `priority` policy, with a scenario in each byte of a vector. A step is
/// `choose`, `take` and `release`.
class ByteSets {
 public:
  explicit ByteSets(const ByteTables& tables)
      : tables_(tables), idle_(tables.project.activities), groups_(tables.groups), planes_(tables.planes) {
    const ProjectView& project = tables.project;
    for (int resource = 0; resource < kResources; ++resource)
      free_[resource] = bytes_of(resource < project.renewables ? project.capacity[resource] : 0);
    for (int group = 0; group < groups_; ++group) {
      Bytes waiting = hn::Zero(kBytes);
      for (int plane = 0; plane < planes_; ++plane) {
        const auto [lower, upper] = tables.predecessors[group][plane];
        counts_[plane][group] = hn::ConcatLowerLower(kBytes, bytes_of(upper), bytes_of(lower));
        waiting = waiting | counts_[plane][group];
      }
      unstarted_[group] = bytes_of((1 << std::min(8, idle_ - 8 * group)) - 1);
      open_[group] = hn::AndNot(waiting, unstarted_[group]);
    }
  }

  /// The first position that is ready and fits, in the lanes that may start one.
  HWY_INLINE Bytes choose(ByteMask may_start) {
    const Levels levels = levels_now();
    const Bytes idle = bytes_of(idle_);
    Bytes bits = bytes_of(1);
    Bytes base = idle;
    Bytes own_base = bytes_of(8 * groups_);
    for (int group = groups_ - 1, first = first_group_; group >= first; --group) {
      const Bytes fits = fitting(group, open_[group], levels);
      const ByteMask none = fits == hn::Zero(kBytes);
      own_base = own_base - bytes_of(8);
      bits = hn::IfThenElse(none, bits, fits);
      base = hn::IfThenElse(none, base, own_base);
    }
    chosen_bit_ = hn::IfThenElse(may_start, bits & (hn::Zero(kBytes) - bits), bytes_of(1));
    chosen_base_ = hn::IfThenElse(may_start, base, idle);
    return chosen_base_ + index_of(chosen_bit_);
  }

  /// Starts what `choose` returned. The result is zero in the lanes where nothing else fits.
  HWY_INLINE Bytes take(Bytes position) {
    const Levels demands = demands_at(position);
    GANTRY_FOR_EACH_VECTOR(resource, kResources) free_[resource] = free_[resource] - demands[resource];
    const Levels levels = levels_now();
    const Bytes bit = chosen_bit_;
    Bytes ahead = chosen_base_ - bytes_of(8 * first_group_);
    Bytes others = hn::Zero(kBytes);
    for (int group = first_group_, end = groups_; group < end; ++group) {
      const Bytes taken = hn::IfThenElseZero(ahead == hn::Zero(kBytes), bit);
      ahead = ahead - bytes_of(8);
      unstarted_[group] = hn::AndNot(taken, unstarted_[group]);
      others = others | fitting(group, hn::AndNot(taken, open_[group]), levels);
    }
    if (first_group_ + 1 < groups_ && hn::AllTrue(kBytes, unstarted_[first_group_] == hn::Zero(kBytes))) ++first_group_;
    return others;
  }

  /// Counts of unfinished predecessors are sliced into bit planes, so that one finish counts down all its successors.
  HWY_INLINE void release(Bytes position) {
    const Levels demands = demands_at(position);
    GANTRY_FOR_EACH_VECTOR(resource, kResources) free_[resource] = free_[resource] + demands[resource];
    for (int block = first_group_ / kRowCells; block * kRowCells < groups_; ++block)
      read_rows(tables_.successors[block], position, &open_[block * kRowCells]);
    const int planes = planes_;
    for (int group = first_group_, end = groups_; group < end; ++group) {
      Bytes borrow = open_[group];
      Bytes ready = unstarted_[group];
      for (int plane = 0; plane < planes; ++plane) {
        const Bytes count = counts_[plane][group] ^ borrow;
        counts_[plane][group] = count;
        borrow = borrow & count;
        ready = hn::AndNot(count, ready);
      }
      open_[group] = ready;
    }
  }

 private:
  static constexpr int kResources = ByteTables::kResources;
  static constexpr int kRowCells = ByteTables::kRowCells;
  using Row = ByteTables::Row;
  using Levels = std::array<Bytes, kResources>;
  using Set = std::array<Bytes, ByteTables::kMostGroups>;

  /// An index with its top bit set gives 0.
  HWY_INLINE static Bytes cell_of(const ByteTables::Halves<Row>& rows, Bytes index) {
    return hn::TableLookupBytesOr0(hn::LoadU(kBytes, reinterpret_cast<const std::uint8_t*>(&rows)), index);
  }

  HWY_INLINE static Bytes index_of(Bytes bit) {
    static constexpr Row kLow{0, 0, 1, 0, 2, 0, 0, 0, 3};
    static constexpr Row kHigh{0, 4, 5, 0, 6, 0, 0, 0, 7};
    return hn::TableLookupBytes(hn::LoadDup128(kBytes, kLow.data()), bit & bytes_of(0xF)) |
           hn::TableLookupBytes(hn::LoadDup128(kBytes, kHigh.data()), hn::ShiftRight<4>(bit));
  }

  [[nodiscard]] HWY_INLINE Levels levels_now() const {
    Levels levels;
    GANTRY_FOR_EACH_VECTOR(resource, kResources) levels[resource] = hn::Min(free_[resource], bytes_of(kRowCells - 1));
    return levels;
  }

  [[nodiscard]] HWY_INLINE Bytes fitting(int group, Bytes candidates, const Levels& levels) const {
    const auto& sets = tables_.too_large[group];
    return hn::AndNot((cell_of(sets[0], levels[0]) | cell_of(sets[1], levels[1])) |
                          (cell_of(sets[2], levels[2]) | cell_of(sets[3], levels[3])),
                      candidates);
  }

  [[nodiscard]] HWY_INLINE Levels demands_at(Bytes position) const {
    Bytes first = hn::Zero(kBytes);
    Bytes second = first;
    for (int row = 0, end = ceil_div(groups_, 2); row < end; ++row) {
      // Sets the top bit in the lanes whose position lies in another row.
      const Bytes index = hn::SaturatedAdd(position, bytes_of(0x80 - kRowCells));
      first = first | cell_of(tables_.demands[row][0], index);
      second = second | cell_of(tables_.demands[row][1], index);
      position = position - bytes_of(kRowCells);
    }
    const Bytes low = bytes_of(0xF);
    return {first & low, hn::ShiftRight<4>(first), second & low, hn::ShiftRight<4>(second)};
  }

  /// Loads each lane's row, and transposes them into a vector for each cell.
  template <class Tables>
  HWY_INLINE static void read_rows(const Tables& tables, Bytes position, Bytes* cells) {
    const hn::Half<decltype(kBytes)> half;
    const ByteCells lanes = cells_of(position);
    std::array<Bytes, kRowCells> rows;
#pragma GCC unroll 16
    for (int lane = 0; lane < kRowCells; ++lane) {
      rows[lane] = hn::Combine(kBytes, hn::LoadU(half, tables[1][lanes[kRowCells + lane]].data()),
                               hn::LoadU(half, tables[0][lanes[lane]].data()));
    }
#pragma GCC unroll 4
    for (int round = 0; round < 4; ++round) {
      std::array<Bytes, kRowCells> mixed;
#pragma GCC unroll 8
      for (int row = 0; row < kRowCells / 2; ++row) {
        mixed[2 * row] = hn::InterleaveLower(kBytes, rows[row], rows[row + kRowCells / 2]);
        mixed[2 * row + 1] = hn::InterleaveUpper(kBytes, rows[row], rows[row + kRowCells / 2]);
      }
#pragma GCC unroll 16
      for (int row = 0; row < kRowCells; ++row) rows[row] = mixed[row];
    }
#pragma GCC unroll 16
    for (int cell = 0; cell < kRowCells; ++cell) cells[cell] = rows[cell];
  }

  const ByteTables& tables_;
  int idle_, groups_, planes_;
  int first_group_ = 0;  ///< All positions before it have started in every lane.
  Levels free_;
  Bytes chosen_bit_, chosen_base_;
  Set unstarted_;
  Set open_;  ///< Ready to start; for a moment in `release`, the successors of what has finished.
  std::array<Set, ByteTables::kMostPlanes> counts_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
