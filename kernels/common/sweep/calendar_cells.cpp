#include <algorithm>
#include <numeric>
#include <vector>

#include "kernels/common/sweep/program.hpp"

namespace gantry::kernels {
namespace {

/// A vector divides by the grain in floating point, which is exact after one correction up to this quotient.
constexpr int kMostCells = 1 << 21;
constexpr int kMostCellsInAll = 1 << 23;
/// With more cells than this in a day, walking over the days is faster than a table for each scenario.
constexpr int kMostCellsInADay = 16;
/// Weather makes a project longer than the calendars were tabled for.
constexpr int kWeatherStretch = 3, kLeastWeatherDays = 2000;

int grain_of(const TimingView& timing, int calendar, int day) {
  int grain = day;
  for (const WorkSpan* span = &timing.spans[timing.calendars[calendar].spans]; span->begin != kNever; ++span) {
    grain = std::gcd(grain, std::gcd(span->begin, span->before));
    // The calendar that never stops has one span, which ends only with time itself.
    if (span[1].before <= kLastTick) grain = std::gcd(grain, span[1].before);
  }
  return grain;
}

void add_maps(const Clock& clock, int count, CalendarCells& layout, std::vector<int>& cells) {
  layout.by_time = static_cast<int>(cells.size());
  std::vector<int> time_off;
  for (int cell = 0, before = 0; cell < count; ++cell) {
    const int after = clock.worked((cell + 1) * layout.grain);
    cells.push_back(2 * before + (after > before ? 1 : 0));
    if (after > before) time_off.push_back(cell * layout.grain - before);
    before = after;
  }
  layout.time_end = count * layout.grain;
  layout.work_end = static_cast<int>(time_off.size()) * layout.grain;
  layout.by_work = static_cast<int>(cells.size());
  cells.insert(cells.end(), time_off.begin(), time_off.end());
}

void add_days(const Clock& clock, int days, int day_ticks, CalendarCells& layout, std::vector<int>& cells) {
  int grain = 0;
  for (int day = 1; day <= days; ++day) grain = std::gcd(grain, clock.worked(day * day_ticks));
  if (grain == 0) return;
  const int count = clock.worked(days * day_ticks) / grain;
  if (count > std::min(kMostCells, kMostCellsInADay * days)) return;
  layout.day_grain = grain;
  layout.day_of = static_cast<int>(cells.size());
  layout.day_cells = count;
  for (int cell = 0; cell < count; ++cell) cells.push_back(clock.start_at(cell * grain) / day_ticks);
}

}  // namespace

void tabulate_calendars(const ProjectView& project, bool for_weather, SweepProgram& program, Store& store) {
  const TimingView& timing = project.timing;
  std::vector<CalendarCells> layouts(timing.calendars.size);
  std::vector<int> cells;
  // Exceptions far in the future lengthen a calendar's own tables, so the one that never stops gives the horizon.
  const int days = timing.calendars[0].days;
  const int most_cells = std::min(kMostCells, kMostCellsInAll / timing.calendars.size);
  for (int calendar = 0; calendar < timing.calendars.size; ++calendar) {
    CalendarCells& layout = layouts[calendar];
    layout.grain = grain_of(timing, calendar, project.day);
    add_maps(timing.clock(calendar), std::min(most_cells, days * (project.day / layout.grain)), layout, cells);
    const int weather_days = std::min(std::max(kLeastWeatherDays, kWeatherStretch * days), kLastTick / project.day - 1);
    if (for_weather) add_days(timing.clock(calendar), weather_days, project.day, layout, cells);
  }
  program.calendars = store.keep(std::move(layouts));
  program.cells = store.keep(std::move(cells));
}

}  // namespace gantry::kernels
