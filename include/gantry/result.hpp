#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gantry {

/// Percentiles of a time, in days from the project's start.
struct TimeRange {
  double p10 = 0, p50 = 0, p90 = 0, p80 = 0;
};

/// How late an activity can be without delaying the project or a finish-by date, if resources are no limit.
struct LateDates {
  double start = 0, finish = 0;
  double total_float = 0;  ///< In working days of the activity's calendar; negative when a date is missed.
  std::string start_time{}, finish_time{};
};

struct PlannedActivity {
  std::string id;
  int mode = 1;                  ///< The input's own number, from 1.
  double start = 0, finish = 0;  ///< With weather, as they fall in the scenario of median makespan.
  std::optional<TimeRange> start_range{}, finish_range{};
  std::string start_time{}, finish_time{};  ///< Such as 2027-03-01T08:00, for a project with calendars or dates.
  std::optional<double> lateness{};         ///< Days past its finish-by date, if it has one.
  std::optional<LateDates> late{};          ///< With `ignore_resources`, and nothing uncertain.
  std::optional<double> criticality{};  ///< The share of scenarios in which it is on the chain that sets the finish.
  std::optional<double> goal_chance{};  ///< The share in which it meets its start-by or finish-by date, if it has one.
};

/// A schedule, or under weather a policy.
struct Plan {
  std::vector<PlannedActivity> activities{};
  std::optional<double> makespan{};  ///< With weather, the mean.

  std::string policy{};  ///< "order", "priority" or "flow"; empty for a plain schedule.
  std::vector<std::string> order{};
  int start_day = 1;         ///< Of a year of 365 days; 1 is 1 January.
  std::string start_date{};  ///< Empty without a calendar.

  /// The second activity of each pair does not start before the first has started.
  std::vector<std::pair<std::string, std::string>> waits{};
  std::string weather_model{};  ///< The one that a saved plan was made with, if it was made from a record.
  /// `flow`, or a schedule: the second activity of each pair does not start before the first has ended.
  std::vector<std::pair<std::string, std::string>> resource_links{};
  /// Activities that a policy puts off, each with the days from the start before which it does not begin.
  std::vector<std::pair<std::string, double>> deferrals{};
};

/// A mean over scenarios.
struct Estimate {
  double mean = 0;
  double std_error = 0;
};

/// When an activity of no duration is reached, or when all work under a heading of the WBS is done.
struct MilestoneOdds {
  std::string id;
  double p50 = 0, p80 = 0, p90 = 0;
  std::string p50_date{}, p80_date{}, p90_date{};
  double planned = 0;  ///< With nothing uncertain.
  std::string planned_date{};
  std::optional<double> planned_chance{};
  std::vector<double> percentiles{};  ///< The 5th, the 10th, and so on to the 95th.
};

/// Equal bars that hold all scenarios.
struct Histogram {
  double first = 0, width = 1;  ///< Bar i holds the values above `first + i * width`, up to the next such.
  std::vector<int> counts{};
};

/// The total cost, undiscounted.
struct CostOdds {
  Estimate total{};
  double p50 = 0, p80 = 0, p90 = 0;
  std::optional<double> target_chance{};
  std::vector<double> percentiles{};  ///< From the 1st to the 99th.
  Histogram histogram{};
  std::vector<std::pair<double, double>> scatter{};   ///< Days and cost in the first scenarios.
  std::vector<std::pair<double, double>> frontier{};  ///< Days and costs that are met together at the confidence.
};

/// How a plan would have fared in one recorded year, exactly as it happened.
struct RecordedYear {
  int year = 0;
  double makespan = 0;
};

/// How a policy fares in scenarios that no search has seen. Times are days from the start.
struct Risk {
  int scenarios = 0;
  Estimate makespan{};
  double p50 = 0, p80 = 0, p90 = 0;
  std::string p50_date{}, p80_date{}, p90_date{};  ///< The last day of work; empty without a calendar.
  std::optional<double> objective_quantile{};      ///< Under an objective such as "p95".
  std::optional<double> deadline_chance{};
  std::optional<Estimate> npv{};  ///< When the project has a payment or costs.

  std::vector<double> percentiles{};  ///< Of the makespan, from the 1st to the 99th.
  std::vector<MilestoneOdds> milestones{};
  std::vector<RecordedYear> years{};  ///< Those of a weather record that hold the whole project.

  double planned = 0;  ///< The finish with nothing uncertain.
  std::string planned_date{};
  std::optional<double> planned_chance{};
  Histogram histogram{};
  std::vector<MilestoneOdds> branches{};  ///< By the ids of the WBS.
  std::optional<CostOdds> cost{};         ///< When the project has costs.
  std::optional<double> joint_chance{};   ///< Of meeting both the deadline and the cost target.
  double override_share = 0;              ///< Of the scenarios: those in which a fixed date overrode a link.
};

struct AssessedPlan {
  Plan plan{};
  std::optional<Risk> risk{};
};

enum class Status { optimal, feasible, infeasible, unknown };

/// What the search alone did, without the final estimate.
struct Work {
  std::int64_t batches = 0;  ///< Calls to the back end that sample, decode or simulate.
  double seconds = 0;
  double host_seconds = 0;  ///< The part of `seconds` spent outside the back end, on one thread.
};

/// The days by which the finish comes sooner with one thing changed, from paired scenarios.
struct Effect {
  std::string kind;  ///< "risk", "driver", "estimate", "weather" or "resource".
  std::string name;
  Estimate days{};  ///< At the analysis's percentile.
  Estimate mean_days{};
  /// At that percentile, when the causes above it have been taken away already. Causes that mask each other show here.
  std::optional<double> days_in_turn{};
};

/// What drives the finish date, largest first. The plan stays as it is.
struct Analysis {
  int scenarios = 0;
  std::vector<Effect> tornado{};    ///< Each cause of uncertainty taken away.
  std::vector<Effect> resources{};  ///< One more unit of each.
  int left_out = 0;                 ///< Lesser causes and resources that there was no time for.
  double percentile = 80;
};

/// One test of a schedule's quality.
struct HealthCheck {
  std::string key;        ///< Such as "no_successor".
  int count = 0, of = 0;  ///< Of unfinished activities, or of the links to them.
  bool passes = true;
  std::vector<std::string> activities{};
};

/// The DCMA 14-point assessment, as far as one file allows.
struct Health {
  std::vector<HealthCheck> checks{};
  double unlinked_share = 0;  ///< Of the remaining work: that from which no chain of links leads to the finish.
};

struct Diagnostics;

struct Result : AssessedPlan {
  Status status = Status::unknown;
  std::string reason{};  ///< Why there is no plan.
  /// No schedule on standard durations is shorter. Weather is left out of it.
  int lower_bound = 0;
  std::vector<AssessedPlan> pareto{};  ///< Under that objective: the front, shortest first.

  std::int64_t schedules = 0;
  double seconds = 0;
  std::string algorithm{}, backend{}, objective{}, weather{};
  std::uint64_t seed = 0;
  bool interrupted = false;
  std::string failure{};  ///< What ended the search early, when hardware failed.
  std::vector<std::string> notes{};

  std::shared_ptr<const Diagnostics> diagnostics{};  ///< What `to_html` draws.

  Work work{};
  std::optional<int> device{};  ///< The GPU that was used.

  /// The makespan if resources were no limit; the plan's own less this is what they cost.
  std::optional<double> makespan_without_resources{};
  std::vector<std::string> critical_path{};      ///< With late dates: the chain that sets the finish, from its start.
  std::vector<std::string> binding_resources{};  ///< Those that activities wait for, the most awaited first.
  std::optional<Analysis> analysis{};
  /// The makespan of the latest-start rule; under uncertainty its mean on the same scenarios.
  std::optional<double> baseline{};
  std::vector<std::string> warnings{};  ///< Why the odds are less safe than they look.
  std::optional<Health> health{};       ///< For a project with calendars, link types, estimates or risks.
};

/// A plan's value less that of the first plan, scenario by scenario.
struct Difference {
  Estimate makespan{};
  std::optional<Estimate> npv{};
};

struct Comparison {
  std::vector<Result> results{};
  std::vector<Difference> differences{};  ///< One for each result; the first is zero.
};

/// A set of responses, and the odds with them.
struct Choice {
  std::vector<std::string> responses{};
  double cost = 0;
  Risk risk{};
  double finish = 0;  ///< At the confidence.
  std::string finish_date{};
  std::optional<double> expected_total{};  ///< With a cost for each day late: that, the spending and the risks' costs.
};

/// What one response is worth at the confidence.
struct ResponseValue {
  std::string id;
  bool is_chosen = false;
  double days = 0;  ///< Lost by leaving it out of the choice, or gained by adding it.
  double days_alone = 0;
  std::string why_nothing{};  ///< For one that earns nothing, such as "off the critical path" or "masked by another".
};

struct Decision {
  std::vector<Choice> front{};  ///< Cheapest first; each finishes sooner than those before.
  Choice choice{};
  std::optional<bool> meets_deadline{};  ///< When it is false, the choice is the nearest.
  std::vector<ResponseValue> values{};
  Result before{}, after{};  ///< With no response, and with the choice.
  double confidence = 80;
  std::int64_t schedules = 0;
  double seconds = 0;
  Work work{};
  bool interrupted = false;
  std::vector<std::string> notes{};
};

std::string to_string(Status status);
std::string to_json(const Result& result);
std::string to_json(const Decision& decision);

/// Reads the plan in a saved result. Throws `InputError`.
Plan read_plan(const std::filesystem::path& path);

}  // namespace gantry
