#include "bench/self_test.hpp"

#include <fmt/format.h>

#include "analysis/simulator.hpp"
#include "model/tables/simulation_tables.hpp"
#include "model/tables/timed_tables.hpp"
#include "search/lists.hpp"
#include "search/models/key_model.hpp"
#include "solve/backends.hpp"
#include "uncertainty/record.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {
namespace {

using kernels::DurationModel;
using kernels::Random;
using kernels::Recipe;
using kernels::Sampler;
using kernels::Scheme;

/// A whole vector of the widest kind, and a few more.
constexpr int kTestJobs = 19;

/// Three made-up years of wind that comes in spells.
WeatherRecord made_up_record(int step) {
  WeatherRecord record{.step = step};
  std::vector<double>& wind = record.variables.emplace_back(WeatherVariable{"wind"}).values;
  Random random(1, kernels::Stream::host, 0);
  // A day of many rows is workable only if all are.
  const double gustiness = step == kMinutesPerDay ? 5 : 4;
  for (std::int64_t minute = 0; minute < 1100 * kMinutesPerDay; minute += step) {
    record.minutes.push_back(std::int64_t{730'000} * kMinutesPerDay + minute);
    wind.push_back((wind.empty() ? 5 : wind.back()) / 2 + gustiness * random.uniform());
  }
  return record;
}

/// Does everything on two evaluators at once, and remembers the first difference.
class EvaluatorPair {
 public:
  EvaluatorPair(const ProjectTables& tables, const WeatherTables& weather, const Options& engine)
      : project_(tables.view),
        terms_(weather.view.terms),
        random_(engine.seed, kernels::Stream::host, 1),
        evaluators_{kernels::make_reference_evaluator(project_, weather.view),
                    make_evaluator(hardware_of(engine), project_, weather.view)} {
    for (const auto& evaluator : evaluators_) evaluator->reserve(2 * kTestJobs);
  }

  void decode_every_way() {
    const std::vector<int> pairs = random_table(project_.activities * project_.activities, 3);
    const std::vector<int> weights = random_table(project_.duration.size, 4);
    KeyModel keys(project_.activities);
    const kernels::ModeRule papers{
        .weights = kernels::table_of(weights), .repair_tries = 9, .improve_chance = 40'000, .relative_excess = true};
    const kernels::ModeRule thrifty{.improve_chance = 60'000, .improve_overdrawn = true, .skip_hopeless = true};
    const std::vector<kernels::Job> own = jobs_in_place(slot_range(0, kTestJobs));
    std::vector<kernels::Job> children = own;
    for (kernels::Job& job : children) {
      job.target += kTestJobs;
      job.window = random_.between(1, project_.activities);
      job.shifts = random_.below(3);
      job.mode_changes = random_.below(3);
    }
    const std::vector<int> members = slot_range(0, random_.between(1, kTestJobs));
    const kernels::Mating mating{kernels::table_of(members), random_.between(1, 4), random_.below(1 << 16)};
    decode("regret sampling", {.sampler = Sampler::regret, .turn = true}, own);
    decode("a backward pass", {.backward = true, .turn = true, .modes = papers}, own);
    decode("splicing",
           {.sampler = Sampler::splice, .turn = true, .order_model = keys.table(), .modes = thrifty, .mating = mating},
           children);
    for (kernels::Job& job : children) job.shifts = random_.below(4);
    decode("splicing with fixed modes",
           {.sampler = Sampler::splice, .order_model = keys.table(), .hold_chance = 50'000, .mating = mating},
           children);
    turn(slot_range(kTestJobs, kTestJobs));
    decode("copying", {.backward = true}, jobs_from(kTestJobs));
    decode("turning alone", {.scheme = Scheme::none, .turn = true}, own);
    const std::vector<kernels::PolicyMove> moves = random_moves();
    std::vector<kernels::Job> movers = jobs_from(kTestJobs);
    for (kernels::Job& job : movers) job.move = job.target;
    decode("moves", {.scheme = Scheme::none, .moves = kernels::table_of(moves)}, movers);
    decode("the position model",
           {.sampler = Sampler::position, .order_model = kernels::table_of(pairs), .modes = papers}, own);
    // The other schemes serve the papers' algorithms, which plan no timed project.
    if (project_.timed()) return;
    decode("conflict sets", {.scheme = Scheme::conflict_set}, own);
    decode("the key model", {.sampler = Sampler::keys, .backward = true, .order_model = keys.table(), .modes = thrifty},
           own);
    decode("the pairwise model",
           {.sampler = Sampler::pairwise, .scheme = Scheme::by_season, .order_model = kernels::table_of(pairs)}, own);
  }

  void simulate_every_way(const char* model, bool can_flow) {
    decode("sampling policies", {.sampler = Sampler::regret, .scheme = Scheme::none}, jobs_in_place(slot_range(0, 2)));
    simulate(fmt::format("order policies under {} weather", model), false, false);
    simulate(fmt::format("expected durations under {} weather", model), false, true);
    if (can_flow) {
      decode("levelling for resource links", {}, jobs_in_place(slot_range(0, 2)));
      simulate(fmt::format("flow policies under {} weather", model), false, false, true);
    }
    // A priority list need not keep precedences.
    std::vector<kernels::Individual> shuffled = evaluators_[0]->read(std::array{1});
    shuffled[0].list = sorted_by(random_table(project_.activities, 1000));
    for (const auto& evaluator : evaluators_) evaluator->write(std::array{1}, shuffled);
    simulate(fmt::format("priority policies under {} weather", model), true, false);
  }

  [[nodiscard]] const std::string& difference() const { return difference_; }

 private:
  std::vector<int> random_table(int size, int bound) {
    std::vector<int> table(size);
    for (int& entry : table) entry = random_.below(bound);
    return table;
  }

  /// Jobs that copy the slots from `first` on to those from 0.
  static std::vector<kernels::Job> jobs_from(int first) {
    std::vector<kernels::Job> jobs(kTestJobs);
    for (int slot = 0; slot < kTestJobs; ++slot) jobs[slot] = {.target = slot, .source = first + slot};
    return jobs;
  }

  std::vector<kernels::PolicyMove> random_moves() {
    std::vector<kernels::PolicyMove> moves(kTestJobs);
    for (kernels::PolicyMove& move : moves) {
      move.kind = static_cast<kernels::PolicyMove::Kind>(random_.below(3));
      move.first = random_.below(project_.activities);
      move.last = random_.between(move.first, project_.activities - 1);
      move.middle = random_.between(move.first, move.last);
    }
    return moves;
  }

  /// The next step shows any difference.
  void turn(const std::vector<int>& slots) {
    for (const auto& evaluator : evaluators_) evaluator->run({.turned = slots});
  }

  void decode(const char* step, Recipe recipe, const std::vector<kernels::Job>& jobs) {
    if (!difference_.empty()) return;
    recipe.seed = random_.next();
    if (recipe.backward && project_.timed()) recipe.origin = random_.below(20) * project_.day;
    recipe.sketch_shift = random_.below(3);
    std::array<std::vector<kernels::Score>, 2> scores;
    std::array<std::vector<kernels::Sketch>, 2> sketches;
    for (std::size_t side = 0; side < 2; ++side) {
      scores[side].resize(jobs.size());
      sketches[side].resize(recipe.scheme == Scheme::serial ? jobs.size() : 0);
      evaluators_[side]->run({.decoding = {recipe, jobs, scores[side], sketches[side]}});
    }
    if (sketches[0] != sketches[1]) difference_ = step;
    const std::vector<int> slots = slot_range(0, 2 * kTestJobs);
    if (scores[0] != scores[1] || evaluators_[0]->read(slots) != evaluators_[1]->read(slots)) difference_ = step;
  }

  void simulate(const std::string& step, bool priority, bool expected, bool flow = false) {
    if (!difference_.empty()) return;
    const std::array policies{kernels::Policy{0, random_.below(365), 5},
                              kernels::Policy{1, 364, 5, project_.timed() ? 0 : -1}, kernels::Policy{1, 0, 0xFFFFFFF0}};
    const kernels::Trial trial{.priority = priority,
                               .seed = random_.next(),
                               .stream = kernels::Stream::fresh_scenarios,
                               .scenarios = expected ? 1 : 36,
                               .expected = expected,
                               .npv = true,
                               .keep_samples = true,
                               .flow = flow,
                               .groups = expected ? 1 : 4,
                               .share = 0.8};
    std::array<kernels::Outcome, 2> outcomes;
    const VariantList variants = random_variant();
    const kernels::Variants changes = project_.timed() ? variants.view() : kernels::Variants{};
    for (std::size_t side = 0; side < 2; ++side)
      evaluators_[side]->run({.simulation = {trial, policies, &outcomes[side], changes}});
    if (outcomes[0] != outcomes[1]) difference_ = step;
    // A search asks for the sums alone, which takes other paths.
    const kernels::Trial sums{.priority = priority,
                              .seed = trial.seed,
                              .stream = trial.stream,
                              .scenarios = trial.scenarios,
                              .expected = expected,
                              .flow = flow};
    evaluators_[1]->run({.simulation = {sums, policies, &outcomes[1], changes}});
    if (outcomes[0].makespan_sums != outcomes[1].makespan_sums ||
        outcomes[0].lateness_sums != outcomes[1].lateness_sums)
      difference_ = step;
    if (!expected && !flow) survey(step, trial);
  }

  void survey(const std::string& step, kernels::Trial trial) {
    trial.npv = random_.below(2) == 0;
    const std::vector<int> first_member{0, 1, 3};
    const std::vector<int> members{1, 2 * project_.activities - 1, 2 * project_.activities};
    const std::vector<int> marks = random_table((2 * project_.activities + 2) * kernels::SurveyView::kMarks, 30'000);
    const kernels::Survey survey{
        trial,
        {},
        {{}, {kernels::table_of(first_member), kernels::table_of(members)}, kernels::table_of(marks)},
        trial.scenarios - 2,
        trial.scenarios};
    if (evaluators_[0]->survey(survey) != evaluators_[1]->survey(survey)) difference_ = "a survey of " + step;
  }

  /// Changes one entry of each table of the terms.
  VariantList random_variant() {
    using kernels::Terms;
    std::vector<kernels::Patch> patches;
    if (project_.timed()) {
      const int mode = random_.below(terms_.modes.size);
      terms_.change(&Terms::modes, mode, {(terms_.modes[mode].planned + 1) / 2, kernels::kNoSpread, -1}, patches);
      terms_.change(&Terms::classes, 0, random_.below(terms_.classes.size + 1) - 1, patches);
      const int calendars = terms_.calendars.size;
      if (calendars > 1) terms_.change(&Terms::calendars, calendars - 1, random_.below(calendars), patches);
      if (!terms_.capacities.empty()) terms_.change(&Terms::capacities, 0, terms_.capacities[0] + 1, patches);
      if (!terms_.risks.empty())
        terms_.change(&Terms::risks, 0, {0, terms_.risks[0].scales, kernels::kNoSpread, 0}, patches);
    }
    VariantList variants;
    variants.add(patches);
    return variants;
  }

  const kernels::ProjectView& project_;
  const kernels::Terms& terms_;
  Random random_;
  std::array<std::unique_ptr<kernels::Evaluator>, 2> evaluators_;
  std::string difference_;
};

}  // namespace

std::string first_difference(const Project& project, const Options& engine) {
  static const std::array records{made_up_record(kMinutesPerDay), made_up_record(kMinutesPerDay / 8)};
  const WeatherRecord& record = records[engine.seed / 2 % 2];
  const Reduction kept = executable_modes(project);
  const ProjectTables tables = network_of(project).timed()
                                   ? make_timed_tables(project, kept, Purpose::flow, {}, {.moves_late = true})
                                   : make_tables(project, kept, Purpose::policies);
  const bool can_flow = tables.timeline && tables.view.has_contention() && flow_obstacle(project).empty();
  if (tables.timeline) {
    const ProjectTables decoded = make_tables(project, executable_modes(project), Purpose::schedules);
    const WeatherTables none;
    EvaluatorPair evaluators(decoded, none, engine);
    evaluators.decode_every_way();
    if (!evaluators.difference().empty()) return evaluators.difference();
  }
  const auto durations = static_cast<RandomDurations>(1 + engine.seed % 5);
  // Plain tables take random durations only without weather.
  const RandomDurations with_weather = tables.timeline && engine.seed % 2 == 1 ? durations : RandomDurations::none;
  const std::array sequences{WeatherModel::replay, tables.timeline ? WeatherModel::history : WeatherModel::climate,
                             WeatherModel::climate};
  const WeatherModel sequence = sequences[engine.seed % sequences.size()];
  for (const auto& [uncertainty, name] :
       {std::pair{Uncertainty{.durations = with_weather}, "seasonal"},
        {{DurationModel::replay, &record, sequence, with_weather, tables.timeline && engine.seed % 8 == 7}, "recorded"},
        {{DurationModel::fitted, &record}, "fitted"},
        {{.model = DurationModel::drawn, .durations = durations}, "no"}}) {
    const WeatherTables weather = make_weather_tables(project, tables, uncertainty);
    EvaluatorPair evaluators(tables, weather, engine);
    if (uncertainty.model == DurationModel::seasonal && !tables.timeline) evaluators.decode_every_way();
    evaluators.simulate_every_way(name, can_flow);
    if (!evaluators.difference().empty()) return evaluators.difference();
  }
  return {};
}

std::string self_test(Options engine, int projects) {
  for (int seed = 0; seed < projects; ++seed) {
    engine.seed = seed;
    std::string step = first_difference(awkward_project(seed), engine);
    if (step.empty() && seed % 2 == 1) step = first_difference(awkward_timed_project(seed / 2), engine);
    if (!step.empty()) return fmt::format("DIFFERS from reference at {}, on test project {}", step, seed);
  }
  return {};
}

}  // namespace gantry
