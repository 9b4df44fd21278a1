#pragma once

#include "kernels/common/simulate/position_sets.hpp"

namespace gantry::kernels {

/// The positions of a list whose activities are ready. Each is a candidate, is parked for want of a resource, or sleeps
/// through its calendar's time off.
///
/// With few resources candidates stay candidates, and the search for the first sieves out those that lack any. With
/// many, one that does not fit parks all others that lack the same resource.
template <int kStride>
class ReadyQueue {
 public:
  using Word = PositionSets::Word;

  GANTRY_SHARED static int word_rows(const PositionSets& sets) { return 3 * sets.words; }

  /// `lacking` has a row for each resource. Tell it each resource's capacity with `note_taken`.
  GANTRY_SHARED ReadyQueue(const PositionSets& layout, const Word* sets, Interleaved<Word, kStride> words,
                           Interleaved<int, kStride> lacking)
      : layout_(layout), sets_(sets), words_(words), lacking_(lacking) {
    for (int row = 0; row < word_rows(layout); ++row) words_[row] = 0;
    for (int resource = 0; resource < resources(); ++resource) lacking_[resource] = layout.first_set[resource];
  }

  GANTRY_SHARED void add(int position) {
    candidates(position / kBits) |= PositionSets::bit_of(position);
    first_word_ = smaller(first_word_, position / kBits);
    end_word_ = larger(end_word_, position / kBits + 1);
  }

  GANTRY_SHARED void remove(int position) { candidates(position / kBits) &= ~PositionSets::bit_of(position); }

  [[nodiscard]] GANTRY_SHARED bool is_candidate(int position) const {
    return (candidates(position / kBits) & PositionSets::bit_of(position)) != 0;
  }

  /// The first that may fit; -1 when there is none.
  GANTRY_SHARED int first_candidate() {
    for (; first_word_ < end_word_; ++first_word_) {
      Word fitting = candidates(first_word_);
      if (fitting == 0) continue;
      first_passed_word_ = smaller(first_passed_word_, first_word_);
      for (std::uint32_t rest = scarce_; rest != 0 && fitting != 0; rest &= rest - 1) {
        fitting &= ~set_at(lacking_[lowest_bit32(rest)])[first_word_];
      }
      if (fitting != 0) return first_word_ * kBits + lowest_bit(fitting);
    }
    return -1;
  }

  /// Sets aside a removed position, for which too little of a resource is free.
  GANTRY_SHARED void park(int position, int resource) {
    parked(position / kBits) |= PositionSets::bit_of(position);
    first_parked_word_ = smaller(first_parked_word_, position / kBits);
    if (sieves()) return;
    const Word* const too_large = set_at(lacking_[resource]);
    for (int word = position / kBits; word < end_word_; ++word) move(candidates(word), parked(word), too_large[word]);
  }

  GANTRY_SHARED void note_taken(int resource, std::int64_t free) {
    const int set = lacking_[resource] = layout_.too_large(resource, free, lacking_[resource]);
    if (!sieves()) return;
    const std::uint32_t bit = 1U << resource;
    scarce_ = layout_.amounts[set] == kNever ? scarce_ & ~bit : scarce_ | bit;
  }

  /// Makes candidates of at least those that may fit, now that more of a resource is free.
  GANTRY_SHARED void note_given_back(int resource, std::int64_t free) {
    note_taken(resource, free);
    first_word_ = smaller(first_word_, first_passed_word_);
    first_passed_word_ = kNever;
    while (first_parked_word_ < end_word_ && parked(first_parked_word_) == 0) ++first_parked_word_;
    if (first_parked_word_ >= end_word_) return;
    const Word* const users = set_at(layout_.first_set[resource]);
    const Word* const too_large = set_at(lacking_[resource]);
    for (int word = first_parked_word_; word < end_word_; ++word)
      move(parked(word), candidates(word), users[word] & ~too_large[word]);
    first_word_ = smaller(first_word_, first_parked_word_);
  }

  /// Sets aside a removed position, whose calendar next works at `until`, and all later candidates on that calendar.
  GANTRY_SHARED void put_to_sleep(int position, int calendar, int until) {
    asleep(position / kBits) |= PositionSets::bit_of(position);
    const Word* const on_calendar = set_at(calendar);
    for (int word = position / kBits; word < end_word_; ++word) move(candidates(word), asleep(word), on_calendar[word]);
    first_asleep_word_ = smaller(first_asleep_word_, position / kBits);
    alarm_ = smaller(alarm_, until);
  }

  /// When the first that sleeps can work again.
  [[nodiscard]] GANTRY_SHARED int alarm() const { return alarm_; }

  GANTRY_SHARED void wake_all() {
    for (int word = first_asleep_word_; word < end_word_; ++word) move(asleep(word), candidates(word), ~Word{0});
    first_word_ = smaller(first_word_, first_asleep_word_);
    first_asleep_word_ = kNever;
    alarm_ = kNever;
  }

 private:
  static constexpr int kBits = PositionSets::kBits;
  static constexpr int kMostSievedResources = 32;

  [[nodiscard]] GANTRY_SHARED int resources() const { return layout_.first_set.size - 1; }
  [[nodiscard]] GANTRY_SHARED bool sieves() const { return resources() <= kMostSievedResources; }
  [[nodiscard]] GANTRY_SHARED const Word* set_at(int set) const { return sets_ + std::ptrdiff_t{set} * layout_.words; }
  [[nodiscard]] GANTRY_SHARED Word& candidates(int word) const { return words_[word]; }
  [[nodiscard]] GANTRY_SHARED Word& parked(int word) const { return words_[layout_.words + word]; }
  [[nodiscard]] GANTRY_SHARED Word& asleep(int word) const { return words_[2 * layout_.words + word]; }

  GANTRY_SHARED static void move(Word& from, Word& to, Word chosen) {
    const Word moved = from & chosen;
    // A device pays for every store.
    if (kStride > 1 && moved == 0) return;
    from ^= moved;
    to |= moved;
  }

  const PositionSets& layout_;
  const Word* sets_;
  Interleaved<Word, kStride> words_;
  Interleaved<int, kStride> lacking_;  ///< [renewable] The set of those that need more than is free.
  std::uint32_t scarce_ = 0;           ///< A bit for each sieved resource whose set is not empty.
  /// No word before the first holds a position of its kind, nor any from the end on.
  int first_word_ = 0, first_parked_word_ = kNever, first_asleep_word_ = kNever, end_word_ = 0;
  int first_passed_word_ = kNever;  ///< From here on, the sieve may have passed candidates over.
  int alarm_ = kNever;
};

}  // namespace gantry::kernels
