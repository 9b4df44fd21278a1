// Runs every kernel under ThreadSanitizer; or, given the name of a misuse, commits it for the emulation to catch.

#include <cstdio>

#include "bench/self_test.hpp"
#include "generate/generator.hpp"
#include "kernels/cuda/memory.cuh"

namespace {

namespace gpu = gantry::kernels::gpu;

__global__ void read_kernel(const int* /*values*/) {}

void misuse(const std::string& name) {
  cudaStream_t stream = nullptr;
  cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
  const std::vector<int> values{1};
  gpu::Transfer transfer(stream);
  const gpu::Section<int> section = transfer.lay_out<int>(1);
  transfer.allocate();
  const int* const on_device = transfer.pack(section, values.data());
  transfer.upload(stream);
  gpu::launch(read_kernel, {1, 0, stream}, name == "host-pointer" ? values.data() : on_device);
  if (name == "early-reuse") transfer.on_host(section)[0] = 2;
  cudaStreamSynchronize(stream);
}

}  // namespace

int main(int count, char** words) {
  if (count > 1) {
    misuse(words[1]);
    return 0;
  }
  // Between them they reach each decoder, the timed kernels, and more jobs than there are warps.
  for (const gantry::ProjectShape& shape :
       {gantry::ProjectShape{.activities = 36, .complexity = 0.5, .resource_strength = 0.1},
        {.activities = 8, .nonrenewables = 1, .modes = 3, .resource_strength = 0.1},
        {.activities = 8, .resource_strength = 0.1, .longest = 500},
        {.activities = 4, .resources = 1, .typed_links = 1}}) {
    const std::string step = gantry::first_difference(gantry::generate_project(shape), {.backend = "cuda"});
    if (step.empty()) continue;
    std::fprintf(stderr, "differs from reference at %s\n", step.c_str());
    return 1;
  }
  return 0;
}
