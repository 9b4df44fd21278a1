#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gantry/calendar.hpp"
#include "gantry/risks.hpp"

namespace gantry {

/// A renewable resource's capacity from a date on.
struct CapacityChange {
  std::string from;
  int capacity = 0;
};

/// The capacity of a resource that has no limit.
inline constexpr int kNoLimit = 2'000'000'000;

struct Resource {
  std::string id;
  int capacity = 0;
  bool renewable = true;  ///< A renewable capacity holds at every moment; any other is a budget for the project.
  std::vector<CapacityChange> changes{};  ///< In order of date; `capacity` holds until the first.
  std::string name{};
  int parts = 1;  ///< Capacities and demands count in these parts of a unit: with 4, a demand of 1 is a quarter.
};

/// One way to carry out an activity.
struct Mode {
  int duration = 0;                      ///< With weather, in workable days.
  std::map<std::string, int> demands{};  ///< By resource id.
  double fixed_cost = 0;                 ///< Paid at the start.
  double daily_cost = 0;                 ///< Paid at the finish, for every day since the start.
  std::optional<Duration> length{};      ///< In place of `duration`, for anything but whole working days.
};

enum class LinkType { finish_to_start, start_to_start, finish_to_finish, start_to_finish };

/// A link from a predecessor.
struct Link {
  std::string id;
  LinkType type = LinkType::finish_to_start;
  Duration lag{};          ///< It may be negative.
  std::string calendar{};  ///< The lag's. Default: the predecessor's.
};

/// Dates that bind an activity; each may be empty.
struct Constraints {
  std::string not_before{}, finish_not_before{};
  std::string fixed_start{}, fixed_finish{};  ///< They hold even against links.
  std::string start_by{}, finish_by{};        ///< Goals: a plan that misses one says by how much.
  bool as_late_as_possible = false;           ///< Without resources, as late as delays no successor.
};

/// How far an activity has come.
struct Actuals {
  std::string start{}, finish{};
  /// Default: its duration, less the working time from its start to the data date.
  std::optional<Duration> remaining{};
};

enum class ActivityKind {
  task,
  start_milestone,   ///< It falls when work next begins on its calendar.
  finish_milestone,  ///< It falls at the very moment that its links allow, as any task of duration 0 does.
  level_of_effort,   ///< It spans the activities that it is linked to. It drives nothing and holds no resources.
};

/// A heading of the work breakdown structure (WBS).
struct WbsNode {
  std::string id;
  std::string name{};
  std::string parent{};  ///< A node that stands earlier in the list; empty at the top.
};

/// What the tool that saved a schedule computed. It is shown and compared, and never planned with.
struct StoredDates {
  std::string start{}, finish{};
  double levelling_delay = 0;  ///< In elapsed days. The dates include it.
};

struct Activity {
  std::string id;
  std::vector<Mode> modes;
  std::vector<std::string> predecessors{};  ///< Ids of activities that must finish before this one starts.
  std::string name{};
  std::string weather{};  ///< A key of `weather_limits`; empty when recorded weather does not stop it.
  std::string origin{};   ///< Where it was read, such as "line 7", for messages.

  std::vector<Link> links{};  ///< Beside `predecessors`: those of other types, or with lags.
  std::string calendar{};     ///< Default: the project's.
  ActivityKind kind = ActivityKind::task;
  Constraints constraints{};
  Actuals actuals{};

  std::string wbs{};                           ///< The id of its node.
  std::map<std::string, std::string> codes{};  ///< Activity codes, such as a trade or an area, by their type.
  StoredDates stored{};
  std::optional<DurationEstimate> estimate{};
  bool unbroken = false;  ///< It cannot pause for weather, and so waits for a window of its whole duration.
};

/// The inclusive range of a weather variable within which work goes on.
struct WeatherLimit {
  std::optional<double> min{}, max{};
};

/// What a response does to a risk or a driver.
struct RiskChange {
  std::optional<double> chance{};
  std::optional<ThreePoint> impact{};  ///< In place of its own for all its activities: days, or for a driver percent.
  double percent = 100;                ///< Scales a risk's delays.
  std::optional<ThreePoint> cost{};
};

/// What a response does to the work that is left of some activities.
struct WorkChange {
  std::vector<std::string> activities{};
  double percent = 100;
  double days = 0;  ///< Working days that are taken off, after the percentages.
  std::string calendar{};
};

/// Something that can be bought to finish sooner. Where several meet, percentages multiply and days add up; of chances,
/// impacts, capacities and limits the most helpful holds, and of calendars that of the later response.
struct Response {
  std::string id;
  double cost = 0;
  std::map<std::string, RiskChange> risks{};  ///< By the id of a risk or a driver.
  std::vector<WorkChange> work{};
  std::map<std::string, double> capacities{};  ///< In whole units, by resource id.
  std::map<std::string, std::map<std::string, WeatherLimit>> weather_limits{};
  std::vector<std::string> excludes{}, required{};  ///< Ids of other responses.
  std::string origin{};                             ///< Where it was read, for messages.
};

/// The planning tool to follow where its dates differ from the plain rules.
enum class ToolRules {
  none,
  ms_project,  ///< Work that a start-to-finish link drives ends at that start, even after time off.
  p6,  ///< The same. Also, actuals after the data date hold no work back, and work of no length avoids time off.
};

/// A project as its author describes it. Activities come in any order and need no dummies.
struct ProjectData {
  std::string name{};
  std::vector<Resource> resources{};
  std::vector<Activity> activities{};
  std::map<std::string, std::map<std::string, WeatherLimit>> weather_limits{};  ///< By class, then by variable.
  double payment = 0;                                                           ///< Received at the end.
  double daily_discount_rate = 0;
  std::string origin{};  ///< The file it was read from, for messages.

  std::string start{};  ///< A date. A project with calendars or dates starts on it, unless the options say otherwise.
  std::string calendar{};  ///< Default: all the time is working time.
  std::vector<Calendar> calendars{};
  std::string data_date{};  ///< Actuals are known up to it, and no work that remains is planned before it.
  /// Whether work that has begun ahead of its links waits for them before it goes on, or goes on at once.
  bool retained_logic = true;

  std::vector<WbsNode> wbs{};
  std::vector<RiskEvent> risks{};
  std::vector<RiskDriver> drivers{};
  std::vector<Response> responses{};
  ToolRules rules = ToolRules::none;
};

struct Network;

/// A project that has been validated. It never changes, and copies are cheap.
class Project {
 public:
  /// Throws `InputError` for a cycle, an unknown or repeated id, or a number out of range.
  explicit Project(ProjectData data);

  [[nodiscard]] const ProjectData& data() const { return *data_; }

 private:
  friend const Network& network_of(const Project& project);

  std::shared_ptr<const ProjectData> data_;
  std::shared_ptr<const Network> network_;
};

/// What a file leaves out, or what should replace what it says.
struct ProjectOverrides {
  std::map<std::string, int> capacities{};     ///< `kNoLimit` drops one.
  std::vector<std::string> nonrenewable{};     ///< Resource ids.
  std::vector<std::string> weather_limits{};   ///< Such as "lifting: wind <= 8, precipitation <= 1".
  std::vector<std::string> ignored_columns{};  ///< Of a task sheet.
  std::optional<double> payment{}, daily_discount_rate{};
  std::string encoding{};  ///< Of a file that is not Unicode, as iconv names it. Default: Windows-1252.

  std::vector<std::string> projects{};         ///< Which to plan, of a Primavera file with several. Default: all.
  std::string sheet{};                         ///< Of a workbook. Default: the first with tasks.
  std::filesystem::path side_sheet{};          ///< Weather classes, capacities, estimates and risks for any project.
  std::vector<std::string> weather_classes{};  ///< Rules such as "name:*concrete*=pouring".
  std::vector<std::string> estimates{};        ///< Rules such as "wbs:Civil=90%..150%".
  std::string data_date{};
  std::string workdays{};                    ///< Such as "mon-fri", for a project that has no calendar.
  std::optional<double> hours_per_day{};     ///< For a task sheet with durations in hours. Default: 8.
  DateOrder date_order = DateOrder::detect;  ///< Of a task sheet.
  bool no_links = false;                     ///< Accept a task sheet whose tasks are not linked at all.
  bool all_limits = false;                   ///< Keep the resource limits of a planning tool's file that look unset.
  bool relax_constraints = false;  ///< Let links move work that a fixed date would hold. The date becomes a goal.
  std::vector<std::filesystem::path> registers{};  ///< Risk registers: side sheets that may have any other columns too.
  std::vector<std::string> take{};                 ///< Ids of responses to apply.
};

/// Reads a .xer, .xml, .xlsx, .csv, .json, .sm, .mm or .rcp file, or with Java and MPXJ a .mpp, .pod, .gan, .pp or .xls
/// file. It appends to `notes` what its author should know about the reading. Throws `InputError`.
Project read_project(const std::filesystem::path& path, const ProjectOverrides& overrides = {},
                     std::vector<std::string>* notes = nullptr);

/// The project with some of its responses bought, and their cost added to its own. Throws `InputError` for an unknown
/// id, and for a set that lacks what one of them requires or holds what one excludes.
Project with_responses(const Project& project, const std::vector<std::string>& ids);

/// The project in Gantry's JSON format.
std::string to_json(const Project& project);
/// The reverse; `origin` is what messages call it. Throws `InputError`.
Project project_from_json(const std::string& json, const std::string& origin);

}  // namespace gantry
