#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gantry {

struct Resource {
  std::string id;
  int capacity = 0;
  bool renewable = true;  ///< A renewable capacity holds at every moment; any other is a budget for the project.
};

/// One way to carry out an activity.
struct Mode {
  int duration = 0;                      ///< With weather, in workable days.
  std::map<std::string, int> demands{};  ///< By resource id.
  double fixed_cost = 0;                 ///< Paid at the start.
  double daily_cost = 0;                 ///< Paid at the finish, for every day since the start.
};

struct Activity {
  std::string id;
  std::vector<Mode> modes;
  std::vector<std::string> predecessors{};  ///< Ids of activities that must finish before this one starts.
  std::string name{};
  std::string weather{};  ///< A key of `weather_limits`; empty when recorded weather does not stop it.
  std::string origin{};   ///< Where it was read, such as "line 7", for messages.
};

/// The inclusive range of a weather variable within which work goes on.
struct WeatherLimit {
  std::optional<double> min{}, max{};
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
  std::map<std::string, int> capacities{};
  std::vector<std::string> nonrenewable{};     ///< Resource ids.
  std::vector<std::string> weather_limits{};   ///< Such as "lifting: wind <= 8, precipitation <= 1".
  std::vector<std::string> ignored_columns{};  ///< Of a task sheet.
  std::optional<double> payment{}, daily_discount_rate{};
  std::string encoding{};  ///< Of a file that is not Unicode, as iconv names it. Default: Windows-1252.
};

/// Reads a .json, .csv, .sm, .mm or .rcp file, and appends to `notes` what its author should know about the reading.
/// Throws `InputError`.
Project read_project(const std::filesystem::path& path, const ProjectOverrides& overrides = {},
                     std::vector<std::string>* notes = nullptr);

/// The project in Gantry's JSON format.
std::string to_json(const Project& project);

}  // namespace gantry
