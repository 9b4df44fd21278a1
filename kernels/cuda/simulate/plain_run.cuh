#pragma once

#include "kernels/common/simulate/scenario.hpp"
#include "kernels/cuda/simulate/policy_tables.cuh"

// One thread's simulation. The arrays of a block's threads are interleaved, so that a warp's accesses coalesce.

namespace gantry::kernels::gpu {

template <class T>
struct Column {
  T* data;

  __device__ T& operator[](int row) const { return data[row * kBlock]; }
  [[nodiscard]] __device__ Column from(int row) const { return {data + row * kBlock}; }
};

struct alignas(16) Running {
  int finish;
  int tag;  ///< The policy's own.
  int mode;
  std::uint32_t demand;  ///< Its first word.
};

/// The running activities, with the first to finish on top. Few run at once in most projects, so the lowest rows lie
/// in shared memory, and only the rest in global.
class RunningStack {
 public:
  __device__ RunningStack(Column<Running> shared, int shared_rows, Column<Running> global)
      : shared_(shared), global_(global), shared_rows_(shared_rows) {}

  [[nodiscard]] __device__ bool empty() const { return size_ == 0; }
  /// When it is empty, an entry that never finishes.
  [[nodiscard]] __device__ const Running& top() const { return top_; }

  __device__ void pop() {
    --size_;
    top_ = size_ == 0 ? none() : get(size_ - 1);
  }

  /// With `kLeastTags`, each entry's tag becomes the least among it and those that finish later.
  template <bool kLeastTags>
  __device__ void push(Running entry) {
    const int tag = entry.tag;
    int row = size_++;
    Running below = top_;
    const bool on_top = row == 0 || below.finish >= entry.finish;
    while (row > 0 && below.finish < entry.finish) {
      if (kLeastTags) below.tag = smaller(below.tag, tag);
      set(row--, below);
      below = row == 0 ? none() : get(row - 1);
    }
    if (kLeastTags) {
      entry.tag = smaller(tag, below.tag);
      top_.tag = smaller(top_.tag, tag);
    }
    set(row, entry);
    if (on_top) top_ = entry;
  }

 private:
  __device__ static Running none() { return {kNever, kNever, 0, 0}; }

  [[nodiscard]] __device__ Running get(int row) const {
    if (row < shared_rows_) return shared_[row];
    return global_[row];
  }

  __device__ void set(int row, const Running& entry) const {
    if (row < shared_rows_) {
      shared_[row] = entry;
    } else {
      global_[row] = entry;
    }
  }

  Column<Running> shared_, global_;
  int shared_rows_;
  int size_ = 0;
  Running top_ = none();
};

/// The renewable resources in use, with their bias. The first word lies in a register.
template <bool kOneWord>
class Usage {
 public:
  __device__ Usage(const ProjectView& project, Column<std::uint32_t> other_words)
      : project_(project), others_(other_words), first_(project.bias[0]), guard_(project.guard[0]) {
    for (int word = 1; word < words(); ++word) others_[word - 1] = project.bias[word];
  }

  [[nodiscard]] __device__ std::uint32_t word(int index) const {
    return kOneWord || index == 0 ? first_ : others_[index - 1];
  }

  [[nodiscard]] __device__ bool fits(const Step& step) const {
    std::uint32_t over = (first_ + step.demand) & guard_;
    for (int word = 1; word < words(); ++word) {
      over |= (others_[word - 1] + demand(step.mode, word)) & project_.guard[word];
    }
    return over == 0;
  }

  __device__ void take(const Step& step) {
    first_ += step.demand;
    for (int word = 1; word < words(); ++word) others_[word - 1] += demand(step.mode, word);
  }

  __device__ void release(const Running& entry) {
    first_ -= entry.demand;
    for (int word = 1; word < words(); ++word) others_[word - 1] -= demand(entry.mode, word);
  }

 private:
  [[nodiscard]] __device__ int words() const { return kOneWord ? 1 : project_.words; }
  [[nodiscard]] __device__ std::uint32_t demand(int mode, int word) const {
    return project_.packed.row(mode, project_.words)[word];
  }

  const ProjectView& project_;
  Column<std::uint32_t> others_;
  std::uint32_t first_, guard_;
};

struct PlainRun {
  const ProjectView& project;
  const WeatherView& weather;
  Scenario scenario;
  PolicyTables tables;
  RunningStack running;
  Column<std::uint32_t> cells;  ///< The policy's own.
  Column<int> times;            ///< Starts and then finishes; null when nothing reads them.

  /// Returns when the activity finishes.
  [[nodiscard]] __device__ int start(const Step& step, int now) const {
    const int finish = step.days == 0 ? now : scenario.finish(weather, step.activity, step.mode, step.days, now);
    if (times.data != nullptr) {
      times[step.activity] = now;
      times[project.activities + step.activity] = finish;
    }
    return finish;
  }
};

}  // namespace gantry::kernels::gpu
