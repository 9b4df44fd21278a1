#pragma once

#include <string>
#include <variant>
#include <vector>

#include "text/dates.hpp"

namespace gantry {

struct DateCell {
  Date date;
};
struct MomentCell {
  Minutes moment;
};
/// Empty text is a blank cell.
using Cell = std::variant<std::string, double, DateCell, MomentCell>;

/// Rows for a spreadsheet, the header first. In either form, text is never taken for a formula.
using Table = std::vector<std::vector<Cell>>;

/// Rows for people to read, the header first.
using TextTable = std::vector<std::vector<std::string>>;

std::string table_csv(const Table& table);

struct NamedTable {
  const char* name;
  Table table;
};
/// A workbook with a sheet for each.
std::string tables_xlsx(const std::vector<NamedTable>& sheets);

}  // namespace gantry
