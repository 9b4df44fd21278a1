// Highway includes this once for each instruction set, hence the toggled guard.
#if defined(GANTRY_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_VECTORS_INL
#undef GANTRY_VECTORS_INL
#else
#define GANTRY_VECTORS_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using IntTag = hn::CappedTag<std::int32_t, 16>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<IntTag>;
constexpr IntTag kInts;
constexpr hn::RebindToUnsigned<IntTag> kWords;
constexpr hn::RebindToFloat<IntTag> kFloats;
using Floats = hn::Vec<hn::RebindToFloat<IntTag>>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kInts));

template <class T>
HWY_INLINE Ints splat(T value) {
  return hn::Set(kInts, static_cast<std::int32_t>(value));
}

template <class T>
HWY_INLINE Ints load(const T* cells) {
  return hn::BitCast(kInts, hn::LoadU(hn::Rebind<T, IntTag>(), cells));
}

template <class T>
HWY_INLINE void store(Ints values, T* cells) {
  const hn::Rebind<T, IntTag> tag;
  hn::StoreU(hn::BitCast(tag, values), tag, cells);
}

// At -O2 GCC unrolls no such loop unasked, and the vectors would then live in memory.
#define GANTRY_FOR_EACH_VECTOR(index, count) _Pragma("GCC unroll 4") for (int index = 0; (index) < (count); ++(index))

/// On NEON, braces leave a vector uninitialised.
template <int kCount>
HWY_INLINE std::array<Ints, kCount> zeros() {
  std::array<Ints, kCount> vectors;
  GANTRY_FOR_EACH_VECTOR(index, kCount) vectors[index] = hn::Zero(kInts);
  return vectors;
}

/// A vector's lanes, for scalar code.
using Cells = std::array<int, kLanes>;

HWY_INLINE Cells cells_of(Ints values) {
  Cells cells;
  store(values, cells.data());
  // Keeps the compiler from picking each lane out of the register, which is slower than loading it.
  asm("" : "+m"(cells));
  return cells;
}

template <class T>
HWY_INLINE Ints gather(const T* table, Ints index) {
  const hn::Rebind<T, IntTag> tag;
#if HWY_TARGET == HWY_AVX2
  // Many processors of this class run their gather instruction as slow microcode.
  const Cells cells = cells_of(index);
  const auto at = [&](int lane) HWY_ATTR { return hn::BitCast(kInts, hn::Set(tag, table[cells[lane]])).raw; };
  const auto two = [&](int lane) HWY_ATTR { return _mm256_blend_epi32(at(lane), at(lane + 1), 0xAA); };
  const auto four = [&](int lane) HWY_ATTR { return _mm256_blend_epi32(two(lane), two(lane + 2), 0xCC); };
  return Ints{_mm256_blend_epi32(four(0), four(4), 0xF0)};
#else
  return hn::BitCast(kInts, hn::GatherIndex(tag, table, index));
#endif
}

/// `gather` from a table of `kSize` cells, by shuffles where they are faster. They read the whole table.
template <int kSize, class T>
HWY_INLINE Ints look_up(const T* table, Ints index) {
  if constexpr (kLanes == 1 || kSize > 8 * kLanes || (kLanes < 16 && kSize > 16)) {
    return gather(table, index);
  } else if constexpr (kSize == kLanes) {
    Ints cells = load(table);
#if HWY_TARGET == HWY_AVX2
    asm("" : "+x"(cells.raw));  // On Zen, this shuffle runs at half speed with an operand in memory.
#endif
    return hn::TableLookupLanes(cells, hn::IndicesFromVec(kInts, kLanes == 16 ? index : index & splat(kLanes - 1)));
  } else {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    if constexpr (kSize == 2 * kLanes)
      return Ints{_mm512_permutex2var_epi32(load(table).raw, index.raw, load(table + kLanes).raw)};
#endif
    return hn::IfThenElse(hn::TestBit(index, splat(kSize / 2)), look_up<kSize / 2>(table + kSize / 2, index),
                          look_up<kSize / 2>(table, index));
  }
}

/// Packed demands add modulo 2^32.
HWY_INLINE Ints wrapping_add(Ints a, Ints b) {
  return hn::BitCast(kInts, hn::BitCast(kWords, a) + hn::BitCast(kWords, b));
}

HWY_INLINE Ints wrapping_subtract(Ints a, Ints b) {
  return hn::BitCast(kInts, hn::BitCast(kWords, a) - hn::BitCast(kWords, b));
}

HWY_INLINE Mask none_set(Ints values, Ints bits) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Mask{_mm512_testn_epi32_mask(values.raw, bits.raw)};  // Highway has no operation for this one instruction.
#else
  return (values & bits) == hn::Zero(kInts);
#endif
}

HWY_INLINE Mask any_set(Ints values, Ints bits) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Mask{_mm512_test_epi32_mask(values.raw, bits.raw)};
#else
  return (values & bits) != hn::Zero(kInts);
#endif
}

/// For values in the range of an `int`, which spares the instructions that Highway spends on overflow.
HWY_INLINE Ints nearest(Floats values) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Ints{_mm512_maskz_cvtps_epi32(0xFFFF, values.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Ints{_mm256_cvtps_epi32(values.raw)};
#else
  return hn::NearestInt(values);
#endif
}

/// The same, rounding towards 0.
HWY_INLINE Ints truncated(Floats values) {
#if HWY_TARGET == HWY_AVX2
  return Ints{_mm256_cvttps_epi32(values.raw)};
#else
  return hn::ConvertTo(kInts, values);
#endif
}

HWY_INLINE std::uint32_t bits_of(Mask mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(kInts, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return static_cast<std::uint32_t>(bits);
}

/// The index of each lane's lowest set bit: that bit is a power of two, whose exponent as a float is the index.
HWY_INLINE Ints lowest_bits(Ints bits) {
  const auto words = hn::BitCast(kWords, bits);
  const auto power = hn::ConvertTo(kFloats, hn::BitCast(kInts, words & (hn::Zero(kWords) - words)));
  return (hn::ShiftRight<23>(hn::BitCast(kInts, power)) & splat(0xFF)) - splat(127);
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
