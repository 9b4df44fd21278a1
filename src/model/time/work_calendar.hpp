#pragma once

#include <map>
#include <vector>

#include "gantry/calendar.hpp"
#include "text/dates.hpp"

namespace gantry {

/// A stretch of time, without its end.
struct Interval {
  Minutes from, to;

  bool operator==(const Interval&) const = default;
};

/// A calendar as two monotone maps: from a moment to the working time before it, and back. Friday 17:00 and Monday
/// 08:00 can be the same working time, so the way back differs for a start and for a finish.
class WorkCalendar {
 public:
  /// All the time is working time.
  WorkCalendar();
  /// Throws `InputError`, with the cause alone, for a bad date or shift and for a week with no working time.
  explicit WorkCalendar(const Calendar& calendar);

  /// Counted from an arbitrary moment, so only differences mean anything.
  [[nodiscard]] Minutes worked(Minutes moment) const;
  /// When work goes on after this much of it.
  [[nodiscard]] Minutes start_at(Minutes work) const;
  /// When this much work is done.
  [[nodiscard]] Minutes finish_at(Minutes work) const { return start_at(work - 1) + 1; }

  [[nodiscard]] Minutes next_start(Minutes moment) const { return start_at(worked(moment)); }
  /// The moment at which `work`, which may be negative, has passed.
  [[nodiscard]] Minutes after(Minutes moment, Minutes work) const;

  /// A duration's working minutes. Those of an elapsed duration belong on the calendar that always works.
  [[nodiscard]] Minutes minutes_of(const Duration& duration) const;
  [[nodiscard]] Minutes day_length() const { return day_length_; }
  [[nodiscard]] Minutes week_length() const { return week_before_.back(); }

  /// The working time between two midnights, in order, with neighbours joined.
  [[nodiscard]] std::vector<Interval> intervals(Date first, Date end) const;
  /// Every day from here on is a usual one.
  [[nodiscard]] Date usual_from() const { return unusual_.empty() ? INT32_MIN : unusual_.back().date + 1; }
  [[nodiscard]] WorkCalendar usual_week() const;
  /// The greatest number of minutes that divides every time of day at which work begins or ends.
  [[nodiscard]] Minutes grain() const;

 private:
  using Day = std::vector<Interval>;  ///< In minutes from its midnight.

  struct UnusualDay {
    Date date;
    Day intervals;
    Minutes gain;  ///< Working time beyond the usual, up to the end of this day.
  };

  void add_exceptions(const Calendar& calendar);
  [[nodiscard]] std::vector<UnusualDay>::const_iterator first_unusual_from(Date date) const;
  [[nodiscard]] const Day& day(Date date) const;
  [[nodiscard]] Minutes worked_before(Date date) const;

  std::array<Day, 7> week_;
  std::array<Minutes, 8> week_before_{};
  std::vector<UnusualDay> unusual_;
  Minutes day_length_ = kMinutesPerDay;
};

}  // namespace gantry
