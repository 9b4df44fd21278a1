#include "report/words.hpp"

#include <cmath>
#include <filesystem>

#include <fmt/format.h>

#include "model/project/network.hpp"
#include "model/project/policy_class.hpp"
#include "report/html/page.hpp"
#include "solve/diagnostics.hpp"
#include "text/dates.hpp"

namespace gantry {

std::string start_in_words(const Plan& plan) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? long_date(*start) : fmt::format("{} (day {})", day_name(plan.start_day - 1), plan.start_day);
}

std::string finish_in_words(const Plan& plan, double days) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? long_date(last_working_date(*start, days))
               : fmt::format("day {} of the project", grouped(std::ceil(days)));
}

std::string moment_label(const Plan& plan, double time) {
  const auto start = parse_iso_date(plan.start_date);
  if (!start) return grouped(time);
  const Date day = first_working_date(*start, time);
  const std::string date = long_date(day);
  return fmt::format("{} {}", date.substr(0, date.find(' ') + sizeof "Jan"), year_of(day));
}

std::string rule_in_words(const Plan& plan) {
  const std::optional<PolicyClass> policy = policy_class_named(plan.policy);
  if (!policy) return "Activities stand in order of their starts.";
  if (policy == PolicyClass::order) return "Start the activities in this order, none before the one above it.";
  if (policy == PolicyClass::flow)
    return fmt::format(
        "Start each activity as soon as its links allow. The plan adds {} resource links, which pass crews and plant "
        "from one activity to the next.",
        grouped(static_cast<double>(plan.resource_links.size())));
  return "Whenever something finishes, start the highest activities that are ready and have their resources.";
}

std::string chance_in_words(double chance) {
  if (chance < 0.01) return "under 1%";
  if (chance > 0.99) return "over 99%";
  return fmt::format("{:.0f}%", 100 * chance);
}

std::string percentile_name(double percent) { return fmt::format("P{:g}", percent); }

std::string activity_label(const Project& project, const std::string& id) {
  const std::string& name = project.data().activities[network_of(project).activity_index.at(id)].name;
  return name.empty() || name == id ? id : id + " " + name;
}

std::string branch_label(const Project& project, const std::string& id) {
  const std::string& name = project.data().wbs[network_of(project).wbs_index.at(id)].name;
  return name.empty() ? id : name;
}

std::string cause_label(const Effect& effect) {
  if (effect.kind == "estimate") return "Durations: " + effect.name;
  if (effect.kind == "weather") return "Weather: " + effect.name;
  return effect.name;
}

std::string title_of(const Project& project) {
  const ProjectData& data = project.data();
  if (!data.name.empty()) return data.name;
  return data.origin.empty() ? "Project plan" : std::filesystem::path(data.origin).filename().string();
}

std::string without_folders(std::string note, const Project& project, const Result& result) {
  std::vector<std::string> paths{project.data().origin};
  for (const char* option : {"weather", "side-sheet", "register"}) {
    if (result.diagnostics && result.diagnostics->settings.contains(option))
      std::ranges::copy(result.diagnostics->settings.at(option), std::back_inserter(paths));
  }
  // A note about any other file begins with its path.
  if (note.starts_with('/') || note.starts_with('.')) paths.push_back(note.substr(0, note.find(": ")));
  for (const std::string& path : paths) {
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos) continue;
    for (std::size_t at = 0; (at = note.find(path, at)) != std::string::npos; ++at) note.erase(at, slash + 1);
  }
  return note;
}

}  // namespace gantry
