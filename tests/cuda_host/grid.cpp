// Runs a kernel warp by warp. This file is never instrumented: only the kernels' own accesses can race.

#include <algorithm>
#include <array>
#include <boost/context/fiber.hpp>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <numeric>
#include <random>

#include "tests/cuda_host/emulation.hpp"
#include "tests/cuda_host/race_hooks.hpp"

namespace cuda_host {
namespace {

constexpr unsigned kLanes = 32;
constexpr std::size_t kStackBytes = std::size_t{128} << 10;

/// Two of everything, because a fast lane may reach the next meeting before a slow one has left this one.
struct Warp {
  unsigned first_thread = 0;
  unsigned arrived = 0;
  unsigned round = 0;
  bool moved = false;
  std::array<std::array<std::uint64_t, kLanes>, 2> values{};
  std::array<unsigned, kLanes> barriers_passed{};
  std::array<boost::context::fiber, kLanes> returns{};
};

thread_local Warp* warp = nullptr;
thread_local std::uint32_t* block_memory = nullptr;

/// Lends each fiber a stack that is kept for the next launch.
struct KeptStack {
  unsigned thread;

  [[nodiscard]] boost::context::stack_context allocate() const {
    thread_local std::array<std::unique_ptr<char[]>, kMostThreads> stacks;  // NOLINT(modernize-avoid-c-arrays)
    if (!stacks[thread]) stacks[thread].reset(new char[kStackBytes]);
    boost::context::stack_context stack;
    stack.size = kStackBytes;
    stack.sp = stacks[thread].get() + kStackBytes;
    return stack;
  }

  void deallocate(boost::context::stack_context& /*stack*/) const {}
};

/// Waits for all lanes, and returns the value that each brought. It orders no memory.
const std::array<std::uint64_t, kLanes>& meet(unsigned mask, std::uint64_t value) {
  if (mask != ~0U) fail("only whole warps may meet");
  const unsigned lane = threadIdx.x % kLanes;
  const unsigned round = warp->round;
  warp->values[round % 2][lane] = value;
  warp->moved = true;
  if (++warp->arrived == kLanes) {
    warp->arrived = 0;
    ++warp->round;
  }
  // The last to arrive gives way too, so that no lane is always first to go on.
  do {
    warp->returns[lane] = std::move(warp->returns[lane]).resume();
  } while (warp->round == round);
  return warp->values[round % 2];
}

void run_warp(unsigned first_thread, const std::function<void()>& kernel) {
  thread_local std::minstd_rand random;
  Warp state{first_thread};
  warp = &state;
  std::array<boost::context::fiber, kLanes> fibers;
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    fibers[lane] = {std::allocator_arg, KeptStack{first_thread + lane}, [&, lane](boost::context::fiber&& caller) {
                      state.returns[lane] = std::move(caller);
                      races::begin_thread();
                      kernel();
                      races::end_thread();
                      state.moved = true;
                      return std::move(state.returns[lane]);
                    }};
  }
  for (unsigned alive = kLanes; alive > 0;) {
    state.moved = false;
    // Any odd stride visits every lane once.
    const auto bits = static_cast<unsigned>(random() >> 8);
    for (unsigned step = 0; step < kLanes; ++step) {
      const unsigned lane = (bits / kLanes + step * (bits | 1)) % kLanes;
      if (!fibers[lane]) continue;
      threadIdx.x = first_thread + lane;
      races::switch_to_thread(threadIdx.x);
      fibers[lane] = std::move(fibers[lane]).resume();
      races::switch_to_host();
      alive -= fibers[lane] ? 0 : 1;
    }
    if (!state.moved) fail("lanes wait for others that never come");
  }
  warp = nullptr;
}

}  // namespace

void fail(const std::string& fault) {
  std::fprintf(stderr, "CUDA emulation: %s\n", fault.c_str());
  std::abort();
}

std::uint32_t* shared_memory() { return block_memory; }

std::uint64_t shuffle(unsigned mask, std::uint64_t value, unsigned source) { return meet(mask, value)[source]; }

void run_grid(const Grid& grid, const std::function<void()>& kernel) {
  if (grid.blocks < 1 || grid.threads > static_cast<int>(kMostThreads) || grid.shared_bytes > (48U << 10)) {
    fail("a device would refuse this launch");
  }
  // Shared memory starts as rubbish, as it does on a device.
  std::vector<std::vector<std::uint32_t>> shared(grid.blocks,
                                                 std::vector<std::uint32_t>(grid.shared_bytes / 4, 0xA5A5A5A5));
  gridDim.x = grid.blocks;
  races::begin_launch();
  for (blockIdx.x = 0; blockIdx.x < gridDim.x; ++blockIdx.x) {
    block_memory = shared[blockIdx.x].data();
    for (int thread = 0; thread < grid.threads; thread += kLanes) run_warp(thread, kernel);
  }
  races::end_launch();
}

}  // namespace cuda_host

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
void __syncwarp(const char* file, int line) {
  using namespace cuda_host;
  if (races::is_dropped(file, line)) return;
  const unsigned barrier = warp->first_thread / kLanes * 2 + warp->barriers_passed[threadIdx.x % kLanes]++ % 2;
  races::arrive(barrier);
  meet(~0U, 0);
  races::leave(barrier);
}

unsigned __ballot_sync(unsigned mask, bool vote) {
  const auto& votes = cuda_host::meet(mask, vote ? 1U << threadIdx.x % cuda_host::kLanes : 0);
  return static_cast<unsigned>(std::accumulate(votes.begin(), votes.end(), std::uint64_t{0}));
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
