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

HWY_INLINE std::uint32_t bits_of(Mask mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(kInts, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return static_cast<std::uint32_t>(bits);
}

HWY_INLINE Mask mask_of(std::uint64_t bits) {
  return hn::LoadMaskBits(kInts, reinterpret_cast<const std::uint8_t*>(&bits));
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
