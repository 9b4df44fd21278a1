#if defined(GANTRY_WIDE_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_WIDE_POLICY_INL
#undef GANTRY_WIDE_POLICY_INL
#else
#define GANTRY_WIDE_POLICY_INL
#endif

#include <algorithm>
#include <functional>

#include "kernels/cpu/lane_array-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The `priority` policy on long lists, one scenario at a time. A vector holds a bit for each of a stretch of
/// positions, so one pass over the stretches finds all that start at one moment.
class WidePolicy {
 public:
  WidePolicy(const ProjectView& project, const WeatherView& weather, Slot slot)
      : project_(project),
        weather_(weather),
        words_(ceil_div(project.activities, kStretch) * kLanes),
        row_(ceil_div(std::max(1, project.renewables), kRowUnit) * kRowUnit),
        demands_(static_cast<std::size_t>(project.activities) * row_),
        dropped_(row_),
        free_(row_),
        level_at_(row_),
        initial_(words_),
        sieved_(words_),
        too_large_(initial_.size() * row_ * kLevels) {
    std::vector<int> position_of(project.activities);
    for (int position = 0; position < project.activities; ++position) position_of[slot.list[position]] = position;
    for (int position = 0; position < project.activities; ++position) {
      const int activity = slot.list[position];
      const int mode = project.first_mode[activity] + slot.choice[activity];
      entries_.push_back({activity, mode, static_cast<int>(successors_.size())});
      predecessors_.push_back(project.before.of(activity).size);
      if (predecessors_.back() == 0) initial_[position / 32] |= 1U << position % 32;
      for (const int later : project.after.of(activity)) successors_.push_back(position_of[later]);
      std::copy_n(project.demand.row(mode, project.renewables), project.renewables, demands_of(position));
    }
    entries_.push_back({0, 0, static_cast<int>(successors_.size())});
    for (int resource = 0; resource < project.renewables; ++resource) sort_into_levels(resource);
  }

  /// Returns the makespan. `bits` are the scenario's, as `draw_bits` leaves them.
  int run(const Scenario& scenario, Strided<int> bits, Strided<int> starts, Strided<int> finishes) {
    ready_ = initial_;
    waiting_ = predecessors_;
    std::copy_n(project_.capacity.data, project_.renewables, free_.begin());
    for (int first = 0; first < row_; first += kLanes) set_free(first, load(&free_[first]));
    live_from_ = 0;
    live_to_ = words_;
    for (int now = 0;;) {
      start_all_that_fit(now, [&](const Entry& entry) {
        const int days = project_.duration[entry.mode];
        starts[entry.activity] = now;
        const auto draw = [&] { return bits[entry.activity >> 1] >> (entry.activity & 1) * kDrawBits & 0xFFFF; };
        return finishes[entry.activity] = days == 0 ? now : scenario.finish_by(weather_, draw, entry.mode, days, now);
      });
      if (running_.empty()) return now;
      now = static_cast<int>(running_.front() >> 32);
      while (!running_.empty() && running_.front() >> 32 == now) complete_first();
    }
  }

 private:
  static constexpr int kStretch = 32 * kLanes;
  static constexpr int kLevelBits = 4;
  static constexpr int kLevels = 1 << kLevelBits;
  static constexpr int kTogether = 4;
  static constexpr int kRowUnit = std::max(kTogether, kLanes);
  using Sets = std::array<const std::uint32_t*, kTogether>;

  struct Entry {
    int activity, mode, first_successor;
  };

  [[nodiscard]] int* demands_of(int position) { return demands_.data() + std::ptrdiff_t{position} * row_; }

  /// Where demands pass 15, a level stands for several amounts.
  void sort_into_levels(int resource) {
    unsigned demanded = 0;
    for (int position = 0; position < project_.activities; ++position) demanded |= demands_of(position)[resource];
    dropped_[resource] = std::max(0, static_cast<int>(std::bit_width(demanded)) - kLevelBits);
    exact_ = exact_ && dropped_[resource] == 0;
    std::uint32_t* const sets = too_large_.data() + std::ptrdiff_t{resource} * kLevels * words_;
    for (int position = 0; position < project_.activities; ++position) {
      const int level = demands_of(position)[resource] >> dropped_[resource];
      if (level > 0) sets[(level - 1) * words_ + position / 32] |= 1U << position % 32;
    }
    for (int word = (kLevels - 1) * words_ - kLanes; word >= 0; word -= kLanes)
      store(load(sets + word) | load(sets + word + words_), sets + word);
  }

  HWY_INLINE void set_free(int first, Ints amounts) {
    store(amounts, &free_[first]);
    const Ints level = hn::Min(amounts >> load(&dropped_[first]), splat(kLevels - 1));
    store((hn::ShiftLeft<kLevelBits>(hn::Iota(kInts, first)) + level) * splat(words_), &level_at_[first]);
  }

  HWY_INLINE bool fits(int position) {
    for (int vector = 0; vector < row_; vector += kLanes) {
      if (!hn::AllFalse(kInts, load(demands_of(position) + vector) > load(&free_[vector]))) return false;
    }
    return true;
  }

  /// For `kTogether` resources from `first`, the positions that want more than is free.
  [[nodiscard]] HWY_INLINE Sets sets_from(int first) const {
    Sets sets;
    GANTRY_FOR_EACH_VECTOR(next, kTogether) sets[next] = too_large_.data() + level_at_[first + next];
    return sets;
  }
  HWY_INLINE static Ints without(const Sets& sets, int word, Ints bits) {
    return hn::AndNot(load(sets[0] + word) | load(sets[1] + word) | load(sets[2] + word) | load(sets[3] + word), bits);
  }
  HWY_INLINE static bool any(Ints bits) { return !hn::AllTrue(kInts, bits == hn::Zero(kInts)); }

  /// Returns the ready positions, less those too large for a resource after the first few.
  HWY_INLINE const std::uint32_t* sieve_by_later_resources() {
    while (live_from_ < live_to_ && !any(load(&ready_[live_from_]))) live_from_ += kLanes;
    while (live_from_ < live_to_ && !any(load(&ready_[live_to_ - kLanes]))) live_to_ -= kLanes;
    const std::uint32_t* bits = ready_.data();
    std::uint32_t* const sieved = sieved_.data();
    for (int first = kTogether; first < project_.renewables; first += kTogether, bits = sieved) {
      const Sets sets = sets_from(first);
      for (int word = live_from_, end = live_to_; word < end; word += kLanes)
        store(without(sets, word, load(bits + word)), sieved + word);
    }
    return bits;
  }

  /// The first stretch from `word` on in which one of `bits` may fit. Most of a wide network's time is spent here.
  [[nodiscard]] HWY_INLINE int next_hopeful(const std::uint32_t* bits, int word) const {
    const Sets sets = sets_from(0);
    for (const int end = live_to_; word < end && !any(without(sets, word, load(bits + word)));) word += kLanes;
    return word;
  }

  /// In the stretch that begins at `first_word`; -1 if there is none.
  HWY_INLINE int first_that_fits(int first_word) {
    Ints candidates = load(&ready_[first_word]);
    for (int first = 0; first < project_.renewables; first += kTogether)
      candidates = without(sets_from(first), first_word, candidates);
    const Cells cells = cells_of(candidates);
    for (std::uint32_t words = bits_of(candidates != hn::Zero(kInts)); words != 0; words &= words - 1) {
      const int word = lowest_bit(words);
      for (auto bits = static_cast<std::uint32_t>(cells[word]); bits != 0; bits &= bits - 1) {
        const int position = (first_word + word) * 32 + lowest_bit(bits);
        if (exact_ || fits(position)) return position;
      }
    }
    return -1;
  }

  /// Stops at one that finishes `now`, as a milestone does: it must free its successors before anything else starts.
  template <class Finish>
  HWY_INLINE void start_all_that_fit(int now, const Finish& finish_of) {
    const std::uint32_t* const bits = sieve_by_later_resources();
    for (int word = next_hopeful(bits, live_from_); word < live_to_; word = next_hopeful(bits, word + kLanes)) {
      for (int position = first_that_fits(word); position >= 0; position = first_that_fits(word)) {
        const int finish = finish_of(entries_[position]);
        start(position, finish);
        if (finish == now) return;
      }
    }
  }

  HWY_INLINE void start(int position, int finish) {
    ready_[position / 32] &= ~(1U << position % 32);
    for (int vector = 0; vector < row_; vector += kLanes)
      set_free(vector, load(&free_[vector]) - load(demands_of(position) + vector));
    running_.push_back(std::int64_t{finish} << 32 | position);
    std::ranges::push_heap(running_, std::greater());
  }

  HWY_INLINE void complete_first() {
    const int position = static_cast<int>(running_.front());
    std::ranges::pop_heap(running_, std::greater());
    running_.pop_back();
    for (int vector = 0; vector < row_; vector += kLanes)
      set_free(vector, load(&free_[vector]) + load(demands_of(position) + vector));
    for (int link = entries_[position].first_successor; link < entries_[position + 1].first_successor; ++link) {
      const int later = successors_[link];
      ready_[later / 32] |= (--waiting_[later] == 0 ? 1U : 0U) << later % 32;
      const int word = later / kStretch * kLanes;
      live_from_ = std::min(live_from_, word);
      live_to_ = std::max(live_to_, word + kLanes);
    }
  }

  const ProjectView& project_;
  const WeatherView& weather_;
  int words_;                        ///< In a set of positions.
  int row_;                          ///< The resources, filled up to whole vectors.
  int live_from_ = 0, live_to_ = 0;  ///< The words outside these hold nothing ready.
  bool exact_ = true;
  std::vector<Entry> entries_;
  std::vector<int> successors_, predecessors_, waiting_;
  std::vector<int> demands_;                    ///< [position][resource]
  std::vector<int> dropped_, free_, level_at_;  ///< [resource]
  std::vector<std::uint32_t> initial_, ready_, sieved_;
  std::vector<std::uint32_t> too_large_;  ///< [resource][level of what is free][word]
  std::vector<std::int64_t> running_;     ///< A heap of finishes, each above its position.
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
