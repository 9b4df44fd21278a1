#include "report/sections/milestones.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/check/check.hpp"
#include "model/project/network.hpp"
#include "report/html/page.hpp"
#include "report/words.hpp"
#include "text/dates.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr const char* kChooserScript =
#include "chooser.js.inc"
    ;

constexpr std::size_t kMilestonesListed = 15;
constexpr std::size_t kMostChoices = 3000;

std::string when(double days, const std::string& date) {
  const auto day = parse_iso_date(date);
  return day ? long_date(*day) : "day " + grouped(std::ceil(days));
}

/// No file marks its contract milestones. Those with a required date come first, then those named like one, and then
/// those that most often set the finish.
std::vector<const MilestoneOdds*> contract_milestones(const Project& project,
                                                      const std::vector<const PlannedActivity*>& rows,
                                                      const Risk& risk) {
  const auto weight = [&](const MilestoneOdds* odds) {
    const int index = network_of(project).activity_index.at(odds->id);
    const Activity& activity = project.data().activities[index];
    const std::string name = lower(activity.name);
    const bool is_named = std::ranges::any_of(std::array{"contract", "handover", "hand over", "completion"},
                                              [&](const char* word) { return name.find(word) != std::string::npos; });
    return std::tuple(!required_date(activity).empty(), is_named, !name.empty(), rows[index]->criticality.value_or(0),
                      odds->planned);
  };
  std::vector<const MilestoneOdds*> chosen = in_date_order(risk.milestones);
  std::ranges::stable_sort(chosen, std::greater<>(), weight);
  chosen.resize(std::min(chosen.size(), kMilestonesListed));
  std::ranges::stable_sort(chosen, {}, [](const MilestoneOdds* odds) { return std::pair(odds->planned, odds->p80); });
  return chosen;
}

std::string milestone_table(const Project& project, const Plan& plan, const Risk& risk) {
  if (risk.milestones.empty()) return {};
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  TextTable table{{"Milestone", "Planned", "Chance", "P50", "P80"}};
  bool has_required_dates = false;
  for (const MilestoneOdds* odds : contract_milestones(project, rows, risk)) {
    const int index = network_of(project).activity_index.at(odds->id);
    table.push_back({activity_label(project, odds->id),
                     odds->planned_chance ? when(odds->planned, odds->planned_date) : "",
                     odds->planned_chance ? chance_in_words(*odds->planned_chance) : "",
                     when(odds->p50, odds->p50_date), when(odds->p80, odds->p80_date)});
    const std::string required = required_date(project.data().activities[index]);
    if (required.empty()) continue;
    has_required_dates = true;
    const std::optional<double> chance = rows[index]->goal_chance;
    table.back().insert(table.back().end(),
                        {when(0, required), chance ? chance_in_words(*chance) : "held by a fixed date"});
  }
  if (has_required_dates) table.front().insert(table.front().end(), {"Required by", "Chance"});
  if (risk.milestones.size() <= kMilestonesListed) return html_table(table);
  return html_table(table) +
         html_paragraph(
             fmt::format("These are {} of {} milestones. Any other can be chosen below, and the workbook lists all.",
                         kMilestonesListed, risk.milestones.size()),
             "small");
}

std::string option_of(const std::string& label, const MilestoneOdds& odds) {
  const std::string words = fmt::format(
      "Planned: {}, with a chance of {}. Even odds (P50): {}. Likely (P80): {}.", when(odds.planned, odds.planned_date),
      chance_in_words(odds.planned_chance.value_or(0)), when(odds.p50, odds.p50_date), when(odds.p80, odds.p80_date));
  return fmt::format(R"(<option data-words="{}" data-days="{:.2f}">{}</option>)", escape_html(words),
                     fmt::join(odds.percentiles, " "), escape_html(label));
}

std::string chooser(const Project& project, const Plan& plan, const Risk& risk) {
  std::string groups;
  const auto add_group = [&](const char* title, const std::vector<const MilestoneOdds*>& all, const auto& label_of) {
    std::string options;
    for (const MilestoneOdds* odds : std::span(all).first(std::min(all.size(), kMostChoices))) {
      if (!odds->percentiles.empty()) options += option_of(label_of(project, odds->id), *odds);
    }
    if (!options.empty()) groups += fmt::format("<optgroup label={}>{}</optgroup>", title, options);
  };
  std::vector<const MilestoneOdds*> branches;
  for (const MilestoneOdds& odds : risk.branches) branches.push_back(&odds);
  add_group("Branches", branches, branch_label);
  add_group("Milestones", in_date_order(risk.milestones), activity_label);
  if (groups.empty()) return {};
  return fmt::format(
      R"(<p><label>The odds of <select id=chooser data-start="{}">{}</select></label></p><p id=chosen-words></p>)"
      R"(<div class=grid><svg id=chosen-curve viewBox="0 0 360 200" font-size="11" role=img aria-label="Its chance by each day"></svg></div><script>{}</script>)",
      escape_html(plan.start_date), groups, kChooserScript);
}

}  // namespace

std::vector<const MilestoneOdds*> in_date_order(const std::vector<MilestoneOdds>& milestones) {
  std::vector<const MilestoneOdds*> sorted;
  for (const MilestoneOdds& odds : milestones) sorted.push_back(&odds);
  std::ranges::stable_sort(sorted, {}, [](const MilestoneOdds* odds) { return std::pair(odds->planned, odds->p80); });
  return sorted;
}

std::string required_date(const Activity& activity) {
  const Constraints& own = activity.constraints;
  for (const std::string* date : {&own.finish_by, &own.start_by, &own.fixed_finish, &own.fixed_start}) {
    if (!date->empty()) return date_part(*date);
  }
  return {};
}

std::string milestones_html(const Project& project, const Plan& plan, const Risk& risk) {
  return milestone_table(project, plan, risk) + chooser(project, plan, risk);
}

}  // namespace gantry
