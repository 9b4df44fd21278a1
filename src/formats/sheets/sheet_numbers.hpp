#pragma once

#include "text/csv.hpp"

namespace gantry {

/// Reads numbers as a spreadsheet shows them: with either decimal mark, digit groups, a currency or a percent sign.
class SheetNumbers {
 public:
  /// "1,234" alone could be either, so the decimal mark is taken from the delimiter and from the other cells.
  SheetNumbers(const Text& text, char delimiter) : text_(text), decimal_mark_(delimiter == ',' ? '.' : '\0') {}

  void learn_from(std::string_view cell);

  /// Whether the cell holds a number in any of these forms.
  static bool is_number(std::string_view cell);

  /// A blank cell or a dash is 0. Throws an `InputError` that names the line and `what`.
  [[nodiscard]] double number(std::string_view cell, int line, const std::string& what) const;
  [[nodiscard]] int count(std::string_view cell, int line, const std::string& what, int most) const;

 private:
  const Text& text_;
  char decimal_mark_;
};

}  // namespace gantry
