#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "generate/generator.hpp"
#include "kernels/common/random.hpp"
#include "text/dates.hpp"

namespace gantry {
namespace {

constexpr const char* kMadeUpStart = "2027-03-01";

/// Weeks of five, six and seven days in turn, each with ten holidays a year for six years.
Calendar random_calendar(int index, bool working_hours, kernels::Random& random) {
  const std::array<std::vector<Shift>, 4> days{{{{8 * 60, 12 * 60}, {13 * 60, 17 * 60}},
                                                {{7 * 60 + 30, 12 * 60}, {12 * 60 + 45, 18 * 60 + 15}},
                                                {{6 * 60, 14 * 60}},
                                                {{22 * 60, 6 * 60}}}};
  Calendar calendar{fmt::format("C{}", index + 1)};
  std::fill_n(calendar.week.begin(), 5 + index % 3,
              working_hours ? days[index % days.size()] : std::vector<Shift>{{0, kMinutesPerDay}});
  constexpr int kHolidays = 60;
  constexpr int kDaysBetween = 36;
  for (int holiday = 0; holiday < kHolidays; ++holiday) {
    const std::string day =
        iso_date(*parse_iso_date(kMadeUpStart) + holiday * kDaysBetween + random.below(kDaysBetween));
    calendar.exceptions.push_back({day, day});
  }
  return calendar;
}

void type_links(const ProjectShape& shape, Activity& activity, kernels::Random& random) {
  const int reach = std::max(1, shape.longest / 2);
  std::erase_if(activity.predecessors, [&](const std::string& id) {
    if (random.uniform() >= shape.typed_links) return false;
    activity.links.push_back(
        {id, static_cast<LinkType>(random.below(4)), {1.0 * random.between(-reach / 2 - 1, reach)}});
    return true;
  });
}

void constrain(double usual_day, Constraints& constraints, kernels::Random& random) {
  const std::array kinds{&constraints.not_before, &constraints.finish_not_before, &constraints.finish_by};
  std::string& date = *kinds[random.below(kinds.size())];
  date = iso_date(*parse_iso_date(kMadeUpStart) +
                  static_cast<int>(std::min(usual_day * (0.5 + random.uniform()), 50'000.0)));
}

}  // namespace

void add_random_timing(const ProjectShape& shape, ProjectData& data) {
  kernels::Random random(shape.seed, kernels::Stream::host, 3);
  if (shape.calendars > 0 || shape.constrained > 0) data.start = kMadeUpStart;
  for (int index = 0; index < shape.calendars; ++index)
    data.calendars.push_back(random_calendar(index, shape.working_hours, random));
  if (shape.calendars > 0) data.calendar = data.calendars.front().id;
  for (int index = 0; index < shape.activities; ++index) {
    Activity& activity = data.activities[index];
    type_links(shape, activity, random);
    if (shape.calendars > 1) activity.calendar = data.calendars[random.below(shape.calendars)].id;
    for (Mode& mode : activity.modes) {
      if (shape.working_hours && mode.duration > 0) mode.length = Duration{mode.duration - random.below(8) / 8.0};
    }
    const double layer = index / std::sqrt(shape.activities);
    if (random.uniform() < shape.constrained) constrain((layer + 1) * shape.longest, activity.constraints, random);
  }
}

}  // namespace gantry
