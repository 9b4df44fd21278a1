#include "model/check/stored_dates.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

std::string finish_after_change(const std::string& seed, const std::string& from, const std::string& to,
                                std::size_t activity) {
  const std::string text = replaced(seed_file(seed), from, to);
  REQUIRE(text != seed_file(seed));
  return solve(project_in(seed, text), {.ignore_resources = true}).plan.activities.at(activity).finish_time;
}

// The seeds' stored finishes were worked out from the tools' rules, day by day.
TEST_CASE("Schedule files give the dates that they store", "[formats]") {
  const std::string name = GENERATE("xer/shed.xer", "xml/shed.xml");
  const Project project = project_in(name, seed_file(name));
  const Agreement agreement = compare_stored_dates(project, solve(project, {.ignore_resources = true}).plan);
  CHECK(agreement.differences == std::vector<std::string>{});
  CHECK(agreement.stored == 4);
}

TEST_CASE("An XER file is read to the field", "[formats]") {
  std::vector<std::string> notes;
  const ProjectData data = parse_project("a.xer", seed_file("xer/shed.xer"), {.all_limits = true}, notes).data();
  CHECK(data.activities.at(0).name == "Dig 6\" deep");
  CHECK(data.activities[0].wbs == "SHED.1");
  CHECK(data.activities.at(1).modes[0].fixed_cost == 50);
  CHECK((data.resources.size() == 1 && data.resources[0].parts == 2 && data.resources[0].capacity == 3));
  REQUIRE(notes.size() == 2);
  CHECK(notes[1].find("its limit is 1, and activity 'A' alone needs 1.5") != std::string::npos);
  CHECK(solve(Project(data)).binding_resources == std::vector<std::string>{"CREW"});

  CHECK(project_in("a.xer", seed_file("xer/shed.xer")).data().resources.at(0).capacity == kNoLimit);

  const Result refused = solve(project_in("a.xer", seed_file("xer/shed.xer"), {.capacities = {{"Crew", 1}}}));
  CHECK(refused.status == Status::infeasible);
  CHECK(refused.reason.find("--capacity") != std::string::npos);
}

TEST_CASE("Primavera's options and constraints move dates as they should", "[formats]") {
  const auto finish = [](const char* from, const char* to, std::size_t activity) {
    return finish_after_change("xer/shed.xer", from, to, activity);
  };
  // A day's lag from Friday evening ends on Tuesday on the predecessor's calendar, since Monday is a holiday.
  CHECK(finish("2\t1\tPR_FS\t0", "2\t1\tPR_FS\t8", 1) == "2027-03-11T16:00");
  CHECK(finish("CS_MSOA", "CS_MEOA", 2) == "2027-03-03T16:00");
  CHECK(finish("CS_MSOA", "CS_MSOB", 2) == "2027-03-03T12:00");
  CHECK(finish("CS_MSOA", "CS_MANDSTART", 2) == "2027-03-04T12:00");
  CHECK(finish("CS_MSOA", "CS_ALAP", 2) == "2027-03-05T16:00");
  const std::string lagged = replaced(seed_file("xer/shed.xer"), "2\t1\tPR_FS\t0", "2\t1\tPR_FS\t8");
  for (const auto& [option, expected] :
       {std::pair{"rcal_Successor", "2027-03-10T16:00"}, {"rcal_24Hour", "2027-03-09T16:00"}}) {
    const Project project = project_in("a.xer", replaced(lagged, "rcal_Predecessor", option));
    CHECK(solve(project, {.ignore_resources = true}).plan.activities.at(1).finish_time == expected);
  }
}

TEST_CASE("MS Project's kinds of task move dates as they should", "[formats]") {
  const auto walls = [](const std::string& fields) {
    return finish_after_change("xml/shed.xml", "<Name>Walls</Name>", fields, 2);
  };
  CHECK(walls("<Manual>1</Manual><Start>2027-02-25T08:00:00</Start>") == "2027-02-26T17:00");
  CHECK(walls("<ConstraintType>6</ConstraintType><ConstraintDate>2027-03-18T17:00:00</ConstraintDate>") ==
        "2027-03-18T17:00");
  CHECK(walls("<CalendarUID>1</CalendarUID><IgnoreResourceCalendar>1</IgnoreResourceCalendar>") == "2027-03-08T17:00");
  CHECK(walls("<ActualStart>2027-03-02T08:00:00</ActualStart><Resume>2027-03-11T08:00:00</Resume>"
              "<RemainingDuration>PT4H0M0S</RemainingDuration>") == "2027-03-11T12:00");
}

TEST_CASE("A plan saved for MS Project keeps its dates when it is scheduled again", "[formats]") {
  const std::string name =
      GENERATE("tests/fuzz/seeds/xer/shed.xer", "tests/fuzz/seeds/xml/shed.xml", "data/school.xer", "data/depot.json");
  CAPTURE(name);
  const Project project = read_project(source_file(name));
  const Project saved = project_in("plan.xml", to_msproject_xml(project, solve(project, {.schedules = 100})));
  const Agreement agreement = compare_stored_dates(saved, solve(saved, {.ignore_resources = true}).plan);
  CHECK(agreement.differences == std::vector<std::string>{});
  CHECK(agreement.stored == std::ssize(project.data().activities));
  CHECK(saved.data().wbs.size() == project.data().wbs.size());
}

TEST_CASE("Cut-off and swollen files are refused", "[formats]") {
  const auto refuses = [](const char* name, const std::string& bytes, const char* cause) {
    require_refusal([&] { project_in(name, bytes); }, {name, cause});
  };
  const std::string workbook = workbook_with(seed_file("worksheet/tasks.xml"));
  CHECK(project_in("a.xlsx", workbook).data().activities.at(0).constraints.not_before == "2027-03-01");
  for (const auto& [name, bytes] :
       {std::pair{"a.xer", seed_file("xer/shed.xer")}, {"a.xml", seed_file("xml/shed.xml")}, {"a.xlsx", workbook}}) {
    for (std::size_t size = 8; size + 2 < bytes.size(); size += 37) refuses(name, bytes.substr(0, size), "");
  }
  refuses("a.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><Project>&b;</Project>", "entities");
  refuses("a.xml", replaced(std::string(500, 'x'), "x", "<a>"), "deeper");
  refuses("a.xlsx", workbook_with(std::string(17 << 20, ' ')), "unpacks to more");
  refuses("a.xlsx", workbook_with("<sheetData><row><c><f>A2</f></c></row></sheetData>"), "no stored value");
}

}  // namespace
}  // namespace gantry::testing
