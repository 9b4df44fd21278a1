#pragma once

#include "kernels/common/simulate/timed_scenario.hpp"
#include "kernels/common/store.hpp"

#include <map>

namespace gantry::kernels {

/// What one instruction of a sweep does, to every scenario at once. A sweep has three registers, `time`, `held` and
/// `work`, and numbered slots. A time is a moment, or working time on a calendar, or workable time under a weather
/// class: the program converts only where a link crosses from one to another.
enum class Operation : std::uint8_t {
  clear,        ///< time = 0
  load,         ///< time = slot `index` + `value`
  raise,        ///< time = max(time, slot `index` + `value`)
  release,      ///< time = max(time, the working time on calendar `index` before moment `value` or the policy's start)
  take_links,   ///< time = max(time, the ends of the policy's givers of activity `index`)
  add,          ///< time += `value`
  store,        ///< slot `index` = time
  keep_latest,  ///< slot `index` = max(slot `index`, time)
  hold,         ///< held = time, as the bound on the finish
  work,         ///< time += the work of activity `index`
  meet_finish,  ///< work = that work; time = max(time, held - work)
  add_work,     ///< time += work
  by_rules,     ///< time and held are the bounds of activity `index`; `TimedScenario` gives its start and, as work, its
                ///< length
  to_work,      ///< From a moment to working time on calendar `index`.
  to_moment,    ///< Back: with a `value` of 1 to when that work is done, and with 0 to when more goes on.
  to_workable,  ///< From working time on calendar `index` to the workable time of weather class `value`.
  workable_start,  ///< Back, as for a calendar.
  workable_finish,
  emit,            ///< Row `index` of the tile = time
  count_lateness,  ///< lateness += max(0, time - `value`)
};

struct alignas(8) Instruction {
  Operation operation : 8;
  unsigned index : 24;
  int value;
};

/// A calendar's two maps with one cell for each `grain` of time, so that each takes a division and one look-up.
struct CalendarCells {
  int grain = 1;
  int by_time = 0;                 ///< Its cells by time: twice the working time before each, plus 1 if it works.
  int by_work = 0;                 ///< Its cells by working time: the time off before each.
  int time_end = 0, work_end = 0;  ///< The `Clock` serves from here on.
  /// For weather: the working time of each day is a multiple of `day_grain`, and `day_of` gives the day of each such
  /// cell.
  int day_grain = 0, day_of = 0, day_cells = 0;
};

/// A timed project in which no resource decides, as one pass over its links. All scenarios run the same instructions.
struct SweepProgram {
  Table<Instruction> instructions;  ///< An opening, each activity's part, and a closing that leaves the end in `time`.
  /// Only for policies with links of their own, which run the parts in their own order: [activity] where its part
  /// begins, and then where the closing does. Slot `first_end_slot` + activity then holds the end of its work.
  Table<int> parts;
  int first_end_slot = 0;
  int slots = 0;
  bool follows_rules = false;  ///< Whether any instruction is `by_rules`.
  Table<CalendarCells> calendars;
  Table<int> cells;

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(instructions);
    visit(parts);
    visit(calendars);
    visit(cells);
  }
};

/// Short-lived times get the slots below this, which a GPU keeps in shared memory.
inline constexpr int kHotSlots = 16;

/// Which program a batch needs.
struct SweepKind {
  bool policy_links = false;
  bool keeps_times = false;
  int taken_row = 0;          ///< Above 0, the tile's row for when the first activity is taken up.
  bool weather_maps = false;  ///< Whether the back end has the instructions for workable time.
  DurationModel model = DurationModel::drawn;

  static SweepKind of(const WeatherView& weather, const Trial& trial, const TileLayout& layout, bool weather_maps) {
    return {trial.flow, layout.rows > 0, layout.has_taken() ? layout.taken : 0, weather_maps, weather.model};
  }
  auto operator<=>(const SweepKind&) const = default;
};

/// Whether a trial of a timed project is a sweep, and needs no agenda of events.
inline bool is_sweep(const ProjectView& project, const Trial& trial) { return trial.flow || !project.has_contention(); }

/// Fills a program's `calendars` and `cells`.
void tabulate_calendars(const ProjectView& project, bool for_weather, SweepProgram& program, Store& store);

/// `calendars` is a program that has nothing but those. The views lie in host memory.
SweepProgram compile_sweep(const ProjectView& project, const WeatherView& weather, const SweepKind& kind,
                           const SweepProgram& calendars, Store& store);

/// A project's programs, each compiled when it is first needed. The views lie in host memory, and must outlive it.
class SweepPrograms {
 public:
  SweepPrograms(const ProjectView& project, const WeatherView& weather) : project_(project), weather_(weather) {}

  const SweepProgram& of(const SweepKind& kind) {
    if (const auto found = programs_.find(kind); found != programs_.end()) return found->second;
    if (programs_.empty()) tabulate_calendars(project_, weather_.model == DurationModel::replay, calendars_, store_);
    WeatherView weather = weather_;
    weather.model = kind.model;
    return programs_[kind] = compile_sweep(project_, weather, kind, calendars_, store_);
  }

 private:
  const ProjectView& project_;
  const WeatherView& weather_;
  Store store_;
  SweepProgram calendars_;
  std::map<SweepKind, SweepProgram> programs_;
};

}  // namespace gantry::kernels
