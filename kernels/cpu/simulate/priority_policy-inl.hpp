#if defined(GANTRY_PRIORITY_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_POLICY_INL
#undef GANTRY_PRIORITY_POLICY_INL
#else
#define GANTRY_PRIORITY_POLICY_INL
#endif

#include "kernels/cpu/simulate/demand_sieve-inl.hpp"
#include "kernels/cpu/simulate/finish_queue-inl.hpp"
#include "kernels/cpu/simulate/ready_sets-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// What the `priority` policy derives from its list, once for all scenarios. It lies in the site's own memory.
template <class ReadySet>
struct PriorityTables {
  const ProjectView& project;
  ListTables list;
  DemandSieve sieve{project, list};
  ReadySet ready{project, list, sieve.end()};

  PriorityTables(const ProjectView& tables, const WeatherView& weather, Slot slot, const Site& site)
      : project(tables), list(project, weather, slot, site.scalars) {}
};

/// The `priority` policy on a vector of scenarios. In one step each lane may start an activity of its own and finish
/// another. A step is `choose`, `start`, `advance` and `release`.
template <class ReadySet>
class PriorityPolicy {
 public:
  PriorityPolicy(const PriorityTables<ReadySet>& tables, const WeatherView& weather, int start_day, const Site& site)
      : list_(tables.list),
        sieve_(tables.sieve),
        ready_(tables.ready),
        site_(site),
        scenarios_(weather, site.bits, start_day),
        words_(tables.project.words),
        blocks_(blocks_of(tables.project)),
        idle_(tables.project.activities),
        queue_(site.running, idle_),
        draws_{site.running.at(idle_ + 4)},
        used_{draws_.at(idle_ + 2)} {
    for (int word = 0; word < words_; ++word) used_.set(word, splat(tables.project.bias[word]));
    for (int position = 0; position < idle_; ++position)
      draws_.set(position, scenarios_.draw(list_.activity[position]));
    ready_.reset({used_.at(words_)});
  }

  HWY_INLINE void choose() {
    // Whatever finishes now, a milestone too, must free its resources and successors before anything starts.
    position_ = hn::IfThenElse(queue_.first_due() > now_, first_that_fits(), splat(idle_));
  }

  HWY_INLINE void start() {
    ready_.take(position_);
    for (int word = 0; word < words_; ++word)
      used_.set(word, wrapping_add(used_[word], at(list_.demands(word), position_)));
    scenarios_.advance(now_);
    const Ints finish = scenarios_.finish(at(list_.row, position_), position_, list_.days, draws_);
    if (site_.needs_times) {
      const Ints activity = at(list_.activity, position_);
      site_.start.set_each(activity, now_);
      site_.finish.set_each(activity, finish);
    }
    const Mask starts = position_ < splat(idle_);
    latest_ = hn::Max(latest_, hn::IfThenElseZero(starts, finish));
    finish_ = hn::IfThenElse(starts, hn::Min(finish, queue_.never()), queue_.never());
  }

  /// Moves on to the next finish wherever nothing more can start. Returns whether any lane has work left.
  HWY_INLINE bool advance() {
    const Ints next = hn::Min(finish_, queue_.first_due());
    const Mask busy = next < queue_.never();
    const Mask finishes = hn::AndNot(hn::And(next > now_, another_fits()), busy);
    now_ = hn::IfThenElse(finishes, next, now_);
    position_ = hn::IfThenElse(finishes, queue_.exchange(position_, finish_, finishes), splat(idle_));
    return !hn::AllFalse(kInts, busy);
  }

  HWY_INLINE void release() {
    for (int word = 0; word < words_; ++word) {
      const auto demand = hn::BitCast(kWords, at(list_.demands(word), position_));
      used_.set(word, hn::BitCast(kInts, hn::BitCast(kWords, used_[word]) - demand));
    }
    ready_.complete(position_);
  }

  /// Returns whether they are right, which they are not if some time was too late for the queue.
  HWY_INLINE bool store_makespans(int* makespans) const {
    store(latest_, makespans);
    return hn::AllTrue(kInts, latest_ < queue_.never());
  }

 private:
  static constexpr bool kOneBlock = ReadySet::kOneBlock;

  /// Each lane's cell of a table that has one for each position, in whole blocks.
  [[nodiscard]] HWY_INLINE static Ints at(const int* table, Ints position) {
    return kOneBlock ? look_up<kBlockPositions>(table, position) : gather(table, position);
  }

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
  const Site site_;
  Scenarios scenarios_;
  int words_, blocks_, idle_;
  FinishQueue queue_;
  LaneArray draws_;
  LaneArray used_;                   ///< [word] With the bias.
  std::uint32_t fitted_blocks_ = 0;  ///< A bit for each in which anything fitted before the start.
  Ints now_ = hn::Zero(kInts), latest_ = now_, position_ = now_, finish_ = now_;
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
                                      const Site* sites, int* makespans) {
  using Lanes = PriorityPolicy<ReadySet>;
  if constexpr (kVectors == 1) {
    return run_together(makespans, Lanes(tables, weather, start_day, sites[0]));
  } else {
    return run_together(makespans, Lanes(tables, weather, start_day, sites[0]),
                        Lanes(tables, weather, start_day, sites[1]));
  }
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
