#include "formats/msproject/mspdi_calendars.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/msproject/recurrence.hpp"
#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/time/calendar_algebra.hpp"
#include "text/timestamp.hpp"

namespace gantry {
namespace {

constexpr int kDeepestBase = 8;

std::vector<Shift> standard_shifts() { return {{8 * 60, 12 * 60}, {13 * 60, 17 * 60}}; }

/// From 0 for Monday; -1 for an exception, which older files list among the days of the week.
int weekday_of_type(int day_type) { return day_type >= 1 && day_type <= 7 ? (day_type + 5) % 7 : -1; }

/// The first and last days of a node's period, within the years that a calendar can hold.
std::pair<Date, Date> period_of(const XmlDocument& document, pugi::xml_node node) {
  const auto date = [&](const char* end) {
    const auto moment = parse_iso_moment(child_moment(document, node.child("TimePeriod"), end));
    if (!moment) document.fail(node, fmt::format("a calendar's exception or work week lacks its {}", end));
    return date_of(*moment);
  };
  return {std::max(date("FromDate"), *make_date(limits::kFirstYear, 1, 1)),
          std::min(date("ToDate"), *make_date(limits::kLastYear, 12, 30))};
}

}  // namespace

std::string child_moment(const XmlDocument& document, pugi::xml_node parent, const char* child) {
  const std::string_view text = child_text(parent, child);
  if (text.empty() || text == "NA") return {};
  const auto moment = parse_iso_moment(text.substr(0, sizeof "2027-03-01T08:00" - 1));
  if (!moment)
    document.fail(parent.child(child),
                  fmt::format("{}: {} is not a date such as 2027-03-01T08:00:00", child, quote(text)));
  return iso_moment(*moment);
}

MspdiCalendars::MspdiCalendars(const XmlDocument& document, pugi::xml_node project, Tally& tally)
    : document_(document),
      tally_(tally),
      hours_per_day_(std::clamp(document.number(project, "MinutesPerDay").value_or(480) / 60, 1.0, 24.0)) {
  for (const pugi::xml_node node : project.child("Calendars").children("Calendar"))
    nodes_.emplace(document.whole(node, "UID", -1), node);
  nodes_.erase(-1);
}

int MspdiCalendars::effective(int uid) const {
  if (!has(uid)) return uid;
  const pugi::xml_node node = nodes_.at(uid);
  const int base = document_.whole(node, "BaseCalendarUID", -1);
  const auto lists = [&](const char* list) { return !node.child(list).first_child().empty(); };
  return !has(base) || lists("WeekDays") || lists("Exceptions") || lists("WorkWeeks") ? uid : base;
}

std::vector<Shift> MspdiCalendars::shifts_of(pugi::xml_node day) const {
  std::vector<Shift> shifts;
  for (const pugi::xml_node time : day.child("WorkingTimes").children("WorkingTime")) {
    if (child_text(time, "FromTime").empty() && child_text(time, "ToTime").empty()) continue;
    const auto from = parse_time_of_day(child_text(time, "FromTime"));
    const auto to = parse_time_of_day(child_text(time, "ToTime"));
    if (!from || !to) document_.fail(time, "a working time needs a FromTime and a ToTime such as 08:00:00");
    shifts.push_back({*from % kMinutesPerDay, *to});
  }
  if (!child_flag(day, "DayWorking", !shifts.empty())) return {};
  return shifts.empty() ? standard_shifts() : shifts;
}

void MspdiCalendars::add_work_week(pugi::xml_node week, Calendar& calendar) const {
  const auto [first, last] = period_of(document_, week);
  const pugi::xml_node days = week.child("WeekDays").empty() ? week : week.child("WeekDays");
  for (const pugi::xml_node day : days.children("WeekDay")) {
    const int weekday = weekday_of_type(document_.whole(day, "DayType", 0));
    const std::vector<Shift> shifts = shifts_of(day);
    if (weekday < 0) continue;
    for (Date date = first + (weekday - weekday_of(first) + 7) % 7; date <= last; date += 7) {
      calendar.exceptions.push_back({iso_date(date), iso_date(date), shifts});
    }
    if (calendar.exceptions.size() > limits::kExceptionDays)
      document_.fail(week, "the calendar has too many exceptions");
  }
}

void MspdiCalendars::add_exception(pugi::xml_node exception, Calendar& calendar) const {
  const auto [first, last] = period_of(document_, exception);
  const std::vector<Shift> shifts = shifts_of(exception);
  const auto field = [&](const char* name, int otherwise) { return document_.whole(exception, name, otherwise); };
  const Recurrence recurrence{field("Type", 1),      std::max(1, field("Period", 1)), field("DaysOfWeek", 0),
                              field("MonthItem", 0), field("MonthPosition", 0),       field("Month", 0),
                              field("MonthDay", 1)};
  if (recurrence.is_unbroken()) {
    if (first <= last) calendar.exceptions.push_back({iso_date(first), iso_date(last), shifts});
    return;
  }
  for (Date date = first; date <= last; ++date) {
    if (recurrence.falls_on(date, first)) calendar.exceptions.push_back({iso_date(date), iso_date(date), shifts});
  }
  if (calendar.exceptions.size() > limits::kExceptionDays)
    document_.fail(exception, "the calendar has too many exceptions");
}

Calendar MspdiCalendars::read(int uid, int depth) const {
  if (!has(uid) || depth > kDeepestBase) {
    Calendar standard{.id = "Standard", .hours_per_day = hours_per_day_};
    std::fill_n(standard.week.begin(), 5, standard_shifts());
    return standard;
  }
  const pugi::xml_node node = nodes_.at(uid);
  const int base = document_.whole(node, "BaseCalendarUID", -1);
  Calendar calendar = read(base == uid || child_flag(node, "IsBaseCalendar") ? -1 : base, depth + 1);
  calendar.id = child_text(node, "Name");
  // Later ones hold over earlier ones: a work week yields to an exception, even to one of the base.
  const std::vector<CalendarException> inherited = std::exchange(calendar.exceptions, {});
  for (const pugi::xml_node week : node.child("WorkWeeks").children("WorkWeek")) add_work_week(week, calendar);
  calendar.exceptions.insert(calendar.exceptions.end(), inherited.begin(), inherited.end());
  // Files that list exceptions in the newer way repeat them in the older.
  const bool has_newer = !node.child("Exceptions").child("Exception").empty();
  for (const pugi::xml_node day : node.child("WeekDays").children("WeekDay")) {
    const int weekday = weekday_of_type(document_.whole(day, "DayType", 0));
    if (weekday >= 0) calendar.week[weekday] = shifts_of(day);
    if (weekday < 0 && !has_newer) add_exception(day, calendar);
  }
  for (const bool recurring : {true, false}) {
    for (const pugi::xml_node exception : node.child("Exceptions").children("Exception")) {
      if ((document_.whole(exception, "Type", 1) != 1) == recurring) add_exception(exception, calendar);
    }
  }
  if (std::ranges::all_of(calendar.week, &std::vector<Shift>::empty) && depth == 0) {
    tally_.add("calendars with no working week were given the standard one", calendar.id);
    std::fill_n(calendar.week.begin(), 5, standard_shifts());
  }
  return calendar;
}

const Calendar& MspdiCalendars::keep(Calendar calendar) {
  while (calendar.id.empty() || !names_.insert(calendar.id).second)
    calendar.id += fmt::format(" ({})", used_.size() + 1);
  return used_.emplace_back(std::move(calendar));
}

const Calendar& MspdiCalendars::get(int uid) {
  uid = has(uid) ? effective(uid) : -1;
  const Calendar*& known = by_uid_[uid];
  if (known == nullptr) known = &keep(read(uid, 0));
  return *known;
}

const Calendar& MspdiCalendars::joined(const std::set<int>& resources, const Calendar* task) {
  const Calendar& first = get(*resources.begin());
  if (resources.size() == 1 && (task == nullptr || task == &first)) return first;
  const Calendar*& known = joined_[{resources, task}];
  if (known != nullptr) return *known;
  try {
    Calendar calendar = first;
    for (const int uid : std::set(std::next(resources.begin()), resources.end()))
      calendar = either_calendar(calendar, get(uid));
    if (task != nullptr) calendar = both_calendars(*task, calendar);
    if (std::ranges::all_of(calendar.week, &std::vector<Shift>::empty) && task != nullptr) {
      tally_.add("task calendars that share no time with their resources' were used alone", task->id);
      return *(known = task);
    }
    return *(known = &keep(std::move(calendar)));
  } catch (const InputError& error) {
    document_.fail(has(*resources.begin()) ? nodes_.at(*resources.begin()) : pugi::xml_node(),
                   fmt::format("a calendar of a task's resources: {}", error.what()));
  }
}

std::vector<Calendar> MspdiCalendars::used() const { return {used_.begin(), used_.end()}; }

}  // namespace gantry
