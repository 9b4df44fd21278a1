#pragma once

#include <string>
#include <string_view>

namespace gantry {

/// What a heading of a task sheet means.
enum class ColumnRole {
  id,
  name,
  duration,
  predecessors,
  successors,
  weather,
  fixed_cost,
  daily_cost,
  mode,
  link_type,    ///< Allowed while it says finish-to-start.
  unsupported,  ///< Would change the plan, so it must be blank or zero.
  remark,       ///< Has no bearing on the plan.
  other,        ///< A resource, when it has a capacity.
};

ColumnRole role_of_heading(std::string_view heading);

/// What a row means that holds no task, by the label in its first filled cell.
enum class RowLabel { none, capacity, budget, renewable, payment, discount_rate, weather_limit };

RowLabel label_of_row(std::string_view cell);

}  // namespace gantry
