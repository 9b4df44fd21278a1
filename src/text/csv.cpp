#include "text/csv.hpp"

#include <algorithm>

#include "gantry/errors.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostColumns = 20'000;

}  // namespace

const std::string& Row::operator[](std::ptrdiff_t column) const {
  static const std::string blank;
  return column >= 0 && column < std::ssize(cells) ? cells[column] : blank;
}

bool CsvReader::next(Row& row) {
  while (!rest_.empty()) {
    row.line = line_;
    row.cells.clear();
    for (char ending = delimiter_; ending != '\n';) {
      row.cells.push_back(read_cell());
      if (row.cells.size() > kMostColumns) text_.fail(row.line, "the row has more than 20000 columns");
      ending = rest_.empty() ? '\n' : rest_.front();
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    ++line_;
    if (std::ranges::any_of(row.cells, [](const std::string& cell) { return !cell.empty(); })) return true;
  }
  return false;
}

std::vector<Row> CsvReader::sample(std::size_t count) {
  std::vector<Row> rows;
  try {
    for (Row row; rows.size() < count && next(row);) rows.push_back(row);
  } catch (const InputError&) {
    rest_ = {};
  }
  return rows;
}

std::string CsvReader::read_cell() {
  while (rest_.starts_with(' ') || (delimiter_ != '\t' && rest_.starts_with('\t'))) rest_.remove_prefix(1);
  std::string cell = rest_.starts_with('"') ? read_quoted() : "";
  const auto ends_cell = [&](char letter) {
    return letter == delimiter_ || letter == '\n' || (delimiter_ == ' ' && letter == '\t');
  };
  const auto size = static_cast<std::size_t>(std::ranges::find_if(rest_, ends_cell) - rest_.begin());
  cell += rest_.substr(0, size);
  rest_.remove_prefix(size);
  return std::string(trim(cell));
}

std::string CsvReader::read_quoted() {
  std::string cell;
  for (bool first = true; rest_.starts_with('"'); first = false) {
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) text_.fail(line_, "a quotation mark is never closed; is the file truncated?");
    cell += rest_.substr(first ? 1 : 0, first ? end - 1 : end);
    rest_.remove_prefix(end + 1);
  }
  line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  return cell;
}

std::string csv_text(std::string_view text) {
  const std::string_view visible = trim(text);
  const bool formula = (!visible.empty() && std::string_view("=+-@\r").find(visible.front()) != std::string::npos) ||
                       text.starts_with('\t');
  std::string cell = formula ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of("\",;\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace gantry
