#if defined(GANTRY_PRIORITY_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_PRIORITY_POLICY_INL
#undef GANTRY_PRIORITY_POLICY_INL
#else
#define GANTRY_PRIORITY_POLICY_INL
#endif

#include "kernels/cpu/scenarios-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The `priority` policy on a vector of scenarios. Each lane steps from one of its own finishes to the next. An
/// activity's state is a bit for each lane, and the loops visit the activities that wait or run in any lane. They
/// collect their finds without branching, because which lanes act is as good as random.
template <bool kOneWord>
class PriorityPolicy {
 public:
  PriorityPolicy(const ProjectView& project, const WeatherView& weather, Slot slot, int start_day, const Site& site)
      : project_(project),
        site_(site),
        list_(slot.list),
        scenarios_(weather, site.bits, start_day),
        due_{site.running.at(words())} {
    const int count = project.activities;
    std::fill_n(site.scalars, 4 * (count + 2), 0);
    done_[count] = kAllLanes;
    for (int word = 0; word < words(); ++word) site_.running.set(word, splat(project.bias[word]));
    for (int position = 0; position < count; ++position) {
      const int activity = list_[position];
      position_[activity] = position;
      mode_[position] = project.first_mode[activity] + slot.choice[activity];
      due_.set(activity, splat(kNever));
      if (project.before.of(activity).empty()) wake(position, kAllLanes);
    }
  }

  /// Returns the makespans.
  HWY_INLINE Ints run() {
    for (;;) {
      scenarios_.advance(now_);
      while (!start_what_fits()) {
      }
      if (running_count_ == 0) return now_;
      finish_next();
    }
  }

 private:
  static constexpr int kAllLanes = (1 << kLanes) - 1;

  [[nodiscard]] int words() const { return kOneWord ? 1 : project_.words; }
  [[nodiscard]] int* array(int index) const {
    return site_.scalars + std::ptrdiff_t{index} * (project_.activities + 2);
  }

  HWY_INLINE void wake(int position, int lanes) {
    waiting_[position] |= lanes;
    any_waiting_[position >> 5] |= (lanes != 0 ? 1U : 0U) << (position & 31);
  }

  HWY_INLINE void complete(int activity, int lanes) {
    done_[activity] |= lanes;
    for (const int successor : project_.after.of(activity)) {
      int ready = lanes;
      const Table<int> links = project_.padded_before.of(successor);
      const int* link = links.begin();
      do {
        ready &= done_[link[0]] & done_[link[1]] & done_[link[2]] & done_[link[3]];
        link += kLinkGroup;
      } while (link != links.end() && ready != 0);
      wake(position_[successor], ready);
    }
  }

  /// Books `mode` in those of `lanes` where it fits, and returns them. `first_word` stays in a register.
  HWY_INLINE int book(int mode, int lanes, Ints& first_word) {
    const std::uint32_t* demand = project_.packed.row(mode, words());
    const Ints sum = wrapping_add(first_word, splat(demand[0]));
    Mask fits = hn::And(mask_of(lanes), none_set(sum, splat(project_.guard[0])));
    for (int word = 1; word < words(); ++word) {
      const Ints other = wrapping_add(site_.running[word], splat(demand[word]));
      fits = hn::And(fits, none_set(other, splat(project_.guard[word])));
    }
    first_word = hn::IfThenElse(fits, sum, first_word);
    for (int word = 1; word < words(); ++word) change_use(word, fits, demand[word]);
    return static_cast<int>(bits_of(fits));
  }

  HWY_INLINE void change_use(int word, Mask lanes, std::uint32_t amount) {
    site_.running.set(word, wrapping_add(site_.running[word], hn::IfThenElseZero(lanes, splat(amount))));
  }

  /// One pass down the list. It stops at a milestone and returns false, since that may free an earlier entry.
  HWY_INLINE bool start_what_fits() {
    int found = 0;
    bool complete = true;
    Ints used = site_.running[0];
    for (int group = 0; complete && group * 32 < project_.activities; ++group) {
      for (std::uint32_t bits = any_waiting_[group]; bits != 0; bits &= bits - 1) {
        const int position = group * 32 + lowest_bit(bits);
        const int mode = mode_[position];
        const int lanes = book(mode, waiting_[position], used);
        found_[found] = position, found_lanes_[found] = lanes;
        found += lanes != 0 ? 1 : 0;
        if (HWY_UNLIKELY(project_.duration[mode] == 0)) {
          complete = false;
          break;
        }
      }
    }
    site_.running.set(0, used);
    for (int index = 0; index < found; ++index) start(found_[index], found_lanes_[index]);
    return complete;
  }

  HWY_INLINE void start(int position, int lanes) {
    const int activity = list_[position];
    const int days = project_.duration[mode_[position]];
    const Mask mask = mask_of(lanes);
    waiting_[position] ^= lanes;
    any_waiting_[position >> 5] ^= (waiting_[position] == 0 ? 1U : 0U) << (position & 31);
    const Ints finish = days == 0 ? now_ : scenarios_.finish(activity, mode_[position], days);
    site_.start.set(activity, hn::IfThenElse(mask, now_, site_.start[activity]));
    site_.finish.set(activity, hn::IfThenElse(mask, finish, site_.finish[activity]));
    if (days == 0) return complete(activity, lanes);
    due_.set(activity, hn::IfThenElse(mask, finish, due_[activity]));
    running_[running_count_] = activity;
    running_count_ += under_way_[activity] == 0 ? 1 : 0;
    under_way_[activity] |= lanes;
  }

  HWY_INLINE void finish_next() {
    Ints next = splat(kNever);
    for (int index = 0; index < running_count_; ++index) next = hn::Min(next, due_[running_[index]]);
    now_ = hn::IfThenElse(next == splat(kNever), now_, next);
    int found = 0;
    int kept = 0;
    for (int index = 0, count = running_count_; index < count; ++index) {
      const int activity = running_[index];
      const int lanes = static_cast<int>(bits_of(due_[activity] == now_));
      found_[found] = activity, found_lanes_[found] = lanes;
      found += lanes != 0 ? 1 : 0;
      running_[kept] = activity;
      kept += under_way_[activity] != lanes ? 1 : 0;
    }
    running_count_ = kept;
    for (int index = 0; index < found; ++index) {
      const int activity = found_[index];
      const int lanes = found_lanes_[index];
      const Mask mask = mask_of(lanes);
      const std::uint32_t* demand = project_.packed.row(mode_[position_[activity]], words());
      for (int word = 0; word < words(); ++word) change_use(word, mask, 0U - demand[word]);
      due_.set(activity, hn::IfThenElse(mask, splat(kNever), due_[activity]));
      under_way_[activity] ^= lanes;
      complete(activity, lanes);
    }
  }

  const ProjectView project_;
  const Site site_;
  const int* list_;
  Scenarios scenarios_;
  LaneArray due_;  ///< [activity] Its finish while it runs, else `kNever`.
  Ints now_ = hn::Zero(kInts);
  int running_count_ = 0;

  int* const waiting_ = array(0);                                                  ///< [position] Lanes.
  std::uint32_t* const any_waiting_ = reinterpret_cast<std::uint32_t*>(array(1));  ///< A bit for each position.
  int* const under_way_ = array(2);                                                ///< [activity] Lanes.
  int* const done_ = array(3);                                                     ///< [activity] Lanes.
  int* const position_ = array(4);
  int* const mode_ = array(5);  ///< [position]
  int* const running_ = array(6);
  int* const found_ = array(7);
  int* const found_lanes_ = array(8);
};

template <bool kOneWord>
HWY_NOINLINE HWY_FLATTEN Ints run_priority_policy(const ProjectView& project, const WeatherView& weather, Slot slot,
                                                  int start_day, const Site& site) {
  return PriorityPolicy<kOneWord>(project, weather, slot, start_day, site).run();
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
