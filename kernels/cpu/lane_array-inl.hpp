#if defined(GANTRY_LANE_ARRAY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LANE_ARRAY_INL
#undef GANTRY_LANE_ARRAY_INL
#else
#define GANTRY_LANE_ARRAY_INL
#endif

#include <bit>
#include <vector>

#include "kernels/common/aligned.hpp"
#include "kernels/common/simulate/scenario.hpp"
#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// An array with a vector, one value for each lane, at every index.
struct LaneArray {
  int* data;

  HWY_INLINE Ints operator[](int index) const { return hn::Load(kInts, at(index)); }
  HWY_INLINE void set(int index, Ints values) const { hn::Store(values, kInts, at(index)); }
  /// Each lane at an index of its own.
  [[nodiscard]] HWY_INLINE Ints at_each(Ints index) const { return gather(data, cells(index)); }
  HWY_INLINE void set_each(Ints index, Ints values) const { hn::ScatterIndex(values, kInts, data, cells(index)); }
  HWY_INLINE static Ints cells(Ints index) {
    return hn::ShiftLeft<std::countr_zero(unsigned{kLanes})>(index) + hn::Iota(kInts, 0);
  }
  [[nodiscard]] int* at(int index) const { return data + std::ptrdiff_t{index} * kLanes; }
  [[nodiscard]] Strided<int> lane(int index) const { return {data + index, kLanes}; }

  /// Sizes `memory` for an array of `vectors`, followed by `cells` scalars.
  static LaneArray within(std::vector<int>& memory, std::size_t vectors, std::size_t cells = 0) {
    return {aligned_cells(memory, vectors * kLanes + cells)};
  }
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
