#include "text/timestamp.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "text/dates.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

struct Field {
  int value = 0;
  int digits = 0;  ///< 0 for a month's name.
};

std::size_t count_digits(std::string_view text) { return std::ranges::find_if_not(text, is_digit) - text.begin(); }

int take_number(std::string_view& text, std::size_t digits) {
  int value = 0;
  std::from_chars(text.data(), text.data() + digits, value);
  text.remove_prefix(digits);
  return value;
}

std::optional<Field> take_field(std::string_view& text) {
  if (const std::size_t digits = count_digits(text); digits >= 1 && digits <= 4) {
    return Field{take_number(text, digits), static_cast<int>(digits)};
  }
  const std::string word = lower(text.substr(0, text.find_first_of(" -/.,")));
  // In German, French and Spanish, where they are no beginning of the English name.
  constexpr std::array kOtherNames{"januar janv janvier ene enero",
                                   "februar fev fevr fevrier febrero",
                                   "marz mrz mars marzo",
                                   "avr avril abr abril",
                                   "mai mayo",
                                   "juni juin junio",
                                   "juli juil juillet julio",
                                   "aou aout ago agosto",
                                   "septembre septiembre",
                                   "okt oktober octobre octubre",
                                   "novembre noviembre",
                                   "dez dezember decembre dic diciembre"};
  const std::string bare = squash_accents(word);
  for (int month = 0; bare.size() >= 3 && month < 12; ++month) {
    if (!lower(month_name(month)).starts_with(bare) && !is_one_of(bare, kOtherNames[month])) continue;
    text.remove_prefix(word.size());
    return Field{month + 1, 0};
  }
  return std::nullopt;
}

/// The hour at which "AM" or "p. m." begins, in what follows the minutes of a time. A zone may follow.
std::optional<int> half_of_day(std::string_view rest) {
  // Some systems put a narrow no-break space before it.
  const std::string text = replaced(lower(rest), "\xE2\x80\xAF", " ");
  const std::vector<std::string_view> words = split(text, " :.0123456789");
  if (words.empty()) return std::nullopt;
  const std::string mark = words.size() > 1 && words[1] == "m" ? std::string(words[0]) + "m" : std::string(words[0]);
  if (mark != "am" && mark != "pm") return std::nullopt;
  return mark == "pm" ? 12 : 0;
}

std::optional<Timestamp> take_date(std::string_view& text) {
  if (const std::size_t digits = count_digits(text); digits >= 8 && digits <= 12 && digits % 2 == 0) {
    const Timestamp stamp{take_number(text, 4), take_number(text, 2), take_number(text, 2)};
    return stamp.year >= 1700 && stamp.year <= 2300 ? std::optional(stamp) : std::nullopt;
  }
  std::array<Field, 3> fields;
  bool dotted = false;
  for (std::size_t index = 0; index < fields.size(); ++index) {
    const auto field = take_field(text);
    if (!field) return std::nullopt;
    fields[index] = *field;
    if (index == 2) break;
    const std::size_t marks = text.find_first_not_of(" -/.,");
    if (marks == 0 || marks > 2) return std::nullopt;
    dotted = text.front() == '.';
    text.remove_prefix(marks);
  }
  const auto [first, second, third] = fields;
  if (first.digits == 4) return Timestamp{first.value, second.value, third.value};
  if (third.digits != 2 && third.digits != 4) return std::nullopt;
  const int year = third.digits == 4 ? third.value : third.value + (third.value < 50 ? 2000 : 1900);
  Timestamp stamp{year, first.value, second.value, first.digits != 0, 0, third.digits == 2};
  if (stamp.ambiguous && (second.digits == 0 || (dotted && second.value <= 12))) {
    std::swap(stamp.month, stamp.day);
    stamp.ambiguous = false;
  }
  return stamp;
}

}  // namespace

std::optional<int> parse_time_of_day(std::string_view text) {
  const std::size_t digits = count_digits(text);
  if (digits == 0 || (digits > 4 && digits != 6)) return std::nullopt;
  const bool has_one_for_the_hour = digits == 1 || digits == 3;
  int hour = take_number(text, has_one_for_the_hour ? 1 : 2);
  if (text.starts_with(':') || (text.starts_with('.') && count_digits(text.substr(1)) == 2)) text.remove_prefix(1);
  const int minute = count_digits(text) >= 2 ? take_number(text, 2) : 0;
  if (const std::optional<int> half = half_of_day(text)) hour = hour % 12 + *half;
  if (hour > 24 || minute > 59) return std::nullopt;
  return hour * 60 + minute;
}

std::optional<Timestamp> parse_timestamp(std::string_view text) {
  auto stamp = take_date(text);
  if (!stamp || text.empty()) return stamp;
  const std::size_t marks = text.find_first_not_of(" T_,:-.");
  if (marks == std::string_view::npos) return stamp;
  const auto minute = parse_time_of_day(text.substr(marks));
  if (!minute) return std::nullopt;
  stamp->minute = *minute;
  return stamp;
}

}  // namespace gantry
