#include "batch/reference_table.hpp"

#include <algorithm>

#include "text/csv.hpp"

namespace gantry {

ReferenceTable::ReferenceTable(const Text& text) {
  const std::string_view first_line = std::string_view(text.content).substr(0, text.content.find('\n'));
  const std::size_t mark = first_line.find_first_of(",;\t");
  CsvReader reader(text, mark == std::string_view::npos ? ',' : first_line[mark]);
  Row header;
  reader.next(header);
  const auto column = [&](const char* name) {
    const auto found = std::ranges::find(header.cells, name, squash);
    return found == header.cells.end() ? -1 : found - header.cells.begin();
  };
  const std::array columns{column("instance"), column("set"), column("bestknown"), column("criticalpath")};
  if (columns[0] < 0 || (columns[2] < 0 && columns[3] < 0)) {
    text.fail(1, "a table of reference values needs the columns 'instance', and 'best_known' or 'critical_path'");
  }
  for (Row row; reader.next(row);) {
    const auto number = [&](std::ptrdiff_t index) {
      if (!row[index].empty() && !parse_number(row[index])) text.fail(row.line, quote(row[index]) + " is not a number");
      return parse_number(row[index]);
    };
    rows_.emplace(row[columns[0]], std::pair(row[columns[1]], Values{number(columns[2]), number(columns[3])}));
  }
}

ReferenceTable::Values ReferenceTable::find(const JobRecord& record) const {
  const auto [first, end] = rows_.equal_range(record.instance);
  const auto found = std::distance(first, end) == 1
                         ? first
                         : std::find_if(first, end, [&](const auto& row) { return row.second.first == record.set; });
  return found == end ? Values{} : found->second.second;
}

}  // namespace gantry
