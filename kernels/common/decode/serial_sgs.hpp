#pragma once

#include "kernels/common/decode/ledger.hpp"
#include "kernels/common/decode/profiles.hpp"

namespace gantry::kernels {

GANTRY_SHARED int ready_time(const ProjectView& project, const int* finish, int activity) {
  static_assert(kLinkGroup == 4);
  const int* link = project.padded_before.activity.data + project.padded_before.offset[activity];
  const int* const end = project.padded_before.activity.data + project.padded_before.offset[activity + 1];
  int ready = 0;
  do {
    ready = larger(larger(ready, larger(finish[link[0]], finish[link[1]])), larger(finish[link[2]], finish[link[3]]));
    link += kLinkGroup;
  } while (__builtin_expect(link != end, 0));
  return ready;
}

/// The serial SGS of the `cpu` and `cuda` back ends, one step at a time, so that a core can interleave several.
template <template <class> class Profile, class Lanes, bool kMultiMode>
class SerialSgs {
 public:
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) { return Profile<Lanes>::cells(project); }

  SerialSgs() = default;
  /// `balance` must be as `prepare` left it for this job.
  GANTRY_SHARED SerialSgs(const ProjectView& project, const Recipe& recipe, int job, Slot slot, std::uint32_t* memory,
                          std::int64_t* balance)
      : profile_(project, memory), slot_(slot), ledger_{balance, recipe.modes.relative_excess} {
    if constexpr (kMultiMode) {
      score_.excess = ledger_.excess(project);
      if (recipe.modes.improve_chance != 0) random_ = decoding_random(recipe, job);
    }
  }

  GANTRY_SHARED void place(const ProjectView& project, const ModeRule& rule, int position) {
    const int activity = slot_.list[position];
    const int ready = ready_time(project, slot_.finish, activity);
    int mode = activity;
    if constexpr (kMultiMode) mode = project.first_mode[activity] + slot_.choice[activity];
    Placement place = profile_.earliest(project, mode, ready);
    if constexpr (kMultiMode) {
      if (rule.improve_chance != 0 && random_.chance(rule.improve_chance) &&
          (score_.excess == 0 || rule.improve_overdrawn)) {
        improve(project, rule, activity, ready, mode, place);
      }
    }
    const int finish = place.start + project.duration[mode];
    profile_.book(project, mode, place.start, finish, place.cell);
    Lanes::once([&] { slot_.finish[activity] = finish; });
    score_.makespan = larger(score_.makespan, finish);
    score_.flow += finish;
  }

  /// Ends the pass, and leaves the profile's memory fit for the next one.
  GANTRY_SHARED Score close(const ProjectView& project) {
    profile_.release(project, score_.makespan);
    return score_;
  }

 private:
  GANTRY_SHARED void improve(const ProjectView& project, const ModeRule& rule, int activity, int ready, int& mode,
                             Placement& place) {
    const int own = mode;
    const int first = project.first_mode[activity];
    const int end = project.first_mode[activity + 1];
    int finish = place.start + project.duration[mode];
    for (int other = first; other < end; ++other) {
      if (other == own || (rule.skip_hopeless && ready + project.duration[other] >= finish)) continue;
      const std::int64_t excess = ledger_.excess(project, own, other);
      if (excess > score_.excess) continue;
      ++score_.extra_starts;
      // The rule has this mode tried, and so counted, but no profile could let it win.
      if (ready + project.duration[other] >= finish) continue;
      const Placement candidate = profile_.earliest(project, other, ready);
      if (candidate.start + project.duration[other] >= finish) continue;
      finish = candidate.start + project.duration[other];
      mode = other;
      place = candidate;
      score_.excess = excess;
    }
    if (mode == own) return;
    Lanes::once([&] {
      ledger_.move(project, own, mode);
      slot_.choice[activity] = static_cast<std::uint8_t>(mode - first);
    });
  }

  Profile<Lanes> profile_;
  Slot slot_{};
  Ledger ledger_;
  Random random_;
  Score score_;
};

}  // namespace gantry::kernels
