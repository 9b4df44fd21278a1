#include <algorithm>

#include "kernels/common/decode/ledger.hpp"
#include "kernels/reference/schemes.hpp"
#include "kernels/reference/step_function.hpp"

namespace gantry::kernels::reference {
Score serial_sgs(const ProjectView& project, const ModeRule& rule, Random random, Slot slot) {
  StepFunction profile(project);
  std::vector<std::int64_t> balance(project.nonrenewables);
  const Ledger ledger{balance.data(), rule.relative_excess};
  ledger.open(project, slot.choice);
  const auto finish = [&](int mode, int start) { return start + project.duration[mode]; };

  Score score;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    int ready = 0;
    for (const int predecessor : project.before.of(activity)) ready = std::max(ready, slot.finish[predecessor]);
    const int own = project.first_mode[activity] + slot.choice[activity];
    int mode = own;
    int start = profile.earliest_start(mode, ready);

    if (random.chance(rule.improve_chance) && (rule.improve_overdrawn || ledger.excess(project) == 0)) {
      for (int other = project.first_mode[activity]; other < project.first_mode[activity + 1]; ++other) {
        if (other == own || ledger.excess(project, mode, other) > ledger.excess(project)) continue;
        if (rule.skip_hopeless && finish(other, ready) >= finish(mode, start)) continue;
        const int other_start = profile.earliest_start(other, ready);
        ++score.extra_starts;
        if (finish(other, other_start) < finish(mode, start)) {
          ledger.move(project, mode, other);
          mode = other;
          start = other_start;
        }
      }
    }

    profile.book(mode, start, finish(mode, start));
    slot.choice[activity] = static_cast<std::uint8_t>(mode - project.first_mode[activity]);
    slot.finish[activity] = start + project.duration[mode];
    score.makespan = std::max(score.makespan, slot.finish[activity]);
    score.flow += slot.finish[activity];
  }
  score.excess = ledger.excess(project);
  return score;
}

}  // namespace gantry::kernels::reference
