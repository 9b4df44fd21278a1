#pragma once

#include <deque>
#include <set>

#include "formats/primavera/xer_tables.hpp"
#include "formats/tally.hpp"
#include "gantry/calendar.hpp"

namespace gantry {

/// The calendars of an XER file. Each is read when it is first asked for, because files carry many that nothing uses.
class XerCalendars {
 public:
  XerCalendars(const XerTables& tables, Tally& tally);

  /// With no key, the file's default. One that the file lacks is taken as five days of eight hours, with a note.
  const Calendar& get(std::string_view key);
  [[nodiscard]] bool has(std::string_view key) const { return rows_.contains(key); }
  [[nodiscard]] std::vector<Calendar> used() const { return {used_.begin(), used_.end()}; }

 private:
  void add_working_time(const XerRow& row, Calendar& calendar, int depth) const;

  Tally& tally_;
  std::map<std::string_view, XerRow> rows_;
  std::string_view default_key_;
  std::deque<Calendar> used_;
  std::map<std::string_view, const Calendar*> by_key_;
  std::set<std::string> names_;
};

}  // namespace gantry
