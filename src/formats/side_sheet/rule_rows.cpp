#include "formats/side_sheet/rule_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "formats/durations.hpp"
#include "formats/sheets/sheet_grid.hpp"
#include "gantry/errors.hpp"

namespace gantry {
namespace {

/// Each column's heading, and its other spellings.
constexpr std::array<std::pair<const char*, std::string_view>, kSideColumns> kSideHeadings{{
    {"ID",
     "activityid taskid activity uid activities activityids task tasks affectedactivities affectedactivity "
     "impactedactivity impactedactivities impactedtasks"},
    {"Name", "activityname taskname"},
    {"WBS", "branch"},
    {"Code", "activitycode"},
    {"Calendar", ""},
    {"Duration", ""},
    {"Weather", "weatherclass class"},
    {"Unbroken", ""},
    {"Limits", "limit weatherlimits weatherlimit"},
    {"Min",
     "minimum optimistic best bestcase low delaymin mindelay impactmin minimpact schedulemin mindays minduration"},
    {"Max",
     "maximum pessimistic worst worstcase high delaymax maxdelay impactmax maximpact schedulemax maxdays maxduration"},
    {"Distribution", "shape"},
    {"Risk", "riskname risktitle riskevent"},
    {"Driver", ""},
    {"Chance", "probability prob likelihood"},
    {"Likely",
     "delay mostlikely ml impact scheduleimpact delaylikely likelydelay impactlikely likelyimpact schedulelikely "
     "likelydays"},
    {"Resource", ""},
    {"Capacity", ""},
    {"Uses", "use needs"},
    {"Correlation", ""},
    {"Notes", "note comment comments remark remarks description"},
    {"Group", "correlationgroup"},
    {"Remaining", "ofremaining onremaining"},
    {"Type", "risktype threatopportunity"},
    {"Status", "riskstatus"},
    {"Cost", "costimpact costlikely likelycost mostlikelycost costml riskcost"},
    {"Cost min", "mincost minimumcost costminimum costlow"},
    {"Cost max", "maxcost maximumcost costmaximum costhigh"},
    {"Response", "mitigation mitigationaction action treatment responseid"},
    {"Response cost", "mitigationcost costofmitigation actioncost treatmentcost price"},
    {"Percent", "scale"},
    {"Days saved", "shorten shortenby saves"},
    {"New calendar", "tocalendar"},
    {"Excludes", ""},
    {"Requires", ""},
    {"Chance after", ""},
    {"Min after", ""},
    {"Likely after", ""},
    {"Max after", ""},
    {"Cost after", ""},
    {"Cost min after", ""},
    {"Cost max after", ""},
}};

constexpr std::array<std::pair<SideColumn, SideColumn>, 7> kColumnsAfter{{{kChance, kChanceAfter},
                                                                          {kMin, kMinAfter},
                                                                          {kLikely, kLikelyAfter},
                                                                          {kMax, kMaxAfter},
                                                                          {kCost, kCostAfter},
                                                                          {kCostMin, kCostMinAfter},
                                                                          {kCostMax, kCostMaxAfter}}};
constexpr std::array kWordsForAfter{"aftermitigation", "postmitigation", "postmitigated", "mitigated",
                                    "residual",        "after",          "post"};
constexpr std::array kWordsForBefore{"beforemitigation", "premitigation", "premitigated", "unmitigated",
                                     "inherent",         "current",       "before",       "pre"};
/// What registers keep beside their numbers.
constexpr std::string_view kRegisterRemarks =
    "owner riskowner category riskcategory cause effect consequence score riskscore rating ranking date raised "
    "reviewed due duedate phase riskdescription";

SideColumn column_named(std::string_view word) {
  const auto names_it = [&](const auto& entry) { return word == squash(entry.first) || is_one_of(word, entry.second); };
  return static_cast<SideColumn>(std::ranges::find_if(kSideHeadings, names_it) - kSideHeadings.begin());
}

/// The column that is left when one of the words is taken off either end.
template <class Words>
SideColumn column_beside(std::string_view word, const Words& others) {
  for (const std::string_view other : others) {
    if (word.starts_with(other)) return column_named(word.substr(other.size()));
    if (word.ends_with(other)) return column_named(word.substr(0, word.size() - other.size()));
  }
  return kSideColumns;
}

SideColumn side_column(const std::string& heading) {
  // What stands in brackets may be a unit, or may say "after mitigation".
  for (const std::string& word : {squash(heading), squash(without_unit(heading))}) {
    if (word.empty()) continue;
    if (const SideColumn column = column_named(word); column < kSideColumns) return column;
    if (const SideColumn column = column_beside(word, kWordsForBefore); column < kSideColumns) return column;
    const auto* const after = std::ranges::find(kColumnsAfter, column_beside(word, kWordsForAfter),
                                                &std::pair<SideColumn, SideColumn>::first);
    if (after != kColumnsAfter.end()) return after->second;
  }
  return kSideColumns;
}

bool is_side_header(const Row& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return side_column(cell) < kSideColumns; }) >=
         2;
}

/// A register has ids and names of its own. Beside a column of activities, `ID` and `Name` are the risk's.
void find_risk_names(const Row& header, std::vector<SideColumn>& columns) {
  const auto named = [&](std::string_view words) {
    return std::ranges::find_if(header.cells, [&](const std::string& cell) { return is_one_of(squash(cell), words); }) -
           header.cells.begin();
  };
  const auto count = std::ssize(columns);
  const bool has_own_id = std::ranges::count(columns, kId) > 1 && named("id") < count;
  const auto id = has_own_id ? named("id") : named("riskid riskno risknumber ref riskref");
  const auto title = named(has_own_id || id < count ? "title name" : "title");
  bool is_named = std::ranges::count(columns, kRisk) > 0;
  for (const auto index : {title, id}) {
    if (index == count) continue;
    columns[index] = is_named ? kNotes : kRisk;
    is_named = true;
  }
}

/// A row of units under the header, or of totals at the foot, is no rule.
bool is_units_or_total(const Row& row) {
  const std::vector<std::string> cells = filled_cells(row);
  const auto is_unit = [](const std::string& cell) {
    return is_one_of(squash(cell), "d day days workingdays percent eur usd gbp units text yesno") ||
           (squash(cell).empty() && cell != "*");
  };
  return cells.empty() || std::ranges::all_of(cells, is_unit) ||
         is_one_of(squash(cells.front()), "total totals grandtotal sum summe");
}

}  // namespace

const char* heading_of(SideColumn column) { return kSideHeadings[column].first; }

bool RuleRow::has_any(std::initializer_list<SideColumn> columns) const {
  return std::ranges::any_of(columns, [&](SideColumn column) { return !cells[column].empty(); });
}

void RuleRow::fail(SideColumn column, const std::string& cause) const {
  throw InputError(fmt::format("{}: {} {}", heading_of(column), quote(cells[column]), cause));
}

double RuleRow::number(SideColumn column) const {
  std::string digits = cells[column];
  if (digits.ends_with('%')) digits.pop_back();
  const auto value = parse_duration(digits);
  if (!value || value->unit != TimeUnit::days) fail(column, "is not a number");
  return value->amount;
}

double RuleRow::share(SideColumn column) const {
  const double value = number(column);
  // A register that scores its risks from 1 to 5 must not be read as one of rare risks.
  constexpr double kHighestScore = 5;
  if (!cells[column].ends_with('%') && value > 1 && value <= kHighestScore)
    fail(column, "could be a score or a percentage; write it as 0.03 or 3%");
  return cells[column].ends_with('%') || value > 1 ? value / 100 : value;
}

double RuleRow::money(SideColumn column) const {
  std::string digits;
  std::string letters;
  for (const char letter : cells[column]) {
    if (is_digit(letter) || letter == '.' || letter == ',' || letter == '-') digits += letter;
    if (std::isalpha(static_cast<unsigned char>(letter)) != 0 || letter == '%' || letter == '(') letters += letter;
  }
  if (const auto plain = parse_number(cells[column]); plain && delimiter != ';') return *plain;
  // The last mark is the decimal one, unless it is the only kind and has three digits behind it.
  const std::size_t last = digits.find_last_of(".,");
  const bool has_both = digits.find('.') != std::string::npos && digits.find(',') != std::string::npos;
  const bool is_decimal = last != std::string::npos && (has_both || digits.size() - last != 4);
  const std::string fraction = is_decimal ? "." + digits.substr(last + 1) : "";
  if (is_decimal) digits.resize(last);
  std::erase_if(digits, [](char letter) { return letter == '.' || letter == ','; });
  const auto value = parse_number(digits + fraction);
  constexpr std::size_t kCurrencyCode = 3;
  if (!value || (!letters.empty() && letters.size() != kCurrencyCode) || is_one_of(lower(letters), "mio mil tsd"))
    fail(column, "is not an amount of money; write it out in digits");
  return *value;
}

std::vector<Selector> RuleRow::selectors() const {
  // Beside an id, the other columns only describe its activity.
  std::vector<Selector> found;
  for (std::size_t kind = kId; kind <= (cells[kId].empty() ? kCalendar : kId); ++kind) {
    if (!cells[kind].empty()) found.push_back({static_cast<SelectorKind>(kind), cells[kind]});
  }
  return found;
}

bool has_rule_header(const Text& text) { return find_delimiter(text, is_side_header).has_value(); }

std::vector<RuleRow> read_rule_rows(const Text& text, bool is_register, std::vector<std::string>& notes) {
  const auto delimiter = find_delimiter(text, is_side_header);
  if (!delimiter)
    text.fail(1,
              "no header row was found; a side sheet needs columns such as 'ID' and 'Weather'. check "
              "--write-side-sheet makes one");
  CsvReader reader(text, *delimiter);
  Row header;
  while (reader.next(header) && !is_side_header(header)) continue;
  std::vector<SideColumn> columns(header.cells.size());
  std::ranges::transform(header.cells, columns.begin(), side_column);
  find_risk_names(header, columns);
  std::vector<std::string> unused;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const std::string& heading = header.cells[index];
    if (columns[index] == kSideColumns && (is_register || is_one_of(squash(heading), kRegisterRemarks))) {
      columns[index] = kNotes;
      if (!heading.empty()) unused.push_back(heading);
    }
    if (columns[index] != kNotes && columns[index] != kSideColumns && std::ranges::count(columns, columns[index]) > 1) {
      text.fail(header.line, fmt::format("column {} is repeated: another also stands for '{}'", quote(heading),
                                         heading_of(columns[index])));
    }
  }
  if (!unused.empty())
    notes.push_back(fmt::format("{}: these columns were not used: {}.", text.origin, quote_some(unused)));

  std::vector<RuleRow> rules;
  for (Row row; reader.next(row);) {
    if (is_units_or_total(row)) continue;
    RuleRow& rule = rules.emplace_back(
        RuleRow{.place = fmt::format("{}: line {}", text.origin, row.line), .delimiter = *delimiter});
    for (std::size_t index = 0; index < row.cells.size(); ++index) {
      if (row.cells[index].empty()) continue;
      if (index >= columns.size())
        text.fail(row.line, "the row has more cells than the header; limits with commas need quotes");
      if (columns[index] == kSideColumns)
        text.fail(
            header.line,
            fmt::format("column {} is unknown; remarks go under 'Notes', and --register leaves unknown columns out",
                        quote(header.cells[index])));
      std::string& cell = rule.cells[columns[index]] = plain_csv_text(row.cells[index]);
      if (header.cells[index].find('%') != std::string::npos && parse_duration(cell)) cell += '%';
    }
  }
  return rules;
}

}  // namespace gantry
