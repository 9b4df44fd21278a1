#pragma once

#include <stdexcept>

#include "batch/job_list.hpp"
#include "batch/reference_table.hpp"
#include "formats/json/result_json.hpp"
#include "formats/project_formats.hpp"
#include "formats/weather/weather_file.hpp"
#include "gantry/solve.hpp"
#include "uncertainty/workability.hpp"

namespace gantry::testing {

inline void feed_weather(const Text& text) {
  const WeatherRecord record = parse_weather(text, {.columns = {"gust=wind*1.5+1"}});
  ProjectData data{.activities = {{.id = "a", .modes = {{1}}, .weather = "lift"}},
                   .weather_limits = {{"lift", {{"gust", {.max = 9}}}}}};
  find_workable_days(record, data);
}

/// Plans and manifests share the JSON layer, and reference tables the CSV layer, so one fuzzer serves the three.
inline void feed_study_file(const Text& text) {
  static const Project project(
      {.resources = {{"r", 1}}, .activities = {{"a", {{2, {{"r", 1}}}}}, {"b", {{1}, {3}}, {"a"}}}});
  if (!text.content.starts_with('{')) {
    static_cast<void>(ReferenceTable(text));
  } else if (text.content.find("jobs") != std::string::npos) {
    static_cast<void>(JobList(parse_manifest(text), {}));
  } else {
    check(project, parse_plan(text));
  }
}

/// Gives bytes to the parser that a folder of seeds is named for. Returns whether it took them; anything but an
/// `InputError` is a fault.
inline bool feed_parser(const std::string& parser, std::string_view bytes) {
  try {
    const Text text = decode_text("fuzz." + parser, bytes);
    std::vector<std::string> notes;
    if (parser == "weather") {
      feed_weather(text);
    } else if (parser == "study") {
      feed_study_file(text);
    } else {
      const std::string json = to_json(parse_project(text, {}, notes));
      if (parse_json({"saved", json}).empty()) throw std::logic_error("a project was saved empty");
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace gantry::testing
