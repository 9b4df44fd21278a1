#include "uncertainty/sequences.hpp"

#include <cmath>

#include "uncertainty/climate.hpp"

namespace gantry {
namespace {

/// Long enough for most projects to meet one year whole, hard or kind.
constexpr int kSpellDays = 512;

void add_days(const Workability& days, bool timed, WeatherTables& tables) {
  kernels::WeatherView& view = tables.view;
  WorkedDays counts(days);
  view.record_days = days.days();
  view.worked = tables.store.keep(std::move(counts.worked));
  view.completed = tables.store.keep(std::move(counts.completed));
  if (!timed || days.stopped_hours.empty()) return;
  std::vector<std::uint32_t> stopped;
  for (const std::vector<std::uint32_t>& hours : days.stopped_hours) {
    stopped.insert(stopped.end(), hours.begin(), hours.end());
    stopped.push_back(0);
  }
  view.stopped_hours = tables.store.keep(std::move(stopped));
  view.counted_hours = days.counted_hours;
  view.stoppable_share = static_cast<int>(std::ceil((1 - days.workable_share) * (1 << kernels::kDrawBits)));
}

/// A start outside the record gets some day within it; whoever runs the years leaves that one out.
void add_recorded_years(const Workability& record, WeatherTables& tables) {
  const int first_year = year_of(record.first_date);
  const int years = tables.view.years = year_of(record.first_date + record.days() - 1) - first_year + 1;
  std::vector<int> starts(static_cast<std::size_t>(kernels::kYear) * years);
  for (int day = record.days() - 1; day >= 0; --day) {
    const Date date = record.first_date + day;
    starts[day_of_year(date) * years + year_of(date) - first_year] = day;
  }
  tables.view.sources = tables.store.keep(std::move(starts));
}

}  // namespace

void add_sequences(const Workability& record, const History& history, WeatherModel model, bool timed,
                   WeatherTables& tables) {
  if (model == WeatherModel::climate) {
    add_days(Climate(record).likely_years(), timed, tables);
    static const std::vector<int> sources = Climate::block_sources();
    tables.view.sources = kernels::table_of(sources);
    tables.view.spell_days = kSpellDays;
    return;
  }
  add_days(record, timed, tables);
  if (model == WeatherModel::history) return add_recorded_years(record, tables);
  tables.view.sources = tables.store.keep(history.block_sources());
}

}  // namespace gantry
