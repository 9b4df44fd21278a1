#if defined(GANTRY_PHILOX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PHILOX_INL
#undef GANTRY_PHILOX_INL
#else
#define GANTRY_PHILOX_INL
#endif

#include "kernels/common/batch.hpp"
#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
#include <array>

namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// Calls `put(4 * counter + word, vector)` with the Philox words of consecutive scenarios.
/// Matches `philox` lane by lane.
template <class Put>
HWY_INLINE void draw_words(const Trial& trial, std::uint32_t first_scenario, int first, int end, const Put& put) {
#if HWY_TARGET == HWY_SCALAR
  for (int counter = first; counter < end; ++counter) {
    const auto words = philox(trial.seed, trial.stream, first_scenario, counter);
    for (int word = 0; word < 4; ++word) put(4 * counter + word, splat(words.v[word]));
  }
#else
  // Even and odd scenarios each get 64-bit lanes, whose upper halves are ignored, so no round needs a shuffle.
  const hn::Repartition<std::uint64_t, IntTag> pairs;
  using Pairs = hn::Vec<decltype(pairs)>;
  const auto multiplier_a = hn::Set(kWords, PHILOX_M4x32_0);
  const auto multiplier_b = hn::Set(kWords, PHILOX_M4x32_1);
  for (int counter = first; counter < end; ++counter) {
    std::array<std::array<Pairs, 4>, 2> halves;
#pragma GCC unroll 2
    for (std::uint32_t half = 0; half < 2; ++half) {
      halves[half] = {hn::BitCast(pairs, hn::Iota(kWords, 0) + hn::Set(kWords, first_scenario + half)),
                      hn::Set(pairs, counter), hn::Set(pairs, static_cast<std::uint32_t>(trial.stream)),
                      hn::Zero(pairs)};
    }
    auto key_a = static_cast<std::uint32_t>(trial.seed);
    auto key_b = static_cast<std::uint32_t>(trial.seed >> 32);
#pragma GCC unroll 10
    for (int round = 0; round < 10; ++round, key_a += PHILOX_W32_0, key_b += PHILOX_W32_1) {
#pragma GCC unroll 2
      for (auto& state : halves) {
        const Pairs a = hn::MulEven(hn::BitCast(kWords, state[0]), multiplier_a);
        const Pairs b = hn::MulEven(hn::BitCast(kWords, state[2]), multiplier_b);
        state = {hn::ShiftRight<32>(b) ^ state[1] ^ hn::Set(pairs, key_a), b,
                 hn::ShiftRight<32>(a) ^ state[3] ^ hn::Set(pairs, key_b), a};
      }
    }
#pragma GCC unroll 4
    for (int word = 0; word < 4; ++word) {
      const Ints odd = hn::BitCast(kInts, hn::ShiftLeft<32>(halves[1][word]));
      put(4 * counter + word, hn::OddEven(odd, hn::BitCast(kInts, halves[0][word])));
    }
  }
#endif
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
