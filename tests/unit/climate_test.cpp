#include <fmt/format.h>

#include <cmath>

#include "formats/weather/weather_file.hpp"
#include "kernels/common/random.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

/// Rows from 1 January 2001, a Monday.
Weather weather_of(int rows, int step, const std::function<bool(int)>& calm, WeatherModel model) {
  std::vector<std::int64_t> minutes;
  std::vector<double> wind;
  for (int row = 0; row < rows; ++row) {
    minutes.push_back(*parse_iso_moment("2001-01-01") + std::int64_t{row} * step);
    wind.push_back(calm(row) ? 1 : 20);
  }
  return Weather::from_columns(minutes, {{"wind", wind}}, {}, model);
}

ProjectData lift_of(const Duration& length) {
  return {.activities = {{.id = "lift", .modes = {{.length = length}}, .weather = "lift"}},
          .weather_limits = {{"lift", {{"wind", {.max = 8}}}}},
          .start = "2001-01-01"};
}

TEST_CASE("History is each year as it happened, and leaves out those that the record cuts off", "[uncertainty]") {
  const Weather weather = weather_of(
      3 * 365 + 5, kMinutesPerDay, [](int day) { return day % 365 % (day / 365 + 1) == 0; }, WeatherModel::history);
  const Risk risk = solve(Project(lift_of({10})), {.weather = weather}).risk.value();
  REQUIRE((risk.scenarios == 3 && risk.years.size() == 3));
  CHECK((risk.years[0].makespan == 10 && risk.years[1].makespan == 19 && risk.years[2].makespan == 28 &&
         risk.years[2].year == 2003));
  CHECK(risk.makespan.mean == 19);
}

TEST_CASE("The climate follows a step in the record, says so, and keeps hard years", "[uncertainty]") {
  kernels::Random random(1, kernels::Stream::host, 0);
  const auto result = [&](const std::function<double(int)>& chance, WeatherModel model) {
    const Weather weather = weather_of(
        20 * 365, kMinutesPerDay, [&](int day) { return random.uniform() < chance(day / 365); }, model);
    return solve(Project(lift_of({150})), {.weather = weather, .scenarios = 500});
  };
  const auto step = [](int year) { return year < 13 ? 0.75 : 0.5; };
  const Result stepped = result(step, WeatherModel::climate);
  // Three quarters of the way from the record's mean of 0.66 to 0.5.
  CHECK(stepped.risk->p50 == Approx(150 / 0.54).margin(20));
  CHECK(stepped.notes.at(0).find("a step or a trend") != std::string::npos);
  CHECK(result(step, WeatherModel::replay).risk->p50 < 240);
  const Result mixed = result([](int year) { return year % 4 == 1 ? 0.5 : 0.75; }, WeatherModel::climate);
  CHECK(mixed.notes.empty());
  CHECK(mixed.risk->p90 > 270);
}

TEST_CASE("Unbroken work waits for its whole window", "[uncertainty]") {
  const Weather weather = weather_of(
      400, kMinutesPerDay, [](int day) { return day % 8 != 2 && day % 8 != 7; }, WeatherModel::history);
  ProjectData data = lift_of({4});
  const auto first_year = [&] { return solve(Project(data), {.weather = weather}).risk->years.at(0).makespan; };
  CHECK(first_year() == 5);
  data.activities[0].unbroken = true;
  CHECK(first_year() == 7);
  data.activities[0].modes[0].length = Duration{5};
  require_refusal(first_year, {"activity 'lift'", "longest window", "4 days"});
}

TEST_CASE("Of an hourly record, only the hours that are worked count", "[uncertainty]") {
  // Every night is stormy, and so is 09:00 on the first day.
  const Weather weather = weather_of(
      370 * 24, 60, [](int hour) { return hour % 24 != 2 && hour != 9; }, WeatherModel::history);
  const auto finish = [&](const Duration& length) {
    ProjectData data = lift_of(length);
    data.calendars.push_back({data.calendar = "days"});
    data.calendars[0].week.fill({{8 * 60, 16 * 60}});
    return iso_moment(
        std::llround(solve(Project(data), {.weather = weather}).risk->years.at(0).makespan * kMinutesPerDay));
  };
  CHECK(finish({1}) == "1970-01-02T16:00");
  CHECK(finish({3, TimeUnit::hours}) == "1970-01-01T13:00");
  CHECK(finish({1, TimeUnit::hours}) == "1970-01-01T09:00");
}

TEST_CASE("Known layouts give their variables in stated units", "[uncertainty]") {
  // Made-up rows under the publishers' headings.
  const auto [text, name, value] = GENERATE(table<std::string, std::string, double>(
      {{"# STN,YYYYMMDD,FG,RH\n1,20200101,41,-1\n", "wind", 4.1},
       {"# STN,YYYYMMDD,FG,RH\n1,20200101,41,-1\n", "precipitation", 0},
       {"# STN,YYYYMMDD,FG,RH\n1,20200101,41,-1\n", "RH", -1},
       {"YYYY MM DD hh WD WSPD WVHT\n1999 01 01 00 99 5.0 1.25\n", "wave", 1.25},
       {"STATIONS_ID;MESS_DATUM;QN_3;FX;FM;eor\n1;20200101;3;12.5;4.0;eor\n", "gust", 12.5},
       {"NUM_POSTE;AAAAMMJJHH;RR1\n1;2020010105;0.4\n", "precipitation", 0.4},
       {"date,ind,rain,ind,wdsp\n01-jan-2020,0,1.0,0,10.0\n", "wind", 5.1444},
       {"Datum;Tid (UTC);Byvind;Kvalitet;;Tidsutsnitt:\n2020-01-01;06:00:00;7.5;G;;Text;more\n", "gust", 7.5},
       {"Date/Heure,Année,Vit. raf. max. (km/h)\n2020-01-01,2020,\"36,0\"\n", "gust", 10},
       {"Year/Année,Month/Mois,Day/Jour,Total Precip (mm)\n2020,1,1,3\n", "precipitation", 3},
       {"Product code,Year,Month,Day,Rainfall amount (millimetres)\nX,2020,01,01,2.2\n", "precipitation", 2.2},
       {"latitude,longitude\n1,2\n\ntime,wind_speed_10m (km/h)\n2020-01-01T00:00,18\n", "wind", 5},
       {"-BEGIN HEADER-\n-END HEADER-\nYEAR,DOY,WS10M\n2020,60,3.5\n", "wind", 3.5},
       {"valid_time,u10,v10,t2m\n2020-01-01-00,-3,4,283.15\n", "wind", 5},
       {"valid_time,u10,v10,t2m\n2020-01-01-00,-3,4,283.15\n", "temperature", 10},
       {"STATION,DATE,MXSPD,PRCP,TEMP\n1,2020-01-01,9.9,0.10,50.0\n", "precipitation", 2.54},
       {"STNID,YEARMODA,YDAY,WDSP,MXSPD,PRCP\n1,2020-01-01,1,4.1,6.2,2.5\n", "wind", 4.1},
       {"-BEGIN HEADER-\nWS10M  Made-up wind (mph) \n-END HEADER-\nYEAR,DOY,WS10M\n2020,60,10\n", "wind", 4.4704},
       {"-BEGIN HEADER-\nPRECTOTCORR  Made-up rain (mm/day)\n-END "
        "HEADER-\nYEAR,MO,DY,HR,PRECTOTCORR\n2020,1,1,0,12\n2020,1,1,1,0\n",
        "precipitation", 0.5},
       {"-BEGIN HEADER-\nPRECTOTCORR  Made-up rain (mm/hour)\n-END "
        "HEADER-\nYEAR,MO,DY,HR,PRECTOTCORR\n2020,1,1,0,12\n2020,1,1,1,0\n",
        "precipitation", 12},
       {"-BEGIN HEADER-\nPRECTOTCORR  Made-up rain (mm/day)\n-END HEADER-\nYEAR,DOY,PRECTOTCORR\n2020,1,12\n2020,2,0\n",
        "precipitation", 12},
       {"STATION,DATE,HourlyWindSpeed\n1,2020-01-01T00:52:00,10\n", "wind", 4.4704},
       {"STATION,DATE,WND,TMP\n1,2020-01-01T00:00:00,\"200,1,N,0041,1\",\"-0012,1\"\n", "temperature", -1.2},
       {"station,valid,sknt,gust\nX,2020-01-01 00:51,10,M\n", "gust (m/s)", 5.1444},
       {"XX1,20200101,PRCP,15,,,W,\nXX1,20200101,TMAX,9,,X,W,\n", "precipitation", 1.5}}));
  CAPTURE(text);
  CHECK(parse_weather({"w.csv", text}, {}).variable(name).values.at(0) == Approx(value).margin(1e-4));
}

TEST_CASE("Rain that is counted up through each day becomes each hour's own", "[uncertainty]") {
  const bool counts_up = GENERATE(false, true);
  std::string text = "valid_time,tp\n";
  std::vector<double> millimetres;
  for (int hour = 1, total = 0; hour <= 72; ++hour) {
    const int rain = hour % 5;
    total = rain + (counts_up && hour % 24 != 1 ? total : 0);
    text += fmt::format("2020-01-0{} {:02}:00,{}\n", 1 + hour / 24, hour % 24, total / 1000.0);
    millimetres.push_back(rain);
  }
  std::vector<double> found = parse_weather({"w.csv", text}, {}).variable("precipitation").values;
  for (double& amount : found) amount = std::round(amount * 1000) / 1000;
  CHECK(found == millimetres);
}

TEST_CASE("A cell that is no number is named, also behind a converted variable", "[uncertainty]") {
  const std::string text = GENERATE("date,ind,wdsp\n2020-01-01,0,5\n2020-01-02,0,about 7\n",
                                    "valid_time,u10,v10\n2020-01-01,1,5\n2020-01-02,1,about 7\n");
  require_refusal(
      [&] {
        static_cast<void>(parse_weather({"w.csv", text}, {}).variable("wind"));
      },
      {"line 3", "about 7", "--missing"});
}

TEST_CASE("A limit on a column in knots says so", "[uncertainty]") {
  const WeatherRecord record = parse_weather({"w.csv", "STATION,DATE,MXSPD,GUST\n1,2020-01-01,9.9,12\n"}, {});
  const auto warns = [&](const std::string& variable) {
    const ProjectData project{.activities = {{.id = "lift", .weather = "lifting"}},
                              .weather_limits = {{"lifting", {{variable, {.max = 15}}}}}};
    return std::ranges::any_of(find_workable_days(record, project).notes,
                               [](const std::string& note) { return note.find("is in kt") != std::string::npos; });
  };
  CHECK(warns("gust"));
  CHECK_FALSE(warns("gust (m/s)"));
}

TEST_CASE("Tables are joined, and wind is scaled to the hook", "[uncertainty]") {
  const WeatherRecord record = parse_weather(
      {"w.csv", "date,wind\n2020-01-01,1\n2020-01-02,\nSecond file\ndate,rain,wind\n2020-01-02,5,2\n2020-01-01,4,9\n"},
      {.hook_height = 40, .shear = 0.5});
  CHECK(record.variable("wind").values == std::vector<double>{2, 4});
  CHECK(record.variable("rain").values == std::vector<double>{4, 5});
  CHECK(record.notes.at(0).find("1 values differ") != std::string::npos);
  require_refusal(
      [] {
        static_cast<void>(
            parse_weather({"w.csv", "date,wind (mean),wind (max)\n2020-01-01,1,2\n"}, {}).variable("wind"));
      },
      {"both answer"});
}

}  // namespace
}  // namespace gantry::testing
