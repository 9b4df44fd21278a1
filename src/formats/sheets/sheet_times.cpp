#include "formats/sheets/sheet_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/durations.hpp"
#include "formats/rules.hpp"
#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"
#include "text/timestamp.hpp"

namespace gantry {
namespace {

constexpr double kUsualHoursPerDay = 8;
constexpr std::array kDateRoles{ColumnRole::constraint_date, ColumnRole::second_constraint_date,
                                ColumnRole::not_before,      ColumnRole::finish_by,
                                ColumnRole::start,           ColumnRole::finish,
                                ColumnRole::actual_start,    ColumnRole::actual_finish};

struct ConstraintSpelling {
  std::string Constraints::*date;
  std::string_view words;
};

/// Primavera's "start on" and "finish on" bind both ways, and so stand twice.
constexpr ConstraintSpelling kConstraintSpellings[] = {
    {&Constraints::not_before,
     "startnoearlierthan snet startonorafter csmsoa starton csmso anfangnichtfruherals debutauplustotle "
     "nocomenzarantesdel"},
    {&Constraints::start_by,
     "startnolaterthan snlt startonorbefore csmsob starton csmso anfangnichtspaterals debutauplustardle "
     "nocomenzardespuesdel"},
    {&Constraints::finish_not_before,
     "finishnoearlierthan fnet finishonorafter csmeoa finishon csmeo endenichtfruherals finauplustotle "
     "nofinalizarantesdel"},
    {&Constraints::finish_by,
     "finishnolaterthan fnlt finishonorbefore csmeob finishon csmeo endenichtspaterals finauplustardle "
     "nofinalizardespuesdel"},
    {&Constraints::fixed_start,
     "muststarton mso mandatorystart csmandstart mussanfangenam doitcommencerle debecomenzarel"},
    {&Constraints::fixed_finish, "mustfinishon mfo mandatoryfinish csmandfin mussendenam doitfinirle debefinalizarel"}};

/// Without a weekday before it, or Primavera's mark for an actual or a constrained date after it.
std::optional<Timestamp> sheet_timestamp(std::string_view text) {
  if (text.ends_with('*') || text.ends_with(" A")) text = trim(text.substr(0, text.size() - 1));
  const std::string plain = replaced(text, " de ", " ");
  if (const auto stamp = parse_timestamp(plain)) return stamp;
  const std::size_t space = plain.find(' ');
  return space < plain.find_first_of(kDigits) ? parse_timestamp(plain.substr(space + 1)) : std::nullopt;
}

}  // namespace

bool is_blank_cell(std::string_view cell) {
  return cell.empty() || cell == "-" || cell == "–" || cell == "—" ||
         is_one_of(lower(cell), "none n/a na nv nc nod <none> keine aucun aucune ninguno ninguna");
}

SheetTimes::SheetTimes(const SheetGrid& grid)
    : grid_(grid),
      order_(grid.overrides.date_order),
      hours_per_day_(grid.overrides.hours_per_day.value_or(kUsualHoursPerDay)),
      days_per_week_(static_cast<double>(std::ranges::count(parse_workdays(grid.overrides.workdays), true))) {
  for (const Row& row : grid.tasks) {
    counts_to_100_ = counts_to_100_ || parse_number(grid.cell(row, ColumnRole::percent_complete)) > 1;
    for (const ColumnRole role : kDateRoles) {
      const auto stamp = order_ == DateOrder::detect ? sheet_timestamp(grid.cell(row, role)) : std::nullopt;
      if (stamp && stamp->ambiguous && std::max(stamp->month, stamp->day) > 12)
        order_ = stamp->month > 12 ? DateOrder::day_first : DateOrder::month_first;
    }
  }
}

Duration SheetTimes::unit_of(int column) const {
  const std::string& heading = grid_.header[column];
  const std::vector<std::string_view> words = split(heading, "()[] _,/");
  if (const auto unit = parse_time_unit(grid_.units[column])) return *unit;
  const bool elapsed =
      std::ranges::any_of(words, [](std::string_view word) { return is_one_of(lower(word), "elapsed calendar"); });
  // "Min" at the head of a column of estimates is no unit.
  for (auto word = words.rbegin(); word != words.rend() && (word + 1 != words.rend() || word->size() > 3); ++word) {
    if (grid_.roles[column] == ColumnRole::least && lower(*word) == "min" && without_unit(heading) == heading) continue;
    if (const auto unit = parse_time_unit(*word)) return {unit->amount, unit->unit, unit->elapsed || elapsed};
  }
  const int durations = grid_.column(ColumnRole::duration);
  return column == durations ? Duration{1} : unit_of(durations);
}

std::optional<Duration> SheetTimes::parse_length(std::string_view text, const Duration& unit) const {
  std::optional<Duration> length = parse_duration(text, unit);
  if (const auto minutes = parse_iso_duration(text, 60 * hours_per_day_))
    length = Duration{*minutes / 60, TimeUnit::hours};
  if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
    const auto hours = parse_number(text.substr(0, colon));
    const auto minutes = parse_number(text.substr(colon + 1, 2));
    if (hours && minutes) length = Duration{*hours + *minutes / 60, TimeUnit::hours};
  }
  // Such as "2d 4h".
  if (const std::size_t space = text.rfind(' '); !length && space != std::string_view::npos) {
    const auto first = parse_duration(text.substr(0, space), {0});
    const auto rest = parse_duration(text.substr(space + 1), {0});
    if (!first || !rest || first->amount <= 0 || rest->amount <= 0) return std::nullopt;
    return Duration{parse_length(text.substr(0, space), unit)->amount +
                    parse_length(text.substr(space + 1), unit)->amount};
  }
  if (!length) return std::nullopt;
  const bool has_calendar = !grid_.overrides.workdays.empty();
  if (length->unit == TimeUnit::hours) {
    length->amount /= length->elapsed ? 24 : hours_per_day_;
    if (!length->elapsed && !grid_.overrides.hours_per_day)
      grid_.tally.add("hours were counted at 8 a day; --hours-per-day changes that", text);
  } else if (length->unit == TimeUnit::weeks) {
    length->amount *= length->elapsed ? 7 : days_per_week_;
    if (!length->elapsed && !has_calendar)
      grid_.tally.add("weeks were counted as 7 days, since every day is a working day; --workdays mon-fri makes them 5",
                      text);
  }
  return Duration{length->amount, TimeUnit::days, length->elapsed && has_calendar};
}

Duration SheetTimes::length(const Row& row, int column) const {
  std::string text = row[column];
  // "1,250 days" has a digit group.
  const std::size_t end = std::min(text.find_first_not_of("0123456789.,"), text.size());
  if (const std::size_t mark = text.find_last_of(".,", end);
      mark != std::string::npos && mark + 4 == end && text[0] != '0') {
    text.replace(0, end,
                 fmt::format("{:f}", grid_.numbers.number(text.substr(0, end), row.line, grid_.column_name(column))));
  }
  const auto length = parse_length(text, unit_of(column));
  if (!length)
    grid_.text.fail(row.line, fmt::format("{}: {} is not a number, nor a length such as '3 days' or '4h'",
                                          grid_.column_name(column), quote(row[column])));
  const bool may_be_negative = grid_.roles[column] == ColumnRole::lag;
  if ((length->amount < 0 && !may_be_negative) || std::abs(length->amount) > limits::kHorizon) {
    grid_.text.fail(row.line, grid_.column_name(column) + ": " + count_fault(length->amount, limits::kHorizon));
  }
  return *length;
}

/// A date without its time of day, since a sheet's days are whole.
std::optional<std::string> SheetTimes::parse_date(std::string_view text) const {
  constexpr double kFirstSerial = 10'000;
  constexpr double kLastSerial = 110'000;
  std::string digits(text);
  std::ranges::replace(digits, ',', '.');
  if (const auto serial = parse_number(digits); serial >= kFirstSerial && serial < kLastSerial)
    return iso_date(date_of(moment_of_serial(*serial)));
  auto stamp = sheet_timestamp(text);
  if (!stamp || (stamp->ambiguous && order_ == DateOrder::detect && stamp->month != stamp->day)) return std::nullopt;
  if (stamp->ambiguous && order_ == DateOrder::day_first) std::swap(stamp->month, stamp->day);
  const auto date = make_date(stamp->year, stamp->month, stamp->day);
  return date ? std::optional(iso_date(*date)) : std::nullopt;
}

std::string SheetTimes::date(const Row& row, ColumnRole role) const {
  const std::string& text = grid_.cell(row, role);
  if (is_blank_cell(text)) return {};
  if (const auto date = parse_date(text)) return *date;
  const bool ambiguous = order_ == DateOrder::detect && sheet_timestamp(text).value_or(Timestamp{}).ambiguous;
  grid_.text.fail(row.line, fmt::format("{}: {} {}", grid_.column_name(grid_.column(role)), quote(text),
                                        ambiguous ? "could have its day or its month first; --date-order says which"
                                                  : "is not a date such as 2027-03-01"));
}

void SheetTimes::read_constraint(const Row& row, ColumnRole type, ColumnRole day, Constraints& constraints) const {
  const std::string word = squash_accents(grid_.cell(row, type));
  if (is_one_of(word, "aslateaspossible alap csalap sospatwiemoglich leplustardpossible lomastardeposible")) {
    constraints.as_late_as_possible = true;
    return;
  }
  if (is_one_of(word, "0 assoonaspossible asap sofruhwiemoglich desquepossible loantesposible")) return;
  const std::string when = grid_.cell(row, day) == "0" ? "" : date(row, day);
  if (is_blank_cell(word) && (when.empty() || grid_.column(type) >= 0)) return;
  bool known = false;
  for (const auto& [member, words] : kConstraintSpellings) {
    if (!is_one_of(word, words)) continue;
    constraints.*member = when;
    known = true;
  }
  if (word.empty())
    grid_.text.fail(row.line,
                    "a constraint date needs a column with its type; or call its column 'Not before' or 'Deadline'");
  if (!known)
    grid_.text.fail(row.line, fmt::format("{} is no type of constraint, such as 'Start No Earlier Than'",
                                          quote(grid_.cell(row, type))));
  if (when.empty())
    grid_.text.fail(row.line, fmt::format("the constraint {} has no date", quote(grid_.cell(row, type))));
}

void SheetTimes::read_progress(const Row& row, Activity& activity) const {
  const auto actual = [&](ColumnRole own, ColumnRole marked) {
    return date(row, grid_.cell(row, marked).ends_with(" A") ? marked : own);
  };
  Actuals& actuals = activity.actuals = {actual(ColumnRole::actual_start, ColumnRole::start),
                                         actual(ColumnRole::actual_finish, ColumnRole::finish)};
  if (actuals.start.empty()) actuals.start = actuals.finish;
  if (!actuals.finish.empty()) return;
  const Mode& mode = activity.modes.front();
  const Duration whole = duration_of(mode);
  Duration left = whole;
  if (!is_blank_cell(grid_.cell(row, ColumnRole::remaining))) {
    left = length(row, grid_.column(ColumnRole::remaining));
  } else if (const std::string& text = grid_.cell(row, ColumnRole::percent_complete); !is_blank_cell(text)) {
    const int column = grid_.column(ColumnRole::percent_complete);
    const bool in_percent = !text.ends_with('%') && counts_to_100_;
    const std::optional<bool> is_done = SheetNumbers::is_number(text) ? std::nullopt : parse_yes_or_no(text);
    const double done = is_done
                            ? static_cast<double>(*is_done)
                            : grid_.numbers.number(text, row.line, grid_.column_name(column)) / (in_percent ? 100 : 1);
    if (done < 0 || done > 1) grid_.text.fail(row.line, grid_.column_name(column) + ": it must be from 0 to 100%");
    left.amount *= 1 - done;
  }
  if (left == whole) return;
  actuals.remaining = left;
  if (actuals.start.empty())
    grid_.tally.add("tasks with progress were planned with the work that is left", activity.id);
}

void SheetTimes::read_dates(const Row& row, Activity& activity) const {
  Constraints& constraints = activity.constraints;
  constraints.not_before = date(row, ColumnRole::not_before);
  constraints.finish_by = date(row, ColumnRole::finish_by);
  read_constraint(row, ColumnRole::constraint_type, ColumnRole::constraint_date, constraints);
  read_constraint(row, ColumnRole::second_constraint_type, ColumnRole::second_constraint_date, constraints);
  read_progress(row, activity);
  activity.stored = {parse_date(grid_.cell(row, ColumnRole::start)).value_or(""),
                     parse_date(grid_.cell(row, ColumnRole::finish)).value_or("")};
  const std::string mode = squash_accents(grid_.cell(row, ColumnRole::task_mode));
  if (mode.find("manu") != std::string::npos)
    grid_.tally.add("manually scheduled tasks were planned by their links, like any other", activity.id);
}

void SheetTimes::read_estimate(const Row& row, Activity& activity) const {
  const auto end = [&](ColumnRole role) -> std::string {
    const std::string& text = grid_.cell(row, role);
    if (is_blank_cell(text)) return {};
    return text.ends_with('%') ? text : fmt::to_string(length(row, grid_.column(role)).amount);
  };
  const std::string least = end(ColumnRole::least);
  const std::string greatest = end(ColumnRole::greatest);
  if (least.empty() && greatest.empty()) return;
  try {
    activity.estimate = parse_estimate(least, greatest, grid_.cell(row, ColumnRole::distribution));
  } catch (const InputError& error) {
    grid_.text.fail(row.line, error.what());
  }
}

void SheetTimes::anchor(ProjectData& data) const {
  std::string first;
  bool dated = !grid_.overrides.workdays.empty();
  for (const Activity& activity : data.activities) {
    dated = dated || has_date_constraint(activity) || !activity.actuals.start.empty();
    for (const std::string& start : {activity.stored.start, activity.actuals.start}) {
      if (!start.empty() && (first.empty() || start < first)) first = start;
    }
    if (!activity.actuals.start.empty())
      data.data_date = std::max(
          {data.data_date, activity.actuals.start, iso_date(parse_iso_date(activity.actuals.finish).value_or(-1) + 1)});
  }
  if (!data.data_date.empty() && grid_.overrides.data_date.empty())
    grid_.tally.add("the data date was taken from the latest actual date; --data-date gives another", data.data_date);
  if (dated) data.start = first;
  if (dated || first.empty()) return;
  grid_.tally.add(
      "the sheet's own dates play no part, and every day is a working day; --workdays mon-fri plans from its first "
      "date",
      first);
}

}  // namespace gantry
