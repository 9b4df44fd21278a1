#if defined(GANTRY_VECTOR_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_VECTOR_LANES_INL
#undef GANTRY_VECTOR_LANES_INL
#else
#define GANTRY_VECTOR_LANES_INL
#endif

#include "kernels/common/decode/profiles.hpp"
#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

// `cells_with_room` has a bit for each of 32 cells to which `probe` can be added without reaching a guard bit. A caller
// with a vector of such results saves time by taking them unordered, and putting them all `in_order` at once.

#if HWY_TARGET == HWY_AVX2
/// Narrowing with saturation keeps a cell from zero, so one comparison serves all 32. It also mixes their order.
HWY_INLINE __m256i overflow_bytes(const std::uint32_t* used, Ints probe, Ints guard) {
  const auto over = [&](int cell) HWY_ATTR { return (wrapping_add(load(used + cell), probe) & guard).raw; };
  return _mm256_packs_epi16(_mm256_packs_epi32(over(0), over(8)), _mm256_packs_epi32(over(16), over(24)));
}

HWY_INLINE std::uint32_t zero_bytes(__m256i bytes) {
  return _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()));
}

HWY_INLINE std::uint32_t cells_with_room(const std::uint32_t* used, Ints probe, Ints guard) {
  const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
  return zero_bytes(_mm256_permutevar8x32_epi32(overflow_bytes(used, probe, guard), order));
}

HWY_INLINE std::uint32_t unordered_cells_with_room(const std::uint32_t* used, Ints probe, Ints guard) {
  return zero_bytes(overflow_bytes(used, probe, guard));
}

/// Swaps the middle bytes of each word, and then the middle four-bit groups of each half.
HWY_INLINE Ints in_order(Ints bits) {
  Ints moved = (bits ^ hn::ShiftRight<8>(bits)) & splat(0x0000FF00);
  bits = bits ^ moved ^ hn::ShiftLeft<8>(moved);
  moved = (bits ^ hn::ShiftRight<4>(bits)) & splat(0x00F000F0);
  return bits ^ moved ^ hn::ShiftLeft<4>(moved);
}
#else
HWY_INLINE std::uint32_t cells_with_room(const std::uint32_t* used, Ints probe, Ints guard) {
  std::uint32_t bits = 0;
#pragma GCC unroll 8
  for (int cell = 0; cell < 32; cell += kLanes)
    bits |= bits_of(none_set(wrapping_add(load(used + cell), probe), guard)) << cell;
  return bits;
}

HWY_INLINE std::uint32_t unordered_cells_with_room(const std::uint32_t* used, Ints probe, Ints guard) {
  return cells_with_room(used, probe, guard);
}

HWY_INLINE Ints in_order(Ints bits) { return bits; }
#endif

/// `Lanes` on CPU vectors. With `kOneWord`, all resources are known to fit in a single word.
template <bool kOneWord>
struct VectorLanes {
  static constexpr int kWidth = 32;

  static int words(const ProjectView& project) { return kOneWord ? 1 : project.words; }

  template <int kCells>
  static std::uint64_t blocked(const ProjectView& project, const std::uint32_t* used, int stride, int mode) {
    const std::uint32_t* demand = project.packed.row(mode, words(project));
    std::uint64_t free = ~std::uint64_t{0} >> (64 - kCells);
    const std::uint64_t all = free;
    for (int word = 0; word < words(project) && free != 0; ++word, used += stride) {
      const Ints probe = wrapping_add(splat(demand[word]), splat(project.bias[word]));
      const Ints guard = splat(project.guard[word]);
      std::uint64_t fits = 0;
#pragma GCC unroll 2
      for (int cell = 0; cell < kCells; cell += kWidth)
        fits |= std::uint64_t{cells_with_room(used + cell, probe, guard)} << cell;
      free &= fits;
    }
    return free ^ all;
  }

  static void add(const ProjectView& project, std::uint32_t* used, int stride, int mode, int count) {
    // Always a whole step of cells, so that the loop seldom depends on the duration.
    constexpr int kStep = 16;
    const std::uint32_t* demand = project.packed.row(mode, words(project));
    for (int word = 0; word < words(project); ++word, used += stride) {
      const Ints amount = splat(demand[word]);
      int first = 0;
      do {
#pragma GCC unroll 8
        for (int cell = first; cell < first + kStep; cell += kLanes) {
          const Ints before = load(used + cell);
          const Mask inside = hn::Iota(kInts, 0) < splat(count - cell);
          store(hn::IfThenElse(inside, wrapping_add(before, amount), before), used + cell);
        }
        first += kStep;
      } while (HWY_UNLIKELY(first < count));
    }
  }

  static int count_at_most(const std::uint32_t* times, int moment) {
    int later = 0;
    for (int cell = 0; cell < kWidth; cell += kLanes) {
      later += static_cast<int>(hn::CountTrue(kInts, load(times + cell) > splat(moment)));
    }
    return kWidth - later;
  }

  /// Rounds up to whole steps: the cells past the end are all alike, so moving them changes nothing.
  static void shift_up(std::uint32_t* cells, int count) {
    for (int first = (count - 1) / kWidth * kWidth; first >= 0; first -= kWidth) {
      for (int cell = first + kWidth - kLanes; cell >= first; cell -= kLanes)
        store(load(cells + cell), cells + cell + 1);
    }
  }

  static void fill(std::uint32_t* cells, int count, int value) { ScalarLanes::fill(cells, count, value); }

  template <class Write>
  static void once(Write write) {
    write();
  }
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
