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
        fields_(list.end + std::ptrdiff_t{blocks_of(project)} * project.renewables * kSetsPerField) {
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
  }

  /// The first cell after those that the sieve takes from `list.end`, at a whole vector.
  [[nodiscard]] int* end() const {
    return fields_ + std::ptrdiff_t{ceil_div(project_.renewables * kFieldCells, kLevels)} * kLevels;
  }

  /// `used` holds each word of resources in use, with its bias.
  [[nodiscard]] HWY_INLINE Block fitting(int block, Block candidates, LaneArray used) const {
    const std::uint32_t* sets = sets_of(block, 0);
    const int* const end = fields_ + std::ptrdiff_t{project_.renewables} * kFieldCells;
    // A narrow vector's look-up takes several shuffles, which repays a branch.
    std::array<bool, kBlockGroups> skip{};
    GANTRY_FOR_EACH_GROUP(group) {
      skip[group] = kLanes < kLevels && hn::AllTrue(kInts, candidates[group] == hn::Zero(kInts));
    }
    for (const int* field = fields_; field != end; field += kFieldCells, sets += kSetsPerField) {
      // The bias makes a field's complement the amount that is free.
      const Ints room = hn::AndNot(used[field[0]] >> splat(field[1]), splat(field[2]));
      const Ints level = hn::Min(room, splat(kLevels - 1));
      GANTRY_FOR_EACH_GROUP(group) {
        if (!skip[group])
          candidates[group] = candidates[group] & look_up<kLevels>(sets + std::ptrdiff_t{group} * kLevels, level);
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
  bool exact_ = true;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
