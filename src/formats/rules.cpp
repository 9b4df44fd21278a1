#include "formats/rules.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <utility>

#include "formats/durations.hpp"
#include "formats/resource_book.hpp"
#include "gantry/errors.hpp"
#include "model/project/network.hpp"
#include "text/dates.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

/// In lower case, and with plain spaces for the unbreaking ones that look just like them.
std::string as_seen(const std::string& text) { return replaced(lower(text), "\xC2\xA0", " "); }

bool fits_pattern(const std::string& text, const std::string& pattern) {
  std::string escaped;
  for (const char letter : as_seen(pattern))
    escaped += letter == '[' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
  return !text.empty() && fnmatch(escaped.c_str(), as_seen(text).c_str(), 0) == 0;
}

/// Splits "wbs:Civil=lifting". With no kind before it, the pattern is of ids.
std::pair<Selector, std::string_view> split_rule(std::string_view rule) {
  const std::size_t equals = rule.rfind('=');
  if (equals == std::string_view::npos) throw InputError(quote(rule) + " is not of the form KIND:PATTERN=VALUE");
  const std::string_view selector = rule.substr(0, equals);
  const std::size_t colon = selector.find(':');
  const auto* const kind = std::ranges::find(kSelectorNames, lower(trim(selector.substr(0, colon))));
  if (colon == std::string_view::npos || kind == kSelectorNames.end())
    return {{SelectorKind::id, std::string(trim(selector))}, trim(rule.substr(equals + 1))};
  return {{static_cast<SelectorKind>(kind - kSelectorNames.begin()), std::string(trim(selector.substr(colon + 1)))},
          trim(rule.substr(equals + 1))};
}

template <class Apply>
void for_option(const char* option, const ProjectData& data, const Apply& apply) {
  try {
    apply();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}", data.origin, option, error.what()));
  }
}

/// Days, or a percentage without its sign.
std::optional<double> parse_end(std::string_view text) {
  text = trim(text);
  // A spreadsheet that guards against formulas leaves an apostrophe before a sign.
  if (text.starts_with('\'')) text.remove_prefix(1);
  if (text.ends_with('%')) text.remove_suffix(1);
  const auto value = parse_duration(text);
  return value && value->unit == TimeUnit::days ? std::optional(value->amount) : std::nullopt;
}

/// Percentages that begin at or below nothing can only be changes, such as -10% to 30%.
bool is_range_of_changes(std::string_view least, std::string_view greatest) {
  if (!trim(least).ends_with('%')) return false;
  const double min = parse_end(least).value_or(1);
  return min < 0 || greatest.find('+') != std::string_view::npos || (min == 0 && parse_end(greatest).value_or(0) < 100);
}

/// A fixed date still holds work back, but no longer against its links.
void relax_constraints(ProjectData& data) {
  for (Activity& activity : data.activities) {
    Constraints& own = activity.constraints;
    if (!own.fixed_start.empty()) own.not_before = own.start_by = std::exchange(own.fixed_start, "");
    if (!own.fixed_finish.empty()) own.finish_not_before = own.finish_by = std::exchange(own.fixed_finish, "");
  }
}

void apply_estimate(const std::string& rule, const ActivityFinder& finder, ProjectData& data) {
  auto [selector, value] = split_rule(rule);
  const std::size_t tilde = std::min(value.find('~'), value.size());
  const auto correlation = tilde < value.size() ? parse_number(trim(value.substr(tilde + 1))) : 0.0;
  if (!correlation) throw InputError(quote(value) + " does not end in a correlation such as ~0.5");
  value = value.substr(0, tilde);
  const std::size_t dots = value.find("..");
  const std::size_t colon = std::min(value.find(':'), value.size());
  if (dots >= colon) throw InputError(quote(value) + " is not a range such as 90%..150% or 4..9:triangular");
  DurationEstimate estimate = parse_estimate(value.substr(0, dots), value.substr(dots + 2, colon - dots - 2),
                                             value.substr(std::min(colon + 1, value.size())));
  estimate.correlation = *correlation;
  estimate.group = group_name({selector});
  for (const std::size_t activity : finder.find({selector})) data.activities[activity].estimate = estimate;
}

void add_work_week(const std::string& workdays, ProjectData& data) {
  if (!data.calendars.empty()) throw InputError("the project has calendars of its own");
  Calendar& calendar = data.calendars.emplace_back(Calendar{data.calendar = workdays});
  const std::array<bool, 7> works = parse_workdays(workdays);
  for (std::size_t day = 0; day < works.size(); ++day) {
    if (works[day]) calendar.week[day] = {{0, kMinutesPerDay}};
  }
}

/// People type "Lifting" in one cell and "lifting" in the next.
void match_weather_classes(ProjectData& data) {
  for (Activity& activity : data.activities) {
    if (activity.weather.empty() || data.weather_limits.contains(activity.weather)) continue;
    for (const auto& [name, variables] : data.weather_limits) {
      if (lower(name) == lower(activity.weather)) activity.weather = name;
    }
  }
}

}  // namespace

ActivityFinder::ActivityFinder(const ProjectData& data) : data_(data) {
  for (const Activity& activity : data.activities) activities_.emplace(activity.id, &activity - data.activities.data());
  for (const WbsNode& node : data.wbs) nodes_.emplace(node.id, &node - data.wbs.data());
}

bool ActivityFinder::matches(const Activity& activity, const Selector& selector) const {
  const auto fits = [&](const std::string& text) { return fits_pattern(text, selector.pattern); };
  const auto code = [&](const char* type) { return activity.codes.contains(type) ? activity.codes.at(type) : ""; };
  switch (selector.kind) {
    case SelectorKind::id: return fits(activity.id);
    case SelectorKind::name: return fits(activity.name);
    case SelectorKind::calendar: return fits(calendar_id_of(data_, activity)) || fits(code("Calendar"));
    case SelectorKind::code:
      return std::ranges::any_of(activity.codes, [&](const auto& entry) {
        return fits(entry.second) || fits(entry.first + "=" + entry.second);
      });
    case SelectorKind::wbs: break;
  }
  // Parents stand earlier, which also ends the walk in a file that has not been validated yet.
  std::size_t below = data_.wbs.size();
  for (auto node = nodes_.find(activity.wbs); node != nodes_.end() && node->second < below;
       node = nodes_.find(data_.wbs[below].parent)) {
    below = node->second;
    if (fits(data_.wbs[below].id) || fits(data_.wbs[below].name)) return true;
  }
  return fits(code("WBS")) || fits_pattern(code("WBS"), selector.pattern + ".*");
}

std::vector<std::size_t> ActivityFinder::find(const std::vector<Selector>& selectors) const {
  if (selectors.size() == 1 && selectors.front().kind == SelectorKind::id) {
    if (const auto exact = activities_.find(selectors.front().pattern); exact != activities_.end())
      return {exact->second};
  }
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < data_.activities.size(); ++index) {
    if (std::ranges::all_of(selectors,
                            [&](const Selector& selector) { return matches(data_.activities[index], selector); }))
      found.push_back(index);
  }
  if (!found.empty()) return found;
  std::vector<std::string> terms;
  for (const Selector& selector : selectors)
    terms.push_back(
        fmt::format("{} {}", kSelectorNames[static_cast<std::size_t>(selector.kind)], quote(selector.pattern)));
  throw InputError(fmt::format("no activity matches the {}", fmt::join(terms, " and the ")));
}

Distribution parse_distribution(std::string_view name) {
  const std::string word = squash_accents(name);
  if (word.empty() || is_one_of(word, "pert betapert beta")) return Distribution::pert;
  if (is_one_of(word, "triangular triangle triang dreieck triangulaire")) return Distribution::triangular;
  if (is_one_of(word, "uniform uniforme gleichverteilung")) return Distribution::uniform;
  if (word == "trigen") return Distribution::trigen;
  if (is_one_of(word, "normal gauss gaussian normalverteilung")) return Distribution::normal;
  if (is_one_of(word, "lognormal lognorm")) return Distribution::lognormal;
  throw InputError(
      fmt::format("the distribution {} is not one of {}", quote(name), fmt::join(kDistributionNames, ", ")));
}

double parse_likely(std::string_view likely, std::string_view least, std::string_view greatest) {
  const auto value = parse_end(likely);
  if (!value || trim(likely).ends_with('%') != trim(least).ends_with('%'))
    throw InputError(fmt::format(
        "the most likely value, {}, must be in days or in percent, as the ends of its range are", quote(likely)));
  return *value + (is_range_of_changes(least, greatest) ? 100 : 0);
}

DurationEstimate parse_estimate(std::string_view least, std::string_view greatest, std::string_view distribution) {
  const bool in_percent = trim(least).ends_with('%');
  const auto min = parse_end(least);
  const auto max = parse_end(greatest);
  if (!min || !max || trim(greatest).ends_with('%') != in_percent) {
    throw InputError(fmt::format("an estimate needs a min and a max, both in days or both in percent; found {} and {}",
                                 quote(least), quote(greatest)));
  }
  const double whole = is_range_of_changes(least, greatest) ? 100 : 0;
  return {whole + *min, whole + *max, parse_distribution(distribution), in_percent};
}

std::string group_name(const std::vector<Selector>& selectors) {
  std::vector<std::string> parts;
  for (const Selector& selector : selectors) {
    std::string part;
    for (const std::string_view word : split(selector.pattern, "*"))
      part += (part.empty() ? "" : " ") + std::string(word);
    if (!part.empty()) parts.push_back(part);
  }
  return parts.empty() ? "all activities" : fmt::format("{}", fmt::join(parts, ", "));
}

std::array<bool, 7> parse_workdays(std::string_view text) {
  constexpr std::array<std::string_view, 7> kDays{"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
  std::array<bool, 7> works{};
  if (text.empty()) works.fill(true);
  const auto refuse = [&] {
    throw InputError("--workdays: " + quote(text) + " is not of the form mon-fri or mon,wed-sat");
  };
  const auto day = [&](std::string_view name) {
    const auto* const found = std::ranges::find(kDays, lower(trim(name).substr(0, 3)));
    if (found == kDays.end()) refuse();
    return found - kDays.begin();
  };
  for (const std::string_view range : split(text, ",")) {
    const auto last = day(range.substr(range.find('-') + 1));
    for (auto next = day(range); next != last; next = (next + 1) % 7) works[next] = true;
    works[last] = true;
  }
  if (std::ranges::count(works, true) == 0) refuse();
  return works;
}

std::string add_weather_limits(std::string_view definition, decltype(ProjectData::weather_limits)& classes) {
  std::string fault = quote(definition) + " is not of the form 'lifting: wind <= 8, temperature >= 0'";
  const std::size_t colon = definition.find(':');
  if (colon == std::string_view::npos || trim(definition.substr(0, colon)).empty()) return fault;
  std::string terms = replaced(replaced(definition.substr(colon + 1), "≤", "<="), "≥", ">=");
  // A comma between digits is a decimal mark.
  for (std::size_t at = 1; at + 1 < terms.size(); ++at) {
    if (terms[at] == ',' && is_digit(terms[at - 1]) && is_digit(terms[at + 1])) terms[at] = '.';
  }
  auto& variables = classes[std::string(trim(definition.substr(0, colon)))];
  for (const std::string_view term : split(terms, ",;")) {
    const std::size_t sign = std::min(term.find("<="), term.find(">="));
    if (sign == std::string_view::npos || sign == 0) return fault;
    const auto value = parse_number(trim(term.substr(sign + 2)));
    if (!value) return fault;
    WeatherLimit& limit = variables[std::string(trim(term.substr(0, sign)))];
    (term[sign] == '<' ? limit.max : limit.min) = value;
  }
  return {};
}

Resource* find_resource(ProjectData& data, const std::string& id) {
  auto found = std::ranges::find(data.resources, id, &Resource::id);
  for (const auto member : {&Resource::id, &Resource::name}) {
    if (found == data.resources.end())
      found = std::ranges::find(data.resources, lower(id),
                                [&](const Resource& resource) { return lower(resource.*member); });
  }
  return found == data.resources.end() ? nullptr : &*found;
}

Resource& resource_named(ProjectData& data, const std::string& id) {
  Resource* const found = find_resource(data, id);
  if (found == nullptr) throw InputError("the project has no resource " + quote(id));
  return *found;
}

void set_capacity(Resource& resource, double units) {
  resource.capacity = units < 0 ? -1 : in_parts(units, resource.parts);
  resource.changes.clear();
}

void apply_overrides(const ProjectOverrides& overrides, ProjectData& data) {
  for_option("--capacity", data, [&] {
    for (const auto& [id, capacity] : overrides.capacities) set_capacity(resource_named(data, id), capacity);
  });
  for_option("--nonrenewable", data, [&] {
    for (const std::string& id : overrides.nonrenewable) resource_named(data, id).renewable = false;
  });
  for (const std::string& definition : overrides.weather_limits) {
    if (const std::string fault = add_weather_limits(definition, data.weather_limits); !fault.empty())
      throw InputError("--limit: " + fault);
  }
  if (!overrides.weather_classes.empty() || !overrides.estimates.empty()) {
    const ActivityFinder finder(data);
    for_option("--weather-class", data, [&] {
      for (const std::string& rule : overrides.weather_classes) {
        const auto [selector, name] = split_rule(rule);
        for (const std::size_t activity : finder.find({selector}))
          data.activities[activity].weather = lower(name) == "none" ? "" : name;
      }
    });
    for_option("--estimate", data, [&] {
      for (const std::string& rule : overrides.estimates) apply_estimate(rule, finder, data);
    });
  }
  if (!overrides.workdays.empty()) for_option("--workdays", data, [&] { add_work_week(overrides.workdays, data); });
  if (!overrides.data_date.empty()) data.data_date = overrides.data_date;
  data.payment = overrides.payment.value_or(data.payment);
  data.daily_discount_rate = overrides.daily_discount_rate.value_or(data.daily_discount_rate);
  match_weather_classes(data);
  if (overrides.relax_constraints) relax_constraints(data);
}

}  // namespace gantry
