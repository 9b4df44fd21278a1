#if defined(GANTRY_PRIORITY_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_POLICY_INL
#undef GANTRY_PRIORITY_POLICY_INL
#else
#define GANTRY_PRIORITY_POLICY_INL
#endif

#include "kernels/cpu/simulate/demand_sieve-inl.hpp"
#include "kernels/cpu/simulate/ready_sets-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// What the `priority` policy derives from its list, once for all scenarios. It lies in the site's own memory.
template <class ReadySet>
struct PriorityTables {
  const ProjectView& project;
  ListTables list;
  DemandSieve sieve{project, list};
  LaneArray due;
  LaneArray running{due.at(project.activities + 2)};  ///< The positions that `due` belongs to.
  LaneArray draws{running.at(project.activities + 2)};
  LaneArray used{draws.at(project.activities + 2)};  ///< [word] With the bias.
  int* fitted_blocks = sieve.end();                  ///< Those in which anything fitted before the start.
  ReadySet ready{project, list, {used.at(project.words)}, fitted_blocks + list.stride};

  PriorityTables(const ProjectView& tables, const WeatherView& weather, Slot slot, const Site& site)
      : project(tables), list(project, weather, slot, site.scalars), due(site.running) {}
};

/// The `priority` policy on a vector of scenarios. In one step each lane may start an activity of its own and finish
/// another. Running activities are kept sorted by finish.
template <class ReadySet>
class PriorityPolicy {
 public:
  PriorityPolicy(const PriorityTables<ReadySet>& tables, const WeatherView& weather, int start_day, const Site& site)
      : tables_(tables), site_(site), scenarios_(weather, site.bits, start_day) {
    for (int word = 0; word < tables_.project.words; ++word) tables_.used.set(word, splat(tables_.project.bias[word]));
    for (int position = 0; position < tables_.project.activities; ++position)
      tables_.draws.set(position, scenarios_.draw(tables_.list.activity[position]));
    tables_.due.set(0, splat(kNever));
    tables_.ready.reset();
  }

  /// Returns the makespans.
  HWY_INLINE Ints run() {
    for (;;) {
      // Whatever finishes now, a milestone too, must free its resources and successors before anything starts.
      const Mask may_start = tables_.due[0] > now_;
      const Ints position = hn::IfThenElse(may_start, first_that_fits(), idle());
      const Ints finish = start(position);
      const Ints next = hn::Min(finish, tables_.due[0]);
      const Mask busy = next < splat(kNever);
      if (hn::AllFalse(kInts, busy)) return now_;
      const Mask finishes = hn::AndNot(hn::And(next > now_, another_fits()), busy);
      now_ = hn::IfThenElse(finishes, next, now_);
      release(exchange(position, finish, finishes));
    }
  }

 private:
  static constexpr bool kOneBlock = ReadySet::kOneBlock;
  static constexpr int kSlack = 4;  ///< Unused running entries before they are let go.

  [[nodiscard]] HWY_INLINE Ints idle() const { return splat(tables_.project.activities); }
  /// Each lane's cell of a table that has one for each position, in whole blocks.
  [[nodiscard]] HWY_INLINE static Ints at(const int* table, Ints position) {
    return kOneBlock ? look_up<kBlockPositions>(table, position) : gather(table, position);
  }

  HWY_INLINE Ints first_that_fits() {
    Ints bits = splat(1);
    Ints base = idle();
    fitted_count_ = 0;
    for (int block = kOneBlock ? 0 : blocks_of(tables_.project) - 1; block >= 0; --block) {
      if (!kOneBlock && hn::AllTrue(kInts, is_empty(tables_.ready[block]))) continue;
      const Block fits = tables_.sieve.fitting(block, tables_.ready[block], tables_.used);
      if (!kOneBlock && hn::AllTrue(kInts, is_empty(fits))) continue;
      tables_.fitted_blocks[fitted_count_++] = block;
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
    if constexpr (kOneBlock) return hn::Not(is_empty(tables_.sieve.fitting(0, tables_.ready[0], tables_.used)));
    Mask none = hn::FirstN(kInts, kLanes);
    for (const int block : std::span(tables_.fitted_blocks, fitted_count_)) {
      none = hn::And(none, is_empty(tables_.sieve.fitting(block, tables_.ready[block], tables_.used)));
    }
    return hn::Not(none);
  }

  /// Returns when the activities finish.
  HWY_INLINE Ints start(Ints position) {
    tables_.ready.take(position);
    for (int word = 0; word < tables_.project.words; ++word)
      tables_.used.set(word, wrapping_add(tables_.used[word], at(tables_.list.demands(word), position)));
    scenarios_.advance(now_);
    const Ints finish = scenarios_.finish(at(tables_.list.row, position), position, tables_.list.days, tables_.draws);
    if (site_.needs_times) {
      const Ints activity = at(tables_.list.activity, position);
      site_.start.set_each(activity, now_), site_.finish.set_each(activity, finish);
    }
    return hn::IfThenElse(position < idle(), finish, splat(kNever));
  }

  /// Adds an activity to those running and, in the lanes of `leaves`, removes and returns the first to finish.
  HWY_INLINE Ints exchange(Ints position, Ints finish, Mask leaves) {
    const LaneArray dues = tables_.due;
    const LaneArray positions = tables_.running;
    // Returns the entry as it is after the insertion, and carries on the one that this displaces.
    const auto merged = [&](int entry) HWY_ATTR {
      const Ints due = dues[entry];
      const Ints running = positions[entry];
      const Mask sooner = finish < due;
      const std::array kept{hn::Min(finish, due), hn::IfThenElse(sooner, position, running)};
      finish = hn::Max(finish, due), position = hn::IfThenElse(sooner, running, position);
      return kept;
    };
    std::array here = merged(0);
    const Ints left = hn::IfThenElse(leaves, here[1], idle());
    const int size = size_;
    for (int entry = 0; entry < size; ++entry) {
      const std::array next = merged(entry + 1);
      dues.set(entry, hn::IfThenElse(leaves, next[0], here[0]));
      positions.set(entry, hn::IfThenElse(leaves, next[1], here[1]));
      here = next;
    }
    const Ints last = hn::IfThenElse(leaves, splat(kNever), here[0]);
    dues.set(size, last), positions.set(size, here[1]), dues.set(size + 1, splat(kNever));
    // It shrinks late, because every change of size costs a mispredicted branch.
    size_ += hn::AllTrue(kInts, last == splat(kNever)) ? 0 : 1;
    if (size > kSlack && hn::AllTrue(kInts, dues[size - kSlack] == splat(kNever))) size_ = size - kSlack + 1;
    return left;
  }

  HWY_INLINE void release(Ints position) {
    for (int word = 0; word < tables_.project.words; ++word) {
      tables_.used.set(word, hn::BitCast(kInts, hn::BitCast(kWords, tables_.used[word]) -
                                                    hn::BitCast(kWords, at(tables_.list.demands(word), position))));
    }
    tables_.ready.complete(position);
  }

  const PriorityTables<ReadySet> tables_;  ///< A copy, which the compiler knows that no store can change.
  const Site site_;
  Scenarios scenarios_;
  int fitted_count_ = 0;
  int size_ = 0;  ///< No more activities run in any lane.
  Ints now_ = hn::Zero(kInts);
};

template <class ReadySet>
HWY_NOINLINE Ints run_priority_policy(const PriorityTables<ReadySet>& tables, const WeatherView& weather, int start_day,
                                      const Site& site) {
  return PriorityPolicy<ReadySet>(tables, weather, start_day, site).run();
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
