#if defined(GANTRY_BLOCKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_BLOCKS_INL
#undef GANTRY_BLOCKS_INL
#else
#define GANTRY_BLOCKS_INL
#endif

#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A set of a list's positions is held, for each lane, in groups of 32 bits, and worked on in blocks of groups.
inline constexpr int kBlockGroups = 4;
inline constexpr int kBlockPositions = 32 * kBlockGroups;
using Block = std::array<Ints, kBlockGroups>;

#define GANTRY_FOR_EACH_GROUP(group) GANTRY_FOR_EACH_VECTOR(group, kBlockGroups)

inline int blocks_of(const ProjectView& project) { return project.activities / kBlockPositions + 1; }

HWY_INLINE Block load_block(LaneArray groups, int block) {
  Block bits;
  GANTRY_FOR_EACH_GROUP(group) bits[group] = groups[block * kBlockGroups + group];
  return bits;
}

HWY_INLINE Mask is_empty(const Block& bits) { return (bits[0] | bits[1] | bits[2] | bits[3]) == hn::Zero(kInts); }

/// The layout of a table of `kRows` blocks, of which each lane reads one.
template <int kRows>
struct BlockTable {
  static constexpr int kCells = kRows * kBlockGroups;

#if HWY_TARGET == HWY_AVX2
  static int cell(int row, int group) { return row * kBlockGroups + group; }

  /// Loading each lane's row and transposing costs little more than one of the four gathers.
  HWY_INLINE static Block read(const std::uint32_t* table, Ints row) {
    const Cells cells = cells_of(hn::ShiftLeft<2>(row));
    const auto rows = [&](int lane) HWY_ATTR {
      const hn::Half<hn::RebindToUnsigned<IntTag>> half;
      return hn::BitCast(
          kInts, hn::Combine(kWords, hn::LoadU(half, table + cells[lane + 4]), hn::LoadU(half, table + cells[lane])));
    };
    const auto lower = [](Ints a, Ints b) HWY_ATTR { return hn::InterleaveLower(kInts, a, b); };
    const auto upper = [](Ints a, Ints b) HWY_ATTR { return hn::InterleaveUpper(kInts, a, b); };
    const Block mixed{lower(rows(0), rows(2)), lower(rows(1), rows(3)), upper(rows(0), rows(2)),
                      upper(rows(1), rows(3))};
    return {lower(mixed[0], mixed[1]), upper(mixed[0], mixed[1]), lower(mixed[2], mixed[3]), upper(mixed[2], mixed[3])};
  }
#else
  static int cell(int row, int group) { return group * kRows + row; }

  HWY_INLINE static Block read(const std::uint32_t* table, Ints row) {
    Block bits;
    GANTRY_FOR_EACH_GROUP(group) bits[group] = look_up<kRows>(table + cell(0, group), row);
    return bits;
  }
#endif
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
