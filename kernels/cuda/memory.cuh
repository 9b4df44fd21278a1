#pragma once

#include <algorithm>
#include <cstring>
#include <deque>
#include <memory>
#include <vector>

#include "kernels/common/portable.hpp"
#include "kernels/cuda/runtime.cuh"

namespace gantry::kernels::gpu {

/// Device or page-locked memory that only ever grows, so that a search allocates in its first batches alone.
template <class T, bool kPinned = false>
class Buffer {
 public:
  /// Growing loses the contents.
  T* at_least(std::size_t count) {
    if (count > capacity_) {
      memory_.reset();
      capacity_ = 0;
      void* memory = nullptr;
      check(kPinned ? cudaMallocHost(&memory, count * sizeof(T)) : cudaMalloc(&memory, count * sizeof(T)),
            "allocating memory");
      memory_.reset(static_cast<T*>(memory));
      capacity_ = count;
    }
    return data();
  }

  T* zeroed(std::size_t count, cudaStream_t stream) {
    check(cudaMemsetAsync(at_least(count), 0, count * sizeof(T), stream), "clearing memory");
    return data();
  }

  [[nodiscard]] T* data() const { return memory_.get(); }

 private:
  struct Free {
    void operator()(T* memory) const { check_later(kPinned ? cudaFreeHost(memory) : cudaFree(memory)); }
  };

  std::unique_ptr<T, Free> memory_;
  std::size_t capacity_ = 0;
};

/// A device array with a page-locked twin, through which transfers overlap with kernels.
template <class T>
class Staged {
 public:
  T* upload(const T* values, std::size_t count, cudaStream_t stream) {
    std::copy_n(values, count, host_.at_least(count));
    check(cudaMemcpyAsync(device(count), host_.data(), count * sizeof(T), cudaMemcpyHostToDevice, stream),
          "copying to the device");
    return device_.data();
  }

  T* device(std::size_t count) { return device_.at_least(count); }

  /// Queues a copy that `deliver` completes once the stream is idle.
  void download(T* destination, std::size_t count, cudaStream_t stream) {
    check(cudaMemcpyAsync(host_.at_least(count), device_.data(), count * sizeof(T), cudaMemcpyDeviceToHost, stream),
          "copying from the device");
    destination_ = destination, pending_ = count;
  }

  void deliver() { std::copy_n(host_.data(), std::exchange(pending_, 0), destination_); }

 private:
  Buffer<T> device_;
  Buffer<T, true> host_;
  T* destination_ = nullptr;
  std::size_t pending_ = 0;
};

/// Where a view's tables lie on the device, side by side.
struct Blob {
  const std::uint32_t* data = nullptr;
  int words = 0;
};

/// Moves all tables of a view to the device in one transfer.
class TableBuffer {
 public:
  template <class View>
  Blob adopt(View& view, cudaStream_t stream) {
    const auto words_of = [](const auto& table) { return (table.size * sizeof(*table.data) + 7) / 8 * 2; };
    std::size_t total = 0;
    view.for_each_table([&](const auto& table) { total += words_of(table); });
    if (total == 0) return {};
    std::vector<std::uint32_t> words(total);
    const std::uint32_t* base = staged_.device(total);
    std::size_t offset = 0;
    view.for_each_table([&](auto& table) {
      if (!table.empty()) std::memcpy(&words[offset], table.data, table.size * sizeof(*table.data));
      table.data = reinterpret_cast<decltype(table.data)>(base + offset);
      offset += words_of(table);
    });
    staged_.upload(words.data(), total, stream);
    check(cudaStreamSynchronize(stream), "copying tables");
    return {base, static_cast<int>(total)};
  }

 private:
  Staged<std::uint32_t> staged_;
};

/// Copies a view's tables into the block's shared memory, and points the view there. An empty blob leaves it alone.
template <class View>
__device__ inline void share_tables(View& view, Blob blob) {
  if (blob.words == 0) return;
  std::uint32_t* shared = shared_memory();
  for (int word = static_cast<int>(threadIdx.x); word < blob.words; word += static_cast<int>(blockDim.x)) {
    shared[word] = blob.data[word];
  }
  view.for_each_table([&](auto& table) {
    const std::ptrdiff_t offset = reinterpret_cast<const std::uint32_t*>(table.data) - blob.data;
    table.data = reinterpret_cast<decltype(table.data)>(shared + offset);
  });
  __syncthreads();
}

/// Thrust's temporary memory, kept for the next call. Work on one stream is ordered, so reuse needs no wait.
class ThrustMemory {
 public:
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) {
    auto free = std::ranges::find_if(blocks_, [](const Block& block) { return !block.lent; });
    Block& block = free == blocks_.end() ? blocks_.emplace_back() : *free;
    char* memory = block.buffer.at_least(std::max<std::ptrdiff_t>(bytes, 1));
    block.lent = true;
    return memory;
  }

  void deallocate(const char* memory, std::size_t /*bytes*/) {
    for (Block& block : blocks_) block.lent = block.lent && block.buffer.data() != memory;
  }

 private:
  struct Block {
    Buffer<char> buffer;
    bool lent = false;
  };
  std::deque<Block> blocks_;
};

}  // namespace gantry::kernels::gpu
