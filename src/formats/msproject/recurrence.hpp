#pragma once

#include "text/dates.hpp"

namespace gantry {

/// How a calendar exception of MS Project repeats, in the numbers of its XML.
struct Recurrence {
  int type;
  int period;
  int days_of_week;    ///< A bit for each, from Sunday.
  int month_item;      ///< 0 any day, 1 a weekday, 2 a day of the weekend, and from 3 Sunday to Saturday.
  int month_position;  ///< From 0; 4 is the last.
  int month;           ///< From 0.
  int month_day;

  [[nodiscard]] bool is_unbroken() const;
  [[nodiscard]] bool falls_on(Date date, Date first) const;
};

}  // namespace gantry
