#include "model/project/risks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

constexpr double kGreatestFactor = 1'000;

/// The first mode's duration in working days; an elapsed one counts its own days.
double standard_days(const ProjectData& data, const Network& network, const Activity& activity) {
  const Mode& mode = activity.modes.front();
  if (!mode.length) return mode.duration;
  const auto own = network.calendar_index.find(activity.calendar.empty() ? data.calendar : activity.calendar);
  const WorkCalendar& calendar =
      network.calendars[own == network.calendar_index.end() || mode.length->elapsed ? 0 : own->second];
  if (!(std::abs(mode.length->amount) <= limits::kHorizon))
    throw InputError(fault_in(data, &activity, "the duration is too long"));
  return static_cast<double>(calendar.minutes_of(*mode.length)) / static_cast<double>(calendar.day_length());
}

bool is_in_order(const ThreePoint& range, double least, double most) {
  constexpr double kRounding = 1e-9;
  const bool holds_likely = range.distribution == Distribution::uniform ||
                            (range.min - kRounding <= range.likely && range.likely <= range.max + kRounding);
  return least <= range.min && range.min <= range.max && range.max <= most && holds_likely;
}

void check_estimate(const ProjectData& data, const Network& network, const Activity& activity) {
  const DurationEstimate& estimate = *activity.estimate;
  const double days = standard_days(data, network, activity);
  if (days == 0 && !estimate.in_percent && estimate.max > 0) {
    throw InputError(
        fault_in(data, &activity, "it has an estimate but no duration; give it a duration, or a risk with a delay"));
  }
  if (is_in_order(estimate_factors(data, network, activity), 0, kGreatestFactor)) return;
  const char* unit = estimate.in_percent ? "%" : " days";
  throw InputError(fault_in(
      data, &activity,
      fmt::format("its estimate of {:g} to {:g}{} must hold its duration, {:g}{}, and lie from 0 to {} times that",
                  estimate.min, estimate.max, unit, estimate.in_percent ? 100 : days, unit, kGreatestFactor)));
}

/// `Shared` is a risk or a driver.
template <class Shared>
void check_shared(const ProjectData& data, const Network& network, const std::vector<Shared>& all, const char* kind,
                  ThreePoint Shared::*range, double most) {
  std::set<std::string> ids;
  for (const Shared& shared : all) {
    const auto require = [&](bool holds, const std::string& cause) {
      if (!holds) throw InputError(fault_in(data, nullptr, fmt::format("{} '{}': {}", kind, shared.id, cause)));
    };
    require(!shared.id.empty() && ids.insert(shared.id).second, "the id is empty or repeated");
    require(ids.size() <= limits::kRisks, fmt::format("there are more than the limit of {}", limits::kRisks));
    require(shared.chance >= 0 && shared.chance <= 1, "its chance must be from 0 to 1");
    require(is_in_order(shared.*range, 0, most),
            fmt::format("its least, likely and greatest values must rise, from 0 to {}", most));
    require(!shared.activities.empty(), "it names no activity");
    for (const std::string& id : shared.activities) {
      if (!network.activity_index.contains(id)) require(false, fmt::format("unknown activity '{}'", id));
    }
  }
}

}  // namespace

void check_risks(const ProjectData& data, const Network& network) {
  for (const Activity& activity : data.activities) {
    if (activity.estimate) check_estimate(data, network, activity);
  }
  check_shared(data, network, data.risks, "risk", &RiskEvent::delay, limits::kRiskDays);
  check_shared(data, network, data.drivers, "driver", &RiskDriver::percent, 100 * kGreatestFactor);
}

bool has_risks(const ProjectData& data) {
  return !data.risks.empty() || !data.drivers.empty() ||
         std::ranges::any_of(data.activities, [](const Activity& activity) { return activity.estimate.has_value(); });
}

ThreePoint estimate_factors(const ProjectData& data, const Network& network, const Activity& activity) {
  const DurationEstimate& estimate = activity.estimate.value();
  const double unit = estimate.in_percent ? 100 : standard_days(data, network, activity);
  if (unit == 0) return {1, 1, 1};
  return {estimate.min / unit, 1, estimate.max / unit, estimate.distribution};
}

}  // namespace gantry
