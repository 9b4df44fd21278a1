#include "model/project/responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"
#include "model/project/risks.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr double kMostPercent = 1000;

int index_of(const ProjectData& data, const std::string& id) {
  return static_cast<int>(std::ranges::find(data.responses, id, &Response::id) - data.responses.begin());
}

/// A limit that a response names holds only where it is looser.
bool loosen(WeatherLimit& limit, const WeatherLimit& other) {
  const bool lowers = limit.min && other.min && *other.min < *limit.min;
  const bool raises = limit.max && other.max && *other.max > *limit.max;
  if (lowers) limit.min = other.min;
  if (raises) limit.max = other.max;
  return lowers || raises;
}

class ResponseChecker {
 public:
  ResponseChecker(const ProjectData& data, const Network& network, const Response& response)
      : data_(data), network_(network), response_(response) {}

  void require(bool holds, const std::string& cause) const {
    if (holds) return;
    const std::string fault = fmt::format("response {}: {}", quote(response_.id), cause);
    throw InputError(response_.origin.empty() ? fault_in(data_, nullptr, fault) : response_.origin + ": " + fault);
  }

  void run() {
    require(!response_.id.empty() && &data_.responses[index_of(data_, response_.id)] == &response_,
            "the id is empty or repeated");
    require(response_.cost >= 0 && response_.cost <= limits::kMoney, "its cost is negative or too large");
    for (const auto& [id, change] : response_.risks) check_risk(id, change);
    for (const WorkChange& change : response_.work) check_work(change);
    for (const auto& [id, units] : response_.capacities) check_capacity(id, units);
    for (const auto& [name, variables] : response_.weather_limits) check_limits(name, variables);
    for (const auto* others : {&response_.excludes, &response_.required}) {
      for (const std::string& id : *others)
        require(index_of(data_, id) < std::ssize(data_.responses), "there is no response " + quote(id));
    }
    // One that only opens the way to others needs no effect of its own.
    const bool is_required = std::ranges::any_of(
        data_.responses, [&](const Response& other) { return std::ranges::count(other.required, response_.id) > 0; });
    require(has_effect_ || is_required, "it has no effect: it changes no risk, work, capacity or weather limit");
  }

 private:
  void check_risk(const std::string& id, const RiskChange& change) {
    const auto risk = std::ranges::find(data_.risks, id, &RiskEvent::id);
    const auto driver = std::ranges::find(data_.drivers, id, &RiskDriver::id);
    const bool is_risk = risk != data_.risks.end();
    require(is_risk || driver != data_.drivers.end(), "there is no risk or driver " + quote(id));
    const double chance = is_risk ? risk->chance : driver->chance;
    require(change.chance.value_or(0) >= 0 && change.chance.value_or(0) <= 1, "a chance must be from 0 to 1");
    require(change.percent >= 0 && change.percent <= kMostPercent,
            fmt::format("a percentage must be from 0 to {}", kMostPercent));
    require(is_risk || (change.percent == 100 && !change.cost),
            "a driver has no delay to scale, and no cost; give it a new range");
    require(is_sound_range(change.impact.value_or(ThreePoint{})) && is_sound_range(change.cost.value_or(ThreePoint{})),
            "its least, likely and greatest values must rise");
    has_effect_ = has_effect_ || change.chance.value_or(chance) != chance || change.impact || change.percent != 100 ||
                  change.cost;
  }

  void check_work(const WorkChange& change) {
    require(!change.activities.empty(), "it changes work, and names no activity");
    require(change.percent > 0 && change.percent <= kMostPercent,
            fmt::format("a percentage must be above 0, and at most {}", kMostPercent));
    require(change.days >= 0 && change.days <= limits::kRiskDays,
            "the days that it takes off are negative or too many");
    require(change.calendar.empty() || network_.calendar_index.contains(change.calendar),
            "there is no calendar " + quote(change.calendar));
    for (const std::string& id : change.activities) {
      require(network_.activity_index.contains(id), "there is no activity " + quote(id));
      const Activity& activity = data_.activities[network_.activity_index.at(id)];
      const bool moves = !change.calendar.empty() && change.calendar != calendar_id_of(data_, activity);
      has_effect_ = has_effect_ || (holds_resources(activity, activity.modes.front()) &&
                                    (change.percent != 100 || change.days > 0 || moves));
    }
  }

  void check_capacity(const std::string& id, double units) {
    const auto resource = std::ranges::find(data_.resources, id, &Resource::id);
    require(resource != data_.resources.end() && resource->renewable, "there is no renewable resource " + quote(id));
    require(units >= 0 && units * resource->parts <= limits::kAmount, "a capacity is out of range");
    // A limit that was left out as unset makes the response idle, which is no fault of its own.
    has_effect_ =
        has_effect_ || units * resource->parts > greatest_capacity(*resource) || resource->capacity == kNoLimit;
  }

  void check_limits(const std::string& name, const std::map<std::string, WeatherLimit>& variables) {
    require(data_.weather_limits.contains(name), "there is no weather class " + quote(name));
    const auto loosens_it = [&](const Response& other) { return other.weather_limits.contains(name); };
    require(
        std::ranges::count_if(data_.responses, loosens_it) <= limits::kResponsesToAClass,
        fmt::format("more than the limit of {} responses change class {}", limits::kResponsesToAClass, quote(name)));
    std::map<std::string, WeatherLimit> own = data_.weather_limits.at(name);
    for (const auto& [variable, limit] : variables) {
      require(own.contains(variable), fmt::format("class {} has no limit on {}", quote(name), quote(variable)));
      has_effect_ = loosen(own.at(variable), limit) || has_effect_;
    }
  }

  const ProjectData& data_;
  const Network& network_;
  const Response& response_;
  bool has_effect_ = false;
};

Duration changed(Duration length, const CombinedWork& change, const WorkCalendar& calendar) {
  if (length.amount == 0) return length;
  const auto per_unit = static_cast<double>(calendar.minutes_of({1, length.unit, length.elapsed}));
  const auto per_day = static_cast<double>(calendar.minutes_of({1, TimeUnit::days, length.elapsed}));
  length.amount = std::max(length.amount * change.factor - change.days * per_day / per_unit, 1 / per_unit);
  return length;
}

void change_work(const Project& project, const CombinedWork& change, Activity& activity) {
  const ProjectData& data = project.data();
  const Network& network = network_of(project);
  if (!has_work_left(activity)) return;
  // A range keeps its proportions.
  if (activity.estimate && !activity.estimate->in_percent) {
    const ThreePoint factors = estimate_factors(data, network, activity);
    activity.estimate = {100 * factors.min,        100 * factors.max,    factors.distribution,          true,
                         activity.estimate->group, 100 * factors.likely, activity.estimate->correlation};
  }
  const std::string& own = calendar_id_of(data, activity);
  if (!activity.actuals.start.empty() && !activity.actuals.remaining)
    activity.actuals.remaining = Duration{remaining_days(data, network, activity)};
  const std::string& name = change.calendar.empty() ? own : change.calendar;
  const WorkCalendar& calendar = network.calendars[name.empty() ? 0 : network.calendar_index.at(name)];
  if (!change.calendar.empty()) activity.calendar = change.calendar;
  if (activity.actuals.remaining) {
    activity.actuals.remaining = changed(*activity.actuals.remaining, change, calendar);
    return;
  }
  for (Mode& mode : activity.modes) {
    const Duration length = changed(duration_of(mode), change, calendar);
    const bool is_whole = !mode.length && length.amount == std::floor(length.amount);
    mode.duration = is_whole ? static_cast<int>(length.amount) : 0;
    if (!is_whole) mode.length = length;
  }
}

void change_risk(const RiskChange& change, RiskEvent& risk) {
  risk.chance = change.chance.value_or(risk.chance);
  if (change.cost) risk.cost = change.cost;
  if (change.impact) {
    risk.delay = *change.impact;
    risk.own_delays.clear();
  }
  const auto scale = [&](ThreePoint& delay) {
    for (double* value : {&delay.min, &delay.likely, &delay.max}) *value *= change.percent / 100;
  };
  scale(risk.delay);
  for (auto& [id, delay] : risk.own_delays) scale(delay);
}

std::vector<int> numbers_of(const ProjectData& data, const std::vector<std::string>& ids) {
  const auto refuse = [&](const std::string& cause) { throw InputError(fault_in(data, nullptr, "--take: " + cause)); };
  std::set<int> taken;
  for (const std::string& id : ids) {
    if (index_of(data, id) == std::ssize(data.responses)) refuse("there is no response " + quote(id));
    taken.insert(index_of(data, id));
  }
  for (const int index : taken) {
    const Response& response = data.responses[index];
    for (const std::string& id : response.required) {
      if (!taken.contains(index_of(data, id))) refuse(fmt::format("{} requires {}", quote(response.id), quote(id)));
    }
    for (const std::string& id : response.excludes) {
      if (taken.contains(index_of(data, id))) refuse(fmt::format("{} excludes {}", quote(response.id), quote(id)));
    }
  }
  return {taken.begin(), taken.end()};
}

}  // namespace

Activity with_changed_work(const Project& project, const CombinedWork& change, Activity activity) {
  change_work(project, change, activity);
  return activity;
}

bool exclude_each_other(const Response& one, const Response& other) {
  return std::ranges::count(one.excludes, other.id) + std::ranges::count(other.excludes, one.id) > 0;
}

std::vector<std::vector<int>> required_responses(const ProjectData& data) {
  std::vector<std::vector<int>> all;
  for (int first = 0; first < std::ssize(data.responses); ++first) {
    std::vector<int>& own = all.emplace_back(1, first);
    for (std::size_t next = 0; next < own.size(); ++next) {
      for (const std::string& id : data.responses[own[next]].required) {
        if (std::ranges::count(own, index_of(data, id)) == 0) own.push_back(index_of(data, id));
      }
    }
  }
  return all;
}

void check_responses(const ProjectData& data, const Network& network) {
  if (data.responses.size() > limits::kResponses)
    throw InputError(
        fault_in(data, nullptr, fmt::format("there are more responses than the limit of {}", limits::kResponses)));
  for (const Response& response : data.responses) ResponseChecker(data, network, response).run();
  for (const std::vector<int>& together : required_responses(data)) {
    const ResponseChecker checker(data, network, data.responses[together.front()]);
    for (const int one : together) {
      for (const std::string& id : data.responses[one].excludes) {
        checker.require(std::ranges::count(together, index_of(data, id)) == 0,
                        fmt::format("it needs {}, which {} excludes", quote(id), quote(data.responses[one].id)));
      }
    }
  }
}

CombinedResponses::CombinedResponses(const ProjectData& data, std::span<const int> taken) {
  for (const int index : taken) {
    const Response& response = data.responses[index];
    cost += response.cost;
    for (const WorkChange& change : response.work) {
      for (const std::string& id : change.activities) {
        CombinedWork& own = work[id];
        own.factor *= change.percent / 100;
        own.days += change.days;
        if (!change.calendar.empty()) own.calendar = change.calendar;
      }
    }
    for (const auto& [id, change] : response.risks) {
      RiskChange& own = risks[id];
      // An opportunity is helped by a greater chance.
      const auto risk = std::ranges::find(data.risks, id, &RiskEvent::id);
      const double sign = risk != data.risks.end() && rough_mean(risk->delay) < 0 ? -1 : 1;
      if (change.chance && (!own.chance || sign * *change.chance < sign * *own.chance)) own.chance = change.chance;
      if (change.cost && (!own.cost || rough_mean(*change.cost) < rough_mean(*own.cost))) own.cost = change.cost;
      own.percent *= change.percent / 100;
      if (!change.impact || (own.impact && rough_mean(*own.impact) <= rough_mean(*change.impact))) continue;
      own.impact = change.impact;
      impact_from[id] = index;
    }
    for (const auto& [id, units] : response.capacities) capacities[id] = std::max(capacities[id], units);
    for (const auto& [name, variables] : response.weather_limits) {
      auto& own = weather_limits.try_emplace(name, data.weather_limits.at(name)).first->second;
      for (const auto& [variable, limit] : variables) loosen(own.at(variable), limit);
    }
  }
}

Project with_responses(const Project& project, const std::vector<std::string>& ids) {
  if (ids.empty()) return project;
  ProjectData data = project.data();
  const CombinedResponses combined(data, numbers_of(data, ids));
  for (const auto& [id, change] : combined.work)
    change_work(project, change, data.activities[network_of(project).activity_index.at(id)]);
  for (RiskEvent& risk : data.risks) {
    if (combined.risks.contains(risk.id)) change_risk(combined.risks.at(risk.id), risk);
  }
  for (RiskDriver& driver : data.drivers) {
    if (!combined.risks.contains(driver.id) || std::ranges::count(data.risks, driver.id, &RiskEvent::id) > 0) continue;
    const RiskChange& change = combined.risks.at(driver.id);
    driver.chance = change.chance.value_or(driver.chance);
    driver.percent = change.impact.value_or(driver.percent);
    if (change.impact) driver.own_percents.clear();
  }
  for (Resource& resource : data.resources) {
    if (!combined.capacities.contains(resource.id)) continue;
    // Where the capacity changes over time, each step gains as much as the greatest.
    const int more = std::max(0, static_cast<int>(std::lround(combined.capacities.at(resource.id) * resource.parts)) -
                                     greatest_capacity(resource));
    resource.capacity += more;
    for (CapacityChange& change : resource.changes) change.capacity += more;
  }
  for (const auto& [name, variables] : combined.weather_limits) data.weather_limits[name] = variables;
  // The responses are paid for when the work that is left begins.
  const std::vector<int>& order = network_of(project).topological_order;
  const auto first =
      std::ranges::find_if(order, [&](int activity) { return has_work_left(data.activities[activity]); });
  for (Mode& mode : data.activities[first == order.end() ? 0 : *first].modes) mode.fixed_cost += combined.cost;
  data.responses.clear();
  return Project(std::move(data));
}

}  // namespace gantry
