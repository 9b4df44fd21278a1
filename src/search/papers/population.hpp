#pragma once

#include "search/search.hpp"

namespace gantry {

/// An individual in the pool, and a second slot in which to try changes to it.
struct Member {
  int slot = 0;
  int spare = 0;
  Score score{};
};

/// Lower is better.
using Fitness = std::function<double(const Score&)>;

inline double makespan_fitness(const Score& score) { return score.makespan; }

/// Samples and decodes `count` members in the first `2 × count` slots.
std::vector<Member> sample_population(Search& search, const Recipe& recipe, int count);

/// When the papers' random repair has left every member over budget, gives the last the modes that the exact method
/// found, and decodes it again.
void rescue(Search& search, Recipe recipe, std::span<Member> members);

/// Sorts the members, fittest first, and drops all but `count`.
void keep_fittest(std::vector<Member>& members, int count, const Fitness& fitness);

/// Li and Willis's forward-backward improvement, repeated for each member until it no longer gains. Members must come
/// from a forward pass, turned, and are left so.
void improve_forward_backward(Search& search, const kernels::ModeRule& modes, std::span<Member> members,
                              const Fitness& fitness);

/// Members from a forward pass, each with its list in order of start times.
std::vector<Individual> read_in_start_order(Search& search, std::span<const Member> members);

}  // namespace gantry
