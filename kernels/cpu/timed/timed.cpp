#include "kernels/cpu/timed/timed.hpp"

#include <algorithm>

#include "kernels/common/simulate/timed_simulation.hpp"

namespace gantry::kernels::cpu {
namespace {

/// Draws a tile of scenarios, unless it is the one that is there.
void load_scenarios(const SimulationBatch& batch, std::uint32_t first_scenario, int first_day, TileScenarios& tile) {
  const TileScenarios::Key key{batch.trial.seed, batch.trial.stream, first_scenario, first_day, batch.weather.model};
  if (tile.key == key) return;
  tile.key = key;
  tile.first_day = first_day;
  draw_tile(batch, first_scenario, tile.words);
  tile.scenarios.clear();
  tile.record_days.clear();
  for (WeatherMap& map : tile.maps) map.end_cell = 0;
  if (batch.weather.model != DurationModel::replay) return;
  for (std::uint32_t lane = 0; lane < kTile; ++lane)
    tile.scenarios.emplace_back(batch.trial, first_scenario + lane, first_day);
}

[[gnu::flatten]] TimedSample run_events(const TimedScenario& scenario, const PositionSets& sets, PreparedList list,
                                        const SimulationBatch& batch, std::int64_t* memory, ScenarioTimes times) {
  TimedSimulation<1> simulation(scenario, sets, list, batch.trial.priority, memory, 0);
  const TimedSample result = simulation.run();
  if (batch.layout.rows > 0) simulation.copy_times(batch.layout, times);
  return result;
}

}  // namespace

std::pair<int, Run> place_by_rules(const TimedScenario& scenario, int activity, Bounds bounds) {
  const int taken = scenario.ready_time(activity, bounds);
  return {taken, scenario.run(activity, taken, bounds.finish)};
}

TimedTables::TimedTables(const ProjectView& project, const WeatherView& weather)
    : programs(project, weather),
      position_sets(PositionSets::of(project, store)),
      flow(FlowLayout::of(project, store)) {
  if (weather.worked.empty()) return;
  const int days = weather.record_days;
  words_in_a_class_ = days / 32 + 3;
  workable_.resize(words_in_a_class_ * (weather.worked.size / (days + 1)));
  for (std::size_t weather_class = 0; weather_class * words_in_a_class_ < workable_.size(); ++weather_class) {
    const int* const worked = &weather.worked[static_cast<std::ptrdiff_t>(weather_class) * (days + 1)];
    // A recorded year that runs past the record's end goes on at its beginning.
    for (int day = 0; day < days + kBlockDays; ++day) {
      const int own = day < days ? day : day % days;
      workable_[weather_class * words_in_a_class_ + day / 32] |= (worked[own + 1] > worked[own] ? 1U : 0U) << day % 32;
    }
  }
}

TimedTrial::TimedTrial(const SimulationBatch& batch, TimedTables& tables)
    : batch_(batch),
      tables_(tables),
      tiles_(ceil_div(batch.trial.scenarios, kTile)),
      together_(batch.policies.size() > 1 ? kTilesTogether : 1) {
  if (!is_sweep(batch.project, batch.trial)) return;
  const bool has_maps = batch.weather.model == DurationModel::replay;
  program_ = &tables.programs.of(SweepKind::of(batch.weather, batch.trial, batch.layout, has_maps));
  program_without_maps_ = &tables.programs.of(SweepKind::of(batch.weather, batch.trial, batch.layout, false));
}

std::int64_t TimedTrial::tasks() const { return std::ssize(batch_.policies) * ceil_div(tiles_, together_); }

void TimedTrial::prepare_policy(const Policy& policy, TimedScratch& scratch) const {
  const ProjectView& project = batch_.project;
  const Slot slot = batch_.pool[policy.slot];
  if (batch_.trial.flow) {
    scratch.links.resize(tables_.flow.link_cells(project));
    scratch.memory.resize(tables_.flow.scratch_cells(project));
    FlowLinker(project, tables_.flow, slot, scratch.memory.data(), FlowLinks(project, scratch.links.data())).run();
  } else if (program_ == nullptr) {
    const PositionSets& sets = tables_.position_sets;
    scratch.sets.resize(sets.size());
    scratch.position_of.resize(project.activities);
    scratch.memory.resize(TimedSimulation<1>::rows(project, sets).cells());
    for (int word = 0; word < sets.words; ++word)
      sets.fill(project, slot, word, scratch.sets.data(), scratch.position_of.data());
  }
}

void TimedTrial::run(std::int64_t first, std::int64_t end, TimedScratch& scratch) const {
  const std::int64_t policies = std::ssize(batch_.policies);
  if (batch_.samples.times == nullptr) scratch.times.resize(batch_.layout.cells());
  Terms terms;
  for (std::int64_t task = first; task < end; ++task) {
    const auto number = static_cast<int>(task % policies);
    if (task == first || policies > 1) {
      terms = terms_of(batch_.policies[number], batch_.weather.terms, batch_.variants, scratch.terms);
      prepare_policy(batch_.policies[number], scratch);
    }
    const auto first_tile = static_cast<int>(task / policies) * together_;
    for (int tile = first_tile; tile < std::min(tiles_, first_tile + together_); ++tile)
      run_tile(number, tile, terms, scratch);
  }
}

void TimedTrial::run_tile(int number, int tile, const Terms& terms, TimedScratch& scratch) const {
  const ProjectView& project = batch_.project;
  const Policy& policy = batch_.policies[number];
  const Slot slot = batch_.pool[policy.slot];
  const std::uint32_t first_scenario = policy.first_scenario + tile * kTile;
  TileScenarios& scenarios = scratch.tiles[tile % together_];
  load_scenarios(batch_, first_scenario, TimedScenario::first_day_of(project, policy.start_day), scenarios);
  int* const times =
      batch_.samples.times != nullptr ? batch_.samples.times + tile * batch_.layout.cells() : scratch.times.data();

  SweepResult swept;
  if (program_ != nullptr) {
    const std::optional<FlowLinks> links =
        batch_.trial.flow ? std::optional(FlowLinks(project, scratch.links.data())) : std::nullopt;
    const SweepTask task{batch_, tables_, terms, policy, first_scenario, links ? &*links : nullptr, scenarios, times};
    const SweepProgram* program = program_;
    while (!sweep_tile(*program, task, scratch.slots, swept)) {
      if (!std::exchange(scenarios.has_moved_a_map, false)) program = program_without_maps_;
    }
  }
  const std::ptrdiff_t first_sample = std::ptrdiff_t{number} * batch_.trial.scenarios + tile * kTile;
  const int lanes = std::min(kTile, batch_.trial.scenarios - tile * kTile);
  const int begin = TimedScenario::begin_of(project, policy.start_day);
  for (int lane = 0; lane < lanes; ++lane) {
    if (program_ != nullptr && batch_.layout.rows == 0) {
      batch_.samples.makespans[first_sample + lane] = std::max(0, swept.ends[lane] - begin);
      if (batch_.lateness != nullptr) batch_.lateness[first_sample + lane] = swept.lateness[lane];
      continue;
    }
    TimedScenario scenario(project, batch_.weather, terms, batch_.trial, first_scenario + lane, policy.start_day,
                           slot.choice);
    scenario.use_words({scenarios.words.data() + lane});
    scenario.step_by_blocks();
    const ScenarioTimes own{batch_.layout.rows > 0 ? times + lane : nullptr};
    const PreparedList list{slot.list, scratch.position_of.data(), scratch.sets.data()};
    const TimedSample result =
        program_ != nullptr ? TimedSample{std::max(0, swept.ends[lane] - begin), swept.lateness[lane]}
                            : run_events(scenario, tables_.position_sets, list, batch_, scratch.memory.data(), own);
    batch_.record(first_sample + lane, scenario, result, own);
  }
}

}  // namespace gantry::kernels::cpu
