#include "kernels/common/decode/hold.hpp"
#include "kernels/common/decode/ledger.hpp"
#include "kernels/reference/schemes.hpp"
#include "kernels/reference/step_function.hpp"

namespace gantry::kernels::reference {

Score timed_sgs(const ProjectView& project, const Recipe& recipe, int job, Slot slot) {
  const TimingView& timing = project.timing;
  StepFunction profile(project);
  profile.reserve(timing.reserved);
  std::vector<std::int64_t> balance(project.nonrenewables);
  const Ledger ledger{balance.data(), recipe.modes.relative_excess};
  ledger.open(project, slot.choice);
  const Hold hold = draw_hold(project, recipe, job);
  int* const events = slot.events(project.activities);

  Score score{.excess = ledger.excess(project)};
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    const TimedActivity& own = timing.activities[activity];
    const int mode = project.first_mode[activity] + slot.choice[activity];
    const int work = project.duration[mode];
    const Clock clock = timing.clock(timing.modes[mode].calendar);

    // The working time that must pass on its calendar before it starts.
    int worked =
        std::max({clock.worked(recipe.origin), clock.worked(own.release), clock.worked(own.finish_release) - work});
    for (const TimedLink& link : timing.links_of(activity)) {
      const int bound = timing.clock(link.calendar).after(events[link.event], link.lag);
      worked = std::max(worked, clock.worked(bound) - (link.role == LinkRole::finish ? work : 0));
    }
    if (own.fixed_start >= 0) worked = clock.worked(own.fixed_start);

    // It holds its resources from its start to its finish, over time off too.
    int start = 0;
    int finish = 0;
    const auto find_room = [&] {
      for (;;) {
        start = clock.start_at(worked);
        finish = std::max(start, clock.finish_at(worked + work));
        const int clear = profile.clear_from(mode, start, finish);
        if (clear == start) return;
        worked = clock.worked(clear);
      }
    };
    find_room();
    if (activity == hold.activity && project.work[mode] > 0) {
      worked += hold.work;
      find_room();
    }
    profile.book(mode, start, finish);

    events[2 * activity] = start;
    events[2 * activity + 1] = finish;
    slot.finish[activity] = finish;
    for (const TimedLink& link : timing.links_of(activity)) {
      slot.finish[activity] = std::max(slot.finish[activity], slot.finish[link.event / 2]);
    }
    score.makespan = std::max(score.makespan, finish - recipe.origin + own.delivery);
    score.flow += std::max(0, finish - recipe.origin);
    score.lateness += std::max(0, finish - own.due);
  }
  return score;
}

}  // namespace gantry::kernels::reference
