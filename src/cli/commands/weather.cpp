#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/outputs.hpp"
#include "formats/rules.hpp"
#include "report/html/page.hpp"
#include "report/sections/seasons.hpp"
#include "text/files.hpp"
#include "uncertainty/workability.hpp"

namespace gantry::cli {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

constexpr std::size_t kGapsShown = 10;

/// A record as it was read, before any gap is bridged.
class RecordSummary {
 public:
  RecordSummary(const WeatherRecord& record, const ProjectData& project)
      : record_(record), days_(judge_days(record, project, classes_of(project))) {
    for (int first = 0, end = 0; first < days_.days(); first = end + 1) {
      for (end = first; end < days_.days() && !days_.known[end];) ++end;
      if (end > first) gaps_.emplace_back(first, end - first);
    }
    std::ranges::stable_sort(gaps_, std::greater<>(), &std::pair<int, int>::second);
  }

  [[nodiscard]] const std::vector<std::string>& notes() const { return days_.notes; }

  [[nodiscard]] Json json() const {
    Json json{{"format", kFormat},
              {"first_date", date(0)},
              {"last_date", date(days_.days() - 1)},
              {"days", days_.days()},
              {"missing_days", missing_days()},
              {"minutes_between_rows", record_.step},
              {"layout", record_.layout},
              {"classes", Json::object()},
              {"variables", Json::array()},
              {"gaps", Json::array()},
              {"notes", days_.notes}};
    for (std::size_t index = 0; index < days_.classes.size(); ++index) {
      json["classes"][days_.classes[index]] = {{"workable_days", std::ranges::count(days_.workable[index], true)},
                                               {"workable_share_by_month", monthly_shares(index)}};
    }
    for (const WeatherVariable& variable : record_.variables) {
      if (count_of(variable) == 0) continue;
      const auto [least, most] = range_of(variable);
      json["variables"].push_back({{"name", variable.name},
                                   {"unit", variable.unit},
                                   {"min", least},
                                   {"max", most},
                                   {"values", count_of(variable)}});
    }
    for (const auto& [first, length] : gaps_) json["gaps"].push_back({{"from", date(first)}, {"days", length}});
    return json;
  }

  [[nodiscard]] std::string step_in_words() const {
    if (record_.step == kMinutesPerDay) return "daily";
    return record_.step == 60 ? "hourly" : fmt::format("{}-hourly", record_.step / 60);
  }

  [[nodiscard]] std::string headline() const {
    return fmt::format("{} to {}: {} days of {} rows{}, of which {} lack {}.", date(0), date(days_.days() - 1),
                       grouped(days_.days()), step_in_words(),
                       record_.layout.empty() ? "" : fmt::format(" ({})", record_.layout),
                       grouped(static_cast<double>(missing_days())),
                       days_.classes.empty() ? "any value" : "a value that a limit needs");
  }

  /// Each with its title, and its header first.
  [[nodiscard]] std::vector<std::pair<std::string, TextRows>> tables() const {
    TextRows variables{{"name", "unit", "least", "greatest", "values"}};
    for (const WeatherVariable& variable : record_.variables) {
      if (count_of(variable) == 0) continue;
      const auto [least, most] = range_of(variable);
      variables.push_back({variable.name, variable.unit, fmt::format("{:.5g}", least), fmt::format("{:.5g}", most),
                           grouped(static_cast<double>(count_of(variable)))});
    }
    TextRows gaps{{"from", "days"}};
    for (std::size_t index = 0; index < std::min(gaps_.size(), kGapsShown); ++index)
      gaps.push_back({date(gaps_[index].first), grouped(gaps_[index].second)});
    TextRows classes{{"class", "days"}};
    for (int month = 0; month < 12; ++month) classes.front().push_back(month_name(month).substr(0, 3));
    for (std::size_t index = 0; index < days_.classes.size(); ++index) {
      classes.push_back(
          {days_.classes[index], grouped(static_cast<double>(std::ranges::count(days_.workable[index], true)))});
      for (const double share : monthly_shares(index))
        classes.back().push_back(std::isnan(share) ? "" : fmt::format("{:.0f}%", 100 * share));
    }
    std::vector<std::pair<std::string, TextRows>> tables{
        {"Variables", variables}, {"Longest gaps", gaps}, {"Workable days", classes}};
    std::erase_if(tables, [](const auto& table) { return table.second.size() == 1; });
    return tables;
  }

  [[nodiscard]] std::string html() const {
    Page page(std::filesystem::path(record_.sources.front()).filename());
    page.add_lead(headline());
    for (const std::string& note : days_.notes) page.add(html_paragraph(note, "note"));
    for (const auto& [title, rows] : tables()) page.add_section(title, html_table(rows));
    std::map<std::string, std::vector<double>> chances;
    for (std::size_t index = 0; index < days_.classes.size(); ++index)
      chances[days_.classes[index]] = days_.chances(index);
    page.add(html_grid(workable_chart(chances)));
    return page.html();
  }

 private:
  static std::vector<std::string> classes_of(const ProjectData& project) {
    std::vector<std::string> classes;
    for (const auto& [name, limits] : project.weather_limits) classes.push_back(name);
    return classes;
  }

  static std::ptrdiff_t count_of(const WeatherVariable& variable) {
    return variable.fault.empty()
               ? std::ranges::count_if(variable.values, [](double value) { return !std::isnan(value); })
               : 0;
  }

  [[nodiscard]] std::string date(int day) const { return iso_date(days_.first_date + day); }
  [[nodiscard]] std::ptrdiff_t missing_days() const { return std::ranges::count(days_.known, false); }

  /// Of the known days; NaN for a month without any.
  [[nodiscard]] std::array<double, 12> monthly_shares(std::size_t weather_class) const {
    std::array<double, 12> shares{};
    std::array<int, 12> known{};
    for (int day = 0; day < days_.days(); ++day) {
      const int month = month_of_day(day_of_year(days_.first_date + day));
      known[month] += days_.known[day] ? 1 : 0;
      shares[month] += days_.workable[weather_class][day] ? 1 : 0;
    }
    for (std::size_t month = 0; month < shares.size(); ++month)
      shares[month] = known[month] == 0 ? NAN : shares[month] / known[month];
    return shares;
  }

  const WeatherRecord& record_;
  Workability days_;
  std::vector<std::pair<int, int>> gaps_;  ///< The first day and the length of each, longest first.
};

int run_weather(const Arguments& arguments) {
  check_outputs(arguments);
  Settings settings = arguments.settings;
  std::vector<std::string> notes;
  ProjectData project;
  if (arguments.paths.empty()) {
    ProjectOverrides limits{.weather_limits = list_setting(settings, "limit")};
    apply_overrides(limits, project);
    if (settings.contains("sheet")) settings.try_emplace("weather-sheet", settings.at("sheet"));
  } else {
    project = project_from(arguments.paths[0], settings, notes).data();
  }
  const Weather weather = WeatherCache().get(settings);
  if (record_of(weather) == nullptr) throw InputError("weather needs --weather with a file or folder of records");
  const RecordSummary summary(*record_of(weather), project);
  notes.insert(notes.end(), summary.notes().begin(), summary.notes().end());
  for (const std::string& note : notes) tell("note: " + note);
  if (settings.contains("output")) write_file(text_setting(settings, "output"), format_json(summary.json()));
  if (settings.contains("report")) write_file(text_setting(settings, "report"), summary.html());
  if (settings.contains("json")) {
    fmt::print("{}", format_json(summary.json()));
    return kDone;
  }
  fmt::print("{}\n", summary.headline());
  for (const auto& [title, rows] : summary.tables()) {
    fmt::print("\n{}:\n", title);
    print_table(rows);
  }
  return kDone;
}

}  // namespace

Command weather_command() {
  return {"weather",
          "[PROJECT] --weather FILE",
          0,
          1,
          "Show how weather records are read, and the days that limits leave",
          {"gantry weather --weather station.csv --limit 'lifting: wind <= 8'",
           "gantry weather tasks.csv --weather downloads/ --report weather.html"},
          {{"Input and output",
            {{"weather", "SOURCE", "A file or folder of weather records (repeatable)"},
             {"json", nullptr, "Print the findings as JSON"},
             {"output", "FILE", "Save the findings as JSON"},
             {"report", "FILE.html", "Save the findings as a web page"}}},
           record_options(),
           project_options()},
          run_weather};
}

}  // namespace gantry::cli
