#include "formats/side_sheet/risk_register.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gantry/errors.hpp"

namespace gantry {
namespace {

struct RangeColumns {
  SideColumn min, likely, max;
};

constexpr RangeColumns kImpact{kMin, kLikely, kMax}, kImpactAfter{kMinAfter, kLikelyAfter, kMaxAfter};
constexpr RangeColumns kCosts{kCostMin, kCost, kCostMax}, kCostsAfter{kCostMinAfter, kCostAfter, kCostMaxAfter};

std::vector<double> values_of(const ThreePoint& range) {
  return {range.min, range.likely, range.max, static_cast<double>(range.distribution)};
}

/// A name that is typed again in other capitals, or with a full stop, is still the same risk.
std::string known_spelling(const ProjectData& data, const std::string& id) {
  const auto plain = [](const std::string& name) { return lower(name.substr(0, name.find_last_not_of('.') + 1)); };
  const std::string wanted = plain(id);
  std::string known = id;
  const auto look_in = [&](const auto& all) {
    for (const auto& each : all) {
      if (each.id == id) return true;
      if (each.id.size() <= id.size() + 1 && plain(each.id) == wanted) known = each.id;
    }
    return false;
  };
  return look_in(data.risks) || look_in(data.drivers) ? id : known;
}

bool is_in_percent(const RuleRow& row, RangeColumns columns) {
  return row[columns.min].ends_with('%') || row[columns.likely].ends_with('%');
}

/// Registers give an opportunity's days and money as what it saves.
ThreePoint with_sign(const RuleRow& row, ThreePoint range) {
  const bool is_opportunity = is_one_of(squash(row[kRiskType]), "opportunity o opp");
  if (!is_opportunity || range.min < 0 || range.max < 0) return range;
  return {-range.max, -range.likely, -range.min, range.distribution};
}

/// Days, or if it `scales` percent of the duration.
std::optional<ThreePoint> impact_in(const RuleRow& row, RangeColumns columns, bool scales) {
  if (!row.has_any({columns.min, columns.likely, columns.max})) return std::nullopt;
  const std::string& likely = row[columns.likely];
  if (!row.has_any({columns.min, columns.max})) {
    const bool is_change = scales && (likely.find('+') != std::string::npos || row.number(columns.likely) < 0);
    const double value = row.number(columns.likely) + (is_change ? 100 : 0);
    return scales ? ThreePoint{value, value, value} : with_sign(row, {value, value, value});
  }
  const DurationEstimate ends = parse_estimate(row[columns.min], row[columns.max], row[kDistribution]);
  if (ends.in_percent != scales) throw InputError("a risk's delay is in days, and a driver's range in percent");
  ThreePoint range{ends.min, (ends.min + ends.max) / 2, ends.max, ends.distribution};
  if (scales && ends.min <= 100 && 100 <= ends.max) range.likely = 100;
  if (!likely.empty())
    range.likely =
        likely.ends_with('%') ? parse_likely(likely, row[columns.min], row[columns.max]) : row.number(columns.likely);
  // Savings are often listed from the smallest, as -2 to -10.
  if (range.min <= 0 && range.max < range.min) std::swap(range.min, range.max);
  return scales ? range : with_sign(row, range);
}

std::optional<ThreePoint> cost_in(const RuleRow& row, RangeColumns columns) {
  if (!row.has_any({columns.min, columns.likely, columns.max})) return std::nullopt;
  if (!row.has_any({columns.min, columns.max}))
    return with_sign(row, {row.money(columns.likely), row.money(columns.likely), row.money(columns.likely)});
  ThreePoint range{row.money(columns.min), 0, row.money(columns.max), parse_distribution(row[kDistribution])};
  range.likely = row[columns.likely].empty() ? (range.min + range.max) / 2 : row.money(columns.likely);
  return with_sign(row, range);
}

}  // namespace

void RiskRegister::require_agreement(const RuleRow& row, const std::string& what, const std::vector<double>& values) {
  const auto& [first, place] = said_.try_emplace(what, values, row.place).first->second;
  if (first != values)
    throw InputError(fmt::format("this row and {} disagree on {}", place.substr(place.rfind("line")), what));
}

template <class Shared>
Shared& RiskRegister::add_impact(const RuleRow& row, const std::string& id, const std::vector<std::string>& activities,
                                 std::optional<ThreePoint> impact, std::vector<Shared>& all, ThreePoint Shared::*usual,
                                 std::map<std::string, ThreePoint> Shared::*own) {
  auto shared = std::ranges::find(all, id, &Shared::id);
  if (shared == all.end()) {
    if (!impact && !row.has_any({kCost, kCostMin}))
      throw InputError(quote(id) + " needs a value under 'Likely', or a 'Min' and a 'Max'");
    shared = all.insert(shared, {id});
    if (impact) (*shared).*usual = *impact;
  } else if (impact && !said_.contains("the rows of " + id)) {
    // The first row for one that the project's own file has gives it a new impact.
    (*shared).*usual = *impact;
  }
  said_.try_emplace("the rows of " + id);
  if (!row[kChance].empty())
    require_agreement(row, "the chance of " + quote(id), {shared->chance = row.share(kChance)});
  const ThreePoint size = impact.value_or((*shared).*usual);
  for (const std::string& activity : activities) {
    require_agreement(row, fmt::format("the impact of '{}' on '{}'", id, activity), values_of(size));
    shared->activities.push_back(activity);
    if (values_of(size) != values_of((*shared).*usual)) ((*shared).*own)[activity] = size;
  }
  return *shared;
}

void RiskRegister::add_risk(const RuleRow& row, const std::vector<std::string>& activities) {
  if (!row[kRisk].empty() && !row[kDriver].empty()) throw InputError("a row holds a risk or a driver, not both");
  const std::string id = known_spelling(data_, row[kRisk].empty() ? row[kDriver] : row[kRisk]);
  // A row that only answers a risk which stands elsewhere.
  if (activities.empty() && !row.has_any({kChance, kMin, kLikely, kMax, kCost, kCostMin})) {
    return add_mitigation(row, id, std::ranges::count(data_.drivers, id, &RiskDriver::id) > 0);
  }
  const bool is_driver = std::ranges::count(data_.drivers, id, &RiskDriver::id) > 0 && !row.has_any({kMin, kLikely});
  const bool scales = !row[kDriver].empty() || is_in_percent(row, kImpact) || is_driver;
  const std::optional<ThreePoint> impact = impact_in(row, kImpact, scales);
  const std::optional<ThreePoint> cost = cost_in(row, kCosts);
  if (activities.empty() && impact && (impact->min != 0 || impact->max != 0))
    throw InputError("the row names no activities; give an ID, Name, WBS, Code or Calendar, or * under 'ID' for all");
  if (!row[kRisk].empty())
    require_agreement(row, "whether " + quote(id) + " is in days or in percent", {scales ? 1.0 : 0.0});
  if (scales) {
    if (cost) throw InputError("an impact in percent cannot have a cost; give the cost a risk of its own");
    add_impact(row, id, activities, impact, data_.drivers, &RiskDriver::percent, &RiskDriver::own_percents);
  } else {
    RiskEvent& risk = add_impact(row, id, activities, impact, data_.risks, &RiskEvent::delay, &RiskEvent::own_delays);
    if (cost) require_agreement(row, "the cost of " + quote(id), values_of(risk.cost.emplace(*cost)));
  }
  if (row.has_any({kChanceAfter, kMinAfter, kLikelyAfter, kMaxAfter, kCostAfter, kCostMinAfter, kResponseCost}))
    add_mitigation(row, id, scales);
}

Response& RiskRegister::response_for(const RuleRow& row, const std::string& id, SideColumn cost) {
  auto response = std::ranges::find(data_.responses, id, &Response::id);
  if (response == data_.responses.end())
    response = data_.responses.insert(response, {.id = id, .cost = -1, .origin = row.place});
  if (!row[cost].empty())
    require_agreement(row, "the cost of response " + quote(id), {response->cost = row.money(cost)});
  if (!row[cost].empty() && response->cost < 0) row.fail(cost, "is negative");
  for (const std::string_view other : split(row[kExcludes], ",;")) response->excludes.emplace_back(other);
  for (const std::string_view other : split(row[kRequires], ",;")) response->required.emplace_back(other);
  return *response;
}

void RiskRegister::add_mitigation(const RuleRow& row, const std::string& id, bool scales) {
  RiskChange change{.impact = impact_in(row, kImpactAfter, scales), .cost = cost_in(row, kCostsAfter)};
  if (!row[kChanceAfter].empty()) change.chance = row.share(kChanceAfter);
  if (!row[kPercent].empty()) change.percent = row.number(kPercent);
  // Registers repeat the figures that a mitigation leaves alone, and those of a risk that is accepted.
  if (change.chance && !row[kChance].empty() && *change.chance == row.share(kChance)) change.chance.reset();
  if (const auto before = impact_in(row, kImpact, scales);
      before && change.impact && values_of(*before) == values_of(*change.impact))
    change.impact.reset();
  if (const auto before = cost_in(row, kCosts); before && change.cost && values_of(*before) == values_of(*change.cost))
    change.cost.reset();
  const bool has_effect = change.chance || change.impact || change.cost || change.percent != 100;
  if (!has_effect && row[kResponse].empty() && !row.has_any({kChance, kMin, kLikely, kCost, kCostMin}))
    throw InputError(quote(id) + " needs activities and an impact");
  if (!has_effect && (row[kResponseCost].empty() || row.money(kResponseCost) == 0) &&
      row.has_any({kChance, kMin, kLikely, kCost, kCostMin}))
    return;

  // A strategy is no name.
  const bool is_named =
      !row[kResponse].empty() &&
      !is_one_of(squash(row[kResponse]), "mitigate reduce avoid transfer accept exploit enhance share");
  Response& response = response_for(row, is_named ? row[kResponse] : "mitigate " + id, kResponseCost);
  RiskChange& own = response.risks[id];
  const std::string what = fmt::format(" of {} after {}", quote(id), quote(response.id));
  if (change.chance) require_agreement(row, "the chance" + what, {own.chance.emplace(*change.chance)});
  if (change.impact) require_agreement(row, "the impact" + what, values_of(own.impact.emplace(*change.impact)));
  if (change.cost) require_agreement(row, "the cost" + what, values_of(own.cost.emplace(*change.cost)));
  if (change.percent != 100) require_agreement(row, "the percentage" + what, {own.percent = change.percent});
}

void RiskRegister::add_response(const RuleRow& row, const std::vector<std::string>& activities) {
  if (row.has_any({kMin, kMax, kLikely, kChance, kChanceAfter, kMinAfter, kLikelyAfter, kUses, kUnbroken})) {
    throw InputError(
        "a response's row changes work by 'Percent', 'Days saved' or 'New calendar'; to change a risk, name it under "
        "'Risk'");
  }
  Response& response = response_for(row, row[kResponse], row[kResponseCost].empty() ? kCost : kResponseCost);
  if (!activities.empty() || row.has_any({kPercent, kDaysSaved, kNewCalendar})) {
    response.work.push_back({activities, row[kPercent].empty() ? 100 : row.number(kPercent),
                             row[kDaysSaved].empty() ? 0 : row.number(kDaysSaved), row[kNewCalendar]});
    // A spreadsheet keeps 80% as 0.8.
    constexpr double kLeastPercent = 2;
    if (!row[kPercent].ends_with('%') && response.work.back().percent < kLeastPercent)
      row.fail(kPercent, "would leave almost no work; write it as 80% or 80");
  }
  if (!row[kResource].empty()) response.capacities[resource_named(data_, row[kResource]).id] = row.number(kCapacity);
  if (row[kLimits].empty()) return;
  if (const std::string fault = add_weather_limits(row[kWeather] + ":" + row[kLimits], response.weather_limits);
      !fault.empty())
    throw InputError(fault);
}

void RiskRegister::require_costs() const {
  for (const Response& response : data_.responses) {
    if (response.cost < 0)
      throw InputError(fmt::format("{}: response {} needs a 'Response cost'; write 0 if it is free", response.origin,
                                   quote(response.id)));
  }
}

}  // namespace gantry
