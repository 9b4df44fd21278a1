#include "text/csv.hpp"

#include <algorithm>

#include "gantry/errors.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostColumns = 20'000;

bool looks_like_formula(std::string_view text) {
  text = trim(text.substr(std::min(text.find_first_not_of(" \t\r\n\""), text.size()), 8));
  return !text.empty() && std::string_view("=+-@").find(text.front()) != std::string_view::npos;
}

}  // namespace

void CsvReader::skip_to(int line) {
  for (; line_ < line && !rest_.empty(); ++line_) rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
}

bool CsvReader::next(Row& row) {
  while (!rest_.empty()) {
    row.line = line_;
    // The cells of the row before are written over, which spares a long file most of its allocations.
    std::size_t count = 0;
    row.indents.clear();
    for (char ending = delimiter_; ending != '\n'; ++count) {
      if (count == kMostColumns) text_.fail(row.line, "the row has more than 20000 columns");
      if (count == row.cells.size()) row.cells.emplace_back();
      row.indents.push_back(read_cell(row.cells[count]));
      ending = rest_.empty() ? '\n' : rest_.front();
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    row.cells.resize(count);
    ++line_;
    if (row.cells.size() > 1 || !row.cells.front().empty()) row.number = ++rows_;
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

int CsvReader::read_cell(std::string& cell) {
  const char tab = delimiter_ == '\t' ? ' ' : '\t';
  const auto is_blank = [&](char letter) { return letter == ' ' || letter == tab; };
  const auto indent = static_cast<int>(std::ranges::find_if_not(rest_, is_blank) - rest_.begin());
  rest_.remove_prefix(indent);
  if (!rest_.starts_with('"')) {
    const std::string_view bare = trim(read_bare());
    cell.clear();
    cell.append(bare.data(), bare.size());
    return indent;
  }
  const std::string quoted = read_quoted();
  cell = trim(quoted + std::string(read_bare()));
  return indent + static_cast<int>(std::min(quoted.find_first_not_of(' '), quoted.size()));
}

std::string_view CsvReader::read_bare() {
  const char delimiter = delimiter_;
  const char other = delimiter == ' ' ? '\t' : delimiter;
  std::size_t size = 0;
  while (size < rest_.size() && rest_[size] != delimiter && rest_[size] != '\n' && rest_[size] != other) ++size;
  const std::string_view bare = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return bare;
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
  std::ranges::replace(cell, '\v', '\n');
  return cell;
}

std::string plain_csv_text(std::string cell) {
  for (std::size_t at = 0; (at = cell.find('\'', at)) != std::string::npos; ++at) {
    const bool begins_cell = at == 0 || std::string_view(",;\t\r\n").find(cell[at - 1]) != std::string_view::npos;
    if (begins_cell && looks_like_formula(std::string_view(cell).substr(at + 1))) cell.erase(at, 1);
  }
  return cell;
}

std::string csv_text(std::string_view text) {
  std::string cell;
  // A spreadsheet that splits at another separator ignores the quotes, so a cell may begin after any separator.
  bool may_begin_cell = true;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_control = at == 0 && (text[0] == '\t' || text[0] == '\r');
    if (is_control || (may_begin_cell && looks_like_formula(text.substr(at)))) cell += '\'';
    cell.append(text[at] == '"' ? 2 : 1, text[at]);
    may_begin_cell = std::string_view(",;\t\r\n").find(text[at]) != std::string_view::npos;
  }
  return cell.find_first_of("\",;\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace gantry
