#include "report/gantt/gantt.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/check/check.hpp"
#include "model/check/delays.hpp"
#include "model/project/wbs.hpp"
#include "model/time/timeline.hpp"
#include "report/html/chart.hpp"
#include "report/html/page.hpp"

namespace gantry {
namespace {

constexpr const char* kGanttStyle =
#include "gantt.css.inc"
    ;
constexpr const char* kGanttScript =
#include "gantt.js.inc"
#include "report/words.hpp"
    ;

/// The browser lays out only the groups that are in view. gantt.css has their height.
constexpr std::size_t kRowsInGroup = 100;
/// Over more days than this, a day off is too thin to see.
constexpr double kMostShadedDays = 4'000;

class GanttChart {
 public:
  GanttChart(const Project& project, const Result& result)
      : data_(project.data()),
        network_(network_of(project)),
        plan_(result.plan),
        start_(parse_iso_date(plan_.start_date)),
        lines_(lines_by_wbs(project, plan_)),
        critical_(find_delays(project, plan_).critical) {
    // A file's start date can lie years before any of its work.
    constexpr double kDaysOfMargin = 14;
    first_ = std::max(
        0.0, std::floor(std::ranges::min(plan_.activities, {}, &PlannedActivity::start).start) - kDaysOfMargin);
    for (const WbsLine& line : lines_) {
      if (line.row == nullptr) continue;
      const Activity& activity = data_.activities[line.activity];
      first_ = std::min(first_, std::floor(line.start));
      end_ = std::max({end_, line.finish, line.row->finish_range.value_or(TimeRange{}).p90});
      if (line.row->late) critical_[line.activity] = line.row->late->total_float <= 0;
      if (!activity.actuals.finish.empty()) critical_[line.activity] = false;
      has_stored_ = has_stored_ || stored_times(activity).has_value();
    }
    end_ += 0.02 * (end_ - first_);
  }

  [[nodiscard]] std::string html() const {
    std::string html = fmt::format("<style>{}</style>{}<div class=\"gantt{}\"><div class=sheet>{}", kGanttStyle,
                                   tools(), has_stored_ ? " stored" : "", axis());
    for (std::size_t first = 0; first < lines_.size(); first += kRowsInGroup) {
      html += "<div class=rows>";
      for (std::size_t line = first; line < std::min(first + kRowsInGroup, lines_.size()); ++line)
        html += row(lines_[line]);
      html += "</div>";
    }
    return html + fmt::format("</div></div>{}<script>{}</script>", html_paragraph(legend(), "small"), kGanttScript);
  }

 private:
  [[nodiscard]] std::optional<double> days_at(const std::string& text, DayEnd end) const {
    const auto moment = parse_iso_moment(text, end);
    if (!moment || !start_) return std::nullopt;
    return static_cast<double>(*moment - midnight_of(*start_)) / kMinutesPerDay;
  }

  [[nodiscard]] std::optional<std::pair<double, double>> stored_times(const Activity& activity) const {
    const auto finish = days_at(activity.stored.finish, DayEnd::finish);
    if (!finish) return std::nullopt;
    return std::pair(days_at(activity.stored.start, DayEnd::start).value_or(*finish), *finish);
  }

  [[nodiscard]] std::string place(double from, double to) const {
    return fmt::format("style=\"left:{:.3f}%;width:{:.3f}%\"", 100 * (from - first_) / (end_ - first_),
                       100 * (to - from) / (end_ - first_));
  }
  [[nodiscard]] std::string bar(char tag, double from, double to) const {
    return fmt::format("<{0} {1}></{0}>", tag, place(from, to));
  }

  [[nodiscard]] std::string tools() const {
    return fmt::format(
        "<div class=tools><input id=search type=search placeholder=\"Search\" aria-label=\"Search\">{}"
        "<label><input id=critical-only type=checkbox> Critical only</label>"
        "<label>Zoom <input id=zoom type=range min=1 max=8 value=1></label><output id=found></output></div>",
        data_.wbs.empty() ? "" : "<button id=fold>Fold all</button><button id=unfold>Unfold all</button>");
  }

  [[nodiscard]] std::string legend() const {
    std::string text = plan_.policy.empty() ? "Red bars set the finish."
                                            : "Bars show a typical scenario, in which the red ones set the finish. "
                                              "Light bars run from an early start (P10) to a late finish (P90).";
    if (has_stored_)
      text += " Thin grey bars are the file's own dates, and those that differ from the plan's are in orange.";
    if (start_ && !data_.calendar.empty()) text += " The project's days off are shaded.";
    if (start_ && !data_.data_date.empty()) text += " The amber line is the data date.";
    return text;
  }

  /// The next number of months that divides a year, or is whole years.
  static int round_months(int months) {
    if (months <= 4) return months;
    return months <= 6 ? 6 : (months + 11) / 12 * 12;
  }

  /// The first days of months where the chart is long enough, and else round numbers of days.
  [[nodiscard]] std::vector<std::pair<double, std::string>> ticks() const {
    constexpr int kTicks = 8;
    constexpr double kDaysInAMonth = 30, kLeastDaysByMonth = 120, kMostDaysByMonth = 40'000;
    constexpr double kRoomForALabel = 0.6;  // In steps.
    std::vector<std::pair<double, std::string>> ticks;
    const double span = end_ - first_;
    if (start_ && span > kLeastDaysByMonth && span < kMostDaysByMonth) {
      const int months = round_months(static_cast<int>(span / kDaysInAMonth / kTicks) + 1);
      for (int month = 12 * year_of(*start_ + static_cast<int>(first_)) / months * months;; month += months) {
        const double time = make_date(month / 12, month % 12 + 1, 1).value_or(INT32_MAX / 2) - *start_;
        if (time > end_) return ticks;
        if (time >= first_)
          ticks.emplace_back(time, fmt::format("{} {}", month_name(month % 12).substr(0, 3), month / 12));
      }
    }
    const double step = std::max(1.0, round_step(span, start_ ? kTicks / 2 + 1 : kTicks));
    for (int tick = 0; (tick + kRoomForALabel) * step < span; ++tick)
      ticks.emplace_back(first_ + tick * step, moment_label(plan_, first_ + tick * step));
    return ticks;
  }

  [[nodiscard]] std::string days_off() const {
    if (!start_ || data_.calendar.empty() || end_ - first_ > kMostShadedDays) return {};
    const WorkCalendar& calendar = network_.calendars[network_.calendar_index.at(data_.calendar)];
    const auto is_off = [&](int day) {
      return calendar.worked(midnight_of(*start_ + day + 1)) == calendar.worked(midnight_of(*start_ + day));
    };
    std::string html;
    for (int day = static_cast<int>(first_); day < end_; ++day) {
      const int first = day;
      while (day < end_ && is_off(day)) ++day;
      if (day > first) html += fmt::format("<div class=day-off {}></div>", place(first, day));
    }
    return html;
  }

  [[nodiscard]] std::string axis() const {
    std::string labels;
    std::string backdrop = days_off();
    for (const auto& [time, label] : ticks()) {
      labels += fmt::format("<em {}>{}</em>", place(time, time), label);
      backdrop += fmt::format("<div class=tick {}></div>", place(time, time));
    }
    if (const auto time = days_at(data_.data_date, DayEnd::start))
      backdrop += fmt::format("<div class=data-date {}></div>", place(*time, *time));
    return fmt::format(
        "<div class=backdrop>{}</div><div class=head><div class=\"row "
        "axis\"><span>Activity</span><small><var>Start</var><var>Finish</var>{}</small><p>{}</p></div></div>\n",
        backdrop, has_stored_ ? "<var>File's start</var><var>File's finish</var>" : "", labels);
  }

  [[nodiscard]] std::array<std::string, 2> date_texts(const Activity& activity, double start, double finish) const {
    if (!start_)
      return {grouped(start, plan_.policy.empty() && start == std::floor(start) ? 0 : 1),
              grouped(finish, plan_.policy.empty() && finish == std::floor(finish) ? 0 : 1)};
    const auto [first, last] = dates_of(activity, {.start = start, .finish = finish}, *start_);
    return {iso_date(first), iso_date(last)};
  }

  [[nodiscard]] std::string row(const WbsLine& line) const {
    static const Activity no_activity;
    const bool is_heading = line.row == nullptr;
    const Activity& activity = is_heading ? no_activity : data_.activities[line.activity];
    const std::string& id = is_heading ? data_.wbs[line.node].id : activity.id;
    const std::string& name = is_heading ? data_.wbs[line.node].name : activity.name;
    std::string label = id;
    if (!name.empty() && name != id) label = is_heading ? name : id + " " + name;
    if (activity.modes.size() > 1) label += fmt::format(" (mode {})", line.row->mode);

    const std::array<std::string, 2> planned = date_texts(activity, line.start, line.finish);
    std::string dates = fmt::format("<var>{}</var><var>{}</var>", planned[0], planned[1]);
    std::string bars;
    if (const auto stored = stored_times(activity)) {
      const std::array<std::string, 2> own = date_texts(activity, stored->first, stored->second);
      for (std::size_t end = 0; end < own.size(); ++end)
        dates += fmt::format("<{0}>{1}</{0}>", own[end] == planned[end] ? "var" : "mark", own[end]);
      bars = bar('s', stored->first, stored->second);
    }
    if (!is_heading && line.row->start_range && line.row->finish_range)
      bars += bar('i', line.row->start_range->p10, line.row->finish_range->p90);
    const std::string kind = is_heading ? "row heading\" role=button tabindex=0 aria-expanded=\"true"
                                        : fmt::format("row{}{}{}", critical_[line.activity] ? " critical" : "",
                                                      activity.actuals.finish.empty() ? "" : " done",
                                                      line.start == line.finish ? " milestone" : "");
    return fmt::format(
        "<div class=\"{0}\" data-depth={1}><span style=\"--depth:{1}\" "
        "title=\"{2}\">{2}</span><small>{3}</small><p>{4}{5}</p></div>\n",
        kind, line.depth, escape_html(label), dates, bars, bar('b', line.start, line.finish));
  }

  const ProjectData& data_;
  const Network& network_;
  const Plan& plan_;
  std::optional<Date> start_;
  std::vector<WbsLine> lines_;
  std::vector<bool> critical_;
  double first_ = 0, end_ = 1;  ///< The days that the chart spans.
  bool has_stored_ = false;
};

}  // namespace

std::string gantt_html(const Project& project, const Result& result) { return GanttChart(project, result).html(); }

}  // namespace gantry
