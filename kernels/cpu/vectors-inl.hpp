// Highway includes this once for each instruction set, hence the toggled guard.
#if defined(GANTRY_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_VECTORS_INL
#undef GANTRY_VECTORS_INL
#else
#define GANTRY_VECTORS_INL
#endif

#include <hwy/highway.h>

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

template <class T>
HWY_INLINE Ints gather(const T* table, Ints index) {
  return hn::BitCast(kInts, hn::GatherIndex(hn::Rebind<T, IntTag>(), table, index));
}

/// Packed demands add modulo 2^32.
HWY_INLINE Ints wrapping_add(Ints a, Ints b) {
  return hn::BitCast(kInts, hn::BitCast(kWords, a) + hn::BitCast(kWords, b));
}

HWY_INLINE Mask none_set(Ints values, Ints bits) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Mask{_mm512_testn_epi32_mask(values.raw, bits.raw)};  // Highway has no operation for this one instruction.
#else
  return (values & bits) == hn::Zero(kInts);
#endif
}

/// Clears `bit` of `flags` in the lanes where `values` has any of `bits`.
HWY_INLINE Ints clear_where_set(Ints flags, Ints bit, Ints values, Ints bits) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Ints{_mm512_mask_andnot_epi32(flags.raw, _mm512_test_epi32_mask(values.raw, bits.raw), bit.raw, flags.raw)};
#else
  return hn::AndNot(hn::IfThenZeroElse(none_set(values, bits), bit), flags);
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
