#include "analysis/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/check/check.hpp"
#include "model/check/health.hpp"
#include "model/project/risks.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr double kNotableShare = 0.01;
constexpr int kFewScenarios = 500;

/// Along a chain of many independent estimates, the finish varies far less than any of them does.
std::string cancelling_warning(const Project& project, const Result& result) {
  constexpr double kManyOnAChain = 20;
  constexpr double kLeastShareOfSpread = 0.5;
  // From the mean to P80, as a share of a range's width, for the usual shapes.
  constexpr double kMeanToP80 = 0.17;
  const ProjectData& data = project.data();
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, result.plan);
  double on_chain = 0;
  double if_together = 0;
  for (std::size_t activity = 0; activity < rows.size(); ++activity) {
    const Activity& own = data.activities[activity];
    if (!own.estimate || own.estimate->correlation > 0 || !holds_resources(own, own.modes.front())) continue;
    const ThreePoint factors = estimate_factors(data, network_of(project), own);
    const double critical = factors.max > factors.min ? rows[activity]->criticality.value_or(0) : 0;
    on_chain += critical;
    if_together +=
        critical * (rows[activity]->finish - rows[activity]->start) * (factors.max - factors.min) * kMeanToP80;
  }
  const double spread = result.risk->p80 - result.risk->makespan.mean;
  if (on_chain < kManyOnAChain || spread > kLeastShareOfSpread * if_together) return {};
  return fmt::format(
      "The estimates are drawn independently, and along a critical path of about {:.0f} activities they cancel out: "
      "P80 is only {:.0f} days after the mean. "
      "Real work tends to run late together. Give the estimates a correlation, such as 0.5 under 'Correlation' in the "
      "side sheet, or add a driver.",
      on_chain, std::max(0.0, spread));
}

}  // namespace

std::string unlinked_work_warning(const Project& project, const Health& health) {
  const HealthCheck& check = health.checks.back();
  const std::set<std::string> unlinked(check.activities.begin(), check.activities.end());
  std::vector<std::string> stranded;
  for (const RiskEvent& risk : project.data().risks) {
    if (!risk.activities.empty() &&
        std::ranges::all_of(risk.activities, [&](const std::string& id) { return unlinked.contains(id); }))
      stranded.push_back(risk.id);
  }
  if (check.passes && stranded.empty()) return {};
  const std::string risks = stranded.empty()
                                ? ""
                                : fmt::format(" That includes all the work under the {} {}.",
                                              stranded.size() == 1 ? "risk" : "risks", quote_some(stranded));
  return fmt::format(
      "{:.0f}% of the remaining work ({} of {} activities) has no chain of links to the finish, so its delays are not "
      "passed on and the odds are likely too good.{} Give those activities their successors.",
      100 * health.unlinked_share, check.count, check.of, risks);
}

void add_health_and_warnings(const Project& project, const Request& request, Result& result) {
  if (network_of(project).timed() || has_risks(project.data()))
    result.health = assess_health(project, result.plan.start_date);
  if (!result.risk) return;
  const Risk& risk = *result.risk;
  std::vector<std::string>& warnings = result.warnings;
  if (result.health) warnings.push_back(unlinked_work_warning(project, *result.health));
  if (risk.override_share >= kNotableShare) {
    warnings.push_back(
        fmt::format("In {:.0f}% of the scenarios a fixed date overrode a link and hid a delay, so the odds are too "
                    "good. Relax the constraints (--relax-constraints) to see the odds that the links give.",
                    100 * risk.override_share));
  }
  warnings.push_back(cancelling_warning(project, result));
  if (risk.scenarios < std::min(kFewScenarios, request.options.scenarios) &&
      request.uncertainty.sequence != WeatherModel::history) {
    warnings.push_back(fmt::format("There was time for only {} scenarios, so the odds are rough.", risk.scenarios));
  }
  std::erase(warnings, "");
}

}  // namespace gantry
