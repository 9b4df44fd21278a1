#pragma once

#include <algorithm>
#include "formats/weather/weather_layout.hpp"
#include "uncertainty/record.hpp"

namespace gantry {

/// Reads the cells of one column of a weather file, by what its heading and those beside it say of their form.
class ColumnReader {
 public:
  /// The user's codes for a missing value must outlive it.
  ColumnReader(const Row& header, int column, const std::vector<std::string>& missing_codes);

  void read(const Row& row);
  [[nodiscard]] bool is_packed(const Row& row) const {
    return packed_field_ >= 0 && std::ranges::count(row[column_], ',') > packed_field_;
  }
  /// Makes the codes for a missing value missing, and hands over the column.
  WeatherVariable finish();

 private:
  /// NaN for a cell that says that it is missing, and nothing for one that cannot be read.
  [[nodiscard]] std::optional<double> value_in(const Row& row) const;
  [[nodiscard]] std::optional<double> plain_value(std::string_view cell) const;
  [[nodiscard]] std::optional<double> packed_value(std::string_view cell) const;
  [[nodiscard]] bool is_flagged(const Row& row) const;

  int column_;
  const std::vector<std::string>& missing_codes_;
  int packed_field_ = -1;  ///< ISD puts several fields in a cell.
  int attributes_ = -1;    ///< NOAA's column of flags for this one.
  /// An airport reports a gust or rain only when there is some. Then this column's value shows that it reported at all.
  int witness_ = -1;
  bool takes_witness_value_ = false;
  bool is_buoy_ = false;
  bool is_plain_ = false;  ///< Whether a number in a cell is its value.
  WeatherVariable variable_;
};

}  // namespace gantry
