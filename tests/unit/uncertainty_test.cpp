#include <fmt/format.h>

#include <numbers>

#include "formats/weather/weather_file.hpp"
#include "search/lists.hpp"
#include "tests/support.hpp"
#include "uncertainty/beta_quantiles.hpp"
#include "uncertainty/history.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry::testing {
namespace {

using kernels::DurationModel;

ProjectData windy_project(int activities = 1, int duration = 3) {
  ProjectData data{.weather_limits = {{"lift", {{"WIND", {.max = 8}}}}}};
  for (int index = 0; index < activities; ++index)
    data.activities.push_back({.id = std::to_string(index), .modes = {{duration}}, .weather = "lift"});
  return data;
}

WeatherRecord record_in(const std::string& text, const RecordOptions& options = {}) {
  return parse_weather(decode_text("w.csv", text), options);
}

/// A letter for each day: workable, stopped or unknown.
std::string days_in(const std::string& text, const RecordOptions& options = {}) {
  const Workability days = find_workable_days(record_in(text, options), windy_project());
  std::string letters;
  for (int day = 0; day < days.days(); ++day) {
    const char weather = days.workable[0][day] ? 'w' : 's';
    letters += days.known[day] ? weather : '?';
  }
  return letters;
}

/// From 2021 on, so that the first three years have no leap day.
WeatherRecord daily_record(int days, const std::function<bool(int)>& calm) {
  std::string text = "date,wind\n";
  for (int day = 0; day < days; ++day) text += fmt::format("{},{}\n", iso_date(18628 + day), calm(day) ? 1 : 20);
  return record_in(text);
}

kernels::Outcome simulate_in_order(const Project& project, DurationModel model, const WeatherRecord* record,
                                   int scenarios, WeatherTables& weather) {
  const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
  weather = make_weather_tables(project, tables, {model, record});
  const auto evaluator = kernels::make_cpu_evaluator(tables.view, weather.view, 1);
  evaluator->reserve(1);
  evaluator->write(std::array{0}, std::array{kernels::Individual{slot_range(0, tables.view.activities), {}, {}}});
  kernels::Outcome outcome;
  evaluator->simulate({.scenarios = scenarios, .npv = true, .keep_samples = true}, std::array{kernels::Policy{0, 9}},
                      outcome);
  return outcome;
}

TEST_CASE("Publishers' layouts are understood", "[uncertainty]") {
  CHECK(days_in("About this file\n\n# STN,YYYYMMDD,   FG\n\n 7,20200301,  81\n 7,20200228,  80\n 7,20200229,  3\n",
                {.columns = {"wind=fg*0.1"}}) == "wws");
  CHECK(days_in("lat,lon\n52.1,5.2\n\ntime,wind (m/s)\n2020-01-01T00:00,9\n2020-01-02T00:00,2\n") == "sw");
  CHECK(days_in("Datum;Wind\n01.02.2020;8,5\n02.02.2020;7,5\n") == "sw");
  CHECK(days_in("YEAR MO DY wind\n2020  1  1  9\n2020  1  2  1\n") == "sw");
  CHECK(days_in("date,F\n2020-01-01,50\n2020-01-02,41\n", {.columns = {"wind=F-32/1.8"}}) == "sw");
  CHECK(days_in("date,wind\n12/31/19,9\n1/1/20,1\n") == "sw");
}

TEST_CASE("A missing value is never good weather", "[uncertainty]") {
  CHECK(days_in("date,wind\n2020-01-01,1\n2020-01-02,\n2020-01-03,-999\n2020-01-04,1\n2020-01-08,1\n2020-01-09,NA\n") ==
        "wssw???w?");
  CHECK(days_in("date,wind\n2020-01-01,1\n2020-01-02,-5\n", {.missing_codes = {"-5"}}) == "w?");
  const Workability days =
      find_workable_days(record_in("date,wind\n2020-01-01,1\n2020-01-03,1\n2020-01-04,1\n"), windy_project());
  CHECK(days.notes.at(0).find("1 of 4 days are missing") != std::string::npos);
  CHECK(days.notes.at(1).find("too short") != std::string::npos);
}

TEST_CASE("Hours become days", "[uncertainty]") {
  const int first_hour = GENERATE(0, 1);
  std::string text = "date,hour,wind\n";
  for (int hour = 0; hour < 66; ++hour)
    text += fmt::format("2020-01-0{},{},{}\n", hour / 24 + 1, hour % 24 + first_hour, hour == 47 ? 20 : 1);
  CHECK(days_in(text) == "ws?");
  CHECK(days_in(text, {.first_hour = 7, .end_hour = 18}) == "www");
  CHECK(days_in(text, {.workable_share = 0.9}) == "ww?");
}

TEST_CASE("A column of minutes holds 0 to 59", "[uncertainty]") {
  const auto with_last_minute = [](int minute) {
    std::string text = "year,month,day,hour,minute,wind\n";
    for (int hour = 0; hour < 24; ++hour) text += fmt::format("2020,1,1,{},{},1\n", hour, hour == 5 ? minute : 50);
    return text;
  };
  CHECK(days_in(with_last_minute(59)) == "w");
  require_refusal([&] { days_in(with_last_minute(60)); }, {"line 7"});
}

TEST_CASE("An unclear record names the option that settles it", "[uncertainty]") {
  const std::string repeated = "date,wind\n2020-01-01,1\n2020-01-02,1\n2020-01-02,9\n";
  require_refusal([&] { days_in(repeated); }, {"w.csv: line 4", "2020-01-02", "--repeated-dates"});
  CHECK(days_in(repeated, {.repeated_dates = RepeatedDates::last}) == "ws");
  const std::string stations = "station,date,wind\nA,2020-01-01,9\nB,2020-01-01,1\n";
  require_refusal([&] { days_in(stations); }, {"several stations", "--station"});
  CHECK(days_in(stations, {.station = "b"}) == "w");
  const std::string either = "date,wind\n01/02/2020,1\n02/02/2020,9\n";
  require_refusal([&] { days_in(either); }, {"--date-order"});
  CHECK(days_in(either, {.date_order = DateOrder::day_first}) == "ws");
  require_refusal([] { days_in("date,wind\n2020-01-01,9\n"); }, {"no workable day", "--column"});
  require_refusal([] { days_in("date,FG\n2020-01-01,9\n"); }, {"no column 'WIND'", "--column"});
  require_refusal([] { days_in("date,wind\n2020-01-01,stormy\n"); }, {"line 2", "--missing"});
  require_refusal([] { days_in("date,wind\n2020-01-01,1\n2020-02-30,1\n"); }, {"line 3", "no day 30"});
  require_refusal([] { History(find_workable_days(daily_record(200, [](int) { return true; }), windy_project())); },
                  {"every season"});
}

TEST_CASE("Algorithm 1 counts calendar days until the work is done", "[uncertainty]") {
  // In its three years, every day, every second and every third is workable.
  const Workability days = find_workable_days(
      daily_record(3 * 365, [](int day) { return day % 365 % (day / 365 + 1) == 0; }), windy_project());
  const History history(days);
  CHECK(history.durations(0, 3, 0) == std::vector{3, 5, 7});
  CHECK(history.durations(0, 3, 1) == std::vector{3, 6, 9});
  // From 31 December the work runs into the next year, and the last year's into the first.
  CHECK(history.durations(0, 2, 364) == std::vector{2, 2, 3});
}

TEST_CASE("The beta fit follows Eqs. 25 to 28", "[uncertainty]") {
  const BetaFit fit({4, 6, 6, 9, 12});
  CHECK((fit.shortest == 4 && fit.likeliest == 6 && fit.longest == 12));
  CHECK(fit.mean() == Approx(40.0 / 6));
  CHECK(1 + 4 * fit.skew() == Approx((40.0 / 6 - 4) * (12 - 4 - 12) / ((6 - 40.0 / 6) * 8)));
  std::vector<float> quantiles;
  append_beta_quantiles(0, 2, quantiles);  // beta(1, 5), whose CDF is 1 − (1 − x)^5.
  CHECK(quantiles[0] == Approx(1 - std::pow(0.75, 0.2)));
  CHECK(quantiles[1] == Approx(1 - std::pow(0.25, 0.2)));
}

TEST_CASE("Eq. 3 discounts each flow to the project's start", "[uncertainty]") {
  const WeatherRecord record = daily_record(400, [](int) { return true; });
  const Project project({.activities = {{"a", {{2, {}, 100, 10}}}, {"b", {{3, {}, 200, 20}}, {"a"}}},
                         .payment = 1000,
                         .daily_discount_rate = 0.1});
  WeatherTables weather;
  const kernels::Outcome outcome = simulate_in_order(project, DurationModel::replay, &record, 1, weather);
  CHECK(static_cast<double>(outcome.npvs[0]) * weather.view.money_scale ==
        Approx(1000 / 1.61051 - (100 + 20 / 1.21) - (200 / 1.21 + 60 / 1.61051)).epsilon(1e-9));
}

TEST_CASE("Seasonal durations have the mean of Algorithm 6", "[uncertainty]") {
  const int standard = GENERATE(1, 10, 700);
  int days = 0;
  for (double worked = 0; worked < standard; ++days)
    worked += 0.5 + 0.2 * std::cos(2 * std::numbers::pi * ((10 + days) / 365.0 - 0.5));
  WeatherTables weather;
  const kernels::Outcome outcome =
      simulate_in_order(Project(windy_project(1, standard)), DurationModel::seasonal, nullptr, 40'000, weather);
  CHECK(weather.days(weather.view.expected[9]) == days);
  CHECK(weather.days(static_cast<double>(outcome.makespan_sums[0])) / 40'000 == Approx(days).epsilon(0.01));
}

TEST_CASE("Under replay a storm stops all activities at once; fitted draws them apart", "[uncertainty]") {
  kernels::Random random(1, kernels::Stream::host, 0);
  const WeatherRecord record = daily_record(3650, [&](int) { return random.below(2) == 0; });
  const auto mean = [&](DurationModel model, int activities) {
    WeatherTables weather;
    const auto sum =
        simulate_in_order(Project(windy_project(activities, 40)), model, &record, 1000, weather).makespan_sums[0];
    return weather.days(static_cast<double>(sum)) / 1000;
  };
  CHECK(mean(DurationModel::replay, 1) == Approx(80).margin(5));
  CHECK(mean(DurationModel::replay, 10) == mean(DurationModel::replay, 1));
  CHECK(mean(DurationModel::fitted, 10) > mean(DurationModel::fitted, 1) + 3);
}

}  // namespace
}  // namespace gantry::testing
