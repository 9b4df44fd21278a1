#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>
#include "gantry/calendar.hpp"

namespace gantry {

enum class RepeatedDates { refuse, first, last };

/// How to read a file of weather records.
struct RecordOptions {
  std::vector<std::string> columns{};        ///< Variables such as "wind=FG*0.1" or "celsius=F*0.5556-17.78".
  std::vector<std::string> missing_codes{};  ///< Besides blanks, NA, NaN, -999, -9999, 9999 and the like.
  std::string station{};                     ///< Which one to use, in a file with several.
  DateOrder date_order = DateOrder::detect;
  RepeatedDates repeated_dates = RepeatedDates::refuse;
  int first_hour = 0, end_hour = 24;  ///< Hourly rows count from `first_hour` until before `end_hour`.
  double workable_share = 1;          ///< The share of those rows that must be within limits for a workable day.
  int first_year = 0, last_year = 9999;

  std::string sheet{};     ///< Of a workbook. Default: the first with records.
  std::string encoding{};  ///< Of a file that is not Unicode, as iconv names it. Default: Windows-1252.
  double hook_height = 0;  ///< Above 0, the metres to which `wind` and `gust` are scaled.
  double sensor_height = 10;
  double shear = 1.0 / 7;  ///< The exponent of that power law.
};

enum class WeatherModel {
  replay,   ///< A scenario is one sequence of days, pieced together from the record, that all activities share.
  fitted,   ///< Each activity draws its duration on its own from a beta distribution fitted to the record.
  climate,  ///< A scenario follows whole recorded years, each moved to a likely level of the present climate.
  history,  ///< Each recorded year exactly as it happened. Plans are searched under `climate`.
};

struct WeatherRecord;

/// The weather that a project meets. It never changes, and copies are cheap.
class Weather {
 public:
  /// None: every activity takes its standard duration.
  Weather() = default;

  /// The synthetic seasons of Zhou et al., which affect every activity.
  static Weather seasonal();

  /// Reads daily or hourly records. Each of these throws `InputError`. The program's default model is `climate`.
  static Weather from_file(const std::filesystem::path& path, const RecordOptions& options = {},
                           WeatherModel model = WeatherModel::replay);

  /// Joins files, and the files in folders. Where they overlap, the later one fills what the earlier lacks.
  static Weather from_files(const std::vector<std::filesystem::path>& paths, const RecordOptions& options = {},
                            WeatherModel model = WeatherModel::climate);

  /// From a time for each row, in minutes since 1970-01-01T00:00, and columns in which NaN is missing.
  static Weather from_columns(const std::vector<std::int64_t>& minutes,
                              const std::map<std::string, std::vector<double>>& columns,
                              const RecordOptions& options = {}, WeatherModel model = WeatherModel::climate);

  /// The same record under another model.
  [[nodiscard]] Weather with_model(WeatherModel model) const;

  /// "none", "seasonal", or the name of a record's model.
  [[nodiscard]] const std::string& kind() const { return kind_; }

 private:
  friend const WeatherRecord* record_of(const Weather& weather);

  std::string kind_ = "none";
  std::shared_ptr<const WeatherRecord> record_;
};

}  // namespace gantry
