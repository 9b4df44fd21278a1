#pragma once

#include "kernels/common/project_view.hpp"

namespace gantry::kernels {

/// The positions of a list whose activities are ready. Each is a candidate, is parked for want of a resource, or sleeps
/// through its calendar's time off.
class ReadyQueue {
 public:
  /// An even number, so that they can be taken in pairs.
  GANTRY_SHARED static int words(const ProjectView& project) { return 2 * ceil_div(project.activities, 2 * kBits); }
  /// The memory that it needs, in 64-bit cells.
  GANTRY_SHARED static int cells(const ProjectView& project) { return 3 * words(project); }

  GANTRY_SHARED ReadyQueue(const ProjectView& project, std::int64_t* memory)
      : candidates_(reinterpret_cast<std::uint64_t*>(memory)),
        parked_(candidates_ + words(project)),
        asleep_(parked_ + words(project)) {
    for (int cell = 0; cell < cells(project); ++cell) candidates_[cell] = 0;
  }

  GANTRY_SHARED void add(int position) {
    candidates_[position / kBits] |= bit_of(position);
    first_word_ = smaller(first_word_, position / kBits);
    end_word_ = larger(end_word_, position / kBits + 1);
  }

  GANTRY_SHARED void remove(int position) { candidates_[position / kBits] &= ~bit_of(position); }

  [[nodiscard]] GANTRY_SHARED bool is_candidate(int position) const {
    return (candidates_[position / kBits] & bit_of(position)) != 0;
  }

  /// -1 when there is none.
  GANTRY_SHARED int first_candidate() {
    for (; first_word_ < end_word_; ++first_word_) {
      if (candidates_[first_word_] != 0) return first_word_ * kBits + lowest_bit(candidates_[first_word_]);
    }
    return -1;
  }

  /// Sets aside a removed position, for which too little of a resource is free.
  GANTRY_SHARED void park(int position, int /*resource*/, std::int64_t /*free*/) {
    parked_[position / kBits] |= bit_of(position);
    first_parked_word_ = smaller(first_parked_word_, position / kBits);
  }

  GANTRY_SHARED void note_taken(int /*resource*/, std::int64_t /*free*/) {}

  /// Makes candidates of at least those that may fit, now that more of a resource is free.
  GANTRY_SHARED void note_given_back(int /*resource*/, std::int64_t /*free*/) { recall(parked_, first_parked_word_); }

  /// Sets aside a removed position, whose calendar next works at `until`.
  GANTRY_SHARED void put_to_sleep(int position, int /*calendar*/, int until) {
    asleep_[position / kBits] |= bit_of(position);
    first_asleep_word_ = smaller(first_asleep_word_, position / kBits);
    alarm_ = smaller(alarm_, until);
  }

  /// When the first that sleeps can work again.
  [[nodiscard]] GANTRY_SHARED int alarm() const { return alarm_; }

  GANTRY_SHARED void wake_all() {
    recall(asleep_, first_asleep_word_);
    alarm_ = kNever;
  }

 protected:
  static constexpr int kBits = 64;

  GANTRY_SHARED static std::uint64_t bit_of(int position) {
    return std::uint64_t{1} << static_cast<unsigned>(position) % kBits;
  }

  GANTRY_SHARED void recall(std::uint64_t* aside, int& first_word) {
    for (int word = first_word; word < end_word_; ++word) {
      candidates_[word] |= aside[word];
      aside[word] = 0;
    }
    first_word_ = smaller(first_word_, first_word);
    first_word = kNever;
  }

  std::uint64_t *candidates_, *parked_, *asleep_;
  /// No word before the first holds a position of its kind, nor any from the end on.
  int first_word_ = 0, first_parked_word_ = kNever, first_asleep_word_ = kNever, end_word_ = 0;
  int alarm_ = kNever;
};

}  // namespace gantry::kernels
