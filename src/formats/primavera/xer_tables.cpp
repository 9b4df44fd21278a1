#include "formats/primavera/xer_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gantry/errors.hpp"
#include "text/dates.hpp"
#include "text/timestamp.hpp"

namespace gantry {
namespace {

constexpr std::string_view kXerMark = "ERMHDR";
constexpr std::size_t kMostXerFields = 2'000;

std::vector<std::string_view> tabbed_cells(std::string_view line) {
  std::vector<std::string_view> cells;
  for (std::size_t tab = 0; tab != std::string_view::npos && cells.size() < kMostXerFields;
       line.remove_prefix(tab + 1)) {
    tab = line.find('\t');
    cells.push_back(line.substr(0, tab));
  }
  return cells;
}

/// As older versions and other locales write it. Nothing where the day and the month could be either way round.
std::optional<Minutes> moment_in_another_form(std::string_view cell) {
  std::optional<Timestamp> stamp = parse_timestamp(cell);
  if (!stamp || (stamp->ambiguous && stamp->month != stamp->day && std::max(stamp->month, stamp->day) <= 12))
    return std::nullopt;
  if (stamp->ambiguous && stamp->month > 12) std::swap(stamp->month, stamp->day);
  const auto date = make_date(stamp->year, stamp->month, stamp->day);
  return date ? std::optional(midnight_of(*date) + stamp->minute) : std::nullopt;
}

}  // namespace

bool is_xer(std::string_view bytes) {
  return bytes.substr(0, 2 * kXerMark.size()).find(kXerMark) != std::string_view::npos;
}

Text decode_xer(std::string origin, std::string_view bytes, const std::string& encoding) {
  if (!is_xer(bytes)) return decode_text(std::move(origin), bytes, encoding);
  std::string cleaned;
  if (bytes.find('\0') != std::string_view::npos) {
    cleaned = bytes;
    std::erase(cleaned, '\0');
    bytes = cleaned;
  }
  try {
    return decode_text(origin, bytes, encoding);
  } catch (const InputError&) {
    if (!encoding.empty()) throw;
  }
  // Windows-1252 leaves five bytes undefined, which other code pages use.
  Text text = decode_text(std::move(origin), bytes, "ISO-8859-1");
  text.guessed_encoding = true;
  return text;
}

XerRow::XerRow(const Text& text, const Columns& columns, std::string_view cells, int line)
    : text_(&text), columns_(&columns), cells_(tabbed_cells(cells)), line_(line) {}

std::string_view XerRow::operator[](std::string_view field) const {
  const auto column = columns_->find(field);
  return column == columns_->end() || column->second >= cells_.size() ? "" : trim(cells_[column->second]);
}

std::string XerRow::text(std::string_view field) const {
  const std::string_view cell = (*this)[field];
  std::string text;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    text += cell[at] == '\x7F' ? ' ' : cell[at];
    if (cell.substr(at).starts_with("\"\"")) ++at;
  }
  return text;
}

std::optional<double> XerRow::number(std::string_view field) const {
  std::string digits((*this)[field]);
  if (digits.empty()) return std::nullopt;
  // Some machines write their own decimal mark; none groups digits.
  std::ranges::replace(digits, ',', '.');
  const auto value = parse_number(digits);
  if (!value) fail(fmt::format("{}: {} is not a number", field, quote((*this)[field])));
  return value;
}

std::string XerRow::moment(std::string_view field) const {
  const std::string_view cell = (*this)[field];
  if (cell.empty()) return {};
  const bool is_iso = cell.size() <= sizeof "2027-03-01 08:00:00" - 1 && !lower(cell).ends_with('m');
  std::optional<Minutes> moment =
      is_iso ? parse_iso_moment(cell.substr(0, sizeof "2027-03-01 08:00" - 1)) : std::nullopt;
  if (!moment) moment = moment_in_another_form(cell);
  if (!moment) fail(fmt::format("{}: {} is not a date such as 2027-03-01 08:00", field, quote(cell)));
  // Serial 0 stands for no date.
  return *moment <= moment_of_serial(1) ? "" : iso_moment(*moment);
}

XerTables::XerTables(const Text& text) : text_(text) {
  if (!is_xer(trim(text.content))) text.fail(1, "this is no Primavera XER file: it does not begin with ERMHDR");
  Rows* table = nullptr;
  std::string_view rest = text.content;
  int number = 0;
  while (!rest.empty()) {
    const std::string_view line = take_line(rest);
    ++number;
    if (line.starts_with("%T\t")) {
      table = &tables_.emplace(trim(line.substr(3)), Rows{})->second;
    } else if (line.starts_with("%F\t") && table != nullptr) {
      for (const std::string_view field : tabbed_cells(line.substr(3)))
        table->columns.emplace(trim(field), table->columns.size());
    } else if (line.starts_with("%R\t")) {
      if (table == nullptr || table->columns.empty())
        text.fail(number, "a row stands before its table's name and fields");
      table->rows.emplace_back(line.substr(3), number);
    } else if (trim(line) == "%E" || line.starts_with("%E\t")) {
      if (rest.find("%R\t") != std::string_view::npos)
        text.fail(number, "more rows follow the end mark; were two files joined?");
      return;
    } else if (table != nullptr && !table->rows.empty()) {
      // A line break inside a cell.
      std::string_view& cells = table->rows.back().first;
      cells = {cells.data(), line.data() + line.size()};
    }
  }
  text.fail(number, "the end mark %E is missing; is the file truncated?");
}

std::vector<std::string_view> XerTables::fields(std::string_view table) const {
  const XerRow::Columns& columns = tables_.lower_bound(table)->second.columns;
  std::vector<std::string_view> names(columns.size());
  for (const auto& [name, column] : columns) names[column] = name;
  return names;
}

}  // namespace gantry
