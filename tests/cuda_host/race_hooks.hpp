#pragma once

// With CUDA_HOST_RACES, tells ThreadSanitizer that each thread of a block is a thread of its own, ordered only by
// launches and by `__syncwarp`. Votes and shuffles order nothing, as CUDA's manual says. Without it, these do nothing.

#ifdef CUDA_HOST_RACES
#include <sanitizer/tsan_interface.h>

#include <array>
#include <cstdlib>
#include <string_view>
#endif

namespace cuda_host {

inline constexpr unsigned kMostThreads = 128;

namespace races {

#ifdef CUDA_HOST_RACES
inline void* host = nullptr;
inline std::array<void*, kMostThreads> threads{};
inline std::array<char, kMostThreads> barriers{};
inline char launch_began = 0, launch_ended = 0;

/// CUDA_HOST_DROP_BARRIER names a file, and CUDA_HOST_DROP_LINE a line of it, whose barrier is left out.
inline const char* const dropped_file = std::getenv("CUDA_HOST_DROP_BARRIER");
inline const int dropped_line = dropped_file == nullptr ? 0 : std::atoi(std::getenv("CUDA_HOST_DROP_LINE"));

inline bool is_dropped(const char* file, int line) {
  return line == dropped_line && std::string_view(file).ends_with(dropped_file);
}

inline void begin_launch() {
  host = __tsan_get_current_fiber();
  for (void*& thread : threads) thread = thread == nullptr ? __tsan_create_fiber(0) : thread;
  __tsan_release(&launch_began);
}

inline void end_launch() { __tsan_acquire(&launch_ended); }
inline void begin_thread() { __tsan_acquire(&launch_began); }
inline void end_thread() { __tsan_release(&launch_ended); }
inline void switch_to_thread(unsigned thread) {
  __tsan_switch_to_fiber(threads[thread], __tsan_switch_to_fiber_no_sync);
}
inline void switch_to_host() { __tsan_switch_to_fiber(host, __tsan_switch_to_fiber_no_sync); }
inline void arrive(unsigned barrier) { __tsan_release(&barriers[barrier]); }
inline void leave(unsigned barrier) { __tsan_acquire(&barriers[barrier]); }
#else
inline bool is_dropped(const char* /*file*/, int /*line*/) { return false; }
inline void begin_launch() {}
inline void end_launch() {}
inline void begin_thread() {}
inline void end_thread() {}
inline void switch_to_thread(unsigned /*thread*/) {}
inline void switch_to_host() {}
inline void arrive(unsigned /*barrier*/) {}
inline void leave(unsigned /*barrier*/) {}
#endif

}  // namespace races
}  // namespace cuda_host
