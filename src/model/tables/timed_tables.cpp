#include "model/tables/timed_tables.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gantry/errors.hpp"
#include "kernels/common/decode/profiles.hpp"
#include "model/tables/reservations.hpp"
#include "model/tables/simulation_tables.hpp"

namespace gantry {
namespace {

using kernels::LinkRole;
using kernels::TimedLink;
using PeriodProfile = kernels::PeriodProfile<kernels::ScalarLanes>;
using LinkRows = std::vector<std::vector<TimedLink>>;

/// No project whose bound is further off than this many ticks is planned, which leaves room to be late.
constexpr Minutes kLongestBound = 1 << 27;
/// Calendars are tabled this far at most. Beyond their tables they are slower, but no less exact.
constexpr int kMostTabledDays = 40'000;
/// Past this many periods in all calendars together, a profile of segments serves instead.
constexpr int kMostPeriodCells = 1 << 21;

class TimedTabulator {
 public:
  TimedTabulator(const Project& project, const Reduction& kept, const std::string& start_date)
      : project_(project),
        kept_(kept),
        timeline_(std::make_shared<const Timeline>(make_timeline(project, start_date))),
        tasks_(timeline_->tasks),
        path_(find_critical_path(*timeline_, kept)),
        span_(timed_bound(project, *timeline_, kept).finish - timeline_->origin()),
        number_(tasks_.size()) {
    for (std::size_t index = 0; index < tasks_.size(); ++index)
      number_[timeline_->network.topological_order[index]] = static_cast<int>(index);
    use_calendar(kAlways);
    for (const Task& task : tasks_) {
      use_calendar(task.calendar);
      for (const Bound& bound : task.bounds) use_calendar(bound.calendar);
    }
    for (const int calendar : side_calendars(project, *timeline_)) use_calendar(calendar);
  }

  ProjectTables run(Purpose purpose, const PlanRules& rules) {
    // Drawn durations need finer time than planned ones do.
    constexpr int kRoomForBadLuck = 4;
    const bool counts_minutes = purpose != Purpose::schedules && span_ * kRoomForBadLuck < kLongestBound;
    Blueprint blueprint = start_blueprint(counts_minutes ? 1 : grain());
    for (const Task& task : tasks_) {
      blueprint.reserved.push_back(task.fixed_start.has_value());
      std::vector<int>& predecessors = blueprint.predecessors.emplace_back();
      for (const Bound& bound : task.bounds) predecessors.push_back(bound.predecessor);
    }
    build(blueprint);

    const LinkRows forward = forward_links(rules);
    std::vector<Minutes> releases;
    for (const Task& task : tasks_) releases.push_back(task.release);
    for (const auto& [input, days] : rules.deferrals) {
      if (!tasks_[input].fixed_start) releases[input] = std::max(releases[input], timeline_->moment(days));
    }
    tables_.view.timing = timing_of(axis_, forward, [&](int input) { return forward_dates(input, releases[input]); });
    if (purpose != Purpose::policies) add_decoding_tables(forward);
    if (purpose != Purpose::schedules) add_simulation_tables(project_, axis_, rules, tables_);
    return std::move(tables_);
  }

 private:
  [[nodiscard]] LinkRows forward_links(const PlanRules& rules) const {
    LinkRows links(tasks_.size());
    for (std::size_t input = 0; input < tasks_.size(); ++input) {
      for (const Bound& bound : tasks_[input].bounds) links[number_[input]].push_back(link_of(bound));
    }
    const auto add = [&](const ActivityPairs& pairs, bool from_finish) {
      for (const auto& [first, second] : pairs) {
        if (!tasks_[second].fixed_start)
          links[number_[second]].push_back(link_of({first, from_finish, false, 0, kAlways}));
      }
    };
    add(rules.waits, false);
    if (rules.resource_links) add(*rules.resource_links, true);
    return links;
  }

  void add_decoding_tables(const LinkRows& forward) {
    LinkRows backward(tasks_.size());
    for (std::size_t input = 0; input < tasks_.size(); ++input) {
      for (const Bound& bound : tasks_[input].bounds) {
        backward[number_[bound.predecessor]].push_back(
            link_of({static_cast<int>(input), !bound.to_finish, !bound.from_finish, bound.lag, bound.calendar}));
      }
    }
    const TimeAxis mirror{axis_.zero + Minutes{tables_.mirror_end} * axis_.tick, axis_.tick, -1};
    kernels::ProjectView& view = tables_.view;

    view.mirrored_timing = timing_of(mirror, backward, [&](int input) { return mirrored_dates(input, mirror); });
    view.timing.reserved = tables_.store.keep(reserved_profile(project_, tables_, path_, axis_));
    view.mirrored_timing.reserved = tables_.store.keep(reserved_profile(project_, tables_, path_, mirror));
    view.timing.overtaken = tables_.store.keep(overtaken_activities(forward));
    view.horizon = horizon_in_periods(forward, backward).value_or(kernels::kLastTick);
    if (PeriodProfile::suits(view)) {
      for (kernels::TimingView* timing : {&view.timing, &view.mirrored_timing})
        add_period_clocks(PeriodProfile::stride(view), *timing, tables_.store);
    }
  }

  void use_calendar(int index) {
    if (calendar_number_.emplace(index, calendars_.size()).second) {
      calendars_.push_back(&timeline_->calendar(index));
      input_calendars_.push_back(index);
    }
  }

  /// The greatest number of minutes that divides every length and every moment.
  [[nodiscard]] Minutes grain() const {
    Minutes divisor = kMinutesPerDay;
    const auto divide = [&](std::optional<Minutes> minutes) { divisor = std::gcd(divisor, minutes.value_or(0)); };
    for (const WorkCalendar* calendar : calendars_) divide(calendar->grain());
    for (const CapacityStep& step : timeline_->capacities) divide(step.from);
    for (const Task& task : tasks_) {
      for (const auto moment : {std::optional(task.release), task.finish_release, task.fixed_start, task.due})
        divide(moment);
      for (const Effort& effort : task.modes) divide(effort.work);
      for (const Bound& bound : task.bounds) divide(bound.lag);
    }
    return divisor;
  }

  Blueprint start_blueprint(Minutes tick) {
    axis_ = {timeline_->origin(), tick, 1};
    if (span_ / tick >= kLongestBound) {
      throw InputError(
          fault_in(project_.data(), nullptr,
                   fmt::format("the project lasts at least {} days; with times as fine as {} minutes the limit is {}",
                               span_ / kMinutesPerDay, tick, kLongestBound * tick / kMinutesPerDay)));
    }
    Blueprint blueprint;
    blueprint.timed = true;
    for (const Task& task : tasks_) {
      std::vector<int>& durations = blueprint.durations.emplace_back();
      for (const Effort& effort : task.modes) durations.push_back(axis_.length(effort.work));
    }
    return blueprint;
  }

  void build(const Blueprint& blueprint) {
    tables_ = tables_from(project_, kept_, blueprint);
    tables_.timeline = timeline_;
    tables_.input_calendar = input_calendars_;
    tables_.time_unit = static_cast<int>(axis_.tick);
    kernels::ProjectView& view = tables_.view;
    view.day = axis_.length(kMinutesPerDay);
    view.first_day = timeline_->network.dated ? day_of_year(date_of(axis_.zero)) : -1;
    // Beyond nearly any good schedule.
    constexpr int kTimesTheBound = 3, kSpareDays = 30;
    tables_.mirror_end = (kTimesTheBound * axis_.length(span_) / view.day + kSpareDays) * view.day;
    std::vector<int> heads;
    std::vector<int> tails;
    for (int activity = 0; activity < view.activities; ++activity) {
      const int input = tables_.input_activity[activity];
      heads.push_back(axis_.tick_of(path_.early[input].from));
      const int rest = axis_.length(path_.finish - path_.late[input].from) - shortest_duration(view, activity);
      tails.push_back(std::clamp(rest, 0, kStranded));
    }
    view.head = tables_.store.keep(std::move(heads));
    view.tail = tables_.store.keep(std::move(tails));
  }

  [[nodiscard]] TimedLink link_of(const Bound& bound) const {
    return {2 * number_[bound.predecessor] + (bound.from_finish ? 1 : 0), axis_.length(bound.lag),
            calendar_number_.at(bound.lag == 0 ? kAlways : bound.calendar),
            bound.to_finish ? LinkRole::finish : LinkRole::start};
  }

  [[nodiscard]] kernels::TimedActivity forward_dates(int input, Minutes release) const {
    const Task& task = tasks_[input];
    return {.release = axis_.tick_of(task.actual_finish && task.fixed_start ? *task.fixed_start : release),
            .finish_release = task.finish_release ? axis_.tick_of(*task.finish_release) : 0,
            .fixed_start = task.fixed_start ? axis_.tick_of(path_.early[input].from) : -1,
            .due = task.due && !task.actual_finish ? axis_.signed_tick(*task.due) : kernels::kNever};
  }

  /// A finish-by date is a release in mirrored time, and a release is time that must follow.
  [[nodiscard]] kernels::TimedActivity mirrored_dates(int input, const TimeAxis& mirror) const {
    const Task& task = tasks_[input];
    return {.release = task.due ? mirror.tick_of(std::max(*task.due, path_.early[input].to)) : 0,
            .fixed_start = task.fixed_start ? mirror.tick_of(path_.early[input].to) : -1,
            .due = kernels::kNever,
            .delivery = task.fixed_start ? 0 : axis_.tick_of(path_.early[input].from)};
  }

  template <class Dates>
  kernels::TimingView timing_of(const TimeAxis& axis, const LinkRows& rows, const Dates& dates_of) {
    kernels::TimingView timing;
    try {
      add_calendars(calendars_, axis, std::min(kMostTabledDays, tables_.mirror_end / tables_.view.day), timing,
                    tables_.store);
    } catch (const InputError& error) {
      throw InputError(fault_in(project_.data(), nullptr, error.what()));
    }
    std::vector<ShortestSpans> shortest;
    for (int calendar = 0; calendar < timing.calendars.size; ++calendar) shortest.emplace_back(timing, calendar);
    std::vector<kernels::TimedActivity> activities;
    std::vector<kernels::TimedMode> modes;
    std::vector<TimedLink> links;
    for (const int input : tables_.input_activity) {
      activities.push_back(dates_of(input));
      activities.back().first_link = static_cast<int>(links.size());
      links.insert(links.end(), rows[number_[input]].begin(), rows[number_[input]].end());
      const Task& task = tasks_[input];
      for (const int mode : kept_.modes[input]) {
        const int calendar = task.modes[mode].calendar;
        const Minutes day = timeline_->calendar(task.modes[mode].work == 0 ? task.calendar : calendar).day_length();
        const int number = calendar_number_.at(calendar);
        const int work = tables_.view.duration[std::ssize(modes)];
        const int day_ticks = std::max(1, axis.length(day));
        modes.push_back({number, calendar_number_.at(task.calendar), day_ticks, shortest[number].of(work),
                         kernels::ceil_div(work, day_ticks)});
      }
    }
    activities.push_back({.first_link = static_cast<int>(links.size())});
    timing.activities = tables_.store.keep(std::move(activities));
    timing.modes = tables_.store.keep(std::move(modes));
    timing.links = tables_.store.keep(std::move(links));
    return timing;
  }

  /// It goes by working time alone, which is enough to tell where a hold may help.
  [[nodiscard]] std::vector<int> overtaken_activities(const LinkRows& forward) const {
    const kernels::ProjectView& view = tables_.view;
    // How far ahead of each activity one that follows it may start.
    std::vector<std::int64_t> lead(view.activities);
    std::vector<int> overtaken;
    for (int activity = view.activities; activity-- > 0;) {
      const int mode = view.first_mode[activity];
      if (lead[activity] > 0 && view.work[mode] > 0) overtaken.push_back(activity);
      for (const TimedLink& link : forward[activity]) {
        const int predecessor = link.event / 2;
        const std::int64_t distance = std::int64_t{link.lag} +
                                      (link.event % 2 == 1 ? shortest_duration(view, predecessor) : 0) -
                                      (link.role == LinkRole::finish ? view.duration[mode] : 0);
        lead[predecessor] = std::max(lead[predecessor], lead[activity] - distance);
      }
    }
    return overtaken;
  }

  /// A time that no serial schedule passes in either direction, if a profile of periods can serve at all.
  [[nodiscard]] std::optional<int> horizon_in_periods(const LinkRows& forward, const LinkRows& backward) const {
    const kernels::ProjectView& view = tables_.view;
    constexpr int kWindow = PeriodProfile::kWindow;
    const int work = std::max(1, view.longest);
    const auto one = longest_stretch(view.timing, work, kWindow);
    const auto other = longest_stretch(view.mirrored_timing, work, kWindow);
    if (!one || !other || !view.timing.reserved.empty() || !view.mirrored_timing.reserved.empty()) return std::nullopt;
    std::int64_t stretches = 1;  // For a hold.
    for (int activity = 0; activity < view.activities; ++activity) {
      int lag = 0;
      for (const LinkRows* rows : {&forward, &backward}) {
        for (const TimedLink& link : (*rows)[activity]) lag = std::max(lag, link.lag);
      }
      stretches += 1 + lag / work + (lag % work > 0 ? 1 : 0);
    }
    // Every release lies within the mirror.
    const std::int64_t horizon = tables_.mirror_end + stretches * std::max(*one, *other);
    return horizon * view.timing.calendars.size <= kMostPeriodCells ? std::optional(static_cast<int>(horizon))
                                                                    : std::nullopt;
  }

  const Project& project_;
  const Reduction& kept_;
  std::shared_ptr<const Timeline> timeline_;
  const std::vector<Task>& tasks_;
  CriticalPath path_;
  Minutes span_;
  std::vector<int> number_;  ///< [input activity]
  std::vector<const WorkCalendar*> calendars_;
  std::vector<int> input_calendars_;
  std::map<int, int> calendar_number_;
  TimeAxis axis_{};
  ProjectTables tables_;
};

}  // namespace

ProjectTables make_timed_tables(const Project& project, const Reduction& kept, Purpose purpose,
                                const std::string& start_date, const PlanRules& rules) {
  return TimedTabulator(project, kept, start_date).run(purpose, rules);
}

}  // namespace gantry
