#pragma once

#include <filesystem>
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
};

enum class WeatherModel {
  replay,  ///< A scenario is one sequence of days, pieced together from the record, that all activities share.
  fitted,  ///< Each activity draws its duration on its own from a beta distribution fitted to the record.
};

struct WeatherRecord;

/// The weather that a project meets. It never changes, and copies are cheap.
class Weather {
 public:
  /// None: every activity takes its standard duration.
  Weather() = default;

  /// The synthetic seasons of Zhou et al., which affect every activity.
  static Weather seasonal();

  /// Reads daily or hourly records. Throws `InputError`.
  static Weather from_file(const std::filesystem::path& path, const RecordOptions& options = {},
                           WeatherModel model = WeatherModel::replay);

  /// "none", "seasonal", "replay" or "fitted".
  [[nodiscard]] const std::string& kind() const { return kind_; }

 private:
  friend const WeatherRecord* record_of(const Weather& weather);

  std::string kind_ = "none";
  std::shared_ptr<const WeatherRecord> record_;
};

}  // namespace gantry
