#pragma once

#include <deque>
#include <map>
#include <set>
#include <vector>

#include "formats/tally.hpp"
#include "gantry/calendar.hpp"
#include "text/xml.hpp"

namespace gantry {

/// A child's date as 2027-03-01T08:00; empty when it has none.
std::string child_moment(const XmlDocument& document, pugi::xml_node parent, const char* child);

/// The calendars of an MS Project file, by their UIDs. Each is read when it is first asked for.
class MspdiCalendars {
 public:
  MspdiCalendars(const XmlDocument& document, pugi::xml_node project, Tally& tally);

  [[nodiscard]] bool has(int uid) const { return nodes_.contains(uid); }
  /// A resource's calendar that changes nothing is its base.
  [[nodiscard]] int effective(int uid) const;
  /// One that the file lacks is MS Project's standard week.
  const Calendar& get(int uid);
  /// The time in which any of the resources' calendars works, and the task's too unless that is null.
  const Calendar& joined(const std::set<int>& resources, const Calendar* task);
  [[nodiscard]] std::vector<Calendar> used() const;

 private:
  [[nodiscard]] Calendar read(int uid, int depth) const;
  [[nodiscard]] std::vector<Shift> shifts_of(pugi::xml_node day) const;
  void add_work_week(pugi::xml_node week, Calendar& calendar) const;
  void add_exception(pugi::xml_node exception, Calendar& calendar) const;
  const Calendar& keep(Calendar calendar);

  const XmlDocument& document_;
  Tally& tally_;
  double hours_per_day_;
  std::map<int, pugi::xml_node> nodes_;
  std::deque<Calendar> used_;
  std::map<int, const Calendar*> by_uid_;
  std::map<std::pair<std::set<int>, const Calendar*>, const Calendar*> joined_;
  std::set<std::string> names_;
};

}  // namespace gantry
