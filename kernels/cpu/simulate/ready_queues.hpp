#pragma once

#include <utility>

#include "kernels/cpu/simulate/position_sets.hpp"

// Kinds of `ReadyQueue` that work on whole sets, so that a long queue for one crew is not tested at each finish.

namespace gantry::kernels::cpu {

/// All candidates on a calendar go to sleep together.
class SetQueue : public ReadyQueue {
 public:
  SetQueue(const ProjectView& project, std::int64_t* memory, const PositionSets& sets)
      : ReadyQueue(project, memory), sets_(sets) {}

  void put_to_sleep(int position, int calendar, int until) {
    ReadyQueue::put_to_sleep(position, calendar, until);
    const std::uint64_t* const on_calendar = sets_.on_calendar(calendar);
    first_asleep_word_ &= ~1;
    move(candidates_, asleep_, position / kBits, [&](int word) { return pair_at(on_calendar + word); });
  }

 protected:
  using Pair = std::uint64_t __attribute__((vector_size(2 * sizeof(std::uint64_t)), aligned(8), may_alias));

  static Pair pair_at(const std::uint64_t* words) { return *reinterpret_cast<const Pair*>(words); }

  template <class Chosen>
  void move(std::uint64_t* from, std::uint64_t* to, int first, Chosen chosen) const {
    for (int word = first & ~1, end = end_word_; word < end; word += 2) {
      const Pair moved = pair_at(from + word) & chosen(word);
      *reinterpret_cast<Pair*>(from + word) ^= moved;
      *reinterpret_cast<Pair*>(to + word) |= moved;
    }
  }

  const PositionSets& sets_;
};

/// For many resources. A candidate that does not fit parks all others that lack the same resource.
class ParkingQueue : public SetQueue {
 public:
  using SetQueue::SetQueue;

  void park(int position, int resource, std::int64_t free) {
    ReadyQueue::park(position, resource, free);
    const std::uint64_t* const too_large = sets_.too_large(resource, free);
    move(candidates_, parked_, position / kBits, [&](int word) { return pair_at(too_large + word); });
  }

  void note_given_back(int resource, std::int64_t free) {
    while (first_parked_word_ < end_word_ && parked_[first_parked_word_] == 0) ++first_parked_word_;
    if (first_parked_word_ >= end_word_) return;
    const std::uint64_t* const users = sets_.users(resource);
    const std::uint64_t* const too_large = sets_.too_large(resource, free);
    move(parked_, candidates_, first_parked_word_,
         [&](int word) { return pair_at(users + word) & ~pair_at(too_large + word); });
    first_word_ = std::min(first_word_, first_parked_word_);
  }
};

/// For few resources. Candidates stay candidates, and the search for the first passes over those that lack any.
class SievingQueue : public SetQueue {
 public:
  static constexpr int kMostResources = 16;

  SievingQueue(const ProjectView& project, std::int64_t* memory, const PositionSets& sets)
      : SetQueue(project, memory, sets), resources_(project.renewables) {
    too_large_.fill(sets.too_large(0, kNever));
    for (int resource = 0; resource < resources_; ++resource) note_taken(resource, project.capacity[resource]);
  }

  void note_taken(int resource, std::int64_t free) { too_large_[resource] = sets_.too_large(resource, free); }

  void note_given_back(int resource, std::int64_t free) {
    note_taken(resource, free);
    ReadyQueue::note_given_back(resource, free);
    first_word_ = std::min(first_word_, std::exchange(first_passed_word_, kNever));
  }

  int first_candidate() {
    int word = first_word_ & ~1;
    while (word < end_word_ && (candidates_[word] | candidates_[word + 1]) == 0) word += 2;
    first_passed_word_ = std::min(first_passed_word_, word);
    for (; word < end_word_; word += 2) {
      Pair lacking{};
      for (int first = 0; first < resources_; first += 4) {
        lacking |= pair_at(too_large_[first] + word) | pair_at(too_large_[first + 1] + word) |
                   pair_at(too_large_[first + 2] + word) | pair_at(too_large_[first + 3] + word);
      }
      const Pair fitting = pair_at(candidates_ + word) & ~lacking;
      if ((fitting[0] | fitting[1]) == 0) continue;
      first_word_ = word;
      const int half = fitting[0] == 0 ? 1 : 0;
      return (word + half) * kBits + lowest_bit(fitting[0] == 0 ? fitting[1] : fitting[0]);
    }
    first_word_ = word;
    return -1;
  }

 private:
  int resources_;
  int first_passed_word_ = kNever;  ///< From here on, candidates may have been passed over.
  std::array<const std::uint64_t*, kMostResources> too_large_;
};

}  // namespace gantry::kernels::cpu
