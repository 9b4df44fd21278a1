#pragma once

#include <string>
#include <vector>

#include "text/text.hpp"

namespace gantry {

struct Row {
  int line = 0;
  std::vector<std::string> cells;  ///< Trimmed.
  int number = 0;                  ///< As a spreadsheet counts rows: with those of blank cells, without empty lines.
  std::vector<int> indents{};      ///< The spaces before each cell's text.

  /// Empty past the row's end, and for a column of -1.
  const std::string& operator[](std::ptrdiff_t column) const {
    return column >= 0 && column < std::ssize(cells) ? cells[column] : kBlank;
  }

  static inline const std::string kBlank{};
};

/// Reads the rows that are not blank, one at a time. A space as the delimiter stands for any run of blanks.
class CsvReader {
 public:
  CsvReader(const Text& text, char delimiter) : text_(text), rest_(text.content), delimiter_(delimiter) {}

  /// Goes on from a later line.
  void skip_to(int line);

  bool next(Row& row);

  /// Up to `count` rows. It stops quietly at broken quotes, which may only show that the delimiter is another.
  std::vector<Row> sample(std::size_t count);

 private:
  /// Returns its indent.
  int read_cell(std::string& cell);
  std::string_view read_bare();
  std::string read_quoted();

  const Text& text_;
  std::string_view rest_;
  char delimiter_;
  int line_ = 1;
  int rows_ = 0;
};

/// Text as a cell that no spreadsheet will run as a formula.
std::string csv_text(std::string_view text);
/// A cell without the apostrophes that `csv_text` puts before what could be a formula.
std::string plain_csv_text(std::string cell);

}  // namespace gantry
