#include "solve/decide/response_variants.hpp"

#include <chrono>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/project/network.hpp"
#include "model/project/risks.hpp"
#include "uncertainty/risk_tables.hpp"

namespace gantry {
namespace {

using kernels::Terms;

/// No file can hold this mark in a name, so a name with it is new.
constexpr char kMadeUp = '\x1F';

std::string spare_class_name(const std::string& name, const std::vector<int>& taken) {
  return fmt::format("{}{}{}", name, kMadeUp, fmt::join(taken, " "));
}

double expected_cost(const RiskEvent& risk, const RiskChange& change) {
  return change.chance.value_or(risk.chance) * rough_mean(change.cost.value_or(risk.cost.value_or(ThreePoint{})));
}

template <class Values, class Value>
int place_in(const Values& values, const Value& value) {
  return static_cast<int>(std::ranges::find(values, value) - values.begin());
}

}  // namespace

ResponseVariants::ResponseVariants(const Project& project, const Request& request, Backend backend, const Plan& plan)
    : project_(project), data_(project.data()) {
  find_targets();
  Uncertainty uncertainty = request.uncertainty;
  // A search would fit a few recorded years, and fitted durations have no limits to loosen.
  if (uncertainty.sequence == WeatherModel::history || uncertainty.sequence == WeatherModel::fitted) {
    uncertainty.sequence = WeatherModel::climate;
    uncertainty.model = kernels::DurationModel::replay;
  }
  ProjectData data = data_;
  add_own_calendars(data);
  add_spare_classes(data, uncertainty);
  add_spare_ranges(uncertainty);
  simulator_.emplace(Project(std::move(data)), request, backend, uncertainty, Simulator::Tables::timed).load(plan);
  number_ = simulator_->tables().activity_numbers();
}

void ResponseVariants::find_targets() {
  std::map<std::pair<Target::Kind, std::string>, std::vector<int>> changers;
  for (int index = 0; index < std::ssize(data_.responses); ++index) {
    const auto note = [&](Target::Kind kind, const std::string& id) {
      std::vector<int>& own = changers[{kind, id}];
      if (own.empty() || own.back() != index) own.push_back(index);
    };
    const Response& response = data_.responses[index];
    for (const WorkChange& change : response.work) {
      for (const std::string& id : change.activities) note(Target::kWork, id);
    }
    for (const auto& entry : response.risks) note(Target::kRisk, entry.first);
    for (const auto& entry : response.capacities) note(Target::kCapacity, entry.first);
    for (const auto& entry : response.weather_limits) note(Target::kWeather, entry.first);
  }
  // Activities that the same responses change are one target, so that a set of wide responses is few look-ups.
  std::map<std::vector<int>, std::vector<std::string>> groups;
  for (const auto& [key, responses] : changers) {
    if (key.first == Target::kWork) {
      groups[responses].push_back(key.second);
    } else {
      targets_.push_back({key.first, {key.second}, responses});
    }
  }
  for (const auto& [responses, ids] : groups) targets_.push_back({Target::kWork, ids, responses});
}

/// A patch puts one calendar in the place of another, so activities that can change theirs together get a copy.
void ResponseVariants::add_own_calendars(ProjectData& data) const {
  std::map<std::string, std::string> moves;
  for (std::size_t index = 0; index < data_.responses.size(); ++index) {
    for (const WorkChange& change : data_.responses[index].work) {
      if (change.calendar.empty()) continue;
      for (const std::string& id : change.activities)
        moves[id] += fmt::format("{}{} {}", kMadeUp, index, change.calendar);
    }
  }
  for (const auto& [id, move] : moves) {
    Activity& activity = data.activities[network_of(project_).activity_index.at(id)];
    const std::string own = calendar_id_of(data, activity);
    activity.calendar = own + move;
    if (std::ranges::count(data.calendars, activity.calendar, &Calendar::id) > 0) continue;
    Calendar copy;
    copy.week.fill({{0, kMinutesPerDay}});
    if (!own.empty()) copy = *std::ranges::find(data_.calendars, own, &Calendar::id);
    copy.id = activity.calendar;
    data.calendars.push_back(std::move(copy));
  }
}

void ResponseVariants::add_spare_classes(ProjectData& data, Uncertainty& uncertainty) {
  for (const Target& target : targets_) {
    const std::string& name = target.ids.front();
    if (target.kind != Target::kWeather || std::ranges::count(data.activities, name, &Activity::weather) == 0) continue;
    for (unsigned bits = 1; bits < 1U << target.responses.size(); ++bits) {
      std::vector<int> taken;
      for (std::size_t place = 0; place < target.responses.size(); ++place) {
        if ((bits >> place & 1) != 0) taken.push_back(target.responses[place]);
      }
      const std::string& spare = uncertainty.spare_classes.emplace_back(spare_class_name(name, taken));
      data.weather_limits[spare] = CombinedResponses(data_, taken).weather_limits.at(name);
    }
  }
}

void ResponseVariants::add_spare_ranges(Uncertainty& uncertainty) {
  for (int index = 0; index < std::ssize(data_.responses); ++index) {
    for (const auto& [id, change] : data_.responses[index].risks) {
      if (!change.impact) continue;
      const ThreePoint& range = *change.impact;
      const double unit = std::ranges::count(data_.risks, id, &RiskEvent::id) > 0 ? 1 : 100;
      spare_ranges_[{id, index}] = uncertainty.spare_ranges.size();
      uncertainty.spare_ranges.push_back({range.min / unit, range.likely / unit, range.max / unit, range.distribution});
    }
  }
}

void ResponseVariants::patch_work(const Target& target, const CombinedResponses& combined, Change& change) const {
  const ProjectTables& tables = simulator_->tables();
  const Terms& terms = simulator_->weather().view.terms;
  const Timeline& timeline = *tables.timeline;
  for (const std::string& id : target.ids) {
    const int input = timeline.network.activity_index.at(id);
    if (!has_work_left(data_.activities[input])) continue;
    const CombinedWork& work = combined.work.at(id);
    const Activity changed = with_changed_work(project_, work, data_.activities[input]);
    const int own = timeline.tasks[input].calendar;
    const int calendar = work.calendar.empty() ? own : timeline.network.calendar_index.at(work.calendar);
    if (calendar != own)
      terms.change(&Terms::calendars, place_in(tables.input_calendar, own), place_in(tables.input_calendar, calendar),
                   change.patches);

    for (int mode = tables.view.first_mode[number_[input]]; mode < tables.view.first_mode[number_[input] + 1]; ++mode) {
      kernels::ModeTerms shorter = terms.modes[mode];
      if (shorter.planned == 0) continue;
      const Mode& given = changed.modes[tables.input_mode[mode]];
      const Duration length = changed.actuals.remaining.value_or(duration_of(given));
      shorter.planned = static_cast<int>(std::clamp<Minutes>(
          timeline.calendar(calendar).minutes_of(length) / tables.time_unit, 1, kernels::kLastTick / 2));
      terms.change(&Terms::modes, mode, shorter, change.patches);
    }
  }
}

void ResponseVariants::patch_risk(const std::string& id, const CombinedResponses& combined, Change& change) const {
  const Terms& terms = simulator_->weather().view.terms;
  const RiskChange& wanted = combined.risks.at(id);
  auto index = std::ranges::find(data_.risks, id, &RiskEvent::id) - data_.risks.begin();
  if (index < std::ssize(data_.risks)) {
    change.risk_cost = expected_cost(data_.risks[index], wanted) - expected_cost(data_.risks[index], {});
  } else {
    index += std::ranges::find(data_.drivers, id, &RiskDriver::id) - data_.drivers.begin();
  }
  kernels::SharedRisk risk = terms.risks[index];
  if (wanted.chance) risk.chance = risk_chance(*wanted.chance);
  terms.change(&Terms::risks, static_cast<int>(index), risk, change.patches);

  for (int place = 0; place < terms.impacts.size; ++place) {
    kernels::Impact impact = terms.impacts[place];
    if (impact.risk != index) continue;
    if (wanted.impact)
      impact.size = simulator_->weather().spare_spreads[spare_ranges_.at({id, combined.impact_from.at(id)})];
    impact.size.least *= static_cast<float>(wanted.percent / 100);
    impact.size.width *= static_cast<float>(wanted.percent / 100);
    terms.change(&Terms::impacts, place, impact, change.patches);
  }
}

void ResponseVariants::patch_capacity(const std::string& id, const CombinedResponses& combined, Change& change) const {
  const Terms& terms = simulator_->weather().view.terms;
  const auto resource = std::ranges::find(data_.resources, id, &Resource::id);
  const int index = place_in(simulator_->tables().input_renewable, resource - data_.resources.begin());
  // One that would suffice for all activities at once is in no table.
  if (index >= terms.capacities.size) return;
  const auto more =
      static_cast<int>(std::lround(combined.capacities.at(id) * resource->parts)) - greatest_capacity(*resource);
  terms.change(&Terms::capacities, index, terms.capacities[index] + std::max(0, more), change.patches);
}

void ResponseVariants::patch_weather(const std::string& name, const std::vector<int>& taken, Change& change) const {
  const std::vector<std::string>& classes = simulator_->weather().record.classes;
  const int index = place_in(classes, name);
  // Without a record, or without work in the class, its limits stop nothing.
  if (index == std::ssize(classes)) return;
  simulator_->weather().view.terms.change(&Terms::classes, index, place_in(classes, spare_class_name(name, taken)),
                                          change.patches);
}

const ResponseVariants::Change& ResponseVariants::change_of(Target& target, const ResponseSet& set) {
  taken_.clear();
  std::ranges::copy_if(target.responses, std::back_inserter(taken_), [&](int response) { return set[response]; });
  if (const auto known = target.changes.find(taken_); known != target.changes.end()) return known->second;

  constexpr std::size_t kMostKept = 1024;
  if (target.changes.size() == kMostKept) target.changes.clear();
  Change& change = target.changes[taken_];
  if (taken_.empty()) return change;
  const CombinedResponses combined(data_, taken_);
  switch (target.kind) {
    case Target::kWork: patch_work(target, combined, change); break;
    case Target::kRisk: patch_risk(target.ids.front(), combined, change); break;
    case Target::kCapacity: patch_capacity(target.ids.front(), combined, change); break;
    case Target::kWeather: patch_weather(target.ids.front(), taken_, change); break;
  }
  return change;
}

const kernels::Outcome& ResponseVariants::simulate(std::span<const ResponseSet> sets, const kernels::Trial& how,
                                                   std::uint32_t first_scenario) {
  VariantList variants;
  std::vector<kernels::Patch> patches;
  for (const ResponseSet& set : sets) {
    patches.clear();
    for (Target& target : targets_) {
      const std::vector<kernels::Patch>& own = change_of(target, set).patches;
      patches.insert(patches.end(), own.begin(), own.end());
    }
    variants.add(patches);
  }
  const auto began = std::chrono::steady_clock::now();
  const kernels::Outcome& outcome = simulator_->compare(variants, how, first_scenario);
  evaluator_seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return outcome;
}

double ResponseVariants::risk_costs(const ResponseSet& set) {
  double cost = 0;
  for (const RiskEvent& risk : data_.risks) cost += expected_cost(risk, {});
  for (Target& target : targets_) cost += target.kind == Target::kRisk ? change_of(target, set).risk_cost : 0;
  return cost;
}

}  // namespace gantry
