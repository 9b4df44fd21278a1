#include "request/timeframe.hpp"

#include <algorithm>

#include "gantry/errors.hpp"
#include "gantry/solve.hpp"
#include "text/text.hpp"
#include "uncertainty/record.hpp"

namespace gantry {
namespace {

using kernels::kYear;

struct Day {
  int of_year;
  std::optional<Date> date;
};

std::optional<Day> parse_day(const std::string& option, const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (const auto date = parse_iso_date(text)) return Day{day_of_year(*date), date};
  const double day = parse_number(text).value_or(0);
  if (day < 1 || !count_fault(day, kYear).empty()) {
    throw InputError(option + ": " + quote(text) + " is neither a date such as 2027-03-01 nor a day from 1 to 365");
  }
  return Day{static_cast<int>(day) - 1, std::nullopt};
}

}  // namespace

Options with_project_start(const Project& project, Options options) {
  const ProjectData& data = project.data();
  const std::string own = own_start_date(project);
  if (own.empty() && !network_of(project).dated) return options;
  const auto earliest = parse_day("--earliest-start", options.earliest_start);
  const auto from = parse_iso_date(own.empty() ? options.calendar_from : own);
  if (!from && !(earliest && earliest->date)) {
    throw InputError(fault_in(data, nullptr,
                              "a project with " + network_of(project).timed_feature +
                                  " needs a start date; give it one, or pass --earliest-start DATE"));
  }
  const bool has_window = earliest || !options.latest_start.empty() || own.empty();
  const auto first_date = [&] { return earliest->date ? *earliest->date : next_date_on(earliest->of_year, *from); };
  options.earliest_start = iso_date(earliest ? first_date() : *from);

  const bool under_way = std::ranges::any_of(data.activities, has_progress);
  if (under_way && !own.empty() &&
      (options.earliest_start != own || (!options.latest_start.empty() && options.latest_start != own))) {
    throw InputError(fault_in(data, nullptr, "the project is under way, so its start, " + own + ", cannot move"));
  }
  if (!has_window || under_way) options.latest_start = options.earliest_start;
  return options;
}

Options dated_from_today(const Project& project, Options options) {
  const bool wants_dates = record_of(options.weather) != nullptr || network_of(project).dated ||
                           parse_iso_date(options.deadline) || parse_iso_date(options.latest_start);
  if (wants_dates && options.calendar_from.empty() && !parse_iso_date(options.earliest_start)) {
    options.calendar_from = iso_date(today());
  }
  return options;
}

Timeframe::Timeframe(const Options& options) : calendar_from_(parse_iso_date(options.calendar_from)) {
  if (!options.calendar_from.empty() && !calendar_from_)
    throw InputError("--calendar-from: expected a date such as 2027-03-01");
  const auto earliest = parse_day("--earliest-start", options.earliest_start);
  const auto latest = parse_day("--latest-start", options.latest_start);
  if (earliest && earliest->date) calendar_from_ = earliest->date;
  if (latest && latest->date && !calendar_from_) calendar_from_ = *latest->date - latest->of_year;
  // A whole year counts from January wherever the calendar begins, so that today's date cannot change a search.
  const bool from_calendar = latest ? latest->date.has_value() : options.weather.kind() == "none";
  if (calendar_from_ && from_calendar) window_.first = day_of_year(*calendar_from_);
  if (earliest) window_.first = earliest->of_year;
  if (latest) window_.length = (latest->of_year - window_.first + kYear) % kYear + 1;
  if (latest && latest->date && calendar_from_) {
    if (*latest->date < *calendar_from_)
      throw InputError("--latest-start lies before the earliest start, " + iso_date(*calendar_from_));
    // Every year has the same weather to offer, so a longer window adds nothing.
    if (*latest->date - *calendar_from_ >= kYear) window_.length = kYear;
  }

  // Without weather no day is better than the first.
  if (options.weather.kind() == "none") window_.length = 1;
  if (options.deadline.empty()) return;
  deadline_date_ = parse_iso_date(options.deadline);
  deadline_days_ = parse_number(options.deadline);
  if (!deadline_date_ && deadline_days_.value_or(-1) < 0) {
    throw InputError("--deadline: " + quote(options.deadline) +
                     " is neither a date such as 2027-11-30 nor a number of days");
  }
}

std::string Timeframe::start_date(int day) const {
  return calendar_from_ ? iso_date(next_date_on(day, *calendar_from_)) : "";
}

std::optional<double> Timeframe::days_allowed(const std::string& start_date) const {
  if (!deadline_date_) return deadline_days_;
  const auto start = parse_iso_date(start_date);
  if (!start) throw InputError("--deadline is a date, so the start needs one too: pass --earliest-start DATE");
  return *deadline_date_ + 1 - *start;
}

}  // namespace gantry
