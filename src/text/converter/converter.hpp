#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gantry {

// Files that only Java libraries read well: MPXJ reads schedules, and Apache POI, which comes with it, reads .xls
// workbooks. They run in a process of their own, with limits on time and memory. Everything throws `InputError`, and
// when Java or MPXJ is missing, the message has the command that installs it.

/// Whether the bytes are an old Excel workbook.
bool is_xls(std::string_view bytes);

/// Whether the name or the bytes are those of a schedule that needs converting.
bool needs_converting(const std::string& origin, std::string_view bytes);

/// A Primavera schedule as XER, so that it keeps P6's rules, and any other as MS Project XML; both in UTF-8.
std::string convert_schedule(const std::string& origin, std::string_view bytes);

struct ConvertedSheet {
  std::string name;
  bool visible;
  std::string csv;  ///< As `Workbook::read` gives it.
};
std::vector<ConvertedSheet> convert_xls(const std::string& origin, std::string_view bytes);

}  // namespace gantry
