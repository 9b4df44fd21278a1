#pragma once

#include "gantry/options.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// A small random project. Consecutive seeds go through the shapes that leave the kernels' fast paths: long
/// durations, huge capacities, dozens of resources or none, milestones, modes and budgets.
Project awkward_project(std::uint64_t seed);

/// The same with every kind of link, calendar, constraint and progress.
Project awkward_timed_project(std::uint64_t seed);

/// Runs every sampler, scheme, policy class and weather model on the engine and on `reference`. Returns the first
/// step at which they differ in any bit; empty when they never do.
std::string first_difference(const Project& project, const Options& engine);

/// `first_difference` on the first few awkward projects, in words; empty when there is none.
std::string self_test(Options engine, int projects);

}  // namespace gantry
