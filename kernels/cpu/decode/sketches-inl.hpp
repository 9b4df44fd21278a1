#if defined(GANTRY_SKETCHES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_SKETCHES_INL
#undef GANTRY_SKETCHES_INL
#else
#define GANTRY_SKETCHES_INL
#endif

#include <algorithm>
#include <array>
#include <span>

#include "kernels/common/decode/sketch.hpp"
#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// `sketch_sum` for all cells at once. A slot holds whole vectors.
inline Sketch sketch_on_vectors(const int* finish, int activities, int shift) {
  const hn::Rebind<std::uint8_t, IntTag> bytes;
  Sketch sketch;
  for (int cell = 0; cell < kSketchCells; cell += kLanes) {
    Ints sums = hn::Zero(kInts);
    for (int first = cell; first < activities; first += kSketchCells) {
      const Ints next = wrapping_subtract(load(finish + first), sums);
      sums = hn::IfThenElse(hn::Iota(kInts, first) < splat(activities), next, sums);
    }
    hn::StoreU(hn::DemoteTo(bytes, hn::ShiftRightSame(sums, shift) & splat(0xFF)), bytes, &sketch[cell]);
  }
  return sketch;
}

inline int least_sketch_distance(const Sketch& sketch, std::span<const Sketch> others) {
  constexpr hn::CappedTag<std::uint8_t, kSketchCells> kCells;
  const hn::RebindToSigned<decltype(kCells)> gaps;
  int least = kNever;
  for (const Sketch& other : others) {
    const auto sums_from = [&](std::size_t cell) HWY_ATTR {
      const auto gap = hn::BitCast(gaps, hn::LoadU(kCells, &sketch[cell]) - hn::LoadU(kCells, &other[cell]));
      return hn::SumsOf8(hn::BitCast(kCells, hn::Abs(gap)));
    };
    auto sums = sums_from(0);
    for (std::size_t cell = hn::MaxLanes(kCells); cell < kSketchCells; cell += hn::MaxLanes(kCells))
      sums = sums + sums_from(cell);
    least = std::min(least, static_cast<int>(hn::GetLane(hn::SumOfLanes(hn::DFromV<decltype(sums)>(), sums))));
  }
  return least;
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
