#if defined(GANTRY_DEMAND_SIEVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_DEMAND_SIEVE_INL
#undef GANTRY_DEMAND_SIEVE_INL
#else
#define GANTRY_DEMAND_SIEVE_INL
#endif

#include <algorithm>

#include "kernels/cpu/simulate/list_tables-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// Finds the positions of a list that fit in what each lane has free. For each resource and each of 16 levels of room
/// it holds the set that fits, so one shuffle tests 32 activities in all lanes. Where demands pass 15, a level stands
/// for several amounts, and the few activities that get through are then tested one by one.
class DemandSieve {
 public:
  DemandSieve(const ProjectView& project, const ListTables& list)
      : project_(project),
        list_(list),
        sets_(reinterpret_cast<std::uint32_t*>(list.end)),
        fields_(list.end + std::ptrdiff_t{blocks_of(project)} * project.renewables * kSetsPerField),
        pairs_(fields_ + std::ptrdiff_t{ceil_div(project.renewables * kFieldCells, kLevels)} * kLevels),
        pair_count_(ceil_div(project.renewables, 2)) {
    for (int word = 0, field = 0; word < project.words; ++word) {
      Ints demands = hn::Zero(kInts);
      for (int position = 0; position < list.stride; position += kLanes)
        demands = demands | load(list.demands(word) + position);
      const std::uint32_t demanded = in_any_lane(demands);
      int shift = 0;
      for (std::uint32_t guards = project.guard[word]; guards != 0; guards &= guards - 1, ++field) {
        const std::uint32_t mask = (1U << (lowest_bit(guards) - shift)) - 1;
        const int dropped = std::max(0, static_cast<int>(std::bit_width(demanded >> shift & mask)) - kLevelBits);
        exact_ = exact_ && dropped == 0;
        add_field(field, word, shift + dropped, mask >> dropped);
        shift = lowest_bit(guards) + 1;
      }
    }
    if constexpr (kByPairs) add_pairs();
  }

  /// The first cell after those that the sieve takes from `list.end`, at a whole vector.
  [[nodiscard]] int* end() const {
    return pairs_ + (kByPairs ? std::ptrdiff_t{blocks_of(project_)} * pair_count_ * PairTable::kCells : 0);
  }

  /// `used` holds each word of resources in use, with its bias.
  [[nodiscard]] HWY_INLINE Block fitting(int block, Block candidates, LaneArray used) const {
    if constexpr (kByPairs) {
      candidates = by_pairs(block, candidates, used);
    } else {
      const std::uint32_t* sets = sets_of(block, 0);
      for (int field = 0; field < project_.renewables; ++field, sets += kSetsPerField) {
        const Ints level = level_of(field, used);
        GANTRY_FOR_EACH_GROUP(group) {
          candidates[group] = candidates[group] & look_up<kLevels>(sets + std::ptrdiff_t{group} * kLevels, level);
        }
      }
    }
    if (HWY_LIKELY(exact_)) return candidates;
    GANTRY_FOR_EACH_GROUP(group) candidates[group] = test_each(block * kBlockGroups + group, candidates[group], used);
    return candidates;
  }

 private:
  static constexpr int kLevelBits = 4;
  static constexpr int kLevels = 1 << kLevelBits;
  static constexpr int kSetsPerField = kBlockGroups * kLevels;
  static constexpr int kFieldCells = 3;
  /// With eight lanes a look-up takes two slow shuffles. Reading each lane's block from a table is then faster, and one
  /// table serves the levels of two resources.
  static constexpr bool kByPairs = HWY_TARGET == HWY_AVX2;
  using PairTable = BlockTable<kLevels * kLevels>;

  [[nodiscard]] HWY_INLINE Ints level_of(int field, LaneArray used) const {
    const int* const cells = fields_ + std::ptrdiff_t{field} * kFieldCells;
    // The bias makes a field's complement the amount that is free.
    return hn::Min(hn::AndNot(used[cells[0]] >> splat(cells[1]), splat(cells[2])), splat(kLevels - 1));
  }

  /// A last resource without a partner is paired with itself.
  [[nodiscard]] int partner_in(int pair) const { return std::min(2 * pair + 1, project_.renewables - 1); }

  void add_pairs() const {
    int* cell = pairs_;
    for (int block = 0; block < blocks_of(project_); ++block) {
      for (int pair = 0; pair < pair_count_; ++pair) {
        std::array<std::array<std::uint32_t, kSetsPerField>, 2> rows;
        for (int set = 0; set < kSetsPerField; ++set) {
          const int place = set % kLevels * kBlockGroups + set / kLevels;
          rows[0][place] = sets_of(block, 2 * pair)[set];
          rows[1][place] = sets_of(block, partner_in(pair))[set];
        }
        for (int level = 0; level < kLevels; ++level) {
          const Ints own = hn::BitCast(kInts, hn::LoadDup128(kWords, &rows[0][level * kBlockGroups]));
          for (int other = 0; other < kSetsPerField; other += kLanes, cell += kLanes)
            store(own & load(&rows[1][other]), cell);
        }
      }
    }
  }

  [[nodiscard]] HWY_INLINE Block by_pairs(int block, Block candidates, LaneArray used) const {
    const auto* table =
        reinterpret_cast<const std::uint32_t*>(pairs_) + std::ptrdiff_t{block} * pair_count_ * PairTable::kCells;
    for (int pair = 0; pair < pair_count_; ++pair, table += PairTable::kCells) {
      const Block fits = PairTable::read(
          table, hn::ShiftLeft<kLevelBits>(level_of(2 * pair, used)) | level_of(partner_in(pair), used));
      GANTRY_FOR_EACH_GROUP(group) candidates[group] = candidates[group] & fits[group];
    }
    return candidates;
  }

  HWY_INLINE static std::uint32_t in_any_lane(Ints bits) {
    std::array<std::uint32_t, kLanes> lanes;
    store(bits, lanes.data());
    std::uint32_t any = 0;
    for (const std::uint32_t lane : lanes) any |= lane;
    return any;
  }

  [[nodiscard]] std::uint32_t* sets_of(int block, int field) const {
    return sets_ + (std::ptrdiff_t{block} * project_.renewables + field) * kSetsPerField;
  }

  void add_field(int field, int word, int shift, std::uint32_t mask) const {
    std::ranges::copy(std::array{word, shift, static_cast<int>(mask)}, fields_ + std::ptrdiff_t{field} * kFieldCells);
    const int* demand = list_.demands(word);
    for (int group = 0; group < list_.stride / 32; ++group, demand += 32) {
      std::uint32_t* const sets = sets_of(group / kBlockGroups, field) + std::ptrdiff_t{group % kBlockGroups} * kLevels;
      std::array<std::uint32_t, kLevelBits> digits{};
      for (int bit = 0; bit < 32; bit += kLanes) {
        const Ints levels = hn::ShiftRightSame(load(demand + bit), shift) & splat(mask);
#pragma GCC unroll 4
        for (int digit = 0; digit < kLevelBits; ++digit)
          digits[digit] |= bits_of(hn::TestBit(levels, splat(1 << digit))) << bit;
      }
      // Compares all 32 demands with each level at once, from the lowest binary digit up.
      for (int level = 0; level < kLevels; level += kLanes) {
        Ints fits = splat(-1);
#pragma GCC unroll 4
        for (int digit = 0; digit < kLevelBits; ++digit) {
          const Ints zeros = splat(~digits[digit]);
          fits = hn::IfThenElse(hn::TestBit(hn::Iota(kInts, level), splat(1 << digit)), fits | zeros, fits & zeros);
        }
        store(fits, sets + level);
      }
    }
  }

  [[nodiscard]] HWY_NOINLINE Ints test_each(int group, Ints candidates, LaneArray used) const {
    const std::uint32_t anywhere = in_any_lane(candidates);
    for (int word = 0; word < project_.words && anywhere != 0; ++word) {
      const Ints guard = splat(project_.guard[word]);
      const int* demand = list_.demands(word) + std::ptrdiff_t{group} * 32;
      for (std::uint32_t bits = anywhere; bits != 0; bits &= bits - 1) {
        const int bit = lowest_bit(bits);
        const Mask fits = none_set(wrapping_add(used[word], splat(demand[bit])), guard);
        candidates = hn::AndNot(hn::IfThenZeroElse(fits, splat(1U << bit)), candidates);
      }
    }
    return candidates;
  }

  const ProjectView& project_;
  const ListTables& list_;
  std::uint32_t* sets_;  ///< [block][field][group][level]
  int* fields_;          ///< Each one's word, and the shift and mask that give its level.
  int* pairs_;           ///< [block][pair][level][level][group]
  int pair_count_;
  bool exact_ = true;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
