#include "formats/msproject/mspdi_elements.hpp"

#include <algorithm>

#include "formats/msproject/mspdi.hpp"
#include "text/text.hpp"

namespace gantry::mspdi {
namespace {

constexpr std::size_t kLongestCalendarName = 51;
constexpr std::size_t kMostShifts = 5;
// MS Project takes the ends of this period for "always".
constexpr const char* kFirstDay = "1984-01-01";
constexpr const char* kEndDay = "2050-01-01";

/// MS Project tells names apart without regard to case.
std::string unique_name(std::string wanted, std::size_t most, std::set<std::string>& taken) {
  std::ranges::replace_if(
      wanted, [](char letter) { return letter == '\n' || letter == '\t'; }, ' ');
  std::string name = shortened(wanted, most);
  for (int number = 2; !taken.insert(lower(name)).second; ++number) {
    const std::string suffix = fmt::format(" ({})", number);
    name = shortened(wanted, most - suffix.size()) + suffix;
  }
  return name;
}

/// Closes the shortest breaks by moving the work after them earlier, so that the day keeps its hours.
std::vector<Shift> fewer_shifts(std::vector<Shift> shifts) {
  while (shifts.size() > kMostShifts) {
    const auto break_before = [&](std::size_t shift) { return shifts[shift].from - shifts[shift - 1].to; };
    std::size_t joined = 1;
    for (std::size_t shift = 2; shift < shifts.size(); ++shift) {
      if (break_before(shift) < break_before(joined)) joined = shift;
    }
    shifts[joined - 1].to += shifts[joined].to - shifts[joined].from;
    shifts.erase(shifts.begin() + static_cast<std::ptrdiff_t>(joined));
  }
  return shifts;
}

void put_shifts(pugi::xml_node day, const std::vector<Shift>& shifts) {
  put_flag(day, "DayWorking", !shifts.empty());
  if (shifts.empty()) return;
  pugi::xml_node times = day.append_child("WorkingTimes");
  for (const Shift& shift : fewer_shifts(shifts)) {
    const pugi::xml_node time = times.append_child("WorkingTime");
    put(time, "FromTime", clock_time(shift.from) + ":00");
    put(time, "ToTime", clock_time(shift.to % kMinutesPerDay) + ":00");
  }
}

/// The capacity on MS Project's first day, and each change until its last.
std::vector<CapacityChange> steps_within_reach(const Resource& resource) {
  std::vector<CapacityChange> steps{{kFirstDay, resource.capacity}};
  for (const CapacityChange& change : resource.changes) {
    if (parse_iso_moment(change.from) <= parse_iso_moment(kFirstDay)) {
      steps.front().capacity = change.capacity;
    } else if (change.from < kEndDay) {
      steps.push_back(change);
    }
  }
  return steps;
}

}  // namespace

void put_flag(pugi::xml_node parent, const char* name, bool value) { put(parent, name, value ? 1 : 0); }

void put_moment(pugi::xml_node parent, const char* name, Minutes moment) {
  put(parent, name, iso_moment(moment) + ":00");
}

void put_length(pugi::xml_node parent, const char* name, Minutes minutes) {
  put(parent, name, fmt::format("PT{}H{}M0S", minutes / 60, minutes % 60));
}

std::string shortened(std::string_view text, std::size_t most) {
  constexpr unsigned char kFirstOfFourBytes = 0xF0;
  std::size_t units = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool continues_a_character = (byte & 0xC0) == 0x80;
    if (continues_a_character) continue;
    units += byte >= kFirstOfFourBytes ? 2 : 1;
    if (units > most) return std::string(text.substr(0, at));
  }
  return std::string(text);
}

void put_calendar(pugi::xml_node node, int uid, const Calendar& calendar, std::set<std::string>& names) {
  put(node, "UID", uid);
  put(node, "Name", unique_name(calendar.id, kLongestCalendarName, names));
  put_flag(node, "IsBaseCalendar", true);
  put(node, "BaseCalendarUID", -1);
  pugi::xml_node days = node.append_child("WeekDays");
  for (int type = 1; type <= 7; ++type) {
    const pugi::xml_node day = days.append_child("WeekDay");
    put(day, "DayType", type);
    put_shifts(day, calendar.week[(type + 5) % 7]);
  }
  // MS Project ignores exceptions that are out of order.
  std::vector<CalendarException> sorted = calendar.exceptions;
  std::ranges::stable_sort(sorted, {}, &CalendarException::first_day);
  pugi::xml_node exceptions = sorted.empty() ? pugi::xml_node() : node.append_child("Exceptions");
  for (const CalendarException& exception : sorted) {
    pugi::xml_node entry = exceptions.append_child("Exception");
    put_flag(entry, "EnteredByOccurrences", false);
    const pugi::xml_node period = entry.append_child("TimePeriod");
    put(period, "FromDate", exception.first_day + "T00:00:00");
    put(period, "ToDate", exception.last_day + "T23:59:00");
    put(entry, "Occurrences", 1);
    put(entry, "Type", 1);
    put_shifts(entry, exception.shifts);
  }
}

void put_resource(pugi::xml_node node, int uid, const Resource& resource, std::set<std::string>& names) {
  // These would be taken for a list of names with their units.
  std::string name = resource.id;
  std::ranges::replace(name, ',', ';');
  std::ranges::replace(name, '[', '(');
  std::ranges::replace(name, ']', ')');
  put(node, "UID", uid);
  put(node, "ID", uid);
  put(node, "Name", unique_name(name, kLongestText, names));
  put(node, "Type", resource.renewable ? kWorkResource : 0);
  std::vector<CapacityChange> steps = steps_within_reach(resource);
  const int most = std::ranges::max(steps, {}, &CapacityChange::capacity).capacity;
  if (!resource.renewable || most == kNoLimit) return;
  put(node, "MaxUnits", 1.0 * most / resource.parts);
  if (steps.size() == 1) return;

  steps.push_back({kEndDay});
  pugi::xml_node periods = node.append_child("AvailabilityPeriods");
  for (std::size_t step = 0; step + 1 < steps.size(); ++step) {
    const pugi::xml_node period = periods.append_child("AvailabilityPeriod");
    put_moment(period, "AvailableFrom", parse_iso_moment(steps[step].from).value_or(0));
    put_moment(period, "AvailableTo", parse_iso_moment(steps[step + 1].from).value_or(0) - 1);
    put(period, "AvailableUnits", 1.0 * steps[step].capacity / resource.parts);
  }
}

}  // namespace gantry::mspdi
