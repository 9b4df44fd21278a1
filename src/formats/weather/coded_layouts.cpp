#include "formats/weather/coded_layouts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "text/csv.hpp"
#include "text/dates.hpp"
#include "text/timestamp.hpp"

namespace gantry {
namespace {

bool is_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }
bool is_element(std::string_view text) {
  return text.size() == 4 && text[0] >= 'A' &&
         text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == std::string_view::npos;
}

template <class Visit>
void for_each_line(const Text& text, const Visit& visit) {
  std::string_view rest = text.content;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = take_line(rest);
    if (!trim(line).empty()) visit(line, number);
  }
}

/// Gathers values by station, date and element. One that failed NOAA's quality checks is missing.
class ElementTable {
 public:
  explicit ElementTable(const Text& text) : text_(text) {}

  void add(int line, std::string_view station, std::string_view date, std::string_view element, std::string_view value,
           bool is_flagged) {
    constexpr std::size_t kMostElements = 300;
    const std::size_t column = columns_.try_emplace(std::string(element), columns_.size()).first->second;
    if (column >= kMostElements) text_.fail(line, "the file has too many elements");
    if (!value.empty() && !parse_number(value)) text_.fail(line, quote(value) + " is not a number");
    if (!is_flagged) rows_[{std::string(station), std::string(date)}].emplace_back(column, value);
  }

  [[nodiscard]] Text text() const {
    std::vector<std::string> cells(columns_.size());
    for (const auto& [element, column] : columns_) cells[column] = csv_text(element);
    Text table{text_.origin, fmt::format("STATION,DATE,{}\n", fmt::join(cells, ","))};
    for (const auto& [key, values] : rows_) {
      std::ranges::fill(cells, "");
      for (const auto& [column, value] : values) cells[column] = value;
      table.content += fmt::format("{},{},{}\n", csv_text(key.first), csv_text(key.second), fmt::join(cells, ","));
    }
    return table;
  }

 private:
  const Text& text_;
  std::map<std::string, std::size_t> columns_;
  std::map<std::pair<std::string, std::string>, std::vector<std::pair<std::size_t, std::string>>> rows_;
};

constexpr std::size_t kDlyHead = 21;  ///< Station, year, month and element; then a value and three flags for each day.
constexpr std::size_t kDlyDay = 8;

bool is_dly(std::string_view line) {
  return line.size() > kDlyHead + 30 * kDlyDay && is_digits(line.substr(11, 6)) && is_element(line.substr(17, 4)) &&
         line.find(',') == std::string_view::npos;
}

Text from_dly(const Text& text) {
  ElementTable table(text);
  for_each_line(text, [&](std::string_view line, int number) {
    if (!is_dly(line)) text.fail(number, "this is no whole line of a GHCN-Daily file; is the file truncated?");
    for (int day = 1; day <= 31; ++day) {
      const std::string_view field = line.substr(kDlyHead + (day - 1) * kDlyDay, kDlyDay);
      const auto date = parse_iso_date(fmt::format("{}-{}-{:02}", line.substr(11, 4), line.substr(15, 2), day));
      const std::string_view value = trim(field.substr(0, 5));
      if (date && value != "-9999")
        table.add(number, line.substr(0, 11), iso_date(*date), line.substr(17, 4), value,
                  field.size() > 6 && field[6] != ' ');
    }
  });
  return table.text();
}

struct ElementColumns {
  int station = 0, date = 1, element = 2, value = 3, quality = 5;
  bool has_header = false;
};

/// Under headings of the owner's own choosing, NOAA's codes show the element, and its value follows.
std::optional<ElementColumns> columns_by_values(const Row& header, const Row& row) {
  const auto place_of = [&](const auto& passes) {
    const auto found = std::ranges::find_if(row.cells, passes);
    return found == row.cells.end() ? -1 : static_cast<int>(found - row.cells.begin());
  };
  const int element = place_of([](const std::string& cell) {
    return is_one_of(cell, "PRCP TMAX TMIN TAVG TOBS AWND SNOW SNWD WSFG WSF2 WSF5");
  });
  const int date = place_of([](const std::string& cell) { return parse_timestamp(cell).has_value(); });
  if (element < 0 || date < 0 || !parse_number(row[element + 1])) return std::nullopt;
  constexpr std::size_t kStationCode = 11;
  const int station =
      place_of([](const std::string& cell) { return cell.size() == kStationCode && is_element(cell.substr(0, 4)); });
  const auto quality = std::ranges::find_if(
      header.cells, [](const std::string& cell) { return is_one_of(squash(cell), "qflag qualityflag"); });
  return ElementColumns{station,
                        date,
                        element,
                        element + 1,
                        quality == header.cells.end() ? -1 : static_cast<int>(quality - header.cells.begin()),
                        true};
}

std::optional<ElementColumns> element_columns(const Row& first, const Row& second) {
  if (first[1].size() == 8 && is_digits(first[1]) && is_element(first[2]) && parse_number(first[3]))
    return ElementColumns{};
  const auto named = [&](std::string_view words) {
    const auto found =
        std::ranges::find_if(first.cells, [&](const std::string& cell) { return is_one_of(squash(cell), words); });
    return found == first.cells.end() ? -1 : static_cast<int>(found - first.cells.begin());
  };
  const ElementColumns columns{
      named("id station stationid"), named("date"),  named("element datatype variable parameter"),
      named("datavalue value"),      named("qflag"), true};
  return std::min({columns.date, columns.element, columns.value}) >= 0 ? std::optional(columns)
                                                                       : columns_by_values(first, second);
}

Text from_element_rows(const Text& text, char delimiter, const ElementColumns& columns) {
  ElementTable table(text);
  CsvReader reader(text, delimiter);
  Row header;
  if (columns.has_header) reader.next(header);
  for (Row row; reader.next(row);) {
    if (row.cells == header.cells) continue;
    if (row[columns.element].empty()) text.fail(row.line, "the row names no element; is the file truncated?");
    table.add(row.line, row[columns.station], row[columns.date], row[columns.element], row[columns.value],
              !row[columns.quality].empty());
  }
  return table.text();
}

constexpr std::size_t kIsdMandatory = 105;

bool is_fixed_isd(std::string_view line) {
  return line.size() >= kIsdMandatory && is_digits(line.substr(0, 4)) && is_digits(line.substr(10, 17)) &&
         is_digits(line.substr(65, 4));
}

/// Into the packed columns of ISD's own CSV.
Text from_fixed_isd(const Text& text) {
  Text table{text.origin, "STATION,DATE,WND,TMP,OC1,AA1\n"};
  for_each_line(text, [&](std::string_view line, int number) {
    if (!is_fixed_isd(line)) text.fail(number, "this is no whole line of an ISD file; is the file truncated?");
    const std::string_view extra = line.substr(0, line.find("REM", kIsdMandatory)).substr(kIsdMandatory);
    const auto group = [&](std::string_view name, std::size_t size) {
      const std::string_view digits = extra.substr(std::min(extra.find(name), extra.size()), name.size() + size);
      return digits.size() == name.size() + size ? digits.substr(name.size()) : "";
    };
    const std::string_view gust = group("OC1", 5);
    const std::string_view rain = group("AA1", 8);
    table.content += fmt::format(
        "{},{},\"{},{},{},{},{}\",\"{},{}\",\"{}\",\"{}\"\n", line.substr(4, 11), line.substr(15, 12),
        line.substr(60, 3), line[63], line[64], line.substr(65, 4), line[69], line.substr(87, 5), line[92],
        gust.empty() ? "" : fmt::format("{},{}", gust.substr(0, 4), gust[4]),
        rain.empty() ? "" : fmt::format("{},{},{},{}", rain.substr(0, 2), rain.substr(2, 4), rain[6], rain[7]));
  });
  return table;
}

bool is_isd_lite(std::string_view line) {
  constexpr std::size_t kLength = 61;
  const std::vector<std::string_view> cells = split(line, " ");
  return line.size() == kLength && cells.size() == 12 && cells[0].size() == 4 &&
         std::ranges::all_of(cells, [](std::string_view cell) { return parse_number(cell).has_value(); });
}

}  // namespace

Text as_plain_table(Text text) {
  const std::string_view start =
      std::string_view(text.content).substr(std::min(text.content.find_first_not_of('\n'), text.content.size()));
  const std::string_view first = start.substr(0, start.find('\n'));
  if (first.starts_with("LOCATION,") && start.substr(0, 20'000).find("\nDATA PERIODS") != std::string_view::npos) {
    text.fail(1,
              "this is a typical year (EPW), pieced together from ordinary months. It has no bad years, so it is no "
              "record to give odds from");
  }
  if (is_dly(first)) return from_dly(text);
  if (is_fixed_isd(first)) return from_fixed_isd(text);
  for (const char delimiter : {',', ';', '\t'}) {
    const std::vector<Row> rows = CsvReader(text, delimiter).sample(2);
    if (const auto columns = rows.empty() ? std::nullopt : element_columns(rows.front(), rows.back()))
      return from_element_rows(text, delimiter, *columns);
  }
  if (is_isd_lite(first)) {
    text.content.insert(
        0,
        "year month day hour air_temperature dew_point pressure wind_direction wind_speed_rate sky rain_1h rain_6h\n");
  } else if (first.starts_with("STN--- WBAN")) {
    // Its header leaves out the counts of readings.
    const std::string_view whole =
        "STN WBAN YEARMODA TEMP TEMP_N DEWP DEWP_N SLP SLP_N STP STP_N VISIB VISIB_N WDSP WDSP_N MXSPD GUST MAX MIN "
        "PRCP SNDP FRSHTT";
    text.content = replaced(text.content, first, whole);
  }
  return text;
}

}  // namespace gantry
