#pragma once

#include "kernels/common/project_view.hpp"

// A profile holds the packed use of renewable resources over time. Both kinds are written over `Lanes`, which works
// on `Lanes::kWidth` neighbouring cells at once: one scalar, a few CPU vectors, or a warp.

namespace gantry::kernels {

struct Placement {
  int start;
  int cell;  ///< The profile's cell that begins at `start`.
};

/// One cell for each period: the fast path for short durations.
template <class Lanes>
class PeriodProfile {
 public:
  static constexpr int kWindow = 64;
  static constexpr int kLongest = kWindow / 2;

  GANTRY_SHARED static int stride(const ProjectView& project) { return project.horizon + 2 * kWindow; }
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) {
    return std::ptrdiff_t{stride(project)} * project.words;
  }
  static bool suits(const ProjectView& project) { return project.longest <= kLongest && cells(project) < (1 << 22); }

  GANTRY_SHARED static PeriodClock clock(const TimingView& timing, int calendar) {
    return timing.period_clock(calendar);
  }

  PeriodProfile() = default;
  /// `memory` must be all zero, as `release` leaves it.
  GANTRY_SHARED PeriodProfile(const ProjectView& /*project*/, std::uint32_t* memory) : used_(memory) {}

  /// A project with reservations never suits this profile.
  GANTRY_SHARED void reserve(const ProjectView& /*project*/) {}

  [[nodiscard]] GANTRY_SHARED Placement earliest(const ProjectView& project, int mode, int ready) const {
    const int duration = project.duration[mode];
    for (;; ready += kWindow + 1 - duration) {
      const std::uint64_t free = ~Lanes::template blocked<kWindow>(project, used_ + ready, stride(project), mode);
      const std::uint64_t starts = runs_of(duration, free);
      if (__builtin_expect(starts != 0, 1)) return {ready + lowest_bit(starts), 0};
    }
  }

  /// `earliest` for a mode whose finish depends on its start: `finish_from` is last called with the start that fits.
  /// The mode must never take longer than the window, nor less than `least_span`.
  template <class FinishFrom>
  GANTRY_SHARED void find_room(const ProjectView& project, int mode, int ready, int least_span,
                               FinishFrom finish_from) const {
    const int length = smaller(least_span, kLongest);
    for (;;) {
      const std::uint64_t blocked = Lanes::template blocked<kWindow>(project, used_ + ready, stride(project), mode);
      std::uint64_t starts = runs_of(length, ~blocked);
      int seen = kWindow + 1 - larger(1, length);
      while (starts != 0) {
        const int offset = lowest_bit(starts);
        const int end = finish_from(ready + offset) - ready;
        const int obstacle = blocked >> offset == 0 ? kWindow : offset + lowest_bit(blocked >> offset);
        if (end <= obstacle) return;
        if (obstacle == kWindow) {
          seen = offset;
          break;
        }
        starts &= ~std::uint64_t{1} << obstacle;
      }
      ready += seen;
    }
  }

  /// The cell that begins at `time`.
  GANTRY_SHARED int split_at(const ProjectView& /*project*/, int /*time*/) { return 0; }

  GANTRY_SHARED void book(const ProjectView& project, int mode, int start, int finish, int /*cell*/) {
    Lanes::add(project, used_ + start, stride(project), mode, finish - start);
  }

  GANTRY_SHARED void release(const ProjectView& project, int makespan) {
    for (int word = 0; word < project.words; ++word) Lanes::fill(used_ + word * stride(project), makespan, 0);
  }

 private:
  /// The bits that begin a run of `length` ones. Each step halves the length still to be checked.
  GANTRY_SHARED static std::uint64_t runs_of(int length, std::uint64_t bits) {
    if (__builtin_expect(length > kLongest / 2, 0)) {
      bits &= bits >> length / 2;
      length -= length / 2;
    }
    bits &= bits >> (length >> 1);
    bits &= bits >> ((length + 1) >> 2);
    bits &= bits >> ((length + 3) >> 3);
    return bits & bits >> ((length + 7) >> 4);
  }

  std::uint32_t* used_ = nullptr;
};

/// One cell for each stretch between two finish times, so that cost does not depend on the unit of time.
template <class Lanes>
class SegmentProfile {
 public:
  GANTRY_SHARED static int stride(const ProjectView& project) {
    // A timed activity can start where nothing has finished.
    const int splits = project.timed() ? 2 * project.activities + reserved_segments(project) : project.activities;
    return splits + 2 + 2 * Lanes::kWidth;
  }
  GANTRY_SHARED static std::ptrdiff_t cells(const ProjectView& project) {
    return std::ptrdiff_t{stride(project)} * (project.words + 1);
  }

  GANTRY_SHARED static Clock clock(const TimingView& timing, int calendar) { return timing.clock(calendar); }

  SegmentProfile() = default;
  GANTRY_SHARED SegmentProfile(const ProjectView& project, std::uint32_t* memory)
      : time_(memory), used_(memory + stride(project)) {
    Lanes::fill(time_, 1, 0);
    Lanes::fill(time_ + 1, stride(project) - 1, kNever);
    Lanes::fill(used_, stride(project) * project.words, 0);
  }

  /// Takes what the project reserves, before anything else is booked.
  GANTRY_SHARED void reserve(const ProjectView& project) {
    if (project.timing.reserved.empty()) return;
    count_ = reserved_segments(project);
    Lanes::once([&] {
      for (int plane = 0; plane <= project.words; ++plane) {
        copy_cells(project.timing.reserved.row(plane, count_), count_, time_ + plane * stride(project));
      }
    });
  }

  GANTRY_SHARED int split_at(const ProjectView& project, int moment) {
    const int cell = locate(moment);
    return time(cell) == moment ? cell : insert_after(project, cell, moment);
  }

  /// Unless `ready` is 0 or a booked finish time, the cell may begin before the start.
  [[nodiscard]] GANTRY_SHARED Placement earliest(const ProjectView& project, int mode, int ready) const {
    Placement place{ready, locate(ready)};
    move_to_room(project, mode, project.duration[mode], ready + project.duration[mode], place);
    return place;
  }

  /// `earliest` for a mode whose finish depends on its start: `finish_from` is last called with the start that fits.
  /// Most gaps are shorter than `least_span`, and are passed without asking.
  template <class FinishFrom>
  GANTRY_SHARED Placement find_room(const ProjectView& project, int mode, int ready, int least_span,
                                    FinishFrom finish_from) const {
    Placement place{ready, locate(ready)};
    for (int asked = -1; place.start != asked;) {
      asked = place.start;
      move_to_room(project, mode, least_span, finish_from(asked), place);
    }
    return place;
  }

  GANTRY_SHARED void book(const ProjectView& project, int mode, int /*start*/, int finish, int cell) {
    int end = cell;
    for (int passed = Lanes::kWidth; passed == Lanes::kWidth; end += passed) {
      passed = Lanes::count_at_most(time_ + end + 1, finish);
    }
    if (time(end) != finish) end = insert_after(project, end, finish);
    Lanes::add(project, used_ + cell, stride(project), mode, end - cell);
  }

  GANTRY_SHARED void release(const ProjectView& /*project*/, int /*makespan*/) {}

 private:
  GANTRY_SHARED static int reserved_segments(const ProjectView& project) {
    return project.timing.reserved.size / (project.words + 1);
  }

  /// Leaves `place` if the mode fits there until `finish`, and else moves it on to the first gap of `length`.
  GANTRY_SHARED void move_to_room(const ProjectView& project, int mode, int length, int finish,
                                  Placement& place) const {
    for (int base = place.cell; time(base) < finish; base += Lanes::kWidth) {
      std::uint64_t blocked = Lanes::template blocked<Lanes::kWidth>(project, used_ + base, stride(project), mode);
      while (blocked != 0 && time(base + lowest_bit(blocked)) < finish) {
        // The carry runs through the blocked cells and stops at the first free one.
        const std::uint64_t carried = blocked + (blocked & (0 - blocked));
        place.cell = base + lowest_bit(carried);
        place.start = time(place.cell);
        finish = place.start + length;
        blocked &= carried;
      }
    }
  }

  /// Returns the new cell.
  GANTRY_SHARED int insert_after(const ProjectView& project, int cell, int moment) {
    for (int plane = 0; plane <= project.words; ++plane)
      Lanes::shift_up(time_ + plane * stride(project) + cell, count_ - cell);
    Lanes::fill(time_ + cell + 1, 1, moment);
    ++count_;
    return cell + 1;
  }

  [[nodiscard]] GANTRY_SHARED int time(int cell) const { return static_cast<int>(time_[cell]); }

  [[nodiscard]] GANTRY_SHARED int locate(int moment) const {
    int cell = 0;
    for (int span = count_; span > Lanes::kWidth; span -= span / 2) {
      cell += time(cell + span / 2) <= moment ? span / 2 : 0;
    }
    return cell + Lanes::count_at_most(time_ + cell, moment) - 1;
  }

  std::uint32_t* time_ = nullptr;
  std::uint32_t* used_ = nullptr;
  int count_ = 1;
};

/// One cell at a time. It also documents what every kind of `Lanes` provides.
struct ScalarLanes {
  static constexpr int kWidth = 1;

  /// A bit for each of `kCells` cells in which `mode` does not fit.
  template <int kCells>
  GANTRY_SHARED static std::uint64_t blocked(const ProjectView& project, const std::uint32_t* used, int stride,
                                             int mode) {
    static_assert(kCells == 1);
    return overflow(project, used, stride, mode) != 0 ? 1 : 0;
  }

  GANTRY_SHARED static std::uint32_t overflow(const ProjectView& project, const std::uint32_t* used, int stride,
                                              int mode) {
    const std::uint32_t* demand = project.packed.row(mode, project.words);
    std::uint32_t guards = 0;
    for (int word = 0; word < project.words; ++word, used += stride) {
      guards |= (*used + demand[word] + project.bias[word]) & project.guard[word];
    }
    return guards;
  }

  /// Adds the demand of `mode` to `count` cells.
  GANTRY_SHARED static void add(const ProjectView& project, std::uint32_t* used, int stride, int mode, int count) {
    for (int word = 0; word < project.words; ++word, used += stride) {
      for (int cell = 0; cell < count; ++cell) used[cell] += project.packed.row(mode, project.words)[word];
    }
  }

  /// How many of the next `kWidth` times are at most `moment`.
  GANTRY_SHARED static int count_at_most(const std::uint32_t* times, int moment) {
    return static_cast<int>(*times) <= moment ? 1 : 0;
  }

  /// Copies `count` cells one place up.
  GANTRY_SHARED static void shift_up(std::uint32_t* cells, int count) {
    for (int cell = count; cell > 0; --cell) cells[cell] = cells[cell - 1];
  }

  GANTRY_SHARED static void fill(std::uint32_t* cells, int count, int value) {
    for (int cell = 0; cell < count; ++cell) cells[cell] = static_cast<std::uint32_t>(value);
  }

  /// Runs `write` in one lane, and makes its effect visible to all.
  template <class Write>
  GANTRY_SHARED static void once(Write write) {
    write();
  }
};

}  // namespace gantry::kernels
