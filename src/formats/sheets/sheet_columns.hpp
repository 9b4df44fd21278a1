#pragma once

#include <cstdint>
#include <string_view>

namespace gantry {

/// What a heading of a task sheet means.
enum class ColumnRole : std::uint8_t {
  id,
  name,
  duration,
  predecessors,
  successors,
  weather,
  fixed_cost,
  daily_cost,
  mode,
  // From here on, a column that has a capacity is a resource, whatever its heading.
  link_type,
  lag,
  outline_level,
  outline_number,
  active,
  task_mode,
  resource_names,
  constraint_type,
  constraint_date,
  second_constraint_type,
  second_constraint_date,
  not_before,
  finish_by,
  start,
  finish,
  actual_start,
  actual_finish,
  remaining,
  percent_complete,
  calendar,
  least,
  greatest,
  distribution,
  unbroken,
  remark,  ///< Has no bearing on the plan.
  other,
};

struct HeadingMeaning {
  ColumnRole role = ColumnRole::other;
  int rank = 0;  ///< Of several columns with one role, that of the lowest rank has it.
};

/// Knows the headings of MS Project, Primavera, GanttProject and Smartsheet, in English, German, French and Spanish.
HeadingMeaning meaning_of_heading(std::string_view heading);

/// What a row means that holds no task, by the label in its first filled cell.
enum class RowLabel : std::uint8_t { none, capacity, budget, renewable, payment, discount_rate, weather_limit };

RowLabel label_of_row(std::string_view cell);

}  // namespace gantry
