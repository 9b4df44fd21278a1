#include "model/project/features.hpp"

#include <algorithm>

namespace gantry {
namespace {

const char* dated_feature(const ProjectData& data) {
  const auto any = [&](const auto& has) { return std::ranges::any_of(data.activities, has); };
  const auto has_calendar = [](const Activity& activity) {
    return !activity.calendar.empty() ||
           std::ranges::any_of(activity.links, [](const Link& link) { return !link.calendar.empty(); });
  };
  if (!data.calendar.empty() || any(has_calendar)) return "calendars";
  if (any(has_date_constraint)) return "date constraints";
  if (!data.data_date.empty() || any(has_progress)) return "progress";
  if (std::ranges::any_of(data.resources, [](const Resource& resource) { return !resource.changes.empty(); })) {
    return "capacities that change";
  }
  return data.start.size() > sizeof "2027-03-01" ? "a start within a day" : nullptr;
}

const char* undated_feature(const Activity& activity) {
  const auto is_typed = [](const Link& link) { return link.type != LinkType::finish_to_start || link.lag.amount != 0; };
  if (std::ranges::any_of(activity.links, is_typed)) return "link types and lags";
  if (activity.actuals.remaining ||
      std::ranges::any_of(activity.modes, [](const Mode& mode) { return mode.length.has_value(); })) {
    return "durations that are not whole days";
  }
  if (activity.kind == ActivityKind::level_of_effort) return "levels of effort";
  return activity.constraints.as_late_as_possible ? "activities that are as late as possible" : nullptr;
}

}  // namespace

void find_features(const ProjectData& data, Network& network) {
  const char* feature = dated_feature(data);
  network.dated = feature != nullptr;
  for (const Activity& activity : data.activities) feature = feature == nullptr ? undated_feature(activity) : feature;
  network.timed_feature = feature == nullptr ? "" : feature;
}

}  // namespace gantry
