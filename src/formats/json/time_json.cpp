#include "formats/json/time_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/durations.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

constexpr std::array kWeekdayKeys{"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
constexpr std::array kKindNames{"task", "start_milestone", "finish_milestone", "level_of_effort"};
constexpr Shift kWholeDay{0, kMinutesPerDay};
constexpr std::array<std::pair<const char*, std::string Constraints::*>, 6> kConstraintKeys{
    {{"not_before", &Constraints::not_before},
     {"finish_not_before", &Constraints::finish_not_before},
     {"fixed_start", &Constraints::fixed_start},
     {"fixed_finish", &Constraints::fixed_finish},
     {"start_by", &Constraints::start_by},
     {"finish_by", &Constraints::finish_by}}};

std::size_t weekday_named(const std::string& name, const JsonPlace& place) {
  const auto* const found = std::ranges::find(kWeekdayKeys, lower(name.substr(0, 3)));
  if (found == kWeekdayKeys.end())
    place.fail(fmt::format("{} is not one of {}", quote(name), fmt::join(kWeekdayKeys, ", ")));
  return found - kWeekdayKeys.begin();
}

std::vector<Shift> shifts_from_json(const JsonPlace& list) {
  std::vector<Shift> shifts;
  for (const JsonPlace& place : list.elements()) {
    const std::string text = place.text();
    std::vector<int> ends;
    for (const std::string_view time : split(text, "-")) {
      const auto minute = parse_iso_moment(fmt::format("1970-01-01T{:0>5}", time));
      ends.push_back(static_cast<int>(minute.value_or(-1)));
    }
    if (ends.size() != 2 || ends[0] < 0 || ends[1] < 0)
      place.fail("expected a shift such as \"08:00-12:00\", found " + quote(text));
    shifts.push_back({ends[0], ends[1]});
  }
  return shifts;
}

Json shifts_json(const std::vector<Shift>& shifts) {
  Json json = Json::array();
  for (const Shift& shift : shifts) json.push_back(clock_time(shift.from) + "-" + clock_time(shift.to));
  return json;
}

/// A date, or an object with a first and a last one.
CalendarException exception_from_json(const JsonPlace& place) {
  if (place.value().is_string()) return {place.text(), place.text()};
  place.allow_keys({"from", "to", "hours"});
  CalendarException exception{place["from"].text(), place.find("to").value_or(place["from"]).text()};
  if (const auto hours = place.find("hours")) exception.shifts = shifts_from_json(*hours);
  return exception;
}

Link link_from_json(const JsonPlace& place) {
  place.allow_keys({"id", "type", "lag", "calendar"});
  Link link{place["id"].id()};
  if (const auto type = place.find("type")) link.type = static_cast<LinkType>(type->choice(kLinkCodes));
  if (const auto lag = place.find("lag")) link.lag = duration_from_json(*lag);
  if (const auto calendar = place.find("calendar")) link.calendar = calendar->id();
  return link;
}

Json link_json(const Link& link) {
  Json json{{"id", link.id}, {"type", kLinkCodes[static_cast<std::size_t>(link.type)]}};
  if (link.lag.amount != 0) json["lag"] = duration_json(link.lag);
  if (!link.calendar.empty()) json["calendar"] = link.calendar;
  return json;
}

}  // namespace

Duration duration_from_json(const JsonPlace& place) {
  if (!place.value().is_string()) {
    if (std::abs(place.number()) > limits::kHorizon)
      place.fail(count_fault(std::abs(place.number()), limits::kHorizon));
    return {place.number()};
  }
  const auto duration = parse_duration(place.text());
  if (!duration)
    place.fail("expected a number of days, or text such as \"4h\", \"2w\" or \"3ed\", found " + quote(place.text()));
  return *duration;
}

Json duration_json(const Duration& duration) {
  return duration.unit == TimeUnit::days && !duration.elapsed ? json_number(duration.amount)
                                                              : Json(format_duration(duration));
}

Calendar calendar_from_json(const JsonPlace& place) {
  place.allow_keys({"id", "workdays", "hours", "hours_per_day", "holidays", "exceptions"});
  Calendar calendar{place["id"].id()};
  const auto hours = place.find("hours");
  const auto workdays = place.find("workdays");
  if (hours && hours->value().is_object()) {
    if (workdays) workdays->fail("give either 'workdays', or 'hours' for each weekday");
    for (const auto& [day, shifts] : hours->members())
      calendar.week[weekday_named(day, shifts)] = shifts_from_json(shifts);
  } else {
    const std::vector<Shift> shifts = hours ? shifts_from_json(*hours) : std::vector{kWholeDay};
    if (!workdays) calendar.week.fill(shifts);
    for (const JsonPlace& day : place.list("workdays")) calendar.week[weekday_named(day.text(), day)] = shifts;
  }
  if (const auto length = place.find("hours_per_day")) calendar.hours_per_day = length->number();
  for (const char* key : {"holidays", "exceptions"}) {
    for (const JsonPlace& entry : place.list(key)) calendar.exceptions.push_back(exception_from_json(entry));
  }
  return calendar;
}

Json calendar_json(const Calendar& calendar) {
  Json json{{"id", calendar.id}, {"hours", Json::object()}};
  for (std::size_t day = 0; day < kWeekdayKeys.size(); ++day) {
    if (!calendar.week[day].empty()) json["hours"][kWeekdayKeys[day]] = shifts_json(calendar.week[day]);
  }
  if (calendar.hours_per_day) json["hours_per_day"] = json_number(*calendar.hours_per_day);
  for (const CalendarException& exception : calendar.exceptions) {
    Json entry{{"from", exception.first_day}};
    if (exception.last_day != exception.first_day) entry["to"] = exception.last_day;
    if (!exception.shifts.empty()) entry["hours"] = shifts_json(exception.shifts);
    json["exceptions"].push_back(std::move(entry));
  }
  return json;
}

void read_timing(const JsonPlace& place, Activity& activity) {
  for (const JsonPlace& entry : place.list("predecessors")) {
    if (entry.value().is_object()) {
      activity.links.push_back(link_from_json(entry));
    } else {
      activity.predecessors.push_back(entry.id());
    }
  }
  if (const auto calendar = place.find("calendar")) activity.calendar = calendar->id();
  if (const auto kind = place.find("kind")) activity.kind = static_cast<ActivityKind>(kind->choice(kKindNames));
  for (const auto& [key, member] : kConstraintKeys) activity.constraints.*member = place.text_at(key);
  if (const auto late = place.find("as_late_as_possible")) activity.constraints.as_late_as_possible = late->flag();
  activity.actuals = {place.text_at("actual_start"), place.text_at("actual_finish")};
  if (const auto remaining = place.find("remaining_duration"))
    activity.actuals.remaining = duration_from_json(*remaining);
}

void write_timing(const Activity& activity, Json& json) {
  for (const std::string& id : activity.predecessors) json["predecessors"].push_back(id);
  for (const Link& link : activity.links) json["predecessors"].push_back(link_json(link));
  set_unless_empty(json, "calendar", activity.calendar);
  if (activity.kind != ActivityKind::task) json["kind"] = kKindNames[static_cast<std::size_t>(activity.kind)];
  for (const auto& [key, member] : kConstraintKeys) set_unless_empty(json, key, activity.constraints.*member);
  if (activity.constraints.as_late_as_possible) json["as_late_as_possible"] = true;
  set_unless_empty(json, "actual_start", activity.actuals.start);
  set_unless_empty(json, "actual_finish", activity.actuals.finish);
  if (activity.actuals.remaining) json["remaining_duration"] = duration_json(*activity.actuals.remaining);
}

}  // namespace gantry
