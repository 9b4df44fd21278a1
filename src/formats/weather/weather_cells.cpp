#include "formats/weather/weather_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gantry {
namespace {

constexpr std::array kMissingNumbers{-99.0,    -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9,
                                     -99999.0, 99.99, 999.9,  999.99, 9999.0, 9999.9,  99999.0};
/// NDBC fills a field with nines, to its width.
constexpr std::array kMissingAtSea{99.0, 999.0};

/// Where its value stands among the fields of one of ISD's cells.
constexpr int kWindField = 3, kRainField = 1;

int packed_field_of(const std::string& heading) {
  if (heading == "WND") return kWindField;
  if (is_one_of(heading, "AA1 AA2")) return kRainField;
  return is_one_of(heading, "TMP DEW SLP OC1 VIS CIG") ? 0 : -1;
}

int column_called(const Row& header, std::string_view heading) {
  const auto found = std::ranges::find(header.cells, heading);
  return found == header.cells.end() ? -1 : static_cast<int>(found - header.cells.begin());
}

}  // namespace

ColumnReader::ColumnReader(const Row& header, int column, const std::vector<std::string>& missing_codes)
    : column_(column),
      missing_codes_(missing_codes),
      attributes_(column_called(header, header[column] + "_ATTRIBUTES")),
      variable_{header[column]} {
  const std::string& name = variable_.name;
  const auto has = [&](std::string_view heading) { return column_called(header, heading) >= 0; };
  if (has("WND")) packed_field_ = packed_field_of(name);
  is_buoy_ = (has("WSPD") || has("WVHT")) && (has("WDIR") || has("WD") || has("GST") || has("hh"));
  takes_witness_value_ = is_one_of(name, "gust gust_mph HourlyWindGustSpeed");
  if (name == "gust" || name == "gust_mph") witness_ = column_called(header, name == "gust" ? "sknt" : "sped");
  if (name == "HourlyWindGustSpeed" || name == "HourlyPrecipitation")
    witness_ = column_called(header, "HourlyWindSpeed");
  is_plain_ = attributes_ < 0 && packed_field_ < 0 && missing_codes.empty();
}

std::optional<double> ColumnReader::plain_value(std::string_view cell) const {
  const auto says = [&](const std::string& code) {
    return trim(code).size() == cell.size() && lower(trim(code)) == lower(cell);
  };
  if (cell.empty() || std::ranges::any_of(missing_codes_, says)) return NAN;
  if (const auto value = parse_number(cell)) return value;
  std::string word = lower(cell);
  if (is_one_of(word, "na n/a #n/a nan null none missing m mm - -- --- ? * mq")) return NAN;
  if (is_one_of(word, "t ts tr trace ip calm")) return 0;
  std::ranges::replace(word, ',', '.');
  if (word.starts_with("−")) word.replace(0, sizeof "−" - 1, "-");
  // Below what the instrument tells apart, as in <31, its bound is the worst that it can have been.
  if (word.starts_with('<') || word.starts_with('>')) return parse_number(trim(std::string_view(word).substr(1)));
  // A mark after a number calls it suspect, estimated or the like. GSOD's I says that nothing was reported.
  if (word.size() > 1 && std::string_view("abcdefghisv*").find(word.back()) != std::string_view::npos) {
    const auto value = parse_number(std::string_view(word).substr(0, word.size() - 1));
    return value && word.back() == 'i' ? NAN : value;
  }
  return parse_number(word);
}

std::optional<double> ColumnReader::packed_value(std::string_view cell) const {
  const std::vector<std::string_view> fields = split(cell, ",");
  if (std::ssize(fields) <= packed_field_ + 1) return plain_value(cell);
  const bool is_wind = packed_field_ == kWindField;
  if (is_wind && fields[2] == "C") return 0;
  const std::string_view digits = fields[packed_field_];
  const std::string_view quality = is_wind || packed_field_ == kRainField ? fields.back() : fields[1];
  const bool is_erroneous = is_one_of(quality, "3 7");
  return is_erroneous || digits.find_first_not_of("+9") == std::string_view::npos ? NAN : parse_number(digits);
}

bool ColumnReader::is_flagged(const Row& row) const {
  const std::string& flags = row[attributes_];
  const std::size_t comma = flags.find(',');
  // GHCN-Daily lists three flags, of which the second says that a check failed.
  return comma == std::string::npos ? flags == "I"
                                    : comma + 1 < flags.size() && flags[comma + 1] != ',' && flags[comma + 1] != ' ';
}

std::optional<double> ColumnReader::value_in(const Row& row) const {
  if (attributes_ >= 0 && is_flagged(row)) return NAN;
  const auto value = packed_field_ < 0 ? plain_value(row[column_]) : packed_value(row[column_]);
  if (witness_ < 0 || !value || !std::isnan(*value) || (!takes_witness_value_ && !row[column_].empty())) return value;
  const double witness = plain_value(row[witness_]).value_or(NAN);
  return takes_witness_value_ || std::isnan(witness) ? witness : 0;
}

void ColumnReader::read(const Row& row) {
  if (!variable_.fault.empty()) return;
  // Most cells of most columns are plain numbers, and a record has millions.
  if (const auto number = is_plain_ ? parse_number(row[column_]) : std::nullopt)
    return variable_.values.push_back(*number);
  if (const auto value = value_in(row)) return variable_.values.push_back(*value);
  variable_.values = {};
  variable_.fault = fmt::format("line {}: column {}: {} is not a number; if it means missing, pass it to --missing",
                                row.line, quote(variable_.name), quote(row[column_]));
}

WeatherVariable ColumnReader::finish() {
  std::vector<double>& values = variable_.values;
  std::vector<double> codes(kMissingNumbers.begin(), kMissingNumbers.end());
  const bool is_bearing = is_one_of(variable_.name, "WDIR WD MWD GDR");
  if (is_buoy_) codes.insert(codes.end(), kMissingAtSea.begin() + (is_bearing ? 1 : 0), kMissingAtSea.end());
  // A code among values of its own size is one of them, as 999.9 is among pressures.
  constexpr double kNear = 0.15;
  constexpr std::size_t kSampled = 2'000;
  std::vector<double> sample;
  for (std::size_t row = 0; row < values.size(); row += values.size() / kSampled + 1) {
    if (!std::isnan(values[row]) && std::ranges::count(codes, values[row]) == 0) sample.push_back(values[row]);
  }
  std::ranges::sort(sample);
  if (!sample.empty())
    std::erase_if(codes, [&](double code) { return std::abs(code - sample[sample.size() / 2]) < kNear * code; });
  for (const std::string& code : missing_codes_) {
    if (const auto number = parse_number(trim(code))) codes.push_back(*number);
  }
  double least_code = HUGE_VAL;
  for (const double code : codes) least_code = std::min(least_code, std::abs(code));
  for (double& value : values) {
    if (std::abs(value) >= least_code && std::ranges::find(codes, value) != codes.end()) value = NAN;
  }
  return std::move(variable_);
}

}  // namespace gantry
