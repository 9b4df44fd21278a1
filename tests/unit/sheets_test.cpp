#include "formats/side_sheet/side_sheet.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

double days_of_sheet(const std::string& sheet, const ProjectOverrides& overrides = {}) {
  return solve(project_in("s.csv", sheet, overrides), {.schedules = 200, .earliest_start = "2027-03-01"})
      .plan.makespan.value();
}

TEST_CASE("A link is read in each tool's spelling", "[formats]") {
  const auto [link, days] = GENERATE(table<std::string, double>({{"1", 16},
                                                                 {"1FS+0 days", 16},
                                                                 {"1FS-2 days", 14},
                                                                 {"1SS+7d", 13},
                                                                 {"1-SS", 10},
                                                                 {"1-SS=P5D", 11},
                                                                 {"1: FF 3", 13},
                                                                 {"1 (SF+12)", 12},
                                                                 {"1EA+1,5 Tage", 17.5},
                                                                 {"1DD+1 sm", 13},
                                                                 {"1CC+5 días", 11},
                                                                 {"1FS+50%", 21},
                                                                 {"1+16h", 18},
                                                                 {"dig FS+1", 17},
                                                                 {"1SS+8, 1FF+5", 15}}));
  CAPTURE(link);
  CHECK(days_of_sheet("ID,Name,Duration,Predecessors\n1,Dig,10,\n2,Lay,6,\"" + link + "\"\n") == days);
}

TEST_CASE("A sheet is read in each tool's layout", "[formats]") {
  const auto [sheet, days] = GENERATE(table<std::string, double>(
      {{"Nº;Nom de la tâche;Durée;Prédécesseurs\n1;a;2 jours?;\n2;b;1 semaine;1\n", 9},
       {"Id;Nombre de tarea;Duración;Predecesoras\n1;a;2 días;\n2;b;0,5 días;1\n", 2.5},
       {"ID,Duration (h),After,Type of work,Lag\na,24,,x y,\nb,8,a,,8\n", 5},
       {"ID,Duration,After\n,weeks,\na,1,\nb,2,a\n", 21},
       {"ID,Duration,After,Fixed cost\n,,-,$\na,1,,5\nb,2,a,\n", 3},
       {"ID,Duration,Predecessor,Relationship Type,Lag\na,9,,,\nb,2,,,\nc,3,a,SS,1\nc,3,b,FS,6\n", 11},
       {"ID,Duration,Predecessor 1,Predecessor 2\na,2,,\nb,7,,\nc,1,a,b\n", 8},
       {"ID,Duration,Predecessors,Successors\na,5,,b\nb,2,a SS,\n", 5},
       {"Task Name,Duration,Predecessors\nx,2d,\n,,\nx,3d,1\ny,1d,3\n", 6},
       {"WBS,Task,Duration,After\n1,Phase,,\n1.1,a,2,\n1.2,b,3,a\n2,c,1,Phase\n", 6},
       {"ID,Name,Duration,After\n1,Phase,30,\n2,   a,2,\n3,   b,3,\n4,c,1,1\n", 4},
       {"ID,Active,Duration,After\n1,yes,2,\n2,no,30,1\n3,yes,1,2\n", 3},
       {"Task,Duration,After\na,2,\nb,3,a\nSum,5000,\n", 5},
       {"ID,Name,Duration,After\n1,Payment,1 wk,\n2,b,1,1\n", 8},
       {"ID,Duration,Resource Names\na,2,Crew[50%]\nb,2,\"Crew[50%],Sand[3 t]\"\nc,1,crew\n", 3},
       {"ID,Duration,Crane\nCapacity,,1\na,2,x\nb,3,X\n", 5},
       {"ID,Duration,Level\nCapacity,,1\na,2,1\nb,3,1\n", 5},
       {"ID,Duration,% Complete,After\na,10,60%,\nb,1,,a\n", 5},
       {"ID,Duration,Constraint Type,Constraint Date\na,1,Must Start On,Fri 3/19/27\n", 19},
       {"ID,Duration,Not before\na,1,46456\n", 10},
       {"ID,Name,Duration,Predecessors\n1,a,2,\n2,b,3,1\n\nID,Name,Default role,Phone\n0,Crew,x,\n", 5}}));
  CAPTURE(sheet);
  CHECK(days_of_sheet(sheet) == days);
}

TEST_CASE("A pattern takes an unbreaking space for a plain one", "[formats]") {
  const Project project = project_in("s.csv", "ID,Name,Duration\n1,Pour slab,2\n2,Pouring,1\n",
                                     {.estimates = {"name:pour\u00A0*=90%..140%"}});
  CHECK(project.data().activities[0].estimate.has_value());
  CHECK_FALSE(project.data().activities[1].estimate.has_value());
}

TEST_CASE("A sheet's week and day can be given", "[formats]") {
  CHECK(days_of_sheet("ID,Duration,After\na,1 wk,\nb,1 eday,a\nc,10h,b\n",
                      {.workdays = "mon-fri", .hours_per_day = 10}) == 8);
}

TEST_CASE("A doubtful sheet is refused with the way out", "[formats]") {
  const auto sheet = [](const std::string& heading, const std::string& cell) {
    return [=] { project_in("s.csv", "id,name,duration," + heading + "\nK,Dig,2,\nL,Fill,2," + cell + "\n"); };
  };
  require_refusal(sheet("predecessors", "17"), {"s.csv: line 3", "unknown predecessor '17'"});
  require_refusal(sheet("predecessors", "K-2"), {"unknown predecessor 'K-2'"});
  require_refusal(sheet("predecessors", "K,K"), {"more cells"});
  require_refusal(sheet("Waits for", "K"), {"'Waits for' looks like links"});
  require_refusal(sheet("R1,R2", "1,2"), {"'R1', column 'R2' look like resources", "--capacity"});
  require_refusal([] { project_in("s.csv", "id,duration,Crew,Crane\nK,2,1,1\nCapacity,,2,\n"); },
                  {"'Crane'", "--capacity"});
  require_refusal(sheet("Crane", "x"), {"'Crane'", "--capacity"});
  require_refusal(sheet("Deadline", "3/4/2027"), {"--date-order"});
  require_refusal(sheet("Constraint", "Start On"), {"no date"});
  require_refusal([] { project_in("s.csv", "id,duration\na,1\nb,1\nc,1\n"); }, {"linked", "--no-links"});
  require_refusal([] { project_in("s.csv", "id,duration\na,5\n,1\n"); }, {"line 3", "id is missing"});
  require_refusal([] { project_in("s.csv", "id,name,duration\n1,Dig,2\n1,Fill,3\n"); }, {"line 3", "repeated"});
  require_refusal([] { project_in("s.csv", "id;duration;cost\n1;2;1.250\n"); }, {"decimal or thousands"});
}

TEST_CASE("Rules find activities by id, name, branch, code and calendar", "[formats]") {
  const auto classed = [](const std::string& rule) {
    const Project project = read_project(source_file("data/school.xer"), {.weather_classes = {rule + "=wet"}});
    return std::ranges::count(project.data().activities, "wet", &Activity::weather);
  };
  CHECK(classed("A104") == 1);
  CHECK(classed("id:a?04") == 3);
  CHECK(classed("name:pour*") == 6);
  CHECK(classed("wbs:Block 2") == 10);
  CHECK(classed("wbs:SCHOOL") == 30);
  CHECK(classed("code:Trade=Masonry") == 3);
  CHECK(classed("calendar:site week") == 30);
  require_refusal([&] { classed("name:Paint"); }, {"--weather-class", "no activity matches the name 'Paint'"});
}

TEST_CASE("A side sheet adds what it says, and the one that is written changes nothing", "[formats]") {
  const Project project =
      read_project(source_file("data/school.xer"), {.side_sheet = source_file("data/school-rules.csv")});
  ProjectData data = project.data();
  CHECK(data.activities.at(4).weather == "lifting");
  CHECK(data.weather_limits.at("pouring").at("precipitation").max == 2);
  CHECK(data.activities.at(7).estimate.value().max == 140);
  CHECK(data.risks.at(0).activities == std::vector<std::string>{"A104", "A204", "A304"});
  CHECK((data.risks[0].chance == 0.25 && data.risks[0].delay.max == 10));
  CHECK(data.resources.at(2).capacity == 9);

  for (Activity& activity : data.activities) activity.estimate.reset();
  const Project plain(data);
  std::vector<std::string> notes;
  SideSheet(decode_text("side.csv", table_csv(side_sheet_of(plain)))).apply({}, data, notes);
  CHECK(to_json(Project(data)) == to_json(plain));
  require_refusal(
      [&] {
        SideSheet(Text{"side.csv", "ID,Weather\nA100,lifting\nB7,lifting\n"}).apply({}, data, notes);
      },
      {"side.csv: line 3", "'B7'"});
}

}  // namespace
}  // namespace gantry::testing
