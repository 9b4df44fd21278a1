#pragma once

#include "kernels/cpu/simulate/byte_sets-avx2.hpp"
#include "kernels/cpu/simulate/priority_clock-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The `priority` policy on `kByteVectors` runs, half of them for each list. Returns false when a scenario lasts too
/// long for this kernel.
HWY_NOINLINE bool run_byte_policy(const ByteTables& tables, const WeatherView& weather,
                                  ByteTables::Halves<int> start_days, const RunMemory* runs, int* makespans) {
  const auto clock_at = [&](int state) HWY_ATTR {
    const int half = state * 2 / kByteVectors;
    return PriorityClock<false>(tables.lists[half], tables.project.activities, weather, start_days[half], runs[state]);
  };
  std::array clocks{clock_at(0), clock_at(1), clock_at(2), clock_at(3)};
  ByteSets sets(tables);
  std::array<Ints, kByteVectors> words;
  for (bool busy = true; busy;) {
    GANTRY_FOR_EACH_VECTOR(index, kByteVectors) {
      words[index] = hn::IfThenElseZero(clocks[index].may_start(), splat(UINT8_MAX));
    }
    const Bytes chosen = sets.choose(hn::MaskFromVec(narrowed(words)));
    const ByteCells started = cells_of(chosen);
    GANTRY_FOR_EACH_VECTOR(index, kByteVectors) clocks[index].start(widened(started, index));
    const ByteCells others = cells_of(sets.take(chosen));
    busy = false;
    GANTRY_FOR_EACH_VECTOR(index, kByteVectors) {
      words[index] = clocks[index].advance(widened(started, index), widened(others, index) > hn::Zero(kInts));
      busy |= clocks[index].is_busy();
    }
    sets.release(narrowed(words));
  }
  bool right = true;
  GANTRY_FOR_EACH_VECTOR(index, kByteVectors) right &= clocks[index].store_makespans(makespans + index * kLanes);
  return right;
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
