#include <set>

#include "batch/experiment.hpp"
#include "batch/workers.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

TEST_CASE("Ranks share out a machine's devices, with many jobs in flight on each", "[batch]") {
  const auto devices_of = [](const Machine& machine) {
    std::map<int, int> workers;
    for (const Worker& worker : plan_workers(machine)) ++workers[worker.device.value_or(-1)];
    return workers;
  };
  using Counts = std::map<int, int>;
  CHECK(devices_of({"auto", 4, {0, 2}, 0, 1, false, 99}) == Counts{{-1, 4}, {0, 8}, {2, 8}});
  CHECK(devices_of({"cuda", 4, {0, 1, 2}, 0, 2, false, 99}) == Counts{{0, 8}, {2, 8}});
  CHECK(devices_of({"cuda", 4, {0, 1, 2}, 1, 2, false, 99}) == Counts{{1, 8}});
  CHECK(devices_of({"cuda", 4, {0, 1}, 3, 4, false, 99}) == Counts{{1, 8}});
  CHECK(devices_of({"cuda", 4, {0, 1}, 0, 1, true, 99}) == Counts{{0, 1}, {1, 1}});
  CHECK(devices_of({"auto", 4, {0}, 0, 1, false, 2}) == Counts{{-1, 1}, {0, 1}});
}

TEST_CASE("Any two columns of an orthogonal array hold every pair of levels", "[batch]") {
  const int levels = GENERATE(3, 4, 5, 7);
  const std::vector<std::vector<int>> array = orthogonal_array(levels);
  REQUIRE(std::ssize(array) == levels * levels);
  for (int first = 0; first <= levels; ++first) {
    for (int second = 0; second < first; ++second) {
      std::set<std::pair<int, int>> pairs;
      for (const std::vector<int>& row : array) pairs.emplace(row.at(first), row.at(second));
      CHECK(pairs.size() == array.size());
    }
  }
}

TEST_CASE("An experiment finds the best level of each factor", "[batch]") {
  Experiment experiment({{"algorithm", {"tail-ga"}}, {"factor", {"gap=1,2,3,4", "population=10,20,30,40"}}});
  std::vector<JobRecord> records;
  for (const JobSource& job : experiment.treatments({{"a.sm"}})) {
    std::map<std::string, double> values = assignments_setting(*job.settings, "set");
    const double loss = 100 + std::abs(values["gap"] - 3) + std::abs(values["population"] - 20);
    records.push_back({.status = "feasible", .makespan = loss, .loss = loss});
  }
  experiment.analyse(records);
  CHECK(Json::parse(experiment.parameter_file())["parameters"] == Json{{"gap", 3}, {"population", 20}});
}

TEST_CASE("No two jobs share a name", "[batch]") {
  const JobList jobs({{"x/a.sm"}, {"y/a.sm"}, {"z/A.SM"}, {"a.sm~2"}},
                     {{"seeds", {"1-2,2"}}, {"algorithms", {"auto,tail-ga"}}});
  std::set<std::string> names;
  for (std::size_t index = 0; index < jobs.size(); ++index) names.insert(lower(jobs[index].name));
  CHECK(jobs.size() == 16);
  CHECK(names.size() == 16);
  CHECK(jobs[7].name == "a.sm~2.tail-ga.seed-2");
  CHECK(JobList({{"x/a.sm"}}, {})[0].name == "a.sm");
}

TEST_CASE("A table runs by set, file and job, however the jobs were given", "[batch]") {
  const JobList jobs({{"y/a.sm"}, {"x/b.sm"}, {"x/a.sm"}}, {{"seeds", {"2,1,2"}}});
  CHECK(jobs.table_order() == std::vector<std::size_t>{5, 4, 3, 2, 1, 0});
}

TEST_CASE("A study counts every job, and lists only the first failures", "[batch]") {
  Study study({});
  for (int job = 0; job < 3000; ++job) {
    JobRecord record{.name = std::to_string(job), .status = "error"};
    if (job % 2 == 0) {
      record.status = "feasible";
      record.makespan = 10 + job % 4;
    }
    study.add(record);
  }
  CHECK(study.summary().at(1) == std::vector<std::string>{"", "", "3000", "1500", "0", "11.00", "0.000"});
  CHECK(study.failure_count() == 1500);
  CHECK(study.first_failures().back().front() == "1999");
}

TEST_CASE("A manifest's faults are named", "[batch]") {
  const auto job = [](const std::string& text) {
    return [=] { parse_manifest({"m.json", R"({"jobs": [{"project": "a.sm", )" + text + "}]}"}); };
  };
  require_refusal(job(R"("options": {"sead": 1})"), {"m.json: jobs[0].options.sead"});
  require_refusal(job(R"("name": "../outside")"), {"jobs[0].name", "slash"});
}

}  // namespace
}  // namespace gantry::testing
