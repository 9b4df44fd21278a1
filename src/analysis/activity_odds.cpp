#include "analysis/activity_odds.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/causes.hpp"
#include "model/check/check.hpp"
#include "model/project/risks.hpp"
#include "model/time/timed_rows.hpp"
#include "search/lists.hpp"

namespace gantry {
namespace {

using kernels::Findings;

enum Mark : int { kPlanned, kGoal };

/// Median times need not form a schedule, so a plan shows the real scenario that comes closest to them.
std::size_t typical_scenario(const Findings& findings, const WeatherTables& weather,
                             const std::vector<double>& median_finishes, double median) {
  const std::size_t count = median_finishes.size();
  std::vector<double> distances;
  for (std::size_t first = 0; first < findings.times.size(); first += 2 * count) {
    double distance =
        static_cast<double>(count) * std::abs(weather.days(findings.makespans[distances.size()]) - median);
    for (std::size_t activity = 0; activity < count; ++activity)
      distance += std::abs(weather.days(findings.times[first + 2 * activity + 1]) - median_finishes[activity]);
    distances.push_back(distance);
  }
  return std::ranges::min_element(distances) - distances.begin();
}

double share_met(const Findings& findings, int row, Mark mark) {
  return 1.0 * findings.met[row * kernels::SurveyView::kMarks + mark] / findings.detailed;
}

}  // namespace

std::string finish_date(const Plan& plan, double days, const Activity& activity) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? iso_date(dates_of(activity, {.start = days, .finish = days}, *start).second) : "";
}

double days_to_meet(const Plan& plan, double planned) { return plan.start_date.empty() ? planned : std::ceil(planned); }

ActivityOdds::ActivityOdds(Simulator& simulator, const Plan& plan, const Request& request)
    : simulator_(simulator), tables_(simulator.tables()), events_(2 * tables_.view.activities) {
  list_ahead();
  list_branches();
  marks_.resize((events_ + branch_nodes_.size()) * kernels::SurveyView::kMarks);
  run_as_planned(simulator, plan, request);
  set_marks(plan);
}

kernels::SurveyView ActivityOdds::view() const {
  using kernels::table_of;
  return {table_of(ahead_), {table_of(first_member_), table_of(members_)}, table_of(marks_)};
}

void ActivityOdds::list_ahead() {
  if (!simulator_.keeps_order()) return;
  const kernels::ProjectView& view = tables_.view;
  ahead_.assign(view.activities, -1);
  int last = -1;
  for (const int activity : simulator_.policy().list) {
    const bool takes_no_turn =
        view.timed() && (view.timing.needs_of(mode_of(view, simulator_.policy().choice, activity)).empty() ||
                         view.timing.activities[activity].fixed_start >= 0);
    if (!takes_no_turn) ahead_[activity] = std::exchange(last, activity);
  }
}

/// A node stands after its parent, so going backward finishes every branch before the one that holds it.
void ActivityOdds::list_branches() {
  const ProjectData& data = simulator_.project().data();
  const auto& index = network_of(simulator_.project()).wbs_index;
  std::vector<std::vector<int>> rows(data.wbs.size());
  for (int activity = 0; activity < tables_.view.activities; ++activity) {
    const Activity& own = data.activities[tables_.input_activity[activity]];
    if (!own.wbs.empty() && has_work_left(own)) rows[index.at(own.wbs)].push_back(2 * activity + 1);
  }
  for (auto node = static_cast<int>(data.wbs.size()); node-- > 0;) {
    if (rows[node].empty()) continue;
    if (!data.wbs[node].parent.empty())
      rows[index.at(data.wbs[node].parent)].push_back(events_ + static_cast<int>(branch_nodes_.size()));
    members_.insert(members_.end(), rows[node].begin(), rows[node].end());
    first_member_.push_back(static_cast<int>(members_.size()));
    branch_nodes_.push_back(node);
  }
}

void ActivityOdds::run_as_planned(Simulator& simulator, const Plan& plan, const Request& request) {
  kernels::Survey survey{.view = view(), .detailed = 1, .kept = 1};
  std::optional<Simulator> certain;
  VariantList variants;
  if (tables_.timeline) {
    std::vector<kernels::Patch> patches;
    for (const Cause& cause : causes_of(simulator)) std::ranges::copy(cause.patches, std::back_inserter(patches));
    variants.add(patches);
    survey.variants = variants.view();
    survey.policy.variant = 0;
  } else {
    certain
        .emplace(without_risks(simulator.project()), request, Backend::cpu, Uncertainty{kernels::DurationModel::drawn})
        .load(plan);
  }
  Simulator& runner = certain ? *certain : simulator;
  const Findings findings = runner.survey(survey);
  planned_finish_ = runner.weather().days(findings.makespans.front());
  for (std::size_t first = 0; first < findings.percentiles.size(); first += kernels::kPercentiles)
    planned_.push_back(runner.weather().days(findings.percentiles[first]));
}

void ActivityOdds::set_marks(const Plan& plan) {
  const ProjectData& data = simulator_.project().data();
  const int day = simulator_.weather().day;
  for (int row = 0; row < std::ssize(planned_); ++row) {
    // A start at midnight belongs to the day that it opens.
    const bool is_start =
        row < events_ && data.activities[tables_.input_activity[row / 2]].kind == ActivityKind::start_milestone;
    const double days = is_start && !plan.start_date.empty() ? std::floor(planned_[row]) + 1 - 1.0 / day
                                                             : days_to_meet(plan, planned_[row]);
    marks_[row * kernels::SurveyView::kMarks + kPlanned] =
        static_cast<int>(std::min<double>(std::round(days * day), kernels::kLastTick));
  }
  for (const kernels::Goal& goal : tables_.view.timing.goals)
    marks_[goal.event * kernels::SurveyView::kMarks + kGoal] = goal.due;
}

/// Nothing ends after the project does, which makes the odds of its last milestone exactly its own.
double ActivityOdds::percentile(const Findings& findings, const Risk& risk, int row, int percent) const {
  const int ticks = findings.percentiles[row * kernels::kPercentiles + percent / kernels::kPercentileStep - 1];
  return std::min(simulator_.weather().days(ticks), risk.percentiles[percent - 1]);
}

TimeRange ActivityOdds::range_of(const Findings& findings, const Risk& risk, int row) const {
  const auto at = [&](int percent) { return percentile(findings, risk, row, percent); };
  return {.p10 = at(10), .p50 = at(50), .p90 = at(90), .p80 = at(80)};
}

MilestoneOdds ActivityOdds::odds_of(const Findings& findings, const Risk& risk, const Plan& plan,
                                    const Activity& activity, int row) const {
  const TimeRange range = range_of(findings, risk, row);
  const auto date = [&](double days) { return finish_date(plan, days, activity); };
  MilestoneOdds odds{
      activity.id,     range.p50,       range.p80,     range.p90,           date(range.p50),
      date(range.p80), date(range.p90), planned_[row], date(planned_[row]), share_met(findings, row, kPlanned)};
  for (int percent = kernels::kPercentileStep; percent < 100; percent += kernels::kPercentileStep)
    odds.percentiles.push_back(percentile(findings, risk, row, percent));
  return odds;
}

void ActivityOdds::add_to(const Findings& findings, Plan& plan, Risk& risk) const {
  const Project& project = simulator_.project();
  const WeatherTables& weather = simulator_.weather();
  const kernels::ProjectView& view = tables_.view;
  const std::vector<const PlannedActivity*> given = rows_by_activity(project, plan);
  std::vector<PlannedActivity> rows(view.activities);
  std::vector<double> median_finishes;
  for (int activity = 0; activity < view.activities; ++activity) {
    const int input = tables_.input_activity[activity];
    const Activity& own = project.data().activities[input];
    PlannedActivity& row = rows[input] = {.id = own.id,
                                          .mode = given[input] == nullptr ? 1 : given[input]->mode,
                                          .start_range = range_of(findings, risk, 2 * activity),
                                          .finish_range = range_of(findings, risk, 2 * activity + 1)};
    row.criticality = has_work_left(own) ? 1.0 * findings.critical[activity] / findings.detailed : 0;
    median_finishes.push_back(row.finish_range->p50);
    if (has_work_left(own) && view.duration[mode_of(view, simulator_.policy().choice, activity)] == 0)
      risk.milestones.push_back(odds_of(findings, risk, plan, own, 2 * activity + 1));
  }
  for (const kernels::Goal& goal : view.timing.goals) {
    std::optional<double>& chance = rows[tables_.input_activity[goal.event / 2]].goal_chance;
    chance = std::min(chance.value_or(1), share_met(findings, goal.event, kGoal));
  }
  for (auto branch = static_cast<int>(branch_nodes_.size()); branch-- > 0;) {
    risk.branches.push_back(
        odds_of(findings, risk, plan, {.id = project.data().wbs[branch_nodes_[branch]].id}, events_ + branch));
  }

  const int* const typical = &findings.times[typical_scenario(findings, weather, median_finishes, risk.p50) * events_];
  for (int activity = 0; activity < view.activities; ++activity) {
    PlannedActivity& row = rows[tables_.input_activity[activity]];
    row.start = weather.days(typical[2 * activity]);
    row.finish = weather.days(typical[2 * activity + 1]);
  }
  plan.activities = std::move(rows);
  if (network_of(project).timed()) add_dates(plan);
}

void ActivityOdds::add_dates(Plan& plan) const {
  const Timeline& timeline = *tables_.timeline;
  std::vector<Interval> times;
  for (const PlannedActivity& row : plan.activities)
    times.push_back({timeline.moment(row.start), timeline.moment(row.finish)});
  set_times(simulator_.project(), timeline, std::move(times), plan);
  for (std::size_t activity = 0; activity < plan.activities.size(); ++activity) {
    PlannedActivity& row = plan.activities[activity];
    if (timeline.tasks[activity].actual_start) row.start_range = {row.start, row.start, row.start, row.start};
    if (timeline.tasks[activity].actual_finish) row.finish_range = {row.finish, row.finish, row.finish, row.finish};
  }
}

}  // namespace gantry
