#include "analysis/causes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/project/risks.hpp"

namespace gantry {
namespace {

using kernels::Terms;

class CauseLister {
 public:
  explicit CauseLister(const Simulator& simulator)
      : simulator_(simulator),
        data_(simulator.project().data()),
        tables_(simulator.tables()),
        weather_(simulator.weather().view),
        terms_(weather_.terms) {}

  std::vector<Cause> run() {
    add_risks();
    add_estimates();
    add_weather();
    return std::move(causes_);
  }

 private:
  void add_risks() {
    for (int index = 0; index < terms_.risks.size; ++index) {
      kernels::SharedRisk risk = terms_.risks[index];
      const double chance = static_cast<double>(std::exchange(risk.chance, 0)) / (1 << kernels::kDrawBits);
      if (index < std::ssize(data_.risks)) {
        const ThreePoint& delay = data_.risks[index].delay;
        causes_.push_back(
            {.kind = "risk", .name = data_.risks[index].id, .days_at_stake = chance * std::max(delay.max, -delay.min)});
      } else {
        const RiskDriver& driver = data_.drivers[index - data_.risks.size()];
        causes_.push_back(
            {.kind = "driver", .name = driver.id, .share_at_stake = chance * std::abs(driver.percent.max / 100 - 1)});
      }
      terms_.change(&Terms::risks, index, risk, causes_.back().patches);
    }
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      for (int impact = weather_.risks.first_impact[activity]; impact < weather_.risks.first_impact[activity + 1];
           ++impact) {
        causes_[terms_.impacts[impact].risk].activities.push_back(activity);
      }
    }
  }

  void add_estimates() {
    std::map<std::string, std::size_t> groups;
    for (int activity = 0; activity < tables_.view.activities; ++activity) {
      const Activity& input = data_.activities[tables_.input_activity[activity]];
      std::string name = input.estimate ? input.estimate->group : "random durations";
      if (name.empty()) name = input.id;
      for (int mode = tables_.view.first_mode[activity]; mode < tables_.view.first_mode[activity + 1]; ++mode) {
        kernels::ModeTerms certain = terms_.modes[mode];
        if (std::exchange(certain.factor.shape, -1) < 0) continue;
        if (groups.emplace(name, causes_.size()).second) causes_.push_back({"estimate", name});
        Cause& cause = causes_[groups.at(name)];
        terms_.change(&Terms::modes, mode, certain, cause.patches);
        cause.activities.push_back(activity);
        cause.share_at_stake = std::max<double>(cause.share_at_stake, certain.factor.width / 2);
      }
    }
  }

  void add_weather() {
    constexpr double kUsualShareLost = 0.5;
    const bool is_seasonal = weather_.model == kernels::DurationModel::seasonal;
    const std::vector<std::string> names =
        is_seasonal ? std::vector<std::string>{"seasonal"} : simulator_.weather().record.classes;
    for (int index = 0; index < std::ssize(names); ++index) {
      Cause cause{.kind = "weather", .name = names[index], .share_at_stake = kUsualShareLost};
      terms_.change(&Terms::classes, index, -1, cause.patches);
      for (int activity = 0; activity < tables_.view.activities; ++activity) {
        if (is_seasonal || data_.activities[tables_.input_activity[activity]].weather == names[index])
          cause.activities.push_back(activity);
      }
      causes_.push_back(std::move(cause));
    }
  }

  const Simulator& simulator_;
  const ProjectData& data_;
  const ProjectTables& tables_;
  const kernels::WeatherView& weather_;
  const Terms& terms_;
  std::vector<Cause> causes_;
};

}  // namespace

std::vector<Cause> causes_of(const Simulator& simulator) { return CauseLister(simulator).run(); }

std::vector<Cause> extra_units(const Simulator& simulator) {
  const Terms& terms = simulator.weather().view.terms;
  std::vector<Cause> units;
  for (int index = 0; index < terms.capacities.size; ++index) {
    const Resource& resource = simulator.project().data().resources[simulator.tables().input_renewable[index]];
    if (terms.capacities[index] > kNoLimit - resource.parts) continue;
    terms.change(&Terms::capacities, index, terms.capacities[index] + resource.parts,
                 units.emplace_back(Cause{"resource", resource.id}).patches);
  }
  return units;
}

}  // namespace gantry
