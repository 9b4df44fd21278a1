#include "model/project/risks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

constexpr double kGreatestFactor = 1'000;

const WorkCalendar& calendar_for(const ProjectData& data, const Network& network, const Activity& activity,
                                 const Duration& length) {
  const auto own = network.calendar_index.find(calendar_id_of(data, activity));
  return network.calendars[own == network.calendar_index.end() || length.elapsed ? 0 : own->second];
}

/// An elapsed duration counts its own days.
double working_days(const ProjectData& data, const Network& network, const Activity& activity, const Duration& length) {
  if (!(std::abs(length.amount) <= limits::kHorizon))
    throw InputError(fault_in(data, &activity, "the duration is too long"));
  const WorkCalendar& calendar = calendar_for(data, network, activity, length);
  return static_cast<double>(calendar.minutes_of(length)) / static_cast<double>(calendar.day_length());
}

/// Of the first mode.
double standard_days(const ProjectData& data, const Network& network, const Activity& activity) {
  const Mode& mode = activity.modes.front();
  return mode.length ? working_days(data, network, activity, *mode.length) : mode.duration;
}

/// The days that an estimate in days is a range of. One that leaves out the whole duration of an activity under way can
/// only be meant for the work that is left.
double estimated_days(const ProjectData& data, const Network& network, const Activity& activity) {
  const DurationEstimate& estimate = *activity.estimate;
  const double whole = standard_days(data, network, activity);
  const bool is_under_way = !activity.actuals.start.empty() || activity.actuals.remaining;
  const bool holds_whole = estimate.min <= whole && whole <= estimate.max;
  return estimate.of_remaining || (is_under_way && !holds_whole) ? remaining_days(data, network, activity) : whole;
}

bool is_in_order(const ThreePoint& range, double least, double most) {
  constexpr double kRounding = 1e-9;
  if (range.distribution == Distribution::lognormal && range.min <= 0 && range.min != range.max) return false;
  const bool holds_likely = range.distribution == Distribution::uniform ||
                            (range.min - kRounding <= range.likely && range.likely <= range.max + kRounding);
  return least <= range.min && range.min <= range.max && range.max <= most && holds_likely;
}

void check_estimate(const ProjectData& data, const Network& network, const Activity& activity) {
  const DurationEstimate& estimate = *activity.estimate;
  if (!(estimate.correlation >= 0 && estimate.correlation <= 1) ||
      (estimate.correlation > 0 && estimate.group.empty())) {
    throw InputError(
        fault_in(data, &activity, "a correlation must be from 0 to 1, and belongs to a group of estimates"));
  }
  const double days = estimated_days(data, network, activity);
  if (standard_days(data, network, activity) == 0 && !estimate.in_percent && estimate.max > 0) {
    throw InputError(
        fault_in(data, &activity, "it has an estimate but no duration; give it a duration, or a risk with a delay"));
  }
  if (is_in_order(estimate_factors(data, network, activity), 0, kGreatestFactor)) return;
  const char* unit = estimate.in_percent ? "%" : " days";
  throw InputError(
      fault_in(data, &activity,
               fmt::format("its estimate of {:g} to {:g}{} must hold its {}, {:g}{}, and lie from {} to {} times that",
                           estimate.min, estimate.max, unit, estimate.likely ? "most likely value" : "duration",
                           estimate.likely.value_or(estimate.in_percent ? 100 : days), unit,
                           estimate.distribution == Distribution::lognormal ? "above 0" : "0", kGreatestFactor)));
}

/// `Shared` is a risk or a driver.
template <class Shared>
void check_shared(const ProjectData& data, const Network& network, const std::vector<Shared>& all, const char* kind,
                  ThreePoint Shared::*range, std::map<std::string, ThreePoint> Shared::*own_ranges, double least,
                  double most) {
  std::set<std::string> ids;
  for (const Shared& shared : all) {
    const auto require = [&](bool holds, const std::string& cause) {
      if (!holds) throw InputError(fault_in(data, nullptr, fmt::format("{} '{}': {}", kind, shared.id, cause)));
    };
    require(!shared.id.empty() && ids.insert(shared.id).second, "the id is empty or repeated");
    require(ids.size() <= limits::kRisks, fmt::format("there are more than the limit of {}", limits::kRisks));
    require(shared.chance >= 0 && shared.chance <= 1, "its chance must be from 0 to 1");
    const auto require_order = [&](const ThreePoint& own) {
      require(is_in_order(own, least, most),
              fmt::format("its least, likely and greatest values must rise, from {} to {}{}", least, most,
                          own.distribution == Distribution::lognormal ? ", and a lognormal range lies above 0" : ""));
    };
    require_order(shared.*range);
    for (const auto& [id, own] : shared.*own_ranges) {
      require_order(own);
      require(std::ranges::count(shared.activities, id) > 0,
              fmt::format("'{}' has an impact, and is not among its activities", id));
    }
    bool has_cost = false;
    if constexpr (std::is_same_v<Shared, RiskEvent>) has_cost = shared.cost.has_value();
    require(has_cost || !shared.activities.empty(), "it names no activity");
    for (const std::string& id : shared.activities) {
      if (!network.activity_index.contains(id)) require(false, fmt::format("unknown activity '{}'", id));
    }
  }
}

}  // namespace

void check_risks(const ProjectData& data, const Network& network) {
  std::map<std::string, double> correlations;
  for (const Activity& activity : data.activities) {
    if (!activity.estimate) continue;
    check_estimate(data, network, activity);
    if (correlations.emplace(activity.estimate->group, activity.estimate->correlation).first->second ==
        activity.estimate->correlation)
      continue;
    throw InputError(
        fault_in(data, &activity,
                 fmt::format("the estimates of group '{}' differ in their correlation", activity.estimate->group)));
  }
  for (const RiskEvent& risk : data.risks) {
    if (!risk.cost || is_sound_range(*risk.cost)) continue;
    throw InputError(
        fault_in(data, nullptr, fmt::format("risk '{}': its least, likely and greatest costs must rise", risk.id)));
  }
  check_shared(data, network, data.risks, "risk", &RiskEvent::delay, &RiskEvent::own_delays, -limits::kRiskDays,
               limits::kRiskDays);
  check_shared(data, network, data.drivers, "driver", &RiskDriver::percent, &RiskDriver::own_percents, 0,
               100 * kGreatestFactor);
}

bool has_risks(const ProjectData& data) {
  return !data.risks.empty() || !data.drivers.empty() ||
         std::ranges::any_of(data.activities, [](const Activity& activity) { return activity.estimate.has_value(); });
}

double remaining_days(const ProjectData& data, const Network& network, const Activity& activity) {
  if (activity.actuals.remaining) return working_days(data, network, activity, *activity.actuals.remaining);
  const auto start = parse_iso_moment(activity.actuals.start);
  const auto now = parse_iso_moment(data.data_date);
  const WorkCalendar& calendar =
      calendar_for(data, network, activity, activity.modes.front().length.value_or(Duration{}));
  const Minutes done = start && now ? std::max<Minutes>(0, calendar.worked(*now) - calendar.worked(*start)) : 0;
  return std::max(0.0, standard_days(data, network, activity) -
                           static_cast<double>(done) / static_cast<double>(calendar.day_length()));
}

bool is_sound_range(const ThreePoint& range) { return is_in_order(range, -limits::kMoney, limits::kMoney); }

double rough_mean(const ThreePoint& range) {
  constexpr double kPertWeight = 4;
  if (range.distribution == Distribution::pert)
    return (range.min + kPertWeight * range.likely + range.max) / (kPertWeight + 2);
  const bool has_peak = range.distribution == Distribution::triangular || range.distribution == Distribution::trigen;
  return has_peak ? (range.min + range.likely + range.max) / 3 : (range.min + range.max) / 2;
}

bool has_correlation(const ProjectData& data) {
  return std::ranges::any_of(data.activities, [](const Activity& activity) {
    return activity.estimate && activity.estimate->correlation > 0;
  });
}

bool has_work_left(const Activity& activity) {
  return activity.actuals.finish.empty() && activity.kind != ActivityKind::level_of_effort;
}

Project without_risks(const Project& project) {
  if (!has_risks(project.data())) return project;
  ProjectData data = project.data();
  data.risks.clear();
  data.drivers.clear();
  data.responses.clear();
  for (Activity& activity : data.activities) activity.estimate.reset();
  return Project(std::move(data));
}

ThreePoint estimate_factors(const ProjectData& data, const Network& network, const Activity& activity) {
  const DurationEstimate& estimate = activity.estimate.value();
  const double unit = estimate.in_percent ? 100 : estimated_days(data, network, activity);
  if (unit == 0) return {1, 1, 1};
  // A range in days that leaves out the duration is more likely a slip than meant, and so is refused.
  const bool takes_middle = estimate.in_percent && (estimate.min > unit || estimate.max < unit);
  const double likely = estimate.likely.value_or(takes_middle ? (estimate.min + estimate.max) / 2 : unit);
  return {estimate.min / unit, likely / unit, estimate.max / unit, estimate.distribution};
}

}  // namespace gantry
