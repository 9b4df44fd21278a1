#pragma once

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// A binary heap of the moments at which something is due, each with a code of its own.
template <int kStride>
class Agenda {
 public:
  GANTRY_SHARED explicit Agenda(Interleaved<std::int64_t, kStride> memory) : entries_(memory) {}

  [[nodiscard]] GANTRY_SHARED int next_time() const {
    return size_ == 0 ? kNever : static_cast<int>(entries_[0] >> 32);
  }

  GANTRY_SHARED void push(int time, int code) {
    const std::int64_t entry = std::int64_t{time} << 32 | code;
    int hole = size_++;
    for (; hole > 0 && entries_[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
      entries_[hole] = entries_[(hole - 1) / 2];
    entries_[hole] = entry;
  }

  [[nodiscard]] GANTRY_SHARED bool empty() const { return size_ == 0; }

  /// Returns the code of the first.
  GANTRY_SHARED int pop() {
    const int code = static_cast<int>(entries_[0] & INT32_MAX);
    const std::int64_t last = entries_[--size_];
    int hole = 0;
    for (int child = 1; child < size_; child = 2 * hole + 1) {
      child += entries_[child + 1] < entries_[child] ? 1 : 0;
      if (entries_[child] >= last) break;
      entries_[hole] = entries_[child];
      hole = child;
    }
    entries_[hole] = last;
    return code;
  }

 private:
  Interleaved<std::int64_t, kStride> entries_;
  int size_ = 0;
};

}  // namespace gantry::kernels
