#include "formats/sheets/sheet_numbers.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gantry {
namespace {

constexpr char kAmbiguous = '?';

std::string without_ornaments(std::string_view cell) {
  std::string text(cell);
  for (const std::string_view ornament :
       {"€", "£", "¥", "$", "EUR", "USD", "GBP", " ", "\xC2\xA0", "\xE2\x80\xAF", "'", "’", "%"}) {
    text = replaced(text, ornament, "");
  }
  return text;
}

/// The decimal mark that the digits imply; 0 when they hold no mark at all.
char implied_mark(const std::string& digits) {
  const std::size_t last = digits.find_last_of(".,");
  if (last == std::string::npos) return '\0';
  const std::size_t first = digits.find_first_of(".,");
  if (digits[first] != digits[last]) return digits[last];
  // A mark that is repeated groups digits.
  if (first != last) return digits[last] == '.' ? ',' : '.';
  const bool could_group = digits.size() - last == 4 && last >= 1 && last <= 3 && digits.front() != '0';
  return could_group ? kAmbiguous : digits[last];
}

std::optional<double> with_mark(std::string digits, char mark) {
  const char group = mark == ',' ? '.' : ',';
  for (std::size_t at = 0; (at = digits.find(group, at)) != std::string::npos; digits.erase(at, 1)) {
    if (std::min(digits.find_first_of(".,", at + 1), digits.size()) != at + 4) return std::nullopt;
  }
  std::ranges::replace(digits, ',', '.');
  return parse_number(digits);
}

}  // namespace

void SheetNumbers::learn_from(std::string_view cell) {
  if (decimal_mark_ != '\0' || !is_number(cell)) return;
  if (const char mark = implied_mark(without_ornaments(cell)); mark != kAmbiguous) decimal_mark_ = mark;
}

bool SheetNumbers::is_number(std::string_view cell) {
  if (cell.size() > 100) return false;
  const std::string digits = without_ornaments(cell);
  return with_mark(digits, implied_mark(digits)).has_value();
}

double SheetNumbers::number(std::string_view cell, int line, const std::string& what) const {
  if (cell.empty() || cell == "-" || cell == "–") return 0;
  if (!is_number(cell)) text_.fail(line, fmt::format("{}: {} is not a number", what, quote(cell)));
  const std::string digits = without_ornaments(cell);
  const char implied = implied_mark(digits);
  if (implied == kAmbiguous && decimal_mark_ == '\0') {
    text_.fail(line, fmt::format("{}: {} could be a decimal or thousands; save numbers without digit groups", what,
                                 quote(cell)));
  }
  return with_mark(digits, implied == kAmbiguous ? decimal_mark_ : implied).value_or(0) /
         (cell.ends_with('%') ? 100 : 1);
}

int SheetNumbers::count(std::string_view cell, int line, const std::string& what, int most) const {
  if (cell.ends_with('%')) text_.fail(line, fmt::format("{}: give {} in whole units, not percent", what, quote(cell)));
  const double value = number(cell, line, what);
  if (const std::string fault = count_fault(value, most); !fault.empty()) text_.fail(line, what + ": " + fault);
  return static_cast<int>(value);
}

}  // namespace gantry
