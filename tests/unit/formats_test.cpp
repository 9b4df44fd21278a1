#include <charconv>
#include <random>
#include "formats/durations.hpp"
#include "kernels/common/random.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/support.hpp"
#include "text/csv.hpp"
#include "text/files.hpp"
#include "text/timestamp.hpp"

namespace gantry::testing {
namespace {

std::string as_utf16(const std::string& latin1, bool big_endian) {
  std::string bytes;
  for (const char letter : latin1) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

TEST_CASE("PSPLIB and Patterson files are read to the number", "[formats]") {
  const ProjectData psplib = project_in("a.MM", seed_file("mm/small.mm")).data();
  CHECK(psplib.activities.at(4).predecessors == std::vector<std::string>{"3", "4"});
  CHECK(psplib.activities[1].modes.at(1).duration == 5);
  CHECK(psplib.activities[1].modes[1].demands == std::map<std::string, int>{{"R1", 1}, {"N1", 2}});
  CHECK((psplib.resources.at(1).capacity == 10 && !psplib.resources[1].renewable));
  const ProjectData patterson = project_in("a.rcp", seed_file("rcp/small.rcp")).data();
  CHECK(patterson.activities.at(3).predecessors == std::vector<std::string>{"1"});
  CHECK(patterson.activities[3].modes.at(0).demands == std::map<std::string, int>{{"R1", 1}, {"R2", 2}});
}

TEST_CASE("A task sheet is read to the cell", "[formats]") {
  const ProjectData data = project_in("a.csv", seed_file("csv/shed.csv")).data();
  CHECK(data.payment == 9500.5);
  CHECK(data.weather_limits.at("dry").at("wind").max == 12);
  CHECK((data.resources.at(1).id == "Timber" && !data.resources[1].renewable));
  const Activity& walls = data.activities.at(1);
  CHECK(walls.name == "Walls, café side");
  CHECK((walls.modes.at(1).duration == 5 && walls.modes[1].fixed_cost == 1200 && walls.modes[1].daily_cost == 80));
  CHECK(data.activities.at(3).predecessors == std::vector<std::string>{"B", "C"});
  CHECK(data.activities[3].weather == "dry");

  const ProjectData reordered =
      project_in("a.csv", "Crane,Duration,Task,Remarks\n3,,Capacity,checked\n2,4 days,Payment,\n").data();
  CHECK(reordered.resources.at(0).capacity == 3);
  CHECK(reordered.activities.at(0).id == "Payment");

  const ProjectData european = project_in("a.csv", seed_file("csv/semicolons.csv")).data();
  CHECK(european.activities.at(0).modes[0].fixed_cost == 1250.75);
  CHECK(european.activities.at(1).modes[0].fixed_cost == 3000);
  CHECK(project_in("a.csv", "id,duration,Crane\na,1,2\n", {.capacities = {{"crane", 3}}})
            .data()
            .resources.at(0)
            .capacity == 3);
}

TEST_CASE("However a file was saved, it gives the same project", "[formats]") {
  const std::string name =
      GENERATE("json/footbridge.json", "csv/shed.csv", "mm/small.mm", "rcp/small.rcp", "xer/shed.xer", "xml/shed.xml");
  const std::string text = seed_file(name);
  const std::string latin1 = replaced(text, "é", "\xE9");
  const std::string expected = to_json(project_in(name, text));
  // Spaces and tabs mean something in the last two.
  const bool is_free_form = !name.starts_with('x');
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + text, latin1, "\xFF\xFE" + as_utf16(latin1, false), "\xFE\xFF" + as_utf16(latin1, true),
        as_utf16(latin1, false), replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
        "\n" + replaced(text, "\n", " \n\n"), is_free_form ? replaced(text, "  ", "\t") : text}) {
    CAPTURE(name, bytes);
    CHECK(to_json(project_in(name, bytes)) == expected);
  }
  CHECK(to_json(project_in("saved.json", expected)) == expected);
}

TEST_CASE("A truncated file is never taken for a whole one", "[formats]") {
  const std::string name = GENERATE("json/footbridge.json", "mm/small.mm", "rcp/small.rcp");
  const std::string text = seed_file(name);
  for (std::size_t size = 0; size < text.find_last_of("0}") + 1; ++size) {
    require_refusal([&] { project_in(name, text.substr(0, size)); }, {name.c_str(), "line "});
  }
}

TEST_CASE("A fault's message names the file, the place and the cause", "[formats]") {
  const auto json = [](const std::string& activity) {
    return [=] { project_in("p.json", R"({"activities": [)" + activity + "]}"); };
  };
  require_refusal(json(R"({"id": "a", "duraton": 1})"),
                  {"p.json: activities[0]", "'duraton'; did you mean 'duration'"});
  require_refusal(json(R"({"id": "a", "duration": -1})"), {"activities[0].duration", "negative"});
  require_refusal(json(R"({"id": "a", "duration": 1e30})"), {"too large"});
  require_refusal(json(R"({"id": "a", "duration": 1e999})"), {"line 1", "overflow"});
  require_refusal(json(R"({"id": "a", "duration": "1.5 moons"})"), {"expected a number of days"});
  require_refusal(json(R"({"id": "a", "duration": 1, "duration": 2})"), {"activities[0].duration", "repeated"});
  require_refusal(json(std::string(100'000, '[')), {"deeper"});
  require_refusal([] { project_in("p.json", R"({"format": 2, "activities": []})"); }, {"reads format 1"});
  require_refusal([] { project_in("p.mm", replaced(seed_file("mm/small.mm"), "2     5 ", "2    -5 ")); },
                  {"p.mm: line 20", "negative"});
  require_refusal([] { project_in("p.rcp", "99999999999 1"); }, {"p.rcp: line 1", "too large"});
}

TEST_CASE("A number is read as the standard library reads it", "[formats]") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string text(1 + random() % 18, '0');
    for (char& letter : text) letter = "01234567890123456789.-e"[random() % 23];
    double expected = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), expected);
    const bool is_number = error == std::errc() && end == text.data() + text.size();
    if (parse_number(text) != (is_number ? std::optional(expected) : std::nullopt)) FAIL(text);
  }
  CHECK(parse_number("-.5") == -0.5);
}

TEST_CASE("A time of day is read in each way that it is written", "[formats]") {
  for (const char* text : {"15:05", "1505", "150500", "15.05", "3:05 PM", "3:05pm", "3:05:00 p. m.", "3:05 P.M.",
                           "3:05 PM EST", "3:05\u202FPM", "15:05 Europe/Amsterdam"}) {
    CAPTURE(text);
    CHECK(parse_time_of_day(text) == 15 * 60 + 5);
  }
  CHECK(parse_time_of_day("12:30 AM") == 30);
  CHECK(parse_time_of_day("12 PM") == 12 * 60);
  CHECK(parse_time_of_day("805") == 8 * 60 + 5);
  CHECK_FALSE(parse_time_of_day("8:60"));
}

TEST_CASE("The months of an ISO duration are never taken for minutes", "[formats]") {
  CHECK(parse_iso_duration("P0Y0M2DT1H30M30S", 480) == 1050.5);
  CHECK_FALSE(parse_iso_duration("P2M", 480));
  CHECK_FALSE(parse_iso_duration("P1YT8H", 480));
}

TEST_CASE("Text is checked and given plain line ends, however much ASCII surrounds the rest", "[formats]") {
  const std::string ascii(GENERATE(0, 63, 64, 200), 'x');
  CHECK(decode_text("t", "a\r\r\né" + ascii + "\rb\r", "").content == "a\n\né" + ascii + "\nb\n");
  CHECK(decode_text("t", ascii + "\xE9" + ascii, "").content == ascii + "é" + ascii);
  require_refusal([&] { decode_text("t", "\xEF\xBB\xBF\n\xC3" + ascii, ""); }, {"line 2", "not valid UTF-8"});
}

TEST_CASE("Text stays text in a spreadsheet", "[formats]") {
  for (const std::string text : {"=1+1", "+1", "-1", "@x", " =1"}) CHECK(csv_text(text) == "'" + text);
  CHECK(csv_text("x;=5+5") == "\"x;'=5+5\"");
  CHECK(plain_csv_text("'-a;'=b;'c") == "-a;=b;'c");
  CHECK(csv_text("a,\"b\"") == R"("a,""b""")");
}

TEST_CASE("Parsers take their seeds, and refuse damaged ones cleanly", "[formats]") {
  kernels::Random random(1, kernels::Stream::host, 0);
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file("tests/fuzz/seeds"))) {
    if (entry.is_directory()) continue;
    const std::string parser = entry.path().parent_path().filename();
    const std::string bytes = read_file(entry);
    CAPTURE(entry.path());
    CHECK(feed_parser(parser, bytes) != entry.path().filename().string().starts_with("refused"));
    for (int round = 0; round < 60; ++round) {
      std::string damaged = bytes;
      damaged[random.below(static_cast<int>(bytes.size()))] = "0-9,;\"\n x{"[random.below(10)];
      CHECK_NOTHROW(feed_parser(parser, damaged));
    }
  }
}

}  // namespace
}  // namespace gantry::testing
