#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "gantry/errors.hpp"
#include "gantry/options.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// Rows, one after another, that each have an entry for every activity of the project.
struct Candidates {
  /// Integers are activity lists, which count the activities from 0 in the input's order. Real numbers are random keys,
  /// one for each activity, of which the least that the links allow goes next.
  std::variant<std::span<const std::int32_t>, std::span<const std::int64_t>, std::span<const double>> rows;
  std::span<const std::int32_t> modes{};  ///< [row][activity] From 1. Empty gives each activity its first.
};

enum class Pass {
  forward,    ///< The serial schedule generation scheme.
  backward,   ///< The same from the end of the list and of the project.
  justified,  ///< Forward, then backward and forward again by the times that came out: three schedules.
};

struct Schedules {
  std::vector<double> makespans;
  std::vector<std::uint8_t> feasible;  ///< Whether its modes keep every budget, and all its work found room.
  std::vector<double> starts;          ///< [row][activity] If asked for.
};

struct Scenarios {
  /// Or "order", or "flow", under which a list is levelled by the serial scheme and its resource links are simulated.
  /// Only a `priority` list may put a successor first.
  std::string policy = "priority";
  int count = 1000;
  int start_day = 1;        ///< Of the year. A project with dates starts on its own.
  std::uint32_t first = 0;  ///< Every row meets the same scenarios; from 0, they are those of `evaluate`.
};

struct Outcomes {
  std::vector<double> makespans;  ///< [row][scenario] In days.
  std::vector<double> npvs;       ///< The same, if the project has a payment or costs.
};

/// The solver's kernels, for a search of one's own. Calls take turns if threads share it.
///
/// Everything throws `InputError` for bad input, naming the row, and `BackendError` when the hardware fails.
class BatchEvaluator {
 public:
  /// Of the options it uses the weather, the durations, the seed, the hardware and the dates. `on_progress` is called
  /// between the parts of a long batch, and may throw to end it. The back end "auto" is a GPU if there is one.
  explicit BatchEvaluator(const Project& project, const Options& options = {});
  BatchEvaluator(BatchEvaluator&&) noexcept;
  BatchEvaluator& operator=(BatchEvaluator&&) noexcept;
  ~BatchEvaluator();

  /// On standard durations, whatever the weather.
  Schedules decode(const Candidates& candidates, Pass pass = Pass::forward, bool with_starts = false);
  Outcomes simulate(const Candidates& candidates, const Scenarios& scenarios = {});

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace gantry
