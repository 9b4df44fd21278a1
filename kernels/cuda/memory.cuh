#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>

#include "kernels/common/portable.hpp"
#include "kernels/cuda/runtime.cuh"

namespace gantry::kernels::gpu {

enum class Place : std::uint8_t { device, pinned };

/// Memory that only ever grows, so that a search allocates in its first batches alone.
template <Place kPlace>
class Buffer {
 public:
  /// All work on the memory goes through this stream, which must outlive it.
  explicit Buffer(cudaStream_t stream) : memory_(nullptr, Free{stream}) {}

  /// Growing loses the contents.
  template <class T = std::byte>
  T* at_least(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes > capacity_) {
      memory_.reset();
      capacity_ = 0;
      // Freeing waits for the whole device, so leave room for a batch that is a little larger.
      const std::size_t roomy = bytes + bytes / 8;
      void* memory = nullptr;
      check(kPlace == Place::pinned ? cudaMallocHost(&memory, roomy) : cudaMalloc(&memory, roomy), "allocating memory");
      memory_.reset(memory);
      capacity_ = roomy;
    }
    return static_cast<T*>(memory_.get());
  }

  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  struct Free {
    cudaStream_t stream;

    void operator()(void* memory) const {
      // Freeing need not wait for the kernels and copies that are queued to use the memory.
      dismiss(cudaStreamSynchronize(stream));
      dismiss(kPlace == Place::pinned ? cudaFreeHost(memory) : cudaFree(memory));
    }
  };

  std::unique_ptr<void, Free> memory_;
  std::size_t capacity_ = 0;
};

using DeviceBuffer = Buffer<Place::device>;

/// An array's place in a transfer.
template <class T>
struct Section {
  std::size_t offset = 0;
  std::size_t count = 0;
};

/// Arrays that travel between host and device together. Lay all of them out, allocate, and then fill them.
class Transfer {
 public:
  explicit Transfer(cudaStream_t stream) : device_buffer_(stream), host_buffer_(stream) {}

  void clear() { bytes_ = 0; }

  template <class T>
  Section<T> lay_out(std::size_t count) {
    constexpr std::size_t kAlignment = 16;
    const Section<T> section{bytes_, count};
    bytes_ += (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    return section;
  }

  /// Room for all tables of a view.
  template <class View>
  Section<std::byte> lay_out_tables(View view) {
    const std::size_t first = bytes_;
    view.for_each_table([&]<class T>(const Table<T>& table) { lay_out<T>(table.size); });
    return {first, bytes_ - first};
  }

  void allocate() {
    host_ = host_buffer_.at_least(bytes_);
    device_ = device_buffer_.at_least(bytes_);
  }

  template <class T>
  [[nodiscard]] std::span<T> on_host(Section<T> section) const {
    return {reinterpret_cast<T*>(host_ + section.offset), section.count};
  }

  /// Null for an empty section.
  template <class T>
  [[nodiscard]] T* on_device(Section<T> section) const {
    return section.count == 0 ? nullptr : reinterpret_cast<T*>(device_ + section.offset);
  }

  /// Fills a section, and returns where its values will lie on the device.
  template <class T>
  const T* pack(Section<T> section, const T* values) const {
    std::copy_n(values, section.count, on_host(section).data());
    return on_device(section);
  }

  /// Packs a view's tables, and returns the view that the device will see.
  template <class View>
  View pack_tables(Section<std::byte> section, View view) {
    const std::size_t all_bytes = std::exchange(bytes_, section.offset);
    view.for_each_table([&]<class T>(Table<T>& table) { table.data = pack(lay_out<T>(table.size), table.data); });
    bytes_ = all_bytes;
    return view;
  }

  void upload(cudaStream_t stream) const {
    if (bytes_ > 0)
      check(cudaMemcpyAsync(device_, host_, bytes_, cudaMemcpyHostToDevice, stream), "copying to the device");
  }

  /// The host may read the transfer once the stream is idle.
  void download(cudaStream_t stream) const {
    if (bytes_ > 0)
      check(cudaMemcpyAsync(host_, device_, bytes_, cudaMemcpyDeviceToHost, stream), "copying from the device");
  }

  /// Uploads the tables of one view in place of what it held, and returns the view that the device will see. The host
  /// may change the transfer once the stream is idle.
  template <class View>
  View send(const View& view, cudaStream_t stream) {
    clear();
    const Section<std::byte> section = lay_out_tables(view);
    allocate();
    const View sent = pack_tables(section, view);
    upload(stream);
    return sent;
  }

  [[nodiscard]] std::size_t capacity() const { return device_buffer_.capacity(); }

 private:
  DeviceBuffer device_buffer_;
  Buffer<Place::pinned> host_buffer_;
  std::byte* host_ = nullptr;
  std::byte* device_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace gantry::kernels::gpu
