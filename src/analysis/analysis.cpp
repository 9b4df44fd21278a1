#include "analysis/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "model/check/check.hpp"
#include "model/project/risks.hpp"

namespace gantry {
namespace {

/// A few seconds of one core.
constexpr double kAnalysisSteps = 3e8;
/// Making tables costs about as much as this many scenarios.
constexpr double kScenariosInATable = 200;
constexpr int kFewestPairs = 100, kMostPairs = 10'000;
constexpr int kMostChanges = 60;
constexpr int kErrorGroups = 10;
constexpr double kAnalysedQuantile = 0.8;

/// One thing to change, with a rough guess of what it is worth.
struct Change {
  std::string kind, name;
  double promise;
  std::function<void(ProjectData&, Uncertainty&)> make;
};

/// The error comes from how the difference varies between groups of the scenarios.
Estimate quantile_difference(std::vector<double> before, std::vector<double> after) {
  const auto difference = [&](std::size_t first, std::size_t count) {
    return quantile_of(std::span(before).subspan(first, count), kAnalysedQuantile) -
           quantile_of(std::span(after).subspan(first, count), kAnalysedQuantile);
  };
  const std::size_t groups = std::min<std::size_t>(kErrorGroups, before.size());
  std::vector<double> differences;
  for (std::size_t group = 0; group < groups; ++group)
    differences.push_back(difference(group * (before.size() / groups), before.size() / groups));
  return {difference(0, before.size()), estimate_mean(differences).std_error};
}

class ChangeLister {
 public:
  ChangeLister(const Project& project, const Result& result, const Uncertainty& uncertainty)
      : project_(project),
        data_(project.data()),
        result_(result),
        uncertainty_(uncertainty),
        rows_(rows_by_activity(project, result.plan)) {}

  std::vector<Change> causes() {
    std::vector<Change> changes;
    for (std::size_t index = 0; index < data_.risks.size(); ++index) {
      const RiskEvent& risk = data_.risks[index];
      changes.push_back({"risk", risk.id, risk.chance * risk.delay.max * weight_of(risk.activities, false),
                         [index](ProjectData& data, Uncertainty&) { data.risks[index].chance = 0; }});
    }
    for (std::size_t index = 0; index < data_.drivers.size(); ++index) {
      const RiskDriver& driver = data_.drivers[index];
      const double promise =
          driver.chance * std::abs(driver.percent.max / 100 - 1) * weight_of(driver.activities, true);
      changes.push_back(
          {"driver", driver.id, promise, [index](ProjectData& data, Uncertainty&) { data.drivers[index].chance = 0; }});
    }
    add_estimates(changes);
    add_weather(changes);
    std::ranges::stable_sort(changes, std::greater<>(), &Change::promise);
    return changes;
  }

  /// Those that bind in the typical scenario come first.
  [[nodiscard]] std::vector<Change> resources() const {
    std::vector<Change> changes;
    for (std::size_t index = 0; index < data_.resources.size(); ++index) {
      const Resource& resource = data_.resources[index];
      if (!resource.renewable || greatest_capacity(resource) > kNoLimit - resource.parts) continue;
      const auto promise = static_cast<double>(result_.binding_resources.end() -
                                               std::ranges::find(result_.binding_resources, resource.id));
      changes.push_back({"resource", resource.id, promise, [index](ProjectData& data, Uncertainty&) {
                           Resource& more = data.resources[index];
                           more.capacity += more.parts;
                           for (CapacityChange& change : more.changes) change.capacity += more.parts;
                         }});
    }
    std::ranges::stable_sort(changes, std::greater<>(), &Change::promise);
    return changes;
  }

 private:
  /// Even an activity that was never critical may become so.
  [[nodiscard]] double weight_of(int activity, bool by_length) const {
    const PlannedActivity& row = *rows_[activity];
    return (0.01 + row.criticality.value_or(0)) * (by_length ? row.finish - row.start : 1);
  }

  [[nodiscard]] double weight_of(const std::vector<std::string>& ids, bool by_length) const {
    double weight = 0;
    for (const std::string& id : ids) weight += weight_of(network_of(project_).activity_index.at(id), by_length);
    return weight;
  }

  static const std::string& group_of(const Activity& activity) {
    return activity.estimate->group.empty() ? activity.id : activity.estimate->group;
  }

  void add_estimates(std::vector<Change>& changes) const {
    std::map<std::string, double> groups;
    for (int index = 0; index < std::ssize(rows_); ++index) {
      const Activity& activity = data_.activities[index];
      if (!activity.estimate) continue;
      const ThreePoint factors = estimate_factors(data_, network_of(project_), activity);
      groups[group_of(activity)] += (factors.max - factors.min) / 2 * weight_of(index, true);
    }
    for (const auto& [group, promise] : groups) {
      changes.push_back({"estimate", group, promise, [name = group](ProjectData& data, Uncertainty&) {
                           for (Activity& activity : data.activities) {
                             if (activity.estimate && group_of(activity) == name)
                               activity.estimate = {100, 100, Distribution::pert, true};
                           }
                         }});
    }
    if (uncertainty_.durations == RandomDurations::none) return;
    changes.push_back({"estimate", "random durations", HUGE_VAL,
                       [](ProjectData&, Uncertainty& uncertainty) { uncertainty.durations = RandomDurations::none; }});
  }

  void add_weather(std::vector<Change>& changes) const {
    if (uncertainty_.model == kernels::DurationModel::seasonal) {
      changes.push_back({"weather", "seasonal", HUGE_VAL,
                         [](ProjectData&, Uncertainty& uncertainty) { uncertainty.calm_class = kEveryClass; }});
    }
    std::map<std::string, double> classes;
    for (int index = 0; index < std::ssize(rows_) && uncertainty_.record != nullptr; ++index) {
      if (!data_.activities[index].weather.empty())
        classes[data_.activities[index].weather] += weight_of(index, true) / 2;
    }
    for (const auto& [name, promise] : classes) {
      changes.push_back({"weather", name, promise,
                         [calm = name](ProjectData&, Uncertainty& uncertainty) { uncertainty.calm_class = calm; }});
    }
  }

  const Project& project_;
  const ProjectData& data_;
  const Result& result_;
  const Uncertainty& uncertainty_;
  std::vector<const PlannedActivity*> rows_;
};

}  // namespace

bool wants_analysis(const Project& project, const Request& request) {
  return request.options.analyse || (!request.fixed_durations && has_risks(project.data()));
}

Analysis analyse(const Project& input, const Result& result, const Request& request, Backend backend,
                 Deadline deadline) {
  const Project project = as_planned(input, request);
  Uncertainty uncertainty = request.uncertainty;
  // A few recorded years are too few to pair.
  if (uncertainty.sequence == WeatherModel::history) uncertainty.sequence = WeatherModel::climate;
  ChangeLister lister(project, result, uncertainty);
  std::vector<Change> changes = lister.causes();
  const std::vector<Change> resources = lister.resources();
  // Causes and resources take turns, so that a cut leaves the best of both.
  for (std::size_t index = 0; index < resources.size(); ++index) {
    changes.insert(
        changes.begin() + std::min<std::ptrdiff_t>(3 * static_cast<std::ptrdiff_t>(index) + 1, std::ssize(changes)),
        resources[index]);
  }
  Simulator unchanged(project, request, backend, uncertainty);
  unchanged.load(result.plan);
  const double affordable = kAnalysisSteps / unchanged.tables().view.steps();
  const int count =
      std::min(static_cast<int>(changes.size()),
               static_cast<int>(std::clamp(affordable / (kFewestPairs + kScenariosInATable), 4.0, 1.0 * kMostChanges)));
  Analysis analysis{.left_out = static_cast<int>(changes.size())};
  analysis.scenarios =
      std::min(request.options.scenarios, static_cast<int>(std::clamp(affordable / (count + 1) - kScenariosInATable,
                                                                      1.0 * kFewestPairs, 1.0 * kMostPairs)));
  Samples before;
  for (int index = 0; index < count && report_stage(request, "analysis", 1.0 * index / count, deadline); ++index) {
    if (index == 0) unchanged.sample(0, analysis.scenarios, before);
    ProjectData data = project.data();
    Uncertainty changed = uncertainty;
    changes[index].make(data, changed);
    Simulator simulator(Project(std::move(data)), request, backend, changed);
    simulator.load(result.plan);
    Samples after;
    simulator.sample(0, analysis.scenarios, after);
    (changes[index].kind == "resource" ? analysis.resources : analysis.tornado)
        .push_back({changes[index].kind, changes[index].name, quantile_difference(before.makespans, after.makespans)});
    --analysis.left_out;
  }
  for (std::vector<Effect>* effects : {&analysis.tornado, &analysis.resources}) {
    std::ranges::stable_sort(*effects, std::greater<>(), [](const Effect& effect) { return effect.days.mean; });
  }
  return analysis;
}

}  // namespace gantry
