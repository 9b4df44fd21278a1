#pragma once

#include <array>
#include <optional>
#include <tuple>
#include <vector>

#include "kernels/common/simulate/position_sets.hpp"
#include "kernels/common/sweep/flow_links.hpp"
#include "kernels/common/sweep/program.hpp"
#include "kernels/host_evaluator.hpp"

namespace gantry::kernels::cpu {

/// One weather class on one calendar in a tile of scenarios, as two maps between working time and workable time. A cell
/// is one `day_grain` of time, and the tables grow as far as they are used.
struct WeatherMap {
  int calendar = 0, weather_class = 0;
  /// The tables hold the cells from the first until before the end. Those before count as workable, and are never
  /// looked up: work often begins years into a project. The first is kept from tile to tile, and only moves back.
  int first_cell = kNever, end_cell = 0;
  std::vector<int> by_working;        ///< [cell][lane] Twice the workable time before it, plus 1 if it is workable.
  std::vector<int> by_workable;       ///< [cell][lane] The working time lost before it.
  std::array<int, kTile> workable{};  ///< [lane] In all cells so far.
};

/// What all policies that meet the same tile of scenarios share.
struct TileScenarios {
  using Key = std::tuple<std::uint64_t, Stream, std::uint32_t, int, DurationModel>;

  std::optional<Key> key;
  std::vector<int> words;  ///< [draw / 2][lane]
  int first_day = 0;
  std::vector<Scenario> scenarios;  ///< Under a record.
  std::vector<int> record_days;     ///< [block of days][lane] The day of the record for its first; -1 until needed.
  std::vector<WeatherMap> maps;
  bool has_moved_a_map = false;  ///< Workable times that were found before then are void.
};

/// A run of policies meets this many tiles in turn, so that their draws and their weather are made once.
inline constexpr int kTilesTogether = 8;

/// One thread's memory.
struct TimedScratch {
  std::array<TileScenarios, kTilesTogether> tiles;
  std::vector<int> slots, times, links, position_of;
  std::vector<std::int64_t> memory;
  std::vector<std::uint32_t> terms;
  std::vector<PositionSets::Word> sets;
};

/// What the threads share, made once for an evaluator.
class TimedTables {
 public:
  /// The views must outlive it.
  TimedTables(const ProjectView& project, const WeatherView& weather);

  /// The workable days of a class from a day of the record on, a bit for each of 32.
  [[nodiscard]] std::uint32_t workable_days(int weather_class, int record_day) const {
    const std::uint32_t* const words = &workable_[weather_class * words_in_a_class_ + record_day / 32];
    return static_cast<std::uint32_t>((std::uint64_t{words[1]} << 32 | words[0]) >> record_day % 32);
  }

  SweepPrograms programs;
  Store store;
  PositionSets position_sets;
  FlowLayout flow;

 private:
  std::size_t words_in_a_class_ = 0;
  std::vector<std::uint32_t> workable_;
};

/// One policy in one tile of scenarios.
struct SweepTask {
  const SimulationBatch& batch;
  const TimedTables& tables;
  const Terms& terms;
  const Policy& policy;
  std::uint32_t first_scenario;
  const FlowLinks* links;  ///< Null unless the policy brings its own.
  TileScenarios& scenarios;
  int* times;  ///< The tile, if the program keeps times.
};

struct SweepResult {
  std::array<int, kTile> ends;
  std::array<std::int64_t, kTile> lateness;
};

/// When an activity is taken up, and its work. It is compiled once, for all instruction sets.
std::pair<int, Run> place_by_rules(const TimedScenario& scenario, int activity, Bounds bounds);

/// Fills a tile's Philox words.
void draw_tile(const SimulationBatch& batch, std::uint32_t first_scenario, std::vector<int>& words);

/// Returns false when some scenario lay outside the weather maps. If one has been moved for it, the program can run
/// again; if not, one without maps must run instead.
bool sweep_tile(const SweepProgram& program, const SweepTask& task, std::vector<int>& slots, SweepResult& result);

/// A trial of a timed project. There is a task for each policy and each group of up to `kTilesTogether` tiles.
class TimedTrial {
 public:
  TimedTrial(const SimulationBatch& batch, TimedTables& tables);

  [[nodiscard]] std::int64_t tasks() const;
  void run(std::int64_t first, std::int64_t end, TimedScratch& scratch) const;

 private:
  void prepare_policy(const Policy& policy, TimedScratch& scratch) const;
  void run_tile(int number, int tile, const Terms& terms, TimedScratch& scratch) const;

  const SimulationBatch& batch_;
  const TimedTables& tables_;
  int tiles_, together_;
  const SweepProgram *program_ = nullptr, *program_without_maps_ = nullptr;  ///< Null unless it is a sweep.
};

}  // namespace gantry::kernels::cpu
