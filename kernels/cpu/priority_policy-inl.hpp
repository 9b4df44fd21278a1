#if defined(GANTRY_PRIORITY_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_POLICY_INL
#undef GANTRY_PRIORITY_POLICY_INL
#else
#define GANTRY_PRIORITY_POLICY_INL
#endif

#include "kernels/cpu/ready_sets-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A policy's activities by their position in its list, and one more that idle lanes use: it needs and frees nothing.
struct ListTables {
  int stride;
  int *position_of, *activity, *row, *days, *demand, *end;

  ListTables(const ProjectView& project, const WeatherView& weather, Slot slot, int* memory)
      : stride(project.activities + 2),
        position_of(memory),
        activity(position_of + stride),
        row(activity + stride),
        days(row + stride),
        demand(days + stride),
        end(demand + std::ptrdiff_t{project.words} * stride) {
    const int count = project.activities;
    for (int position = 0; position < count; ++position) {
      const int own = activity[position] = slot.list[position];
      const int mode = project.first_mode[own] + slot.choice[own];
      position_of[own] = position;
      days[position] = project.duration[mode];
      row[position] = weather.row[mode] < 0 ? ~days[position] : weather.row[mode];
      for (int word = 0; word < project.words; ++word) {
        demand[word * stride + position] = static_cast<int>(project.packed.row(mode, project.words)[word]);
      }
    }
    activity[count] = count + 1, row[count] = ~0, days[count] = 0;
    for (int word = 0; word < project.words; ++word) demand[word * stride + count] = 0;
  }
};

/// The `priority` policy on a vector of scenarios. In one step each lane may start an activity of its own and finish
/// another. Running activities are kept sorted by finish.
template <class ReadySet, bool kOneWord>
class PriorityPolicy {
 public:
  PriorityPolicy(const ProjectView& project, const WeatherView& weather, Slot slot, int start_day, const Site& site)
      : project_(project),
        site_(site),
        list_(project, weather, slot, site.scalars),
        scenarios_(weather, site.bits, start_day) {
    for (int word = 0; word < words(); ++word) used_.set(word, splat(project.bias[word]));
    for (int position = 0; position < project.activities; ++position)
      draws_.set(position, scenarios_.draw(slot.list[position]));
    due_.set(0, splat(kNever));
  }

  /// Returns the makespans.
  HWY_INLINE Ints run() {
    for (;;) {
      // Whatever finishes now, a milestone too, must free its resources and successors before anything starts.
      const Mask may_start = due_[0] > now_;
      const Ints position = hn::IfThenElse(may_start, first_that_fits(), idle());
      start(position);
      if (size_ == 0) return now_;
      const Mask stays = hn::And(hn::And(may_start, due_[0] > now_), another_fits());
      finish_next(hn::AndNot(stays, due_[0] < splat(kNever)));
    }
  }

 private:
  [[nodiscard]] int words() const { return kOneWord ? 1 : project_.words; }
  [[nodiscard]] HWY_INLINE Ints idle() const { return splat(project_.activities); }
  [[nodiscard]] const int* demands(int word) const { return list_.demand + std::ptrdiff_t{word} * list_.stride; }

  /// Of a group's positions that are ready in any lane, those that fit in each.
  [[nodiscard]] HWY_INLINE Ints fitting(int group, Ints ready) const {
    if (hn::AllTrue(kInts, ready == hn::Zero(kInts))) return ready;
    std::array<std::uint32_t, kLanes> lanes;
    store(ready, lanes.data());
    std::uint32_t anywhere = 0;
    for (const std::uint32_t bits : lanes) anywhere |= bits;
    for (int word = 0; word < words(); ++word) {
      const Ints used = used_[word];
      const Ints guard = splat(project_.guard[word]);
      const int* demand = demands(word) + std::ptrdiff_t{group} * 32;
      for (std::uint32_t bits = anywhere; bits != 0; bits &= bits - 1) {
        const int bit = lowest_bit(bits);
        ready = clear_where_set(ready, splat(kBits[bit]), wrapping_add(used, splat(demand[bit])), guard);
      }
    }
    return ready;
  }

  [[nodiscard]] HWY_INLINE Ints first_that_fits() const {
    Ints first = idle();
    for (int group = groups_ - 1; group >= 0; --group) {
      const Ints fits = fitting(group, ready_[group]);
      fitted_.set(group, fits);
      first = hn::IfThenElse(fits == hn::Zero(kInts), first, splat(group * 32) + lowest_bits(fits));
    }
    return first;
  }

  /// Looking again at the few that fitted before the start spares many lanes a step in which nothing starts.
  [[nodiscard]] HWY_INLINE Mask another_fits() const {
    Ints any = hn::Zero(kInts);
    for (int group = 0; group < groups_; ++group) any = any | fitting(group, fitted_[group] & ready_[group]);
    return any != hn::Zero(kInts);
  }

  HWY_INLINE void start(Ints position) {
    const Mask starts = position < idle();
    if (hn::AllFalse(kInts, starts)) return;
    ready_.take(position);
    for (int word = 0; word < words(); ++word)
      used_.set(word, wrapping_add(used_[word], gather(demands(word), position)));
    scenarios_.advance(now_);
    Ints finish = scenarios_.finish(gather(list_.row, position), position, list_.days, draws_);
    if (site_.needs_times) {
      const Ints activity = gather(list_.activity, position);
      site_.start.set_each(activity, now_), site_.finish.set_each(activity, finish);
    }
    finish = hn::IfThenElse(starts, finish, splat(kNever));
    for (int entry = 0; entry < size_; ++entry) {
      const Ints due = due_[entry];
      const Ints running = running_[entry];
      const Mask sooner = finish < due;
      due_.set(entry, hn::Min(finish, due)), running_.set(entry, hn::IfThenElse(sooner, position, running));
      finish = hn::Max(finish, due), position = hn::IfThenElse(sooner, running, position);
    }
    due_.set(size_, finish), running_.set(size_, position);
    size_ += hn::AllTrue(kInts, finish == splat(kNever)) ? 0 : 1;
    due_.set(size_, splat(kNever));
  }

  HWY_INLINE void finish_next(Mask lanes) {
    const Ints position = hn::IfThenElse(lanes, running_[0], idle());
    now_ = hn::IfThenElse(lanes, due_[0], now_);
    for (int entry = 0; entry < size_; ++entry) {
      due_.set(entry, hn::IfThenElse(lanes, due_[entry + 1], due_[entry]));
      running_.set(entry, hn::IfThenElse(lanes, running_[entry + 1], running_[entry]));
    }
    size_ -= hn::AllTrue(kInts, due_[size_ - 1] == splat(kNever)) ? 1 : 0;
    for (int word = 0; word < words(); ++word) {
      used_.set(word, hn::BitCast(kInts, hn::BitCast(kWords, used_[word]) -
                                             hn::BitCast(kWords, gather(demands(word), position))));
    }
    ready_.complete(position);
  }

  static constexpr std::array<std::uint32_t, 32> kBits = [] {
    std::array<std::uint32_t, 32> bits{};
    for (int bit = 0; bit < 32; ++bit) bits[bit] = 1U << bit;
    return bits;
  }();

  const ProjectView project_;
  const Site site_;
  const ListTables list_;
  Scenarios scenarios_;
  const int groups_ = groups_of(project_);
  const LaneArray due_ = site_.running;
  const LaneArray running_{due_.at(list_.stride)};  ///< The positions that `due_` belongs to.
  const LaneArray draws_{running_.at(list_.stride)};
  const LaneArray fitted_{draws_.at(list_.stride)};  ///< [group]
  const LaneArray used_{fitted_.at(groups_)};        ///< [word] With the bias.
  const ReadySet ready_{project_, list_.activity, list_.position_of, {used_.at(words())}, list_.end};
  int size_ = 0;  ///< The most activities that run in any lane.
  Ints now_ = hn::Zero(kInts);
};

template <bool kOneWord>
HWY_NOINLINE Ints run_priority_policy(const ProjectView& project, const WeatherView& weather, Slot slot, int start_day,
                                      const Site& site) {
  if (groups_of(project) <= DenseReadySet::kMostGroups)
    return PriorityPolicy<DenseReadySet, kOneWord>(project, weather, slot, start_day, site).run();
  return PriorityPolicy<SparseReadySet, false>(project, weather, slot, start_day, site).run();
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
