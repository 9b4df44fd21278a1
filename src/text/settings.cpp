#include "text/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostListed = 1'000'000;

[[noreturn]] void refuse_value(const std::string& name, std::string_view value, const std::string& expected) {
  throw InputError(fmt::format("--{}: expected {}, found {}", name, expected, quote(value)));
}

std::uint64_t whole_number(const std::string& name, std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  bool valid = error == std::errc() && end == text.data() + text.size();
  if (const double number = parse_number(text).value_or(-1); !valid && number >= 0 && number < 1e15) {
    value = static_cast<std::uint64_t>(number);  // Such as 1e6.
    valid = static_cast<double>(value) == number;
  }
  if (!valid || value < least || value > most)
    refuse_value(name, text, fmt::format("a whole number from {} to {}", least, most));
  return value;
}

}  // namespace

std::vector<std::string> list_setting(const Settings& settings, const std::string& name) {
  const auto found = settings.find(name);
  return found == settings.end() ? std::vector<std::string>() : found->second;
}

std::string text_setting(const Settings& settings, const std::string& name, const std::string& otherwise) {
  const auto found = settings.find(name);
  return found == settings.end() || found->second.empty() ? otherwise : found->second.back();
}

std::optional<double> number_setting(const Settings& settings, const std::string& name) {
  if (!settings.contains(name)) return std::nullopt;
  const auto number = parse_number(text_setting(settings, name));
  if (!number) refuse_value(name, text_setting(settings, name), "a number");
  return number;
}

std::optional<std::uint64_t> whole_setting(const Settings& settings, const std::string& name, std::uint64_t least,
                                           std::uint64_t most) {
  if (!settings.contains(name)) return std::nullopt;
  return whole_number(name, text_setting(settings, name), least, most);
}

int int_setting(const Settings& settings, const std::string& name, int otherwise, int least, int most) {
  return static_cast<int>(whole_setting(settings, name, least, most).value_or(otherwise));
}

bool flag_setting(const Settings& settings, const std::string& name) {
  return choice_setting(settings, name, {"false", "true"}) == 1;
}

int choice_setting(const Settings& settings, const std::string& name, std::initializer_list<const char*> choices) {
  const std::string value = text_setting(settings, name, *choices.begin());
  const auto* const found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end()) refuse_value(name, value, fmt::format("{}", fmt::join(choices, " or ")));
  return static_cast<int>(found - choices.begin());
}

std::map<std::string, double> assignments_setting(const Settings& settings, const std::string& name) {
  std::map<std::string, double> values;
  for (const std::string& list : list_setting(settings, name)) {
    for (const std::string_view entry : split(list, std::ranges::count(list, '=') > 1 ? "," : "")) {
      const std::size_t equals = entry.rfind('=');
      const auto number = parse_number(trim(entry.substr(equals + 1)));
      if (equals == std::string_view::npos || !number) refuse_value(name, entry, "NAME=NUMBER");
      values[std::string(trim(entry.substr(0, equals)))] = *number;
    }
  }
  return values;
}

std::vector<std::uint64_t> ranges_setting(const Settings& settings, const std::string& name, std::uint64_t least,
                                          std::uint64_t most) {
  std::vector<std::uint64_t> values;
  for (const std::string& list : list_setting(settings, name)) {
    if (split(list, ",").empty()) refuse_value(name, list, "a list such as 1-5,9");
    for (const std::string_view range : split(list, ",")) {
      const std::size_t dash = range.find('-');
      const std::uint64_t first = whole_number(name, range.substr(0, dash), least, most);
      const std::uint64_t last = whole_number(name, range.substr(dash + 1), first, most);
      if (last - first >= kMostListed - values.size()) refuse_value(name, range, "at most a million values");
      for (std::uint64_t step = 0; step <= last - first; ++step) values.push_back(first + step);
    }
  }
  return values;
}

std::optional<std::pair<int, int>> pair_setting(const Settings& settings, const std::string& name, char separator) {
  if (!settings.contains(name)) return std::nullopt;
  const std::string text = text_setting(settings, name);
  const std::size_t at = text.find(separator);
  if (at == std::string::npos) refuse_value(name, text, fmt::format("two numbers with '{}' between them", separator));
  return std::pair(static_cast<int>(whole_number(name, text.substr(0, at), 0, INT32_MAX)),
                   static_cast<int>(whole_number(name, text.substr(at + 1), 0, INT32_MAX)));
}

}  // namespace gantry
