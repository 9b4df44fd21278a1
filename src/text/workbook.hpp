#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "text/archives.hpp"
#include "text/xml.hpp"

namespace gantry {

/// An .xlsx or .xls file, whose sheets are given as CSV so that one reader serves both. Everything throws `InputError`.
class Workbook {
 public:
  /// The bytes must outlive it.
  Workbook(std::string origin, std::string_view bytes);

  /// The sheet of this name alone, or with no name every visible sheet. `option` is what gives the name.
  [[nodiscard]] std::vector<std::string> sheets(const std::string& name = {}, const char* option = "") const;
  /// A line for each row. Dates are written 2027-03-01T08:00, formulas by their cached values, and an indent or a
  /// level of grouped rows as two spaces before a cell's text.
  [[nodiscard]] Text read(const std::string& sheet) const;

 private:
  enum class Shown : std::uint8_t { number, percent, date, time };
  struct Style {
    Shown shown = Shown::number;
    int indent = 0;
  };
  struct Sheet {
    std::string name, path;
    bool visible;
    std::string csv{};  ///< Of an .xls file.
  };

  static Shown shown_by(int format, std::string_view code);
  [[nodiscard]] Text part(const std::string& path) const;
  void read_strings(const std::string& path);
  void read_styles(const std::string& path);
  [[nodiscard]] std::string number_text(std::string_view value, Shown shown) const;
  [[nodiscard]] std::string cell_text(pugi::xml_node cell, int level, const Text& sheet, int line) const;

  std::string origin_;
  std::optional<ZipReader> archive_;  ///< Nothing for an .xls file.
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<Style> styles_;
  bool counts_from_1904_ = false;
};

/// Whether the bytes are a workbook of either kind.
bool is_workbook(const std::string& origin, std::string_view bytes);

}  // namespace gantry
