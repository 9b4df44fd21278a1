#pragma once

#include <span>
#include <vector>

#include "kernels/common/scenario.hpp"

// The vector kernels. Each is compiled for several instruction sets, and picks one when it is first called.

namespace gantry::kernels::cpu {

/// Decodes in flight on one core: each one's steps form a chain of latencies, which the others fill.
inline constexpr int kInterleaved = 4;

/// One thread's memory, sized by the kernels on first use and kept between batches.
struct Scratch {
  std::vector<int> workspace, sorting, simulation;
  std::vector<std::uint32_t> profiles;
  std::vector<std::int64_t> balances;
};

struct DecodeBatch {
  const ProjectView& project;
  const WeatherView& weather;
  const Recipe& recipe;
  PoolView pool;
  std::span<const Job> jobs;
  std::span<Score> scores;
};

void decode_jobs(const DecodeBatch& batch, int first, int end, Scratch& scratch);

struct SimulationBatch {
  const ProjectView& project;
  const WeatherView& weather;
  const Trial& trial;
  PoolView pool;
  std::span<const Policy> policies;
  SampleView samples;
};

/// Scenarios simulated at once.
int simulation_lanes();

/// Task `t` runs policy `t % policies` on vector `t / policies` of its scenarios, so that neighbours share draws.
void simulate_tasks(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch);

}  // namespace gantry::kernels::cpu
