#include "model/check/stored_dates.hpp"

#include <fmt/format.h>

#include "model/check/check.hpp"
#include "text/text.hpp"

namespace gantry {

Agreement compare_stored_dates(const Project& project, const Plan& early_dates) {
  Agreement agreement;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, early_dates);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Activity& activity = project.data().activities[index];
    const std::string& stored = activity.stored.finish;
    const auto start = parse_iso_date(early_dates.start_date);
    if (stored.empty() || !start) continue;
    // A sheet stores days alone.
    const std::string planned =
        parse_iso_date(stored) ? iso_date(dates_of(activity, *rows[index], *start).second) : rows[index]->finish_time;
    ++agreement.stored;
    if (planned == stored) {
      ++agreement.reproduced;
    } else {
      agreement.differences.push_back(
          fmt::format("{} finishes at {} in the file, and at {} here", quote(activity.id), stored, planned));
    }
  }
  return agreement;
}

}  // namespace gantry
