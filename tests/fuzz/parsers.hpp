#pragma once

#include <stdexcept>

#include "batch/job_list.hpp"
#include "batch/reference_table.hpp"
#include "formats/json/result_json.hpp"
#include "formats/project_formats.hpp"
#include "formats/side_sheet/side_sheet.hpp"
#include "formats/weather/weather_file.hpp"
#include "gantry/solve.hpp"
#include "text/archives.hpp"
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

/// A workbook with this XML as its one sheet, and as its shared strings and styles.
inline std::string workbook_with(const std::string& sheet) {
  return make_zip({{"xl/workbook.xml", R"(<workbook><sheets><sheet name="a" r:id="1"/></sheets></workbook>)"},
                   {"xl/_rels/workbook.xml.rels",
                    R"(<r><r Id="1" Type="/worksheet" Target="a"/><r Type="/sharedStrings" Target="a"/>)"
                    R"(<r Type="/styles" Target="a"/></r>)"},
                   {"xl/a", sheet}});
}

/// Gives bytes to the parser that a folder of seeds is named for. Returns whether it took them; anything but an
/// `InputError` is a fault.
inline bool feed_parser(const std::string& parser, std::string_view bytes) {
  try {
    const std::string origin = "fuzz." + parser;
    std::vector<std::string> notes;
    if (parser == "weather") {
      feed_weather(decode_text(origin, bytes));
    } else if (parser == "study") {
      feed_study_file(decode_text(origin, bytes));
    } else if (parser == "side") {
      ProjectData data{.resources = {{"crane", 1}},
                       .activities = {{"a", {{2}}, {}, "Dig"}, {"b", {{3}}, {"a"}, "Pour"}}};
      SideSheet(decode_text(origin, bytes)).apply({}, data, notes);
      static_cast<void>(Project(data));
    } else if (parser == "worksheet") {
      // Changes to a packed file would rarely get past its checksum.
      parse_project("fuzz.xlsx", workbook_with(std::string(bytes)), {}, notes);
    } else {
      const std::string json = to_json(parse_project(origin, bytes, {}, notes));
      if (parse_json({"saved", json}).empty()) throw std::logic_error("a project was saved empty");
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace gantry::testing
