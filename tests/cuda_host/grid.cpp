#include <array>
#include <boost/context/fiber.hpp>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>

#include "tests/cuda_host/emulation.hpp"

namespace {

constexpr unsigned kWarpSize = 32;
constexpr std::size_t kStackBytes = std::size_t{256} << 10;

struct Barrier {
  unsigned members = 0;
  unsigned arrived = 0;
  unsigned round = 0;
  std::array<unsigned, 2> votes{};  ///< Alternating, since a fast lane may vote again before a slow one has read.
};

struct Block {
  std::vector<std::uint32_t> shared;
  Barrier all;
  std::vector<Barrier> warps;
  std::vector<boost::context::fiber> returns;
  bool moved = false;
};
thread_local Block* block = nullptr;

/// Lends each fiber a stack that is kept for the next launch.
struct KeptStack {
  unsigned thread;

  [[nodiscard]] boost::context::stack_context allocate() const {
    thread_local std::vector<std::vector<char>> stacks(1024);
    stacks[thread].resize(kStackBytes);
    boost::context::stack_context stack;
    stack.size = kStackBytes;
    stack.sp = stacks[thread].data() + kStackBytes;
    return stack;
  }
  void deallocate(boost::context::stack_context& /*stack*/) const {}
};

[[noreturn]] void fail(const char* fault) {
  std::fprintf(stderr, "CUDA emulation: %s\n", fault);
  std::abort();
}

void wait_at(Barrier& barrier) {
  const unsigned round = barrier.round;
  block->moved = true;
  if (++barrier.arrived == barrier.members) {
    barrier.arrived = 0;
    barrier.votes[++barrier.round % 2] = 0;
  }
  const unsigned self = threadIdx.x;
  while (barrier.round == round) block->returns[self] = std::move(block->returns[self]).resume();
}

void run_block(unsigned threads, std::size_t shared_bytes, const std::function<void()>& kernel) {
  // Shared memory starts as rubbish, as it does on a device.
  Block state{std::vector<std::uint32_t>(shared_bytes / 4, 0xA5A5A5A5), {threads}, {}, {}};
  state.warps.assign(threads / kWarpSize, {kWarpSize});
  state.returns.resize(threads);
  block = &state;
  std::vector<boost::context::fiber> fibers;
  for (unsigned thread = 0; thread < threads; ++thread) {
    fibers.emplace_back(std::allocator_arg, KeptStack{thread}, [&, thread](boost::context::fiber&& caller) {
      state.returns[thread] = std::move(caller);
      kernel();
      state.moved = true;
      return std::move(state.returns[thread]);
    });
  }
  for (unsigned sweep = 0, alive = threads; alive > 0; ++sweep) {
    state.moved = false;
    for (unsigned step = 0; step < threads; ++step) {
      // Both directions, so that no kernel can lean on the order of lanes.
      const unsigned thread = sweep % 2 == 0 ? step : threads - 1 - step;
      if (!fibers[thread]) continue;
      threadIdx.x = thread;
      fibers[thread] = std::move(fibers[thread]).resume();
      alive -= fibers[thread] ? 0 : 1;
    }
    if (!state.moved) fail("threads wait at a barrier that others never reach");
  }
  block = nullptr;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
void __syncthreads() { wait_at(block->all); }
void __syncwarp() { wait_at(block->warps[threadIdx.x / kWarpSize]); }

unsigned __ballot_sync(unsigned mask, bool vote) {
  if (mask != ~0U) fail("only whole warps may vote");
  Barrier& warp = block->warps[threadIdx.x / kWarpSize];
  unsigned& votes = warp.votes[warp.round % 2];
  votes |= (vote ? 1U : 0U) << threadIdx.x % kWarpSize;
  wait_at(warp);
  return votes;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace cuda_host {

std::uint32_t* shared_memory() { return block->shared.data(); }

void run_grid(int blocks, int threads, std::size_t shared_bytes, const std::function<void()>& kernel) {
  if (blocks < 1 || threads < 1 || threads > 1024 || threads % kWarpSize != 0 || shared_bytes > (48U << 10)) {
    fail("a device would refuse this launch");
  }
  if (++device().launches == device().failing_launch) return;
  gridDim.x = blocks;
  blockDim.x = threads;
  for (blockIdx.x = 0; blockIdx.x < gridDim.x; ++blockIdx.x) run_block(threads, shared_bytes, kernel);
}

}  // namespace cuda_host
