#pragma once

#include "search/search.hpp"

namespace gantry {

/// [mode] Its share of its activity in a relaxation that may mix modes: the mix that minimises a smooth maximum of the
/// longest path and each resource's work within the budgets, by exponentiated gradient. Scarce resources thus get a
/// price, and critical activities their fast modes. Its passes over the network count as schedules.
std::vector<double> mix_modes(Search& search);

}  // namespace gantry
