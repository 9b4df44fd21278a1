#include "model/check/health.hpp"

#include <algorithm>
#include <numeric>

#include "model/project/risks.hpp"
#include "model/time/critical_path.hpp"

namespace gantry {
namespace {

/// Two months, in working days.
constexpr Minutes kManyDays = 44;
/// The delay of the critical-path test, in working days.
constexpr Minutes kTestDelay = 600;

class HealthAssessor {
 public:
  HealthAssessor(const Project& project, const std::string& start_date)
      : data_(project.data()), network_(network_of(project)), timeline_(make_timeline(project, start_date)) {
    for (const Task& task : timeline_.tasks) {
      std::vector<int>& modes = modes_.modes.emplace_back(task.fixed_start ? 1 : task.modes.size());
      std::iota(modes.begin(), modes.end(), 0);
    }
    path_ = find_critical_path(timeline_, modes_);
    for (int activity = 0; activity < std::ssize(data_.activities); ++activity) {
      if (has_work_left(data_.activities[activity])) open_.push_back(activity);
    }
  }

  Health run() {
    check_logic();
    check_links("leads", [](const Link& link) { return link.lag.amount < 0; });
    check_links("lags", [](const Link& link) { return link.lag.amount > 0; });
    check_links("link_types", [](const Link& link) { return link.type != LinkType::finish_to_start; });
    check("hard_constraints", [&](int activity) {
      return has_fixed_date(data_.activities[activity]) || has_goal(data_.activities[activity]);
    });
    check("high_float", [&](int activity) { return total_float(activity) > kManyDays * day_of(activity); });
    check("negative_float", [&](int activity) { return total_float(activity) < 0; });
    check("long_durations", [&](int activity) { return work_of(activity) > kManyDays * day_of(activity); });
    check_dates();
    check("no_resources", [&](int activity) {
      const Mode& mode = data_.activities[activity].modes.front();
      return work_of(activity) > 0 && mode.demands.empty() && mode.fixed_cost == 0 && mode.daily_cost == 0;
    });
    test_critical_path();
    check_unlinked_work();
    return std::move(health_);
  }

 private:
  [[nodiscard]] const WorkCalendar& calendar_of(int activity) const {
    return timeline_.calendar(timeline_.tasks[activity].calendar);
  }
  [[nodiscard]] Minutes work_of(int activity) const {
    return timeline_.tasks[activity].modes[path_.modes[activity]].work;
  }
  [[nodiscard]] Minutes day_of(int activity) const {
    const Effort& effort = timeline_.tasks[activity].modes[path_.modes[activity]];
    return (effort.work > 0 ? timeline_.calendar(effort.calendar) : calendar_of(activity)).day_length();
  }
  [[nodiscard]] Minutes total_float(int activity) const {
    return calendar_of(activity).worked(path_.late[activity].to) -
           calendar_of(activity).worked(path_.early[activity].to);
  }

  /// `allowed` pass whatever their share.
  void add(const char* key, int count, std::size_t of, std::vector<std::string> activities, int allowed = 0) {
    const double most =
        std::ranges::find(kHealthRules, std::string_view(key), &HealthRule::key)->most_share.value_or(1);
    health_.checks.push_back({key, count, static_cast<int>(of),
                              count <= std::max<double>(allowed, most * static_cast<double>(of)),
                              std::move(activities)});
  }

  template <class Fails>
  void check(const char* key, const Fails& fails, int allowed = 0) {
    std::vector<std::string> ids;
    for (const int activity : open_) {
      if (fails(activity)) ids.push_back(data_.activities[activity].id);
    }
    const auto count = static_cast<int>(ids.size());
    add(key, count, open_.size(), std::move(ids), allowed);
  }

  /// It names the successors.
  template <class Fails>
  void check_links(const char* key, const Fails& fails) {
    std::vector<std::string> ids;
    std::size_t links = 0;
    int count = 0;
    for (const int activity : open_) {
      const Activity& own = data_.activities[activity];
      const auto faults = static_cast<int>(std::ranges::count_if(own.links, fails));
      links += own.links.size() + own.predecessors.size();
      count += faults;
      if (faults > 0) ids.push_back(own.id);
    }
    add(key, count, links, std::move(ids));
  }

  /// A project has a first activity and a last.
  void check_logic() {
    std::vector<bool> has_successor(data_.activities.size());
    for (const std::vector<int>& predecessors : network_.predecessors) {
      for (const int predecessor : predecessors) has_successor[predecessor] = true;
    }
    check(
        "no_predecessor", [&](int activity) { return network_.predecessors[activity].empty(); }, 1);
    check(
        "no_successor", [&](int activity) { return !has_successor[activity]; }, 1);
  }

  /// Actual dates after the data date, and forecasts before it.
  void check_dates() {
    const auto now = parse_iso_moment(data_.data_date);
    std::vector<std::string> ids;
    for (std::size_t activity = 0; now && activity < data_.activities.size(); ++activity) {
      const Activity& own = data_.activities[activity];
      const Task& task = timeline_.tasks[activity];
      const Minutes last_actual = task.actual_finish.value_or(task.actual_start.value_or(*now));
      const auto forecast = own.actuals.start.empty() ? parse_iso_moment(own.stored.start)
                                                      : parse_iso_moment(own.stored.finish, DayEnd::finish);
      if (date_of(last_actual - 1) > date_of(*now) ||
          (has_work_left(own) && date_of(forecast.value_or(*now)) < date_of(*now)))
        ids.push_back(own.id);
    }
    const auto count = static_cast<int>(ids.size());
    add("invalid_dates", count, data_.activities.size(), std::move(ids));
  }

  /// Lengthens the first critical work, and sees whether what finished last moves with it.
  void test_critical_path() {
    int tested = -1;
    for (const int activity : open_) {
      if (work_of(activity) > 0 && total_float(activity) <= 0 &&
          (tested < 0 || path_.early[activity].from < path_.early[tested].from))
        tested = activity;
    }
    if (tested < 0) return add("critical_path_test", 0, 0, {});
    Timeline delayed = timeline_;
    for (Effort& effort : delayed.tasks[tested].modes) effort.work += kTestDelay * day_of(tested);
    const CriticalPath later = find_critical_path(delayed, modes_);
    // Calendars may take up a little of the delay.
    const Minutes expected = (later.early[tested].to - path_.early[tested].to) * 9 / 10;
    const bool moves = std::ranges::any_of(
        open_, [&](int activity) { return is_last(activity) && later.early[activity].to - path_.finish >= expected; });
    add("critical_path_test", moves ? 0 : 1, 1,
        moves ? std::vector<std::string>() : std::vector{data_.activities[tested].id});
  }

  [[nodiscard]] bool is_last(int activity) const {
    return calendar_of(activity).worked(path_.early[activity].to) >= calendar_of(activity).worked(path_.finish);
  }

  /// Longer work moves an activity's finish, so a chain must leave from there. A fixed date ends any chain.
  void check_unlinked_work() {
    std::vector<bool> start_leads(data_.activities.size());
    std::vector<bool> finish_leads = start_leads;
    for (auto next = network_.topological_order.rbegin(); next != network_.topological_order.rend(); ++next) {
      if (is_last(*next)) finish_leads[*next] = true;
      if (!finish_leads[*next] && !start_leads[*next]) continue;
      for (const Bound& bound : timeline_.tasks[*next].bounds)
        (bound.from_finish ? finish_leads : start_leads)[bound.predecessor] = true;
    }
    double all = 0;
    double unlinked = 0;
    check("unlinked_work", [&](int activity) {
      const double days = static_cast<double>(work_of(activity)) / static_cast<double>(day_of(activity));
      const bool leads = finish_leads[activity] || (days == 0 && start_leads[activity]);
      all += days;
      unlinked += leads ? 0 : days;
      return !leads;
    });
    health_.unlinked_share = all > 0 ? unlinked / all : 0;
    health_.checks.back().passes = health_.unlinked_share <= kMostUnlinkedWork;
  }

  const ProjectData& data_;
  const Network& network_;
  Timeline timeline_;
  Reduction modes_;
  CriticalPath path_;
  std::vector<int> open_;
  Health health_;
};

}  // namespace

std::string health_verdict(const HealthCheck& check) {
  if (!check.passes) return "FAILS";
  const bool has_no_threshold = std::ranges::any_of(
      kHealthRules, [&](const HealthRule& rule) { return check.key == rule.key && !rule.most_share; });
  return has_no_threshold && check.count > 0 ? "noted" : "passes";
}

std::string health_title(const std::string& key) {
  const auto* const rule = std::ranges::find(kHealthRules, key, &HealthRule::key);
  return rule == kHealthRules.end() ? key : rule->title;
}

Health assess_health(const Project& project, const std::string& start_date) {
  return HealthAssessor(project, start_date).run();
}

}  // namespace gantry
