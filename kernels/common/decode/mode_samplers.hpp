#pragma once

#include "kernels/common/decode/ledger.hpp"

namespace gantry::kernels {

GANTRY_SHARED std::uint8_t sample_choice(const ProjectView& project, const ModeRule& rule, int activity,
                                         Random& random) {
  const int choices = project.choices(activity);
  if (rule.weights.empty()) return static_cast<std::uint8_t>(random.below(choices));
  const int* weights = rule.weights.data + project.first_mode[activity];
  return static_cast<std::uint8_t>(random.roulette(choices, [&](int choice) { return weights[choice]; }));
}

/// Hartmann's repair: give a random activity another mode, and keep it if that lowers the excess.
GANTRY_SHARED void repair_modes(const ProjectView& project, const ModeRule& rule, const Ledger& ledger, Random& random,
                                std::uint8_t* choice) {
  std::int64_t excess = ledger.excess(project);
  for (int attempt = 0; attempt < rule.repair_tries && excess > 0; ++attempt) {
    const int activity = random.below(project.activities);
    const int choices = project.choices(activity);
    if (choices == 1) continue;
    int other = random.below(choices - 1);
    other += other >= choice[activity] ? 1 : 0;
    const int first = project.first_mode[activity];
    const std::int64_t changed = ledger.excess(project, first + choice[activity], first + other);
    if (changed >= excess) continue;
    ledger.move(project, first + choice[activity], first + other);
    choice[activity] = static_cast<std::uint8_t>(other);
    excess = changed;
  }
}

}  // namespace gantry::kernels
