#include "formats/sheets/side_sheet.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/durations.hpp"
#include "formats/rules.hpp"
#include "formats/sheets/sheet_grid.hpp"
#include "gantry/errors.hpp"
#include "text/files.hpp"
#include "text/workbook.hpp"

namespace gantry {
namespace {

/// The first five are in the order of `SelectorKind`.
enum SideColumn : std::size_t {
  kId,
  kName,
  kWbs,
  kCode,
  kCalendar,
  kDuration,
  kWeather,
  kUnbroken,
  kLimits,
  kMin,
  kMax,
  kDistribution,
  kRisk,
  kDriver,
  kChance,
  kLikely,
  kResource,
  kCapacity,
  kNotes,
  kSideColumns
};

/// Each column's heading, and its other spellings.
constexpr std::array<std::pair<const char*, std::string_view>, kSideColumns> kSideHeadings{
    {{"ID", "activityid taskid activity uid"},
     {"Name", "activityname taskname"},
     {"WBS", "branch"},
     {"Code", "activitycode"},
     {"Calendar", ""},
     {"Duration", ""},
     {"Weather", "weatherclass class"},
     {"Unbroken", ""},
     {"Limits", "limit weatherlimits weatherlimit"},
     {"Min", "minimum optimistic"},
     {"Max", "maximum pessimistic"},
     {"Distribution", ""},
     {"Risk", ""},
     {"Driver", ""},
     {"Chance", "probability"},
     {"Likely", "delay mostlikely"},
     {"Resource", ""},
     {"Capacity", ""},
     {"Notes", "note comment comments remark remarks description"}}};

std::size_t side_column(const std::string& heading) {
  const std::string word = squash(without_unit(heading));
  return std::ranges::find_if(
             kSideHeadings,
             [&](const auto& entry) { return word == lower(entry.first) || is_one_of(word, entry.second); }) -
         kSideHeadings.begin();
}

bool is_side_header(const Row& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return side_column(cell) < kSideColumns; }) >=
         2;
}

using Rule = std::array<std::string, kSideColumns>;

template <class Visit>
void for_each_rule(const Text& text, const Visit& visit) {
  const auto delimiter = find_delimiter(text, is_side_header);
  if (!delimiter)
    text.fail(1,
              "no header row was found; a side sheet needs columns such as 'ID' and 'Weather'. check "
              "--write-side-sheet makes one");
  CsvReader reader(text, *delimiter);
  Row header;
  while (reader.next(header) && !is_side_header(header)) continue;
  std::vector<std::size_t> columns;
  for (const std::string& heading : header.cells) {
    if (!heading.empty() && side_column(heading) < kNotes && std::ranges::count(columns, side_column(heading)) > 0)
      text.fail(header.line, "column " + quote(heading) + " is repeated");
    columns.push_back(side_column(heading));
  }
  for (Row row; reader.next(row);) {
    Rule rule;
    for (std::size_t index = 0; index < row.cells.size(); ++index) {
      const std::string& cell = row.cells[index];
      if (cell.empty()) continue;
      if (index >= columns.size())
        text.fail(row.line, "the row has more cells than the header; limits with commas need quotes");
      if (columns[index] == kSideColumns)
        text.fail(header.line,
                  fmt::format("column {} is unknown; remarks go under 'Notes'", quote(header.cells[index])));
      rule[columns[index]] = plain_csv_text(cell);
    }
    try {
      visit(rule);
    } catch (const InputError& error) {
      text.fail(row.line, error.what());
    }
  }
}

double rule_number(const Rule& rule, SideColumn column) {
  std::string digits = rule[column];
  if (digits.ends_with('%')) digits.pop_back();
  const auto value = parse_duration(digits);
  if (!value || value->unit != TimeUnit::days)
    throw InputError(fmt::format("{}: {} is not a number", kSideHeadings[column].first, quote(rule[column])));
  return value->amount;
}

std::vector<Selector> selectors_of(const Rule& rule) {
  // Beside an id, the other columns only describe its activity.
  std::vector<Selector> selectors;
  for (std::size_t kind = kId; kind <= (rule[kId].empty() ? kCalendar : kId); ++kind) {
    if (!rule[kind].empty()) selectors.push_back({static_cast<SelectorKind>(kind), rule[kind]});
  }
  return selectors;
}

/// `Shared` is a risk or a driver. Rows with the same name add activities to one.
template <class Shared>
void add_shared(const Rule& rule, const std::string& id, const std::vector<std::string>& activities,
                std::vector<Shared>& all, ThreePoint Shared::*member, double usual) {
  auto shared = std::ranges::find(all, id, &Shared::id);
  const bool has_range = !rule[kMin].empty() || !rule[kMax].empty();
  if (shared == all.end()) {
    if (!has_range && rule[kLikely].empty())
      throw InputError(quote(id) + " needs a value under 'Likely', or a 'Min' and a 'Max'");
    shared = all.insert(shared, {id});
  }
  if (!rule[kChance].empty()) shared->chance = rule_number(rule, kChance) / (rule[kChance].ends_with('%') ? 100 : 1);
  ThreePoint& range = (*shared).*member;
  if (has_range) {
    const DurationEstimate ends = parse_estimate(rule[kMin], rule[kMax], rule[kDistribution]);
    if (ends.in_percent != (usual > 0)) throw InputError("a risk's delay is in days, and a driver's range in percent");
    const bool holds_usual = usual > 0 && ends.min <= usual && usual <= ends.max;
    range = {ends.min, holds_usual ? usual : (ends.min + ends.max) / 2, ends.max, ends.distribution};
  }
  if (!rule[kLikely].empty()) range.likely = rule_number(rule, kLikely);
  if (!rule[kLikely].empty() && !has_range) range = {range.likely, range.likely, range.likely};
  shared->activities.insert(shared->activities.end(), activities.begin(), activities.end());
}

void apply_to_activities(const Rule& rule, const std::vector<Selector>& selectors, const ActivityFinder& finder,
                         ProjectData& data) {
  const bool is_shared = !rule[kRisk].empty() || !rule[kDriver].empty();
  if (!is_shared && !(rule[kChance] + rule[kLikely]).empty())
    throw InputError("'Chance' and 'Likely' need a name under 'Risk' or 'Driver'");
  if (!rule[kRisk].empty() && !rule[kDriver].empty()) throw InputError("a row holds a risk or a driver, not both");
  const auto unbroken = parse_yes_or_no(rule[kUnbroken]);
  if (!unbroken && !rule[kUnbroken].empty())
    throw InputError("Unbroken: " + quote(rule[kUnbroken]) + " is neither yes nor no");
  std::optional<DurationEstimate> estimate;
  if (!is_shared && !(rule[kMin] + rule[kMax]).empty())
    estimate = parse_estimate(rule[kMin], rule[kMax], rule[kDistribution]);
  const std::vector<std::size_t> found = finder.find(selectors);
  if (estimate && found.size() > 1) estimate->group = selectors.front().pattern;
  std::vector<std::string> ids;
  for (const std::size_t index : found) {
    Activity& activity = data.activities[index];
    if (!rule[kWeather].empty())
      activity.weather = lower(rule[kWeather]) == "none" || rule[kWeather] == "-" ? "" : rule[kWeather];
    if (estimate) activity.estimate = estimate;
    activity.unbroken = unbroken.value_or(activity.unbroken);
    ids.push_back(activity.id);
  }
  if (!rule[kRisk].empty()) add_shared(rule, rule[kRisk], ids, data.risks, &RiskEvent::delay, 0);
  if (!rule[kDriver].empty()) add_shared(rule, rule[kDriver], ids, data.drivers, &RiskDriver::percent, 100);
}

void apply_rule(const Rule& rule, const ActivityFinder& finder, ProjectData& data) {
  if (!rule[kCapacity].empty() && rule[kResource].empty()) throw InputError("a capacity needs its resource");
  if (!rule[kResource].empty()) {
    Resource& resource = resource_named(data, rule[kResource]);
    if (!rule[kCapacity].empty())
      set_capacity(resource, lower(rule[kCapacity]) == "none"
                                 ? kNoLimit
                                 : rule_number(rule, kCapacity) / (rule[kCapacity].ends_with('%') ? 100 : 1));
  }
  if (!rule[kLimits].empty()) {
    if (rule[kWeather].empty()) throw InputError("limits need the name of their class under 'Weather'");
    if (const std::string fault = add_weather_limits(rule[kWeather] + ":" + rule[kLimits], data); !fault.empty())
      throw InputError(fault);
  }
  const bool sets_more =
      !(rule[kUnbroken] + rule[kMin] + rule[kMax] + rule[kRisk] + rule[kDriver] + rule[kChance] + rule[kLikely])
           .empty();
  const std::vector<Selector> selectors = selectors_of(rule);
  if (selectors.empty() && (sets_more || (!rule[kWeather].empty() && rule[kLimits].empty()))) {
    throw InputError("the row names no activities; give an ID, Name, WBS, Code or Calendar, or * under 'ID' for all");
  }
  if (!selectors.empty()) apply_to_activities(rule, selectors, finder, data);
}

std::string limits_text(const std::map<std::string, WeatherLimit>& variables) {
  std::vector<std::string> terms;
  for (const auto& [variable, limit] : variables) {
    if (limit.min) terms.push_back(fmt::format("{} >= {}", variable, *limit.min));
    if (limit.max) terms.push_back(fmt::format("{} <= {}", variable, *limit.max));
  }
  return fmt::format("{}", fmt::join(terms, ", "));
}

}  // namespace

SideSheet::SideSheet(const std::filesystem::path& path, const std::string& encoding) {
  const std::string bytes = read_file(path);
  if (is_zip(bytes)) {
    const Workbook workbook(path.string(), bytes);
    text_ = workbook.read(workbook.sheets().front());
  } else {
    text_ = decode_text(path.string(), bytes, encoding);
  }
}

std::vector<std::string> SideSheet::resources() const {
  std::vector<std::string> ids;
  for_each_rule(text_, [&](const Rule& rule) {
    if (!rule[kResource].empty() && !rule[kCapacity].empty()) ids.push_back(rule[kResource]);
  });
  return ids;
}

void SideSheet::apply(ProjectData& data) const {
  const ActivityFinder finder(data);
  for_each_rule(text_, [&](const Rule& rule) { apply_rule(rule, finder, data); });
}

Table side_sheet_of(const Project& project) {
  const ProjectData& data = project.data();
  Table table(1);
  for (const auto& [heading, spellings] : kSideHeadings) table.front().emplace_back(heading);
  for (const auto& [name, variables] : data.weather_limits) {
    std::vector<Cell>& row = table.emplace_back(kSideColumns);
    row[kWeather] = name;
    row[kLimits] = limits_text(variables);
  }
  for (const Resource& resource : data.resources) {
    std::vector<Cell>& row = table.emplace_back(kSideColumns);
    row[kResource] = resource.id;
    row[kNotes] = resource.name;
    if (resource.changes.empty() && resource.capacity != kNoLimit)
      row[kCapacity] = 1.0 * resource.capacity / resource.parts;
  }
  for (const Activity& activity : data.activities) {
    if (!activity.actuals.finish.empty()) continue;
    const Mode& mode = activity.modes.front();
    std::vector<std::string> codes;
    for (const auto& [type, value] : activity.codes) codes.push_back(type + "=" + value);
    std::vector<Cell>& row = table.emplace_back(
        std::vector<Cell>{activity.id, activity.name, activity.wbs, fmt::format("{}", fmt::join(codes, ", ")),
                          activity.calendar.empty() ? data.calendar : activity.calendar,
                          format_duration(mode.length.value_or(Duration{1.0 * mode.duration})), activity.weather,
                          activity.unbroken ? "yes" : ""});
    row.resize(kSideColumns);
    if (const auto& estimate = activity.estimate) {
      row[kMin] = estimate->in_percent ? Cell(fmt::format("{}%", estimate->min)) : estimate->min;
      row[kMax] = estimate->in_percent ? Cell(fmt::format("{}%", estimate->max)) : estimate->max;
      row[kDistribution] = kDistributionNames[static_cast<std::size_t>(estimate->distribution)];
    }
  }
  return table;
}

}  // namespace gantry
