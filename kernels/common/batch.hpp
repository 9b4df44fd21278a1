#pragma once

#include "kernels/common/decode/policy_move.hpp"
#include "kernels/common/decode/sketch.hpp"
#include "kernels/common/random.hpp"

#include <cmath>

namespace gantry::kernels {

/// On a CPU, tables up to this size are faster to shuffle than to gather from.
inline constexpr int kShortTable = 128;

/// One slot of a pool. Times run in the direction of the pass that made them.
struct Slot {
  int* list;
  std::uint8_t* choice;  ///< [activity]
  /// [activity], then a 0 for padded links. In a timed project, where a successor can finish first, each is raised to
  /// its predecessors', so that a turned list still keeps the links; the true times of all events follow.
  int* finish;

  [[nodiscard]] GANTRY_SHARED int* events(int activities) const { return finish + activities + 1; }
};

/// The individuals that a back end keeps from one generation to the next.
struct PoolView {
  int* lists = nullptr;
  std::uint8_t* choices = nullptr;
  int* finishes = nullptr;
  int stride = 0;

  /// Whole cache lines, with room for the padding activity.
  static int stride_for(int result_cells) { return ceil_div(result_cells + 1, 16) * 16; }

  GANTRY_SHARED Slot operator[](int slot) const {
    const std::ptrdiff_t offset = std::ptrdiff_t{slot} * stride;
    return {lists + offset, choices + offset, finishes + offset};
  }
};

/// Where a job's activity list comes from.
enum class Sampler : std::uint8_t {
  copy,      ///< The source's list and modes, changed by the job's move if it has one.
  regret,    ///< Regret-biased latest finish.
  position,  ///< `order_model` holds weights [position][activity].
  pairwise,  ///< `order_model` holds weights [activity][later activity].
  keys,      ///< `order_model` holds a mean key for each activity, then a deviation for each.
  splice,    ///< The source, which must be turned, with one window reordered as in a mate, and then a few shifts.
             ///< `order_model` is as for `keys`.
};

/// How the list becomes a schedule.
enum class Scheme : std::uint8_t {
  none,          ///< Not at all: the list is a policy to be simulated, or is only to be turned.
  serial,        ///< The serial SGS.
  conflict_set,  ///< Giffler and Thompson's scheme; the list is a ranking, and may break precedences.
  by_season,     ///< The serial SGS on the expected duration for each start day, in ticks.
};

/// How modes are drawn, repaired before a pass and improved during it.
struct ModeRule {
  Table<int> weights;  ///< [mode] Empty: uniform.
  int repair_tries = 0;
  std::uint32_t improve_chance = 0;
  bool improve_overdrawn = false;  ///< Whether to improve modes while a budget is exceeded.
  bool relative_excess = false;    ///< Whether excess counts relative to each budget.
  bool skip_hopeless = false;      ///< Whether to leave untried a mode that would finish later even with no wait.
};

/// A tick, in the fixed point in which windows and mates are compared.
inline constexpr std::int64_t kMatingTick = 1 << 24;

/// How `splice` finds a mate.
struct Mating {
  Table<int> members;  ///< Turned slots, fittest first.
  int tries = 1;
  int work_time = 0;  ///< The time that a unit of `work` takes in a good schedule, in units of `kMatingTick`.
};

/// What every job of a batch does: sample, repair, decode once, and turn.
struct Recipe {
  Sampler sampler = Sampler::copy;
  Scheme scheme = Scheme::serial;
  bool backward = false;
  /// Afterwards, sort the list by the slot's falling finish times. Decoding it in the other direction then justifies
  /// the schedule.
  bool turn = false;
  std::uint64_t seed = 0;
  std::uint64_t first_draw = 0;  ///< Job i uses random sequence `first_draw + i`.
  Table<int> order_model;
  ModeRule modes;
  Table<PolicyMove> moves;
  int origin = 0;                 ///< When a timed project's pass begins. Calendars make a backward pass depend on it.
  std::uint32_t hold_chance = 0;  ///< That a timed project's job has a `Hold`.
  Mating mating;
  int sketch_shift = 0;  ///< The low bits of each sum that a `Sketch` leaves out.

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(order_model);
    visit(modes.weights);
    visit(moves);
    visit(mating.members);
  }
};

/// No job's target may be a mate or the source of another job in its batch, nor under `splice` its own.
struct Job {
  int target = 0;
  int source = 0;
  int start_day = 0;     ///< `by_season`
  int window = 0;        ///< `splice`: positions to reorder.
  int shifts = 0;        ///< `splice`: activities to move as the model draws.
  int mode_changes = 0;  ///< `splice`: modes to draw again.
  int move = -1;         ///< `copy`: one of the recipe's moves.
};

struct Score {
  int makespan = 0;
  int extra_starts = 0;       ///< Start times computed for modes beyond each activity's own.
  std::int64_t excess = 0;    ///< Non-renewable use over budget; 0 when feasible.
  std::int64_t flow = 0;      ///< The sum of finish times under the serial SGS, which tells most schedules apart.
  std::int64_t lateness = 0;  ///< Summed over the finish-by dates.

  bool operator==(const Score&) const = default;
};

/// The random numbers of a job's sampling, and those of its decode.
GANTRY_SHARED Random sampling_random(const Recipe& recipe, int job) {
  return {recipe.seed, Stream::sampling, 2 * (recipe.first_draw + job)};
}
GANTRY_SHARED Random decoding_random(const Recipe& recipe, int job) {
  return {recipe.seed, Stream::sampling, 2 * (recipe.first_draw + job) + 1};
}

/// A list and modes in a slot, and the day of the year, from 0, on which work starts.
struct Policy {
  int slot = 0;
  int start_day = 0;
  std::uint32_t first_scenario = 0;  ///< Policies that agree on it see common random numbers.
  int variant = -1;                  ///< Timed: one of the simulation's variants of the terms.
};

/// What every policy of a batch is put through.
struct Trial {
  bool priority = false;  ///< The `priority` class of policy, else `order`.
  std::uint64_t seed = 0;
  Stream stream = Stream::search_scenarios;
  int scenarios = 1;
  bool expected = false;  ///< Every activity takes its expected duration.
  bool npv = false;
  bool keep_samples = false;  ///< Return each scenario's makespan and NPV, beside the totals.
  /// Timed, with tables that can be decoded: each slot holds a forward schedule, and its resource links are the policy.
  bool flow = false;
  /// Above 0, each policy's scenarios are ranked, as a whole and in this many equal groups, for the makespan that this
  /// share of them does not exceed.
  int groups = 0;
  double share = 0;
};

/// Where the least value that a share of `count` values does not exceed lies among them when sorted, from 0.
inline int quantile_rank(std::ptrdiff_t count, double share) {
  constexpr double kRounding = 1e-9;
  return static_cast<int>(larger(1.0, std::ceil(share * static_cast<double>(count) - kRounding))) - 1;
}

}  // namespace gantry::kernels
