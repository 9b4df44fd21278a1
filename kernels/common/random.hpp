#pragma once

#include <Random123/philox.h>

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// What a seed's random numbers are used for. Streams never overlap, so a policy's reported value comes from
/// scenarios that no search has seen.
enum class Stream : std::uint32_t { host, sampling, search_scenarios, fresh_scenarios, selection_scenarios };

GANTRY_SHARED philox4x32_ctr_t philox(std::uint64_t seed, Stream stream, std::uint32_t first, std::uint32_t second) {
  const philox4x32_ctr_t counter{{first, second, static_cast<std::uint32_t>(stream), 0}};
  const philox4x32_key_t key{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}};
  return philox4x32_R(10, counter, key);
}

/// The whole of a probability held as an integer.
inline constexpr std::uint32_t kCertain = 1U << 16;

/// The standard deviation of `Random::bell`.
inline constexpr int kBellDeviation = 209;

/// A counter-based sequence: SplitMix64 from a Philox key, because a Philox call for every draw would cost as much
/// as the decode. All integer, so equal on every back end.
class Random {
 public:
  Random() = default;
  GANTRY_SHARED Random(std::uint64_t seed, Stream stream, std::uint64_t index) {
    const auto key = philox(seed, stream, static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(index >> 32));
    counter_ = std::uint64_t{key.v[0]} << 32 | key.v[1];
  }

  GANTRY_SHARED std::uint64_t next() {
    std::uint64_t bits = counter_ += 0x9E3779B97F4A7C15ULL;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL;
    return bits ^ bits >> 31;
  }

  GANTRY_SHARED int below(int bound) { return static_cast<int>((next() >> 32) * static_cast<unsigned>(bound) >> 32); }
  GANTRY_SHARED int between(int least, int most) { return least + below(most - least + 1); }
  GANTRY_SHARED bool chance(std::uint32_t probability) { return (next() >> 48) < probability; }
  GANTRY_SHARED double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  /// Close to normal with mean 0: the sum of eight random bytes.
  GANTRY_SHARED int bell() {
    const std::uint64_t bits = next();
    const std::uint64_t pairs = (bits & 0x00FF00FF00FF00FFULL) + (bits >> 8 & 0x00FF00FF00FF00FFULL);
    return static_cast<int>(pairs * 0x0001000100010001ULL >> 48) - 1020;
  }

  /// An index below `count`, in proportion to `weight(index)`; uniform when all weights are 0.
  template <class Weight>
  GANTRY_SHARED int roulette(int count, Weight weight) {
    std::uint64_t total = 0;
    for (int index = 0; index < count; ++index) total += static_cast<std::uint64_t>(weight(index));
    return total == 0 ? below(count) : roulette_over(total, weight);
  }

  /// The same for weights whose sum is known, and is not 0.
  template <class Weight>
  GANTRY_SHARED int roulette_over(std::uint64_t total, Weight weight) {
    const std::uint64_t ball = next() % total;
    int index = 0;
    for (auto sum = static_cast<std::uint64_t>(weight(0)); sum <= ball;) sum += weight(++index);
    return index;
  }

 private:
  std::uint64_t counter_ = 0;
};

}  // namespace gantry::kernels
