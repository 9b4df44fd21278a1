#if defined(GANTRY_PRIORITY_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_POLICY_INL
#undef GANTRY_PRIORITY_POLICY_INL
#else
#define GANTRY_PRIORITY_POLICY_INL
#endif

#include "kernels/cpu/simulate/demand_sieve-inl.hpp"
#include "kernels/cpu/simulate/priority_clock-inl.hpp"
#include "kernels/cpu/simulate/ready_sets-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// What the `priority` policy derives from its list, once for all scenarios. It lies in the state's own memory.
template <class ReadySet>
struct PriorityTables {
  const ProjectView& project;
  ListTables list;
  DemandSieve sieve{project, list};
  ReadySet ready{project, list, sieve.end()};

  PriorityTables(const ProjectView& tables, const WeatherView& weather, Slot slot, const RunMemory& state)
      : project(tables), list(project, weather, slot, state.scalars) {}
};

/// The `priority` policy on a vector of scenarios. A step is `choose`, `start`, `advance` and `release`.
template <class ReadySet>
class PriorityPolicy {
 public:
  PriorityPolicy(const PriorityTables<ReadySet>& tables, const WeatherView& weather, int start_day,
                 const RunMemory& state)
      : list_(tables.list),
        sieve_(tables.sieve),
        ready_(tables.ready),
        words_(tables.project.words),
        blocks_(blocks_of(tables.project)),
        idle_(tables.project.activities),
        clock_(list_, idle_, weather, start_day, state),
        used_(clock_.spare()) {
    for (int word = 0; word < words_; ++word) used_.set(word, splat(tables.project.bias[word]));
    ready_.reset({used_.at(words_)});
  }

  HWY_INLINE void choose() { position_ = hn::IfThenElse(clock_.may_start(), first_that_fits(), splat(idle_)); }

  HWY_INLINE void start() {
    ready_.take(position_);
    for (int word = 0; word < words_; ++word)
      used_.set(word, wrapping_add(used_[word], Clock::at(list_.demands(word), position_)));
    clock_.start(position_);
  }

  /// Returns whether any lane has work left.
  HWY_INLINE bool advance() {
    position_ = clock_.advance(position_, another_fits());
    return clock_.is_busy();
  }

  HWY_INLINE void release() {
    for (int word = 0; word < words_; ++word)
      used_.set(word, wrapping_subtract(used_[word], Clock::at(list_.demands(word), position_)));
    ready_.complete(position_);
  }

  HWY_INLINE bool store_makespans(int* makespans) const { return clock_.store_makespans(makespans); }

 private:
  static constexpr bool kOneBlock = ReadySet::kOneBlock;
  using Clock = PriorityClock<kOneBlock>;

  HWY_INLINE Ints first_that_fits() {
    Ints bits = splat(1);
    Ints base = splat(idle_);
    fitted_blocks_ = 0;
    for (int block = kOneBlock ? 0 : blocks_ - 1; block >= 0; --block) {
      if (!kOneBlock && hn::AllTrue(kInts, is_empty(ready_[block]))) continue;
      const Block fits = sieve_.fitting(block, ready_[block], used_);
      if (!kOneBlock && hn::AllTrue(kInts, is_empty(fits))) continue;
      fitted_blocks_ |= 1U << block;
#pragma GCC unroll 4
      for (int group = kBlockGroups - 1; group >= 0; --group) {
        const Mask none = none_set(fits[group], fits[group]);
        bits = hn::IfThenElse(none, bits, fits[group]);
        base = hn::IfThenElse(none, base, splat(block * kBlockPositions + group * 32));
      }
    }
    return base + lowest_bits(bits);
  }

  /// Looking again after a start spares many lanes a step in which nothing starts.
  [[nodiscard]] HWY_INLINE Mask another_fits() const {
    if constexpr (kOneBlock) return hn::Not(is_empty(sieve_.fitting(0, ready_[0], used_)));
    Mask none = hn::FirstN(kInts, kLanes);
    for (std::uint32_t blocks = fitted_blocks_; blocks != 0; blocks &= blocks - 1) {
      const int block = lowest_bit32(blocks);
      none = hn::And(none, is_empty(sieve_.fitting(block, ready_[block], used_)));
    }
    return hn::Not(none);
  }

  // Copies, which the compiler knows that no store can change.
  const ListTables list_;
  const DemandSieve sieve_;
  ReadySet ready_;
  int words_, blocks_, idle_;
  Clock clock_;
  LaneArray used_;                   ///< [word] With the bias.
  std::uint32_t fitted_blocks_ = 0;  ///< A bit for each in which anything fitted before the start.
  Ints position_ = hn::Zero(kInts);
};

/// Takes each policy through a stage before the next stage, so that one's waits are filled by another's work.
template <class... Policies>
HWY_INLINE bool run_together(int* makespans, Policies... policies) {
  for (;;) {
    (policies.choose(), ...);
    (policies.start(), ...);
    int busy = 0;
    ((busy += policies.advance() ? 1 : 0), ...);
    if (busy == 0) return (policies.store_makespans(std::exchange(makespans, makespans + kLanes)) && ...);
    (policies.release(), ...);
  }
}

/// Returns false when a scenario lasts too long for this kernel.
template <class ReadySet, int kVectors>
HWY_NOINLINE bool run_priority_policy(const PriorityTables<ReadySet>& tables, const WeatherView& weather, int start_day,
                                      const RunMemory* runs, int* makespans) {
  using Lanes = PriorityPolicy<ReadySet>;
  if constexpr (kVectors == 1) {
    return run_together(makespans, Lanes(tables, weather, start_day, runs[0]));
  } else {
    return run_together(makespans, Lanes(tables, weather, start_day, runs[0]),
                        Lanes(tables, weather, start_day, runs[1]));
  }
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
