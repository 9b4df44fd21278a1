#pragma once

#include "kernels/common/decode/hold.hpp"
#include "kernels/common/decode/ledger.hpp"
#include "kernels/common/decode/profiles.hpp"

namespace gantry::kernels {

/// `SerialSgs` for a timed project: every link and date is a lower bound on the working time before an activity, and a
/// calendar turns that into its start and finish. Modes stay as they are. The profile counts from `Recipe::origin`,
/// unless there are reservations.
template <template <class> class Profile, class Lanes>
class TimedSgs {
 public:
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) { return Profile<Lanes>::cells(project); }

  TimedSgs() = default;

  GANTRY_SHARED TimedSgs(const ProjectView& project, const Recipe& recipe, int job, Slot slot, std::uint32_t* memory,
                         std::int64_t* balance)
      : profile_(project, memory),
        slot_(slot),
        hold_(draw_hold(project, recipe, job)),
        origin_(recipe.origin),
        base_(project.timing.reserved.empty() ? origin_ : 0) {
    score_.excess = Ledger{balance, recipe.modes.relative_excess}.excess(project);
    profile_.reserve(project);
  }

  GANTRY_SHARED void place(const ProjectView& project, const ModeRule& /*rule*/, int position) {
    const TimingView& timing = project.timing;
    const int activity = slot_.list[position];
    const TimedActivity& own = timing.activities[activity];
    const int mode = project.multi_mode ? project.first_mode[activity] + slot_.choice[activity] : activity;
    const int work = project.duration[mode];
    const auto clock = Profile<Lanes>::clock(timing, timing.modes[mode].calendar);
    int* const events = slot_.events(project.activities);

    int start_bound = larger(own.release, origin_);
    int finish_bound = own.finish_release;
    int key = 0;
    for (const TimedLink& link : timing.links_of(activity)) {
      const int bound = Profile<Lanes>::clock(timing, link.calendar).after(events[link.event], link.lag);
      // A mask, since the roles come in no order that a branch could learn.
      const int to_start = -static_cast<int>(link.role == LinkRole::start);
      start_bound = larger(start_bound, bound & to_start);
      finish_bound = larger(finish_bound, bound & ~to_start);
      key = larger(key, slot_.finish[link.event >> 1]);
    }
    int worked = larger(clock.worked(start_bound), clock.worked(finish_bound) - work);
    if (own.fixed_start >= 0) worked = clock.worked(own.fixed_start);
    int start = clock.start_at(worked);
    int finish = 0;
    if (project.work[mode] > 0) {
      // The start that the profile takes is the last that it asks about.
      const auto finish_from = [&](int from) __attribute__((always_inline)) {
        worked = clock.worked(from + base_);
        finish = clock.finish_at(worked + work);
        return finish - base_;
      };
      for (int wait = activity == hold_.activity ? hold_.work : 0;; wait = 0) {
        profile_.find_room(project, mode, start - base_, timing.modes[mode].least_span, finish_from);
        start = clock.start_at(worked + wait);
        if (wait == 0) break;
      }
      finish = larger(start, finish);
      profile_.book(project, mode, start - base_, finish - base_, profile_.split_at(project, start - base_));
      booked_until_ = larger(booked_until_, finish - base_);
    } else {
      finish = larger(start, clock.finish_at(worked + work));
    }
    key = larger(key, finish);
    Lanes::once([&] {
      slot_.finish[activity] = key;
      events[2 * activity] = start;
      events[2 * activity + 1] = finish;
    });
    score_.makespan = larger(score_.makespan, finish - origin_ + own.delivery);
    score_.flow += larger(0, finish - origin_);
    score_.lateness += larger(0, finish - own.due);
  }

  GANTRY_SHARED Score close(const ProjectView& project) {
    profile_.release(project, booked_until_);
    return score_;
  }

 private:
  Profile<Lanes> profile_;
  Slot slot_{};
  Hold hold_;
  int origin_ = 0, base_ = 0, booked_until_ = 0;
  Score score_;
};

}  // namespace gantry::kernels
