#include "text/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include "gantry/errors.hpp"
#include "text/files.hpp"

namespace gantry {
namespace {

struct Conversion {
  std::string text;  ///< Up to the first byte that is not valid.
  bool complete = false;
};

Conversion convert_to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw InputError("--encoding: unknown encoding " + quote(encoding));
  Conversion result;
  char* input = const_cast<char*>(bytes.data());
  std::size_t left = bytes.size();
  for (bool more = left > 0; more;) {
    std::array<char, 1 << 14> buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    char* output = buffer.data();
    std::size_t room = buffer.size();
    more = iconv(converter, &input, &left, &output, &room) == static_cast<std::size_t>(-1) && errno == E2BIG;
    result.text.append(buffer.data(), output);
  }
  iconv_close(converter);
  result.complete = left == 0;
  return result;
}

/// Removes a byte-order mark, and returns the encoding that it or the pattern of zero bytes shows.
std::string marked_encoding(std::string_view& bytes) {
  using namespace std::string_view_literals;
  for (const auto& [mark, name] : {std::pair{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                   {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                   {"\xEF\xBB\xBF"sv, "UTF-8"},
                                   {"\xFF\xFE"sv, "UTF-16LE"},
                                   {"\xFE\xFF"sv, "UTF-16BE"}}) {
    if (!bytes.starts_with(mark)) continue;
    while (bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
    return name;
  }
  std::array<std::size_t, 2> zeros{};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 512);
  for (std::size_t index = 0; index < sample; ++index) zeros[index % 2] += bytes[index] == '\0' ? 1 : 0;
  if (zeros[1] > sample / 4) return "UTF-16LE";
  return zeros[0] > sample / 4 ? "UTF-16BE" : "";
}

/// The size without the ASCII at the end, which is most of a large table.
std::size_t size_before_ascii(std::string_view bytes) {
  constexpr std::size_t kStep = 64;
  std::size_t size = bytes.size();
  for (; size >= kStep; size -= kStep) {
    unsigned char seen = 0;
    for (std::size_t index = 0; index < kStep; ++index) seen |= bytes[size - kStep + index];
    if (seen > 127) break;
  }
  return size;
}

Conversion check_utf8(std::string_view bytes) {
  const std::size_t size = size_before_ascii(bytes);
  Conversion result = convert_to_utf8(bytes.substr(0, size), "UTF-8");
  if (result.complete) result.text.append(bytes.substr(size));
  return result;
}

std::string with_plain_line_ends(std::string text) {
  std::size_t size = std::min(text.find('\r'), text.size());
  for (std::size_t at = size; at < text.size();) {
    if (text[++at] != '\n') text[size++] = '\n';
    const std::size_t length = std::min(text.find('\r', at), text.size()) - at;
    std::memmove(text.data() + size, text.data() + at, length);
    size += length;
    at += length;
  }
  text.resize(size > 0 && text[size - 1] == '\x1A' ? size - 1 : size);
  return text;
}

/// A short number of digits and at most a sign and a point. Both parts of the quotient are exact, so it is rounded as
/// `from_chars` would round it, in a third of the time.
std::optional<double> short_decimal(std::string_view text) {
  static constexpr std::array kPowers{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  const bool is_negative = text.starts_with('-');
  if (is_negative) text.remove_prefix(1);
  if (text.empty() || text.size() > kPowers.size() || text == ".") return std::nullopt;
  std::int64_t digits = 0;
  std::optional<std::size_t> decimals;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_digit(text[at])) {
      digits = 10 * digits + (text[at] - '0');
    } else if (text[at] == '.' && !decimals) {
      decimals = text.size() - at - 1;
    } else {
      return std::nullopt;
    }
  }
  const double size = static_cast<double>(digits) / kPowers[decimals.value_or(0)];
  return is_negative ? -size : size;
}

}  // namespace

void Text::fail(int line, const std::string& cause) const {
  throw InputError(fmt::format("{}: line {}: {}", origin, line, cause));
}

Text decode_text(std::string origin, std::string_view bytes, const std::string& encoding) {
  Text text{std::move(origin), {}};
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0") || bytes.starts_with("\x1F\x8B")) {
    throw InputError(text.origin + ": this is a workbook or an archive, not text; unpack it or save it as CSV");
  }
  std::string name = marked_encoding(bytes);
  Conversion converted = name.empty() || name == "UTF-8" ? check_utf8(bytes) : convert_to_utf8(bytes, name);
  if (!converted.complete && name.empty()) {
    text.guessed_encoding = encoding.empty();
    name = encoding.empty() ? "WINDOWS-1252" : encoding;
    converted = convert_to_utf8(bytes, name);
  }
  text.content = with_plain_line_ends(std::move(converted.text));
  const std::string_view sound = std::string_view(text.content).substr(0, text.content.find('\0'));
  if (sound.size() < text.content.size() || !converted.complete) {
    text.fail(1 + static_cast<int>(std::ranges::count(sound, '\n')),
              sound.size() < text.content.size()
                  ? "a zero byte; this is not a text file"
                  : "not valid " + name + "; the file is truncated, or needs --encoding");
  }
  if (trim(text.content).empty()) text.fail(1, "the file is empty");
  return text;
}

Text read_text(const std::filesystem::path& path, const std::string& encoding) {
  return decode_text(path.string(), read_file(path), encoding);
}

std::string_view trim(std::string_view text) {
  const auto is_plain = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (text.empty() || (is_plain(text.front()) && is_plain(text.back()))) return text;
  constexpr std::array<std::string_view, 5> kSpaces{" ", "\t", "\n", "\xC2\xA0", "\xE2\x80\x8B"};
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view space : kSpaces) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 'a' - 'A') : letter;
  return result;
}

std::string squash(std::string_view text) {
  std::string result = replaced(lower(text), "\xC2\xA0", "");
  std::erase_if(result, [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0; });
  return result;
}

std::string squash_accents(std::string_view text) {
  // The letters of U+00C0 to U+00DF, which those of U+00E0 to U+00FF repeat in lower case.
  constexpr std::string_view kBare = "aaaaaaaceeeeiiiidnooooo ouuuuyts";
  std::string bare;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool has_next = at + 1 < text.size();
    if (text[at] == '\xC3' && has_next) {
      bare += kBare[text[++at] & 0x1F];
    } else if ((text[at] == '\xCC' || text[at] == '\xC2') && has_next) {
      ++at;  // A combining accent, or a sign such as °.
    } else if (text.substr(at).starts_with("’")) {
      at += 2;
    } else {
      bare += text[at];
    }
  }
  return squash(bare);
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; !word.empty() && (at = words.find(word, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
  }
  return false;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (const std::string_view piece = trim(text.substr(0, end)); !piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return pieces;
}

std::string_view without_unit(std::string_view heading) {
  const std::size_t bracket = heading.find_first_of("([");
  return bracket == 0 ? heading : trim(heading.substr(0, bracket));
}

std::string quote(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0) == 0x80) ++size;
  std::string shown(text.substr(0, size));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return "'" + shown + (size < text.size() ? "...'" : "'");
}

std::string quote_some(const std::vector<std::string>& texts) {
  constexpr std::size_t kShown = 20;
  std::string list;
  for (std::size_t index = 0; index < std::min(texts.size(), kShown); ++index)
    list += (index == 0 ? "" : ", ") + quote(texts[index]);
  return texts.size() > kShown ? fmt::format("{} and {} more", list, texts.size() - kShown) : list;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  if (const auto quick = short_decimal(text)) return quick;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string count_fault(double value, int most) {
  if (value < 0) return fmt::format("{} is negative", value);
  if (value > most) return fmt::format("{} is too large; the limit is {}", value, most);
  return value == std::floor(value) ? "" : fmt::format("{} is not a whole number", value);
}

}  // namespace gantry
