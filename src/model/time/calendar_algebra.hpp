#pragma once

#include "model/time/work_calendar.hpp"

namespace gantry {

// Each throws as `WorkCalendar` does, and gives a calendar in which no shift passes midnight and no exceptions overlap.

/// The same working time.
Calendar within_days(const Calendar& calendar);
/// The time in which either works.
Calendar either_calendar(const Calendar& first, const Calendar& second);
/// The time in which both work, which may be none.
Calendar both_calendars(const Calendar& first, const Calendar& second);

}  // namespace gantry
