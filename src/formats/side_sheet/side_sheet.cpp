#include "formats/side_sheet/side_sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/durations.hpp"
#include "formats/resource_book.hpp"
#include "formats/sheets/sheet_grid.hpp"
#include "formats/side_sheet/risk_register.hpp"
#include "gantry/errors.hpp"
#include "model/project/network.hpp"
#include "text/converter/converter.hpp"
#include "text/files.hpp"
#include "text/workbook.hpp"

namespace gantry {
namespace {

constexpr std::size_t kWrittenColumns = kNotes + 1;

/// "pump, crew=4" as names and units.
std::vector<std::pair<std::string, double>> uses_in(const RuleRow& row) {
  std::vector<std::pair<std::string, double>> uses;
  for (const std::string_view use : split(row[kUses], ",;")) {
    const std::size_t equals = std::min(use.find('='), use.size());
    const auto units = equals < use.size() ? parse_number(trim(use.substr(equals + 1))) : 1.0;
    if (!units || *units < 0 || equals == 0 || parse_number(use))
      row.fail(kUses, "is not of the form 'pump' or 'crew=4, crane=0.5'");
    uses.emplace_back(trim(use.substr(0, equals)), *units);
  }
  return uses;
}

/// Counts a resource in finer parts, if `units` are no whole number of its own.
void make_room_for(double units, Resource& resource, ProjectData& data) {
  constexpr int kFiner = 100;
  if (std::abs(units * resource.parts - std::round(units * resource.parts)) < 1e-6 || resource.parts >= kFiner) return;
  const auto refine = [](int& amount) { amount = in_parts(amount, kFiner); };
  resource.parts *= kFiner;
  refine(resource.capacity);
  for (CapacityChange& change : resource.changes) refine(change.capacity);
  for (Activity& activity : data.activities) {
    for (Mode& mode : activity.modes) {
      if (mode.demands.contains(resource.id)) refine(mode.demands.at(resource.id));
    }
  }
}

class RuleApplier {
 public:
  explicit RuleApplier(ProjectData& data) : data_(data), finder_(data), register_(data) {}

  /// The resources that 'Uses' names and the project lacks. They have no limit until one is given.
  void add_resources(const RuleRow& row) {
    for (const auto& [name, units] : uses_in(row)) {
      if (find_resource(data_, name) != nullptr) continue;
      data_.resources.push_back({name, kNoLimit});
      added_.insert(name);
    }
  }

  void apply(const RuleRow& row) {
    if (is_one_of(squash(row[kStatus]), "closed retired rejected expired inactive")) return;
    const bool is_shared = row.has_any({kRisk, kDriver});
    const std::vector<std::size_t> found = find(row);
    std::vector<std::string> ids;
    for (const std::size_t index : found) ids.push_back(data_.activities[index].id);
    if (!is_shared && !row[kResponse].empty()) return register_.add_response(row, ids);

    apply_to_project(row);
    if (!is_shared && row.has_any({kChance, kCost, kCostMin, kCostMax, kChanceAfter, kMinAfter, kLikelyAfter}))
      throw InputError("a chance or a cost needs a name under 'Risk' or 'Driver'");
    if (row.has_any({kDaysSaved, kNewCalendar}) ||
        (!is_shared && row.has_any({kPercent, kResponseCost, kExcludes, kRequires})))
      throw InputError("a change of work needs a name under 'Response', in a row without a risk");
    const bool needs_activities = row.has_any({kUnbroken, kUses, kCorrelation}) ||
                                  (!is_shared && row.has_any({kMin, kMax, kLikely})) ||
                                  (!row[kWeather].empty() && row[kLimits].empty());
    if (found.empty() && needs_activities)
      throw InputError("the row names no activities; give an ID, Name, WBS, Code or Calendar, or * under 'ID' for all");
    apply_to_activities(row, found);
    if (is_shared) {
      register_.add_risk(row, ids);
    } else if (row.has_any({kMin, kMax, kLikely, kCorrelation})) {
      apply_estimate(row, found);
    }
  }

  /// A new resource with no capacity gets the least with which all work can be done.
  void finish(const ProjectOverrides& overrides, std::vector<std::string>& notes) {
    register_.require_costs();
    for (const auto& [name, capacity] : overrides.capacities) {
      if (const Resource* const resource = find_resource(data_, name)) added_.erase(resource->id);
    }
    for (const std::string& id : added_) {
      Resource& resource = resource_named(data_, id);
      resource.capacity = 0;
      for (Activity& activity : data_.activities) {
        const std::map<std::string, int>& demands = activity.modes.front().demands;
        if (demands.contains(id)) resource.capacity = std::max(resource.capacity, demands.at(id));
      }
      notes.push_back(
          fmt::format("The side sheet gives {} no capacity, so it has {:g}, which is the greatest single need.",
                      quote(id), 1.0 * resource.capacity / resource.parts));
    }
  }

 private:
  /// A cell of ids may list several.
  [[nodiscard]] std::vector<std::size_t> find(const RuleRow& row) const {
    const std::vector<Selector> selectors = row.selectors();
    if (selectors.empty()) return {};
    const std::vector<std::string_view> ids = split(row[kId], ",;\n");
    if (ids.size() < 2 || std::ranges::count(data_.activities, row[kId], &Activity::id) > 0)
      return finder_.find(selectors);
    std::set<std::size_t> found;
    for (const std::string_view id : ids)
      std::ranges::copy(finder_.find({{SelectorKind::id, std::string(id)}}), std::inserter(found, found.end()));
    return {found.begin(), found.end()};
  }

  void apply_to_project(const RuleRow& row) {
    if (!row[kCapacity].empty() && row[kResource].empty()) throw InputError("a capacity needs its resource");
    if (!row[kResource].empty()) {
      Resource& resource = resource_named(data_, row[kResource]);
      if (!row[kCapacity].empty()) {
        set_capacity(resource, lower(row[kCapacity]) == "none"
                                   ? kNoLimit
                                   : row.number(kCapacity) / (row[kCapacity].ends_with('%') ? 100 : 1));
        added_.erase(resource.id);
      }
    }
    if (row[kLimits].empty()) return;
    if (row[kWeather].empty()) throw InputError("limits need the name of their class under 'Weather'");
    if (const std::string fault = add_weather_limits(row[kWeather] + ":" + row[kLimits], data_.weather_limits);
        !fault.empty())
      throw InputError(fault);
  }

  static std::optional<bool> yes_or_no(const RuleRow& row, SideColumn column) {
    const auto answer = parse_yes_or_no(row[column]);
    if (!answer && !row[column].empty()) row.fail(column, "is neither yes nor no");
    return answer;
  }

  void apply_to_activities(const RuleRow& row, const std::vector<std::size_t>& found) {
    const std::optional<bool> unbroken = yes_or_no(row, kUnbroken);
    for (const std::size_t index : found) {
      Activity& activity = data_.activities[index];
      if (!row[kWeather].empty())
        activity.weather = lower(row[kWeather]) == "none" || row[kWeather] == "-" ? "" : row[kWeather];
      activity.unbroken = unbroken.value_or(activity.unbroken);
    }
    for (const auto& [name, units] : uses_in(row)) {
      Resource& resource = resource_named(data_, name);
      make_room_for(units, resource, data_);
      for (const std::size_t index : found) {
        for (Mode& mode : data_.activities[index].modes) mode.demands[resource.id] = in_parts(units, resource.parts);
      }
    }
  }

  /// A later row holds over an earlier one, so that a general rule can have exceptions. Two for the same activities
  /// must agree. A correlation alone groups the estimates that the activities have already.
  void apply_estimate(const RuleRow& row, const std::vector<std::size_t>& found) {
    std::optional<DurationEstimate> given;
    if (row.has_any({kMin, kMax, kLikely})) {
      if (!row.has_any({kMin, kMax}))
        throw InputError("'Likely' needs a 'Min' and a 'Max', or a name under 'Risk' or 'Driver'");
      given = parse_estimate(row[kMin], row[kMax], row[kDistribution]);
      if (!row[kLikely].empty()) given->likely = parse_likely(row[kLikely], row[kMin], row[kMax]);
      given->of_remaining = yes_or_no(row, kRemaining).value_or(false);
      std::string selection;
      for (const Selector& selector : row.selectors())
        selection += fmt::format("{}:{}\n", static_cast<int>(selector.kind), selector.pattern);
      const auto said = std::tuple(given->min, given->likely, given->max, given->distribution);
      const auto& [first, place] = estimates_.try_emplace(selection, said, row.place).first->second;
      if (first != said)
        throw InputError(fmt::format("this row and {} disagree on the estimate of the same activities",
                                     place.substr(place.rfind("line"))));
    }
    std::string group = row[kGroup];
    if (group.empty() && (found.size() > 1 || !row[kCorrelation].empty())) group = group_name(row.selectors());
    for (const std::size_t index : found) {
      std::optional<DurationEstimate>& estimate = data_.activities[index].estimate;
      if (given) estimate = given;
      if (!estimate) continue;
      estimate->group = group;
      estimate->correlation = row[kCorrelation].empty() ? 0 : row.share(kCorrelation);
    }
  }

  ProjectData& data_;
  ActivityFinder finder_;
  RiskRegister register_;
  std::set<std::string> added_;  ///< New resources that have no capacity yet.
  std::map<std::string, std::pair<std::tuple<double, std::optional<double>, double, Distribution>, std::string>>
      estimates_;
};

std::string limits_text(const std::map<std::string, WeatherLimit>& variables) {
  std::vector<std::string> terms;
  for (const auto& [variable, limit] : variables) {
    if (limit.min) terms.push_back(fmt::format("{} >= {}", variable, *limit.min));
    if (limit.max) terms.push_back(fmt::format("{} <= {}", variable, *limit.max));
  }
  return fmt::format("{}", fmt::join(terms, ", "));
}

}  // namespace

SideSheet::SideSheet(const ProjectOverrides& overrides, std::vector<std::string>& notes) {
  if (!overrides.side_sheet.empty()) add_file(overrides.side_sheet, overrides.encoding, false, notes);
  for (const std::filesystem::path& path : overrides.registers) add_file(path, overrides.encoding, true, notes);
}

SideSheet::SideSheet(const Text& text) {
  std::vector<std::string> notes;
  rows_ = read_rule_rows(text, false, notes);
}

void SideSheet::add_file(const std::filesystem::path& path, const std::string& encoding, bool is_register,
                         std::vector<std::string>& notes) {
  const std::string bytes = read_file(path);
  const auto add = [&](const Text& text, bool may_have_others) {
    std::ranges::move(read_rule_rows(text, may_have_others, notes), std::back_inserter(rows_));
  };
  if (!is_zip(bytes) && !is_xls(bytes)) return add(decode_text(path.string(), bytes, encoding), is_register);
  const Workbook workbook(path.string(), bytes);
  const std::vector<std::string> names = workbook.sheets();
  bool has_any = false;
  for (const std::string& name : names) {
    // Of a side sheet's further sheets, only those that say what they are count, so that a sheet of workings does not.
    const std::string word = lower(name);
    const bool says_register = word.find("risk") != std::string::npos || word.find("register") != std::string::npos ||
                               word.find("response") != std::string::npos;
    if (has_any && !says_register) continue;
    const Text sheet = workbook.read(name);
    if (!has_rule_header(sheet)) continue;
    add(sheet, is_register || (has_any && says_register));
    has_any = true;
  }
  if (!has_any) add(workbook.read(names.front()), is_register);
}

std::vector<std::string> SideSheet::resources() const {
  std::vector<std::string> ids;
  for (const RuleRow& row : rows_) {
    if (!row[kResource].empty() && !row[kCapacity].empty() && row[kResponse].empty()) ids.push_back(row[kResource]);
  }
  return ids;
}

void SideSheet::apply(const ProjectOverrides& overrides, ProjectData& data, std::vector<std::string>& notes) const {
  if (rows_.empty()) return;
  RuleApplier applier(data);
  for (const auto step : {&RuleApplier::add_resources, &RuleApplier::apply}) {
    for (const RuleRow& row : rows_) {
      try {
        (applier.*step)(row);
      } catch (const InputError& error) {
        throw InputError(row.place + ": " + error.what());
      }
    }
  }
  applier.finish(overrides, notes);
}

Table side_sheet_of(const Project& project) {
  const ProjectData& data = project.data();
  Table table(1);
  for (std::size_t column = 0; column < kWrittenColumns; ++column)
    table.front().emplace_back(heading_of(static_cast<SideColumn>(column)));
  for (const auto& [name, variables] : data.weather_limits) {
    std::vector<Cell>& row = table.emplace_back(kWrittenColumns);
    row[kWeather] = name;
    row[kLimits] = limits_text(variables);
  }
  for (const Resource& resource : data.resources) {
    std::vector<Cell>& row = table.emplace_back(kWrittenColumns);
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
                          calendar_id_of(data, activity), format_duration(duration_of(mode)), activity.weather,
                          activity.unbroken ? "yes" : ""});
    row.resize(kWrittenColumns);
    if (const auto& estimate = activity.estimate) {
      row[kMin] = estimate->in_percent ? Cell(fmt::format("{}%", estimate->min)) : estimate->min;
      row[kMax] = estimate->in_percent ? Cell(fmt::format("{}%", estimate->max)) : estimate->max;
      if (estimate->likely)
        row[kLikely] = estimate->in_percent ? Cell(fmt::format("{}%", *estimate->likely)) : *estimate->likely;
      row[kDistribution] = kDistributionNames[static_cast<std::size_t>(estimate->distribution)];
    }
  }
  return table;
}

}  // namespace gantry
