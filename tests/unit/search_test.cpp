#include <cmath>

#include "bench/self_test.hpp"
#include "generate/generator.hpp"
#include "kernels/common/decode/parents.hpp"
#include "model/bounds/feasible_modes.hpp"
#include "search/algorithms.hpp"
#include "search/auto/crowding.hpp"
#include "search/auto/policy_moves.hpp"
#include "search/auto/policy_trials.hpp"
#include "search/auto/ranking.hpp"
#include "search/lists.hpp"
#include "tests/support.hpp"

namespace gantry::testing {
namespace {

/// Counts for itself what a search makes the back end do.
class CountingEvaluator final : public kernels::Evaluator {
 public:
  CountingEvaluator(const kernels::ProjectView& project, const kernels::WeatherView& weather)
      : inner_(kernels::make_cpu_evaluator(project, weather, 1)), activities_(project.activities) {}

  kernels::Findings survey(const kernels::Survey& /*survey*/) override { throw std::logic_error("no search surveys"); }
  void reserve(int slots) override { inner_->reserve(slots); }
  void run(const kernels::Batch& batch) override {
    inner_->run(batch);
    for (const Score& score : batch.decoding.scores) {
      schedules += batch.decoding.recipe.scheme == Scheme::none ? 0 : 1 + score.extra_starts / activities_;
    }
    const kernels::Trial& trial = batch.simulation.trial;
    REQUIRE(trial.stream == kernels::Stream::search_scenarios);
    schedules += static_cast<double>(batch.simulation.policies.size()) * trial.scenarios;
    batches += batch.decoding.jobs.empty() && batch.simulation.policies.empty() ? 0 : 1;
  }

  int batches = 0;
  double schedules = 0;

 private:
  std::unique_ptr<kernels::Evaluator> inner_;
  double activities_;
};

TEST_CASE("Every pass, extra mode and scenario counts against the budget", "[search]") {
  const int budget = GENERATE(1, 7, 1500);
  const bool priority = GENERATE(false, true);
  for (const Algorithm& algorithm : algorithms()) {
    const Project project =
        generate_project({.activities = 20, .modes = algorithm.multi_mode ? 3 : 1, .resource_strength = 0.1});
    const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
    const WeatherTables weather = make_weather_tables(project, tables, uncertainty_of(Weather::seasonal()));
    for (const auto run : {algorithm.without_weather, algorithm.with_weather}) {
      if (run == nullptr || (priority && run != algorithm_named("auto").with_weather)) continue;
      CAPTURE(algorithm.name, budget);
      CountingEvaluator evaluator(tables.view, weather.view);
      const Options options;
      Problem problem{tables, Choices(20), 0, run == algorithm.with_weather ? &weather : nullptr};
      problem.priority = priority;
      Search search(problem, evaluator, {budget, {}, 20, {}}, options);
      search.run(run);
      CHECK(evaluator.schedules <= static_cast<double>(search.budget().spent()) + 1e-6);
      CHECK(search.budget().spent() <= budget);
      CHECK(search.work().batches == evaluator.batches);
      CHECK((budget < 1000 || evaluator.schedules > 0.8 * budget));
      CHECK((search.best_schedule() || search.best_policy()));
    }
  }
}

TEST_CASE("Sorting by fitness equals a stable sort", "[search]") {
  kernels::Random random(1, kernels::Stream::host, 0);
  for (const int range : {1, 3, 5000, 1 << 30}) {
    std::vector<Ranked> members(random.between(1, 3000));
    int slot = 0;
    for (Ranked& member : members) member = {random.below(range) + 7, std::int64_t{random.below(range)} << 9, slot++};
    std::vector<Ranked> expected = members;
    std::ranges::stable_sort(expected, {}, [](const Ranked& member) { return std::pair(member.level, member.flow); });
    std::vector<Ranked> spare;
    sort_by_fitness(members, spare);
    CHECK(std::ranges::equal(members, expected, {}, &Ranked::slot, &Ranked::slot));
  }
}

TEST_CASE("Justification never lengthens a schedule", "[search]") {
  for (int seed = 0; seed < 20; ++seed) {
    const Project project = awkward_project(seed);
    const ProjectTables tables = make_tables(project, executable_modes(project), Purpose::schedules);
    const auto evaluator = kernels::make_cpu_evaluator(tables.view, {}, 1);
    evaluator->reserve(8);
    const std::vector<Job> jobs = jobs_in_place(slot_range(0, 8));
    std::vector<Score> scores = evaluator->decode({.sampler = Sampler::regret, .turn = true}, jobs);
    for (const bool backward : {true, false}) {
      const std::vector<Score> before = scores;
      scores = evaluator->decode({.backward = backward, .turn = true}, jobs);
      for (int job = 0; job < 8; ++job) REQUIRE(scores[job].makespan <= before[job].makespan);
    }
  }
}

TEST_CASE("Regret-biased sampling favours the earlier latest finish", "[search]") {
  const Project project({.activities = {{"urgent", {{1}}}, {"idle", {{1}}}, {"after", {{3}}, {"urgent"}}}});
  const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
  const auto evaluator = kernels::make_reference_evaluator(tables.view, {});
  const std::vector<int> slots = slot_range(0, 4000);
  evaluator->reserve(4000);
  evaluator->decode({.sampler = Sampler::regret}, jobs_in_place(slots));
  const auto urgent_first =
      std::ranges::count(evaluator->read(slots), 0, [](const Individual& individual) { return individual.list[0]; });
  CHECK(static_cast<double>(urgent_first) / 4000 == Approx(4.0 / 5).margin(0.025));
}

TEST_CASE("Moves that do not clash keep precedences and budgets together", "[search]") {
  int made = 0;
  for (int seed = 1; seed < 6; ++seed) {
    const Project project = awkward_project(seed);
    const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
    const kernels::ProjectView& view = tables.view;
    const Choices choices = find_feasible_modes(view).choices.value_or(Choices());
    Neighbourhood neighbourhood(view, {slot_range(0, view.activities), choices, {}});
    kernels::Random random(seed, kernels::Stream::host, 0);
    for (int round = 0; round < 100; ++round) {
      const Individual before = neighbourhood.centre();
      const PolicyMove one = neighbourhood.draw(random);
      const PolicyMove other = neighbourhood.draw(random);
      neighbourhood.move_centre(one);
      if (!other.clashes_with(one)) neighbourhood.move_centre(other);
      const Individual& after = neighbourhood.centre();
      const std::vector<int> positions = sorted_by(after.list);
      REQUIRE(list_by_keys(view, {positions.begin(), positions.end()}) == after.list);
      REQUIRE(within_budgets(view, after.choice));
      made += after == before ? 0 : 1;
    }
  }
  CHECK(made > 300);
}

TEST_CASE("A scan finds the best season, within its window", "[search]") {
  const Project project({.activities = {{"a", {{40}}}}});
  const ProjectTables tables = make_tables(project, reduce(project), Purpose::policies);
  const WeatherTables weather = make_weather_tables(project, tables, uncertainty_of(Weather::seasonal()));
  const auto best_day = [&](StartWindow window, double share) {
    const auto evaluator = kernels::make_cpu_evaluator(tables.view, weather.view, 1);
    evaluator->reserve(1);
    const Options options;
    Search search({tables, {}, 0, &weather, {}, window}, *evaluator, {6000, {}, 1, {}}, options);
    return scan_start_days(search, {{{0}, {0}, {}}, window.first}, share);
  };
  // The weather is best on day 182, and the work then takes about 58 days.
  CHECK(best_day({}, 1) == Approx(153).margin(15));
  CHECK(best_day({350, 75}, 0.05) == 59);
  CHECK(best_day({200, 75}, 0.05) == 200);
}

TEST_CASE("A list by keys always takes the least key that is eligible", "[search]") {
  for (int seed = 0; seed < 6; ++seed) {
    const Project project = awkward_project(seed);
    const ProjectTables tables = make_tables(project, executable_modes(project), Purpose::policies);
    std::vector<double> keys(tables.view.activities);
    kernels::Random random(seed, kernels::Stream::host, 0);
    for (double& key : keys) key = random.between(-9, 9) / 4.0;
    std::vector<int> left = sorted_by(keys);
    const auto eligible = [&](int activity) {
      return std::ranges::none_of(left, [&](int other) { return directly_precedes(tables.view, other, activity); });
    };
    for (const int activity : list_by_keys(tables.view, keys)) {
      REQUIRE(activity == *std::ranges::find_if(left, eligible));
      std::erase(left, activity);
    }
  }
}

TEST_CASE("Every algorithm returns a valid plan on awkward projects", "[search]") {
  for (int seed = 1; seed < 14; ++seed) {
    const Project project = awkward_project(seed);
    for (const Algorithm& algorithm : algorithms()) {
      if (seed % 2 == 1 && !algorithm.multi_mode) continue;
      CAPTURE(seed, algorithm.name);
      const bool weather = algorithm.without_weather == nullptr || (algorithm.with_weather != nullptr && seed % 3 == 0);
      const Result result = solve(project, {.algorithm = algorithm.name,
                                            .schedules = 700,
                                            .weather = weather ? Weather::seasonal() : Weather(),
                                            .policy = weather && seed % 4 < 2 ? "order" : "",
                                            .scenarios = 20});
      REQUIRE(result.plan.makespan);
      CHECK(check(project, result.plan).empty());
      CHECK((weather || result.plan.makespan >= result.lower_bound));
    }
  }
}

TEST_CASE("Crowding turns near copies away, until the search ends", "[search]") {
  const auto finishing_at = [](int time) {
    return Individual{std::vector<int>(kernels::kSketchCells), {}, std::vector<int>(kernels::kSketchCells, time)};
  };
  const auto sketch_at = [](std::uint8_t time) {
    kernels::Sketch sketch;
    sketch.fill(time);
    return sketch;
  };
  Crowding crowding(0.5);
  crowding.measure(std::array{finishing_at(0), finishing_at(20)});
  crowding.begin(50, 0);
  REQUIRE(crowding.is_active());
  CHECK(crowding.admit(sketch_at(250)));
  CHECK_FALSE(crowding.admit(sketch_at(3)));
  CHECK(crowding.admit(sketch_at(4)));
  crowding.begin(50, 1);
  CHECK_FALSE(crowding.is_active());
}

TEST_CASE("Of equally tight mates, the one that is unlike the source is chosen", "[search]") {
  const Project project = generate_project({.activities = 4, .complexity = 0});
  const ProjectTables tables = make_tables(project, executable_modes(project), Purpose::schedules);
  std::array lists{0, 1, 2, 3, 0, 1, 2, 3, 3, 2, 1, 0};
  std::array finishes{8, 6, 4, 2, 8, 6, 4, 2, 2, 4, 6, 8};
  std::array<std::uint8_t, lists.size()> choices{};
  const std::vector<int> members{0, 1, 2};
  kernels::Random random(1, kernels::Stream::host, 0);
  const kernels::Parents parents = kernels::choose_parents(
      tables.view, {.members = kernels::table_of(members), .tries = 100}, {.source = 0, .window = 4},
      {lists.data(), choices.data(), finishes.data(), 4}, random, kernels::Measures<kernels::ScalarSum>());
  CHECK(parents.mate == 2);
  CHECK(parents.window.least == 2);
  CHECK(parents.window.most == 8);
}

TEST_CASE("Searching pays", "[search]") {
  const Project project = generate_project({.activities = 60, .resource_factor = 0.75, .resource_strength = 0.15});
  for (const Algorithm& algorithm : algorithms()) {
    for (const bool weather : {false, true}) {
      if ((weather ? algorithm.with_weather : algorithm.without_weather) == nullptr) continue;
      CAPTURE(algorithm.name, weather);
      Options options{.algorithm = algorithm.name,
                      .schedules = 1,
                      .weather = weather ? Weather::seasonal() : Weather(),
                      .scenarios = 300};
      const Result first = solve(project, options);
      options.schedules = weather ? 6000 : 2500;
      CHECK(solve(project, options).plan.makespan < first.plan.makespan);
    }
  }
}

TEST_CASE("An order that is searched under weather beats the order of a good schedule", "[search]") {
  const Project project = generate_project({.activities = 30, .resource_factor = 0.75, .resource_strength = 0.15});
  const Result searched =
      solve(project, {.schedules = 12'000, .weather = Weather::seasonal(), .policy = "order", .scenarios = 500});
  Plan schedule = solve(project, {.schedules = 1000}).plan;
  schedule.start_day = searched.plan.start_day;
  const Comparison both =
      evaluate(project, {searched.plan, schedule}, {.weather = Weather::seasonal(), .scenarios = 500});
  CHECK(both.differences[1].makespan.mean > 2 * both.differences[1].makespan.std_error);
}

}  // namespace
}  // namespace gantry::testing
