#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "gantry/project.hpp"

namespace gantry {

// What options and side sheets add to a project. Unless it says otherwise, each throws an `InputError` with the cause
// alone.

/// In the order of `Distribution`.
inline constexpr std::array kDistributionNames{"pert", "triangular", "uniform", "trigen", "normal", "lognormal"};

enum class SelectorKind : std::uint8_t { id, name, wbs, code, calendar };
inline constexpr std::array kSelectorNames{"id", "name", "wbs", "code", "calendar"};

/// A pattern is the whole text in any letter case, with * and ? as wildcards. A WBS pattern takes in a node's whole
/// branch, by id or name, and a code is VALUE or TYPE=VALUE.
struct Selector {
  SelectorKind kind;
  std::string pattern;
};

/// What to call the activities that match, for a reader of the report.
std::string group_name(const std::vector<Selector>& selectors);

/// Finds activities for rules.
class ActivityFinder {
 public:
  explicit ActivityFinder(const ProjectData& data);
  /// Those that match every selector. Throws when there are none.
  [[nodiscard]] std::vector<std::size_t> find(const std::vector<Selector>& selectors) const;

 private:
  [[nodiscard]] bool matches(const Activity& activity, const Selector& selector) const;

  const ProjectData& data_;
  std::map<std::string, std::size_t> activities_, nodes_;
};

/// Each end is a number of days, a percentage of the duration such as 150%, or a change to it such as -10%.
DurationEstimate parse_estimate(std::string_view least, std::string_view greatest, std::string_view distribution);
/// A most likely value, in the form that `parse_estimate` gives those ends.
double parse_likely(std::string_view likely, std::string_view least, std::string_view greatest);
Distribution parse_distribution(std::string_view name);

/// From Monday, for text such as "mon-fri" or "mon,wed-sat". Empty text is every day. The message names --workdays.
std::array<bool, 7> parse_workdays(std::string_view text);

/// Adds limits such as "lifting: wind <= 8, temperature >= 0". Returns what is wrong with them, if anything.
std::string add_weather_limits(std::string_view definition, decltype(ProjectData::weather_limits)& classes);

/// By its id in any letter case, or by its name. Where the first gives null, the second throws.
Resource* find_resource(ProjectData& data, const std::string& id);
Resource& resource_named(ProjectData& data, const std::string& id);
void set_capacity(Resource& resource, double units);

/// Applies all the overrides but the side sheet and those that only a reader uses. The message names the option.
void apply_overrides(const ProjectOverrides& overrides, ProjectData& data);

}  // namespace gantry
