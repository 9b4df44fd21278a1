#include "formats/weather/weather_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/weather/weather_layout.hpp"
#include "formats/weather/weather_table.hpp"
#include "gantry/errors.hpp"
#include "text/files.hpp"
#include "text/workbook.hpp"
#include "uncertainty/joining.hpp"

namespace gantry {
namespace {

namespace fs = std::filesystem;

Text sheet_with_records(const Workbook& workbook, const std::string& name) {
  const std::vector<std::string> sheets = workbook.sheets(name, "--weather-sheet");
  for (const std::string& sheet : sheets) {
    if (Text text = workbook.read(sheet); find_weather_layout(text)) return text;
  }
  return workbook.read(sheets.front());
}

/// DWD and the Bureau of Meteorology pack the record with short files that describe it.
std::string longest_member(const ZipReader& archive) {
  constexpr std::size_t kMostMembers = 100;
  std::vector<std::string> names = archive.names();
  names.resize(std::min(names.size(), kMostMembers));
  std::string longest;
  for (const std::string& name : names) {
    std::string bytes = archive.read(name).value_or("");
    if (lower(name).starts_with("produkt")) return bytes;
    if (bytes.size() > longest.size()) longest = std::move(bytes);
  }
  return longest;
}

Text weather_text(const fs::path& path, const RecordOptions& options) {
  const std::string origin = path.string();
  std::string bytes = read_file(path);
  if (is_workbook(origin, bytes)) return sheet_with_records(Workbook(origin, bytes), options.sheet);
  if (is_gzip(bytes)) bytes = gunzip(origin, bytes);
  if (is_zip(bytes)) bytes = longest_member(ZipReader(origin, bytes));
  return decode_text(origin, bytes, options.encoding);
}

std::vector<fs::path> files_in(const fs::path& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) return {path};
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    const std::string name = lower(entry.path().filename().string());
    const bool describes = name.starts_with("readme") || name.starts_with("metadaten") ||
                           is_one_of(lower(entry.path().extension().string()), ".md .pdf .html .json");
    if (entry.is_regular_file(error) && !name.starts_with('.') && !name.starts_with("~$") && !describes)
      files.push_back(entry);
  }
  if (files.empty()) throw InputError(path.string() + ": the folder holds no file of weather records");
  std::ranges::sort(files);
  return files;
}

/// Reads files one at a time, so that only one is ever held as text.
class RecordGatherer {
 public:
  explicit RecordGatherer(const RecordOptions& options) : options_(options) {}

  void add(Text text) {
    origin_ = text.origin;
    fingerprint_ =
        fingerprint_.empty() ? fingerprint(text.content) : fingerprint(fingerprint_ + fingerprint(text.content));
    std::ranges::move(read_weather_tables(std::move(text), options_), std::back_inserter(records_));
  }

  WeatherRecord join(std::vector<std::string> sources) {
    if (records_.empty()) throw InputError(origin_ + ": --station and --years leave no rows");
    WeatherRecord record = join_records(std::move(records_));
    record.fingerprint = fingerprint_;
    record.sources = std::move(sources);
    complete_record(options_, record);
    return record;
  }

 private:
  const RecordOptions& options_;
  std::string origin_, fingerprint_;
  std::vector<WeatherRecord> records_;
};

}  // namespace

WeatherRecord parse_weather(const Text& text, const RecordOptions& options) {
  RecordGatherer gatherer(options);
  gatherer.add(text);
  return gatherer.join({text.origin});
}

Weather Weather::from_file(const fs::path& path, const RecordOptions& options, WeatherModel model) {
  return from_files({path}, options, model);
}

Weather Weather::from_files(const std::vector<fs::path>& paths, const RecordOptions& options, WeatherModel model) {
  if (paths.empty()) throw InputError("no file of weather records was named");
  RecordGatherer gatherer(options);
  for (const fs::path& path : paths) {
    for (const fs::path& file : files_in(path)) gatherer.add(weather_text(file, options));
  }
  Weather weather;
  weather.record_ = std::make_shared<const WeatherRecord>(gatherer.join({paths.begin(), paths.end()}));
  return weather.with_model(model);
}

Weather Weather::from_columns(const std::vector<std::int64_t>& minutes,
                              const std::map<std::string, std::vector<double>>& columns, const RecordOptions& options,
                              WeatherModel model) {
  WeatherRecord record{.origin = "the weather arrays", .sources = {"arrays"}};
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < minutes.size(); ++row) {
    if (minutes[row] < midnight_of(kFirstDate) || minutes[row] >= midnight_of(*make_date(9999, 1, 1)))
      throw InputError(fmt::format("{}: row {} has no valid time", record.origin, row));
    const int year = year_of(date_of(minutes[row]));
    if (year >= options.first_year && year <= options.last_year) rows.push_back(row);
  }
  if (rows.empty()) throw InputError(record.origin + ": there are no rows");
  std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return minutes[row]; });
  for (const std::size_t row : rows) record.minutes.push_back(minutes[row] - midnight_of(kFirstDate));
  const auto bytes_of = [](const auto& values) {
    return std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values.front());
  };
  record.fingerprint = fingerprint(bytes_of(record.minutes));
  for (const auto& [name, values] : columns) {
    if (values.size() != minutes.size())
      throw InputError(
          fmt::format("{}: {} has {} values for {} times", record.origin, quote(name), values.size(), minutes.size()));
    WeatherVariable& variable = record.variables.emplace_back(WeatherVariable{name});
    for (const std::size_t row : rows) variable.values.push_back(std::isfinite(values[row]) ? values[row] : NAN);
    record.fingerprint = fingerprint(record.fingerprint + name + bytes_of(variable.values));
  }
  complete_record(options, record);
  Weather weather;
  weather.record_ = std::make_shared<const WeatherRecord>(std::move(record));
  return weather.with_model(model);
}

}  // namespace gantry
