#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/project_formats.hpp"
#include "gantry/errors.hpp"

namespace gantry {
namespace {

std::string extension_of(const std::filesystem::path& path) { return lower(path.extension().string()); }

ProjectData parse_by_format(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes) {
  const std::string extension = extension_of(text.origin);
  if (extension == ".json") return parse_project_json(text);
  if (extension == ".sm" || extension == ".mm") return parse_psplib(text);
  if (extension == ".rcp") return parse_patterson(text);
  if (extension == ".csv" || extension == ".tsv") return parse_task_sheet(text, overrides, notes);
  if (trim(text.content).starts_with('{')) return parse_project_json(text);
  if (text.content.find("PRECEDENCE RELATIONS") != std::string::npos) return parse_psplib(text);
  // Excel saves "Unicode text" under this extension.
  if (extension == ".txt") return parse_task_sheet(text, overrides, notes);
  throw InputError(text.origin + ": unknown format; the name must end in .json, .csv, .sm, .mm or .rcp");
}

Resource& resource_named(ProjectData& data, const std::string& id, const char* option) {
  auto found = std::ranges::find(data.resources, id, &Resource::id);
  if (found == data.resources.end()) {
    found = std::ranges::find(data.resources, lower(id), [](const Resource& resource) { return lower(resource.id); });
  }
  if (found == data.resources.end()) {
    throw InputError(fmt::format("{}: {}: the project has no resource {}", data.origin, option, quote(id)));
  }
  return *found;
}

void apply_overrides(const ProjectOverrides& overrides, ProjectData& data) {
  for (const auto& [id, capacity] : overrides.capacities) {
    Resource& resource = resource_named(data, id, "--capacity");
    resource.capacity = capacity;
    resource.changes.clear();
  }
  for (const std::string& id : overrides.nonrenewable) resource_named(data, id, "--nonrenewable").renewable = false;
  for (const std::string& definition : overrides.weather_limits) {
    if (const std::string fault = add_weather_limits(definition, data); !fault.empty())
      throw InputError("--limit: " + fault);
  }
  data.payment = overrides.payment.value_or(data.payment);
  data.daily_discount_rate = overrides.daily_discount_rate.value_or(data.daily_discount_rate);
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

std::string add_weather_limits(std::string_view definition, ProjectData& data) {
  std::string fault = quote(definition) + " is not of the form 'lifting: wind <= 8, temperature >= 0'";
  const std::size_t colon = definition.find(':');
  if (colon == std::string_view::npos || trim(definition.substr(0, colon)).empty()) return fault;
  std::string terms(definition.substr(colon + 1));
  for (std::size_t at = 1; at + 1 < terms.size(); ++at) {
    const auto is_digit = [&](std::size_t index) { return terms[index] >= '0' && terms[index] <= '9'; };
    if (terms[at] == ',' && is_digit(at - 1) && is_digit(at + 1)) terms[at] = '.';
  }
  for (const auto& [sign, spelling] : {std::pair{"≤", "<= "}, {"≥", ">= "}}) {
    for (std::size_t at = 0; (at = terms.find(sign, at)) != std::string::npos;) terms.replace(at, 3, spelling);
  }
  auto& variables = data.weather_limits[std::string(trim(definition.substr(0, colon)))];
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

Project parse_project(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes) {
  ProjectData data = parse_by_format(text, overrides, notes);
  data.origin = text.origin;
  if (text.guessed_encoding) {
    notes.push_back(text.origin + " is not Unicode and was read as Windows-1252; --encoding names another code page.");
  }
  apply_overrides(overrides, data);
  match_weather_classes(data);
  return Project(std::move(data));
}

Project read_project(const std::filesystem::path& path, const ProjectOverrides& overrides,
                     std::vector<std::string>* notes) {
  std::vector<std::string> unread;
  return parse_project(read_text(path, overrides.encoding), overrides, notes != nullptr ? *notes : unread);
}

bool has_project_extension(const std::filesystem::path& path) {
  constexpr std::array kExtensions{".json", ".csv", ".tsv", ".sm", ".mm", ".rcp"};
  return std::ranges::count(kExtensions, extension_of(path)) > 0;
}

}  // namespace gantry
