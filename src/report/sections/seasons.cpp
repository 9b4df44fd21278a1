#include "report/sections/seasons.hpp"

#include "kernels/common/weather_view.hpp"
#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "text/dates.hpp"

namespace gantry {

using kernels::kYear;

std::vector<std::pair<double, std::string>> month_ticks() {
  std::vector<std::pair<double, std::string>> ticks;
  for (int day = 0; day < kYear; ++day) {
    const int month = month_of_day(day);
    if (month % 2 == 0 && (day == 0 || month_of_day(day - 1) != month))
      ticks.emplace_back(day, month_name(month).substr(0, 3));
  }
  return ticks;
}

std::string workable_chart(const std::map<std::string, std::vector<double>>& classes) {
  if (classes.empty()) return {};
  Chart chart("month", "workable days");
  chart.include_y(0);
  for (const auto& [name, chances] : classes) {
    Points months;
    for (int month = 0; month < 12; ++month) months.emplace_back(month * kYear / 12.0, 0);
    for (int day = 0; day < kYear; ++day) months[month_of_day(day)].second += chances[day];
    chart.add(Chart::Style::line, months, name);
  }
  chart.set_x_ticks(month_ticks());
  return html_figure("Workable days by month", chart.svg());
}

}  // namespace gantry
