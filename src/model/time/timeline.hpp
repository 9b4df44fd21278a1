#pragma once

#include <optional>
#include <vector>

#include "model/project/network.hpp"

namespace gantry {

/// In every list of a project's calendars, the one that always works comes first.
inline constexpr int kAlways = 0;

/// A link as a lower bound on one end of its successor.
struct Bound {
  int predecessor;
  bool from_finish, to_finish;
  Minutes lag;
  int calendar;
};

/// The work that is left in one mode.
struct Effort {
  int calendar;
  Minutes work;
};

/// What is still to be planned of an activity. For one that is under way, its start is when it goes on.
struct Task {
  std::vector<Effort> modes;
  int calendar = kAlways;  ///< Its own, though a milestone or an elapsed duration does not keep to it.
  std::vector<Bound> bounds{};
  Minutes release = 0;
  std::optional<Minutes> finish_release{};
  /// With it, there are no bounds, and only the first mode is used. The two releases give it too.
  std::optional<Minutes> fixed_start{};
  std::optional<Minutes> due{};  ///< For its finish, with a start-by date as the planned duration gives it.
  std::optional<Minutes> actual_start{}, actual_finish{};
  std::optional<Minutes> start_by{}, finish_by{};
  std::vector<Bound> overridden{};  ///< The links that a fixed date leaves out of `bounds`.
};

/// From a moment on, a resource has this capacity.
struct CapacityStep {
  Minutes from;
  int resource, capacity;
};

/// A project in minutes from a given start, with progress, constraints and the kinds of link turned into bounds.
/// Activities count as in the input. The project must outlive it.
struct Timeline {
  const Network& network;
  Minutes begin;  ///< Nothing is planned earlier.
  std::vector<Task> tasks{};
  std::vector<CapacityStep> capacities{};  ///< In order of time.

  /// The midnight from which a result counts its days.
  [[nodiscard]] Minutes origin() const { return midnight_of(date_of(begin)); }
  [[nodiscard]] double days(Minutes moment) const { return static_cast<double>(moment - origin()) / kMinutesPerDay; }
  [[nodiscard]] Minutes moment(double days) const;
  [[nodiscard]] const WorkCalendar& calendar(int index) const { return network.calendars[index]; }

  /// The moment that a bound sets, given its predecessor's times.
  [[nodiscard]] Minutes moment_of(const Bound& bound, Interval predecessor) const {
    return calendar(bound.calendar).after(bound.from_finish ? predecessor.to : predecessor.from, bound.lag);
  }

  /// An effort that begins after this much working time on its calendar.
  [[nodiscard]] Interval place(const Effort& effort, Minutes worked) const;
  /// The least working time after which an effort can begin, for one bound on its start or its finish.
  [[nodiscard]] Minutes least_worked(const Effort& effort, Minutes moment, bool on_finish) const {
    return calendar(effort.calendar).worked(moment) - (on_finish ? effort.work : 0);
  }
};

/// Throws an `InputError` that names the activity for a bad date, length, calendar or progress.
Timeline make_timeline(const ProjectData& data, const Network& network, Minutes begin);

/// The project started on a date: at its own time of day, if that is its own date. With an empty date it starts when it
/// says, or else at its data date or first actual start, or else on 1 January 2001, which is a Monday.
Timeline make_timeline(const Project& project, const std::string& start_date = {});

/// The date on which a project says or implies that it starts; empty if it does not.
std::string own_start_date(const Project& project);

}  // namespace gantry
