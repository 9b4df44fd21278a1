#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "text/text.hpp"

namespace gantry {

bool is_xer(std::string_view bytes);
/// Primavera writes the code page of its machine, and leaves zero bytes in its notes.
Text decode_xer(std::string origin, std::string_view bytes, const std::string& encoding);

/// One row of a table, by the names of its fields. A field that the table lacks is empty. Faults name the line.
class XerRow {
 public:
  using Columns = std::unordered_map<std::string_view, std::size_t>;
  XerRow(const Text& text, const Columns& columns, std::string_view cells, int line);

  std::string_view operator[](std::string_view field) const;
  /// With the quotation marks that the format doubles made single.
  [[nodiscard]] std::string text(std::string_view field) const;
  [[nodiscard]] std::optional<double> number(std::string_view field) const;
  /// Such as 2027-03-01T08:00, or empty.
  [[nodiscard]] std::string moment(std::string_view field) const;
  [[nodiscard]] int line() const { return line_; }
  [[noreturn]] void fail(const std::string& cause) const { text_->fail(line_, cause); }

 private:
  const Text* text_;
  const Columns* columns_;
  std::vector<std::string_view> cells_;
  int line_;
};

/// The hours of work that are left of a row of TASK. Some writers give only the planned ones.
inline double remaining_hours(const XerRow& task) {
  return task.number("remain_drtn_hr_cnt").value_or(task.number("target_drtn_hr_cnt").value_or(0));
}

/// The tables of an XER file, as views of its text. A row is split only when it is visited.
class XerTables {
 public:
  /// Throws `InputError` for a file that is truncated or is no XER.
  explicit XerTables(const Text& text);

  /// In the order of their columns. The table must exist.
  [[nodiscard]] std::vector<std::string_view> fields(std::string_view table) const;

  template <class Visit>
  void for_each(std::string_view table, const Visit& visit) const {
    const auto [first, end] = tables_.equal_range(table);
    for (auto entry = first; entry != end; ++entry) {
      for (const auto& [cells, line] : entry->second.rows) visit(XerRow(text_, entry->second.columns, cells, line));
    }
  }

 private:
  struct Rows {
    XerRow::Columns columns;
    std::vector<std::pair<std::string_view, int>> rows;
  };
  const Text& text_;
  std::multimap<std::string_view, Rows> tables_;
};

}  // namespace gantry
