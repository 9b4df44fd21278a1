#include "report/sections/inputs.hpp"

#include <filesystem>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/project/risks.hpp"
#include "report/words.hpp"
#include "solve/diagnostics.hpp"
#include "text/dates.hpp"

namespace gantry {
namespace {

constexpr std::size_t kRisksListed = 100;

std::string file_names(const std::vector<std::string>& paths) {
  std::vector<std::string> names;
  for (const std::string& path : paths) names.push_back(std::filesystem::path(path).filename());
  return fmt::to_string(fmt::join(names, ", "));
}

std::string range_in_words(const ThreePoint& range, const char* unit) {
  if (range.min == range.max) return fmt::format("{:.10g}{}", range.min, unit);
  return fmt::format("{:.10g} to {:.10g}{}", range.min, range.max, unit);
}

std::string limits_in_words(const std::map<std::string, WeatherLimit>& limits) {
  std::vector<std::string> parts;
  for (const auto& [variable, limit] : limits) {
    if (limit.min) parts.push_back(fmt::format("{} at least {:g}", variable, *limit.min));
    if (limit.max) parts.push_back(fmt::format("{} at most {:g}", variable, *limit.max));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

TextTable source_table(const Project& project, const Result& result) {
  const ProjectData& data = project.data();
  TextTable rows{{"Input", ""}};
  if (!data.origin.empty()) rows.push_back({"Schedule", file_names({data.origin})});
  rows.push_back(
      {"Activities", fmt::format("{}, of which {} have work left", grouped(static_cast<double>(data.activities.size())),
                                 grouped(static_cast<double>(std::ranges::count_if(data.activities, has_work_left))))});
  if (const auto moment = parse_iso_moment(data.data_date)) rows.push_back({"Data date", long_date(date_of(*moment))});
  const Settings settings = result.diagnostics ? result.diagnostics->settings : Settings();
  for (const auto& [option, label] :
       {std::pair{"side-sheet", "Side sheet"}, {"register", "Risk register"}, {"weather", "Weather"}}) {
    if (settings.contains(option)) rows.push_back({label, file_names(settings.at(option))});
  }
  if (settings.contains("take"))
    rows.push_back({"Responses taken", fmt::to_string(fmt::join(settings.at("take"), ", "))});
  if (flag_setting(settings, "ignore-resources")) rows.push_back({"Resource limits", "ignored"});
  if (flag_setting(settings, "relax-constraints")) rows.push_back({"Fixed dates", "relaxed to goals"});
  if (!result.risk) return rows;

  const auto estimated = std::ranges::count_if(
      data.activities, [](const Activity& activity) { return activity.estimate && has_work_left(activity); });
  if (estimated > 0) rows.push_back({"Activities with a range of durations", grouped(static_cast<double>(estimated))});
  for (const auto& [name, limits] : data.weather_limits)
    rows.push_back({"Weather for " + name, limits_in_words(limits)});
  return rows;
}

TextTable risk_table(const ProjectData& data) {
  TextTable rows{{"Risk", "Chance", "Impact", "Cost", "Activities"}};
  const auto add = [&](const auto& risk, const std::string& impact, const std::string& cost) {
    rows.push_back(
        {risk.id, fmt::format("{:.3g}%", 100 * risk.chance), impact, cost, std::to_string(risk.activities.size())});
  };
  for (const RiskEvent& risk : data.risks)
    add(risk, risk.own_delays.empty() ? range_in_words(risk.delay, " days") : "by activity",
        risk.cost ? range_in_words(*risk.cost, "") : "");
  for (const RiskDriver& driver : data.drivers)
    add(driver, driver.own_percents.empty() ? range_in_words(driver.percent, "% of the duration") : "by activity", "");
  if (rows.size() <= kRisksListed + 1) return rows;
  const std::size_t more = rows.size() - kRisksListed - 1;
  rows.resize(kRisksListed + 1);
  rows.push_back({fmt::format("and {} more", more)});
  return rows;
}

}  // namespace

std::string inputs_html(const Project& project, const Result& result) {
  const TextTable risks = risk_table(project.data());
  return html_table(source_table(project, result)) +
         (result.risk && risks.size() > 1 ? "<br>" + html_table(risks) : "");
}

std::string warnings_html(const Result& result) {
  std::string html;
  for (std::string warning : result.warnings) {
    if (const std::size_t option = warning.find(" (--"); option != std::string::npos)
      warning.erase(option, warning.find(')', option) + 1 - option);
    html += html_paragraph(warning, "warning");
  }
  if (result.interrupted || !result.failure.empty())
    html += html_paragraph("The search was cut short. " + result.failure, "warning");
  return html;
}

std::string notes_html(const Project& project, const Result& result, const std::vector<std::string>& notes) {
  std::string html;
  for (const std::string& note : notes) html += html_paragraph(without_folders(note, project, result), "note");
  return html;
}

}  // namespace gantry
