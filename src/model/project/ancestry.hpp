#pragma once

#include <cstdint>
#include <vector>

namespace gantry {

/// Which activities precede which, directly or not: a bit for each pair. Activities count in topological order.
class Ancestry {
 public:
  /// Larger projects do without, to keep memory linear.
  static constexpr int kMostActivities = 4096;

  explicit Ancestry(int activities) : words_((activities + 63) / 64), bits_(words_ * activities) {}

  /// Call it in rising order of `later`.
  void link(int earlier, int later) {
    inherit(earlier, later);
    bits_[later * words_ + earlier / 64] |= std::uint64_t{1} << earlier % 64;
  }

  /// Whatever precedes one activity also precedes the other.
  void inherit(int earlier, int later) {
    for (std::size_t word = 0; word < words_; ++word) bits_[later * words_ + word] |= bits_[earlier * words_ + word];
  }

  [[nodiscard]] bool precedes(int earlier, int later) const {
    return (bits_[later * words_ + earlier / 64] >> earlier % 64 & 1) != 0;
  }

 private:
  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace gantry
