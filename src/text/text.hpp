#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gantry {

/// A file's contents as UTF-8 with "\n" line ends, however it was saved.
struct Text {
  std::string origin;
  std::string content;
  bool guessed_encoding = false;

  /// Throws an `InputError` that names the file and the line.
  [[noreturn]] void fail(int line, const std::string& cause) const;
};

/// Understands byte-order marks, UTF-16 without one, and UTF-8. Anything else is `encoding`, or Windows-1252.
Text decode_text(std::string origin, std::string_view bytes, const std::string& encoding = {});
Text read_text(const std::filesystem::path& path, const std::string& encoding = {});

/// Strips white space, no-break spaces included.
std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
/// Lower-case letters and digits alone, so that "Fixed cost" and "fixed_cost" compare equal.
std::string squash(std::string_view text);
/// The same without accents, so that "Durée" and "DUREE" compare equal.
std::string squash_accents(std::string_view text);

/// With each `from`, which must not be empty, replaced by `to`.
std::string replaced(std::string_view text, std::string_view from, std::string_view to);

inline constexpr std::string_view kDigits = "0123456789";
inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
inline bool has_digit(std::string_view text) { return text.find_first_of(kDigits) != std::string_view::npos; }

/// Removes the first line from a text, and returns it without its end.
std::string_view take_line(std::string_view& text);

/// Whether `word` is among some words with spaces between them.
bool is_one_of(std::string_view word, std::string_view words);

/// The trimmed, non-empty pieces between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
/// A heading without the unit in brackets at its end.
std::string_view without_unit(std::string_view heading);

/// Quoted for a message: cut when long, and free of control characters.
std::string quote(std::string_view text);

/// Up to twenty of them, quoted, with commas between.
std::string quote_some(const std::vector<std::string>& texts);

/// The whole text as a finite number with a decimal point.
std::optional<double> parse_number(std::string_view text);

/// Why `value` is no whole number from 0 to `most`; empty when it is one.
std::string count_fault(double value, int most);

}  // namespace gantry
