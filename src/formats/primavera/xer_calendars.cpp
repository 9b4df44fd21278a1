#include "formats/primavera/xer_calendars.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/project/limits.hpp"
#include "text/dates.hpp"
#include "text/timestamp.hpp"

namespace gantry {
namespace {

constexpr int kDeepestRecord = 16;

/// The field clndr_data is a tree of records, each written (0||name(key|value|key|value)(children)).
struct DataRecord {
  std::string_view name;
  std::vector<std::string_view> attributes;
  std::vector<DataRecord> children;

  [[nodiscard]] std::string_view attribute(std::string_view key) const {
    const auto found = std::ranges::find(attributes, key);
    return attributes.end() - found < 2 ? "" : found[1];
  }
};

class RecordParser {
 public:
  explicit RecordParser(const XerRow& row) : row_(row), rest_(row["clndr_data"]) {}

  std::vector<DataRecord> records(int depth = 0) {
    if (depth > kDeepestRecord) fail();
    std::vector<DataRecord> found;
    while (take('(')) {
      DataRecord& record = found.emplace_back();
      const std::string_view head = until('(');
      record.name = trim(head.substr(head.rfind('|') + 1));
      record.attributes = split(until(')'), "|");
      if (take('(')) {
        record.children = records(depth + 1);
        if (!take(')')) fail();
      }
      if (!take(')')) fail();
    }
    return found;
  }

 private:
  [[noreturn]] void fail() const {
    row_.fail(fmt::format("calendar {}: its working time is damaged", quote(row_["clndr_name"])));
  }

  /// Skips the line breaks and indents between brackets, which come in several spellings.
  bool take(char bracket) {
    rest_.remove_prefix(std::min(rest_.find_first_of("()"), rest_.size()));
    if (!rest_.starts_with(bracket)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view until(char bracket) {
    const std::size_t end = rest_.find(bracket);
    if (end == std::string_view::npos) fail();
    const std::string_view text = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return text;
  }

  const XerRow& row_;
  std::string_view rest_;
};

std::vector<Shift> shifts_of(const DataRecord& day, const XerRow& row) {
  std::vector<Shift> shifts;
  for (const DataRecord& shift : day.children) {
    if (shift.attribute("s").empty() && shift.attribute("f").empty()) continue;
    const auto from = parse_time_of_day(shift.attribute("s"));
    const auto to = parse_time_of_day(shift.attribute("f"));
    if (!from || !to)
      row.fail(fmt::format("calendar {}: a shift lacks its start or its finish", quote(row["clndr_name"])));
    shifts.push_back({*from % kMinutesPerDay, *to});
  }
  return shifts;
}

void add_section(const DataRecord& section, const XerRow& row, Calendar& calendar) {
  for (const DataRecord& day : section.children) {
    if (section.name == "DaysOfWeek" && day.name.size() == 1 && day.name[0] >= '1' && day.name[0] <= '7') {
      // Primavera counts from Sunday.
      calendar.week[(day.name[0] - '1' + 6) % 7] = shifts_of(day, row);
    } else if (section.name == "Exceptions") {
      const double serial = parse_number(day.attribute("d")).value_or(0);
      const Date date = date_of(moment_of_serial(std::clamp(serial, 0.0, 1e6)));
      if (year_of(date) < limits::kFirstYear || year_of(date) > limits::kLastYear) continue;
      calendar.exceptions.push_back({iso_date(date), iso_date(date), shifts_of(day, row)});
    }
  }
}

}  // namespace

XerCalendars::XerCalendars(const XerTables& tables, Tally& tally) : tally_(tally) {
  tables.for_each("CALENDAR", [&](const XerRow& row) {
    rows_.emplace(row["clndr_id"], row);
    if (default_key_.empty() || row["default_flag"] == "Y") default_key_ = row["clndr_id"];
  });
}

void XerCalendars::add_working_time(const XerRow& row, Calendar& calendar, int depth) const {
  const auto base = rows_.find(row["base_clndr_id"]);
  if (base != rows_.end() && depth < kDeepestRecord && base->first != row["clndr_id"])
    add_working_time(base->second, calendar, depth + 1);
  for (const DataRecord& root : RecordParser(row).records()) {
    for (const DataRecord& section : root.children) add_section(section, row, calendar);
  }
}

const Calendar& XerCalendars::get(std::string_view key) {
  if (key.empty()) key = default_key_;
  if (const auto known = by_key_.find(key); known != by_key_.end()) return *known->second;
  Calendar& calendar = used_.emplace_back(Calendar{"Standard"});
  if (const auto row = rows_.find(key); row != rows_.end()) {
    calendar.id = row->second.text("clndr_name");
    add_working_time(row->second, calendar, 0);
    const double hours = row->second.number("day_hr_cnt").value_or(0);
    if (hours >= 1 && hours <= 24) calendar.hours_per_day = hours;
  }
  while (calendar.id.empty() || !names_.insert(calendar.id).second) calendar.id += fmt::format(" ({})", key);
  if (std::ranges::all_of(calendar.week, &std::vector<Shift>::empty)) {
    tally_.add("calendars that are missing or have no working week were taken as Monday to Friday, 08:00 to 16:00",
               calendar.id);
    std::fill_n(calendar.week.begin(), 5, std::vector<Shift>{{8 * 60, 16 * 60}});
  }
  by_key_[key] = &calendar;
  return calendar;
}

}  // namespace gantry
