#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

// GANTRY_SHARED marks logic written once for host and device. It is always inlined, so that it takes on the
// instruction set of the vector kernel that calls it.
#ifdef __CUDACC__
#define GANTRY_SHARED __host__ __device__ __forceinline__
#define GANTRY_UNROLL_4
#else
#define GANTRY_SHARED inline __attribute__((always_inline))
#define GANTRY_UNROLL_4 _Pragma("GCC unroll 4")
#endif

namespace gantry::kernels {

inline constexpr int kNever = INT32_MAX;

/// A read-only array in host, device or shared memory.
template <class T>
struct Table {
  const T* data = nullptr;
  int size = 0;

  GANTRY_SHARED const T& operator[](std::ptrdiff_t index) const { return data[index]; }
  [[nodiscard]] GANTRY_SHARED const T* row(int index, int width) const { return data + std::ptrdiff_t{index} * width; }
  [[nodiscard]] GANTRY_SHARED const T* begin() const { return data; }
  [[nodiscard]] GANTRY_SHARED const T* end() const { return data + size; }
  [[nodiscard]] GANTRY_SHARED bool empty() const { return size == 0; }
};

template <class Container>
Table<typename Container::value_type> table_of(const Container& values) {
  return {values.data(), static_cast<int>(values.size())};
}

template <class T>
GANTRY_SHARED T larger(T a, T b) {
  return a < b ? b : a;
}

template <class T>
GANTRY_SHARED T smaller(T a, T b) {
  return b < a ? b : a;
}

template <class T>
GANTRY_SHARED void copy_cells(const T* from, int count, T* to) {
#ifdef __CUDA_ARCH__
  // A device's memcpy moves one byte at a time.
  for (int cell = 0; cell < count; ++cell) to[cell] = from[cell];
#else
  memcpy(to, from, count * sizeof(T));
#endif
}

GANTRY_SHARED int ceil_div(int value, int divisor) { return (value + divisor - 1) / divisor; }

/// The index of the lowest set bit, of which there must be one.
GANTRY_SHARED int lowest_bit(std::uint64_t bits) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

GANTRY_SHARED int lowest_bit32(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __ffs(static_cast<int>(bits)) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

GANTRY_SHARED int count_bits(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __popc(bits);
#else
  return __builtin_popcount(bits);
#endif
}

/// One scenario's cells in memory that interleaves those of `kStride` scenarios, so that a vector or a warp reads a
/// whole row at once.
template <class T, int kStride>
struct Interleaved {
  T* data = nullptr;

  GANTRY_SHARED T& operator[](int row) const { return data[std::ptrdiff_t{row} * kStride]; }
  [[nodiscard]] GANTRY_SHARED Interleaved from(int row) const { return {&(*this)[row]}; }
};

/// The index of the highest set bit, of which there must be one.
GANTRY_SHARED int highest_bit32(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return 31 - __clz(static_cast<int>(bits));
#else
  return 31 - __builtin_clz(bits);
#endif
}

}  // namespace gantry::kernels
