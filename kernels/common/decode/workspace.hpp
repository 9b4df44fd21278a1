#pragma once

#include "kernels/common/decode/profiles.hpp"

namespace gantry::kernels {

/// Scratch memory for sampling one individual.
struct Workspace {
  static constexpr int kSlack = 16;  ///< After `spare`, for whole-vector stores.

  std::int64_t* balance;  ///< [nonrenewable]
  int* waiting;           ///< [activity] Predecessors not yet listed.
  int* eligible;
  int* key;
  int* spare;
  std::uint32_t* profile;

  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) {
    const std::ptrdiff_t row = project.activities + 1;
    return 4 * row + kSlack + larger(4 * row, SegmentProfile<ScalarLanes>::cells(project));
  }

  /// Four cells for each activity, in the memory of the profile, which no sampler uses.
  [[nodiscard]] GANTRY_SHARED int* tournament() const { return reinterpret_cast<int*>(profile); }

  GANTRY_SHARED Workspace(const ProjectView& project, int* memory, std::int64_t* balances)
      : balance(balances),
        waiting(memory),
        eligible(waiting + project.activities + 1),
        key(eligible + project.activities + 1),
        spare(key + project.activities + 1),
        profile(reinterpret_cast<std::uint32_t*>(spare + project.activities + kSlack)) {}
};

/// The activities whose predecessors are all listed.
class EligibleSet {
 public:
  GANTRY_SHARED EligibleSet(const ProjectView& project, const Workspace& work)
      : waiting_(work.waiting), members_(work.eligible) {
    for (int activity = 0; activity < project.activities; ++activity) {
      waiting_[activity] = project.before.of(activity).size;
      if (waiting_[activity] == 0) members_[size_++] = activity;
    }
  }

  [[nodiscard]] GANTRY_SHARED int size() const { return size_; }
  GANTRY_SHARED int operator[](int index) const { return members_[index]; }

  /// Removes a member, whose place the last one takes, and appends the successors that this frees.
  GANTRY_SHARED int take(const ProjectView& project, int index) {
    const int activity = members_[index];
    members_[index] = members_[--size_];
    for (const int successor : project.after.of(activity)) {
      members_[size_] = successor;
      size_ += --waiting_[successor] == 0 ? 1 : 0;
    }
    return activity;
  }

 private:
  int* waiting_;
  int* members_;
  int size_ = 0;
};

}  // namespace gantry::kernels
