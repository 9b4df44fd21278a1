#include "text/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "gantry/errors.hpp"
#include "text/converter/converter.hpp"
#include "text/dates.hpp"
#include "text/limits.hpp"

namespace gantry {
namespace {

constexpr const char* kWorkbookPart = "xl/workbook.xml";
constexpr int kLastRow = 1 << 20;
constexpr int kLastColumn = 1 << 14;
constexpr int kDeepestIndent = 32;

/// Parses the elements of one name inside `<list>` one at a time, so that a long sheet is never held as a tree.
template <class Visit>
void for_each_element(const Text& text, const std::string& list, const std::string& name, const Visit& visit) {
  const std::string_view xml = text.content;
  XmlDocument document(text);
  const std::size_t named = xml.find(list);
  const std::size_t opened = xml.rfind('<', named);
  if (named == std::string_view::npos || opened == std::string_view::npos ||
      xml.substr(0, named).find("<!") != std::string_view::npos) {
    document.parse(xml);
    return;
  }
  const std::string prefix(xml.substr(opened + 1, named - opened - 1));
  const std::string opening = "<" + prefix + name;
  const std::string closing = "</" + prefix + name + ">";
  std::size_t at = named;
  for (std::size_t first = 0; (first = xml.find(opening, at)) != std::string_view::npos;) {
    at = first + opening.size();
    if (at < xml.size() && std::isalpha(static_cast<unsigned char>(xml[at])) != 0) continue;
    const std::size_t tag_end = std::min(xml.find('>', at), xml.size() - 1);
    at = xml[tag_end - 1] == '/' ? tag_end + 1 : std::min(xml.find(closing, at), xml.size()) + closing.size();
    visit(document.parse(xml.substr(first, at - first)));
  }
  const bool is_empty = xml.substr(0, xml.find('>', named)).ends_with('/');
  if (!is_empty && xml.find("</" + prefix + list, named) == std::string_view::npos)
    text.fail(1, "the part is truncated");
}

/// The runs of a string joined, with the escapes of control characters, such as _x000D_, undone.
std::string rich_text(pugi::xml_node string) {
  std::string text = string.child("t").text().get();
  for (const pugi::xml_node run : string.children("r")) text += run.child("t").text().get();
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view escape = std::string_view(text).substr(at, sizeof "_x000D_" - 1);
    int code = 0;
    if (escape.starts_with("_x00") && escape.substr(4).size() == 3 && escape.back() == '_' &&
        std::from_chars(&escape[4], &escape[6], code, 16).ptr == &escape[6] && code > 0 && code < 128) {
      if (code != '\r') plain += static_cast<char>(code);
      at += escape.size() - 1;
    } else {
      plain += text[at];
    }
  }
  return plain;
}

/// From 1, for a reference such as AB12; 0 for none.
int column_of(std::string_view reference) {
  int column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter >= 'A' && letter <= 'Z') column = column * 26 + letter - 'A' + 1;
  }
  return column;
}

/// A line break is written as a vertical tab, so that lines keep the numbers of their rows.
void append_cell(std::string& csv, std::string_view text) {
  const bool quoted = text.find_first_of("\",;|\t\r\n") != std::string_view::npos;
  if (quoted) csv += '"';
  for (const char letter : text) {
    if (letter != '\r') csv.append(letter == '"' ? 2 : 1, letter == '\n' ? '\v' : letter);
  }
  if (quoted) csv += '"';
}

std::string_view relation_id(pugi::xml_node sheet) {
  for (const pugi::xml_attribute attribute : sheet.attributes()) {
    if (std::string_view(attribute.name()).ends_with(":id")) return attribute.value();
  }
  return {};
}

}  // namespace

bool is_workbook(const std::string& origin, std::string_view bytes) {
  return is_xls(bytes) ||
         (is_zip(bytes) && std::ranges::count(ZipReader(origin, bytes).names(), kWorkbookPart, lower) > 0);
}

Workbook::Workbook(std::string origin, std::string_view bytes) : origin_(std::move(origin)) {
  if (is_xls(bytes)) {
    for (ConvertedSheet& sheet : convert_xls(origin_, bytes))
      sheets_.push_back({sheet.name, "", sheet.visible, std::move(sheet.csv)});
    return;
  }
  archive_.emplace(origin_, bytes);
  const Text book = part(kWorkbookPart);
  const Text relations = part("xl/_rels/workbook.xml.rels");
  XmlDocument related(relations);
  std::map<std::string, std::string, std::less<>> paths;
  for (const pugi::xml_node relation : related.parse(relations.content).children()) {
    const std::string target = relation.attribute("Target").value();
    const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string_view type = relation.attribute("Type").value();
    if (type.ends_with("/worksheet")) paths[relation.attribute("Id").value()] = path;
    if (type.ends_with("/sharedStrings") && strings_.empty()) read_strings(path);
    if (type.ends_with("/styles") && styles_.empty()) read_styles(path);
  }
  XmlDocument document(book);
  const pugi::xml_node root = document.parse(book.content);
  counts_from_1904_ = root.child("workbookPr").attribute("date1904").as_bool();
  for (const pugi::xml_node sheet : root.child("sheets").children()) {
    const auto path = paths.find(relation_id(sheet));
    if (path == paths.end()) continue;
    const bool visible = std::string_view(sheet.attribute("state").as_string("visible")) == "visible";
    sheets_.push_back({sheet.attribute("name").value(), path->second, visible});
    paths.erase(path);
  }
}

Text Workbook::part(const std::string& path) const {
  const std::optional<std::string> bytes = archive_.value().read(path);
  if (!bytes) throw InputError(fmt::format("{}: this is no whole .xlsx workbook: it lacks {}", origin_, quote(path)));
  return decode_xml(origin_ + ": " + path, *bytes);
}

void Workbook::read_strings(const std::string& path) {
  const Text text = part(path);
  for_each_element(text, "sst", "si", [&](pugi::xml_node string) {
    if (std::ssize(strings_) > limits::kXmlElements) text.fail(1, "the workbook has too many strings");
    strings_.push_back(rich_text(string));
  });
}

Workbook::Shown Workbook::shown_by(int format, std::string_view code) {
  // The formats that ECMA-376 builds in, those of East Asia included.
  if (format == 9 || format == 10) return Shown::percent;
  if ((format >= 18 && format <= 21) || (format >= 45 && format <= 47)) return Shown::time;
  if ((format >= 14 && format <= 22) || (format >= 27 && format <= 36) || (format >= 50 && format <= 58))
    return Shown::date;
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || (code[at] == '[' && !lower(code.substr(at, 2)).ends_with('h'))) {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += code[at];
    }
  }
  letters = lower(letters);
  if (letters.find('%') != std::string::npos) return Shown::percent;
  if (letters.find_first_of("dy") != std::string::npos) return Shown::date;
  return letters.find('h') != std::string::npos ? Shown::time : Shown::number;
}

void Workbook::read_styles(const std::string& path) {
  const Text text = part(path);
  XmlDocument document(text);
  const pugi::xml_node root = document.parse(text.content);
  std::map<int, std::string> codes;
  for (const pugi::xml_node format : root.child("numFmts").children()) {
    codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
  }
  for (const pugi::xml_node style : root.child("cellXfs").children()) {
    const int format = style.attribute("numFmtId").as_int();
    const int indent = std::clamp(style.child("alignment").attribute("indent").as_int(), 0, kDeepestIndent);
    styles_.push_back({codes.contains(format) ? shown_by(0, codes[format]) : shown_by(format, ""), indent});
  }
}

std::vector<std::string> Workbook::sheets(const std::string& name, const char* option) const {
  std::vector<std::string> chosen;
  std::vector<std::string> all;
  for (const Sheet& sheet : sheets_) {
    if (name.empty() ? sheet.visible : lower(sheet.name) == lower(name)) chosen.push_back(sheet.name);
    all.push_back(quote(sheet.name));
  }
  if (!chosen.empty()) return chosen;
  if (name.empty()) throw InputError(origin_ + ": the workbook has no visible sheet");
  throw InputError(
      fmt::format("{}: {}: no sheet is called {}; it has {}", origin_, option, quote(name), fmt::join(all, ", ")));
}

std::string Workbook::number_text(std::string_view value, Shown shown) const {
  constexpr int kDaysFrom1900To1904 = 1462;
  constexpr double kLastSerial = 2'958'465;
  const auto number = parse_number(value);
  if (!number) return std::string(value);
  // Fifteen digits are what a spreadsheet shows; the rest is the noise of binary fractions.
  if (shown == Shown::percent) return fmt::format("{:.15g}%", 100 * *number);
  if (shown == Shown::number || *number < 0 || *number > kLastSerial) return fmt::format("{:.15g}", *number);
  if (shown == Shown::time || *number < 1)
    return clock_time(static_cast<int>(std::lround(std::min(*number, 1e6) * kMinutesPerDay)));
  const Minutes moment = moment_of_serial(*number + (counts_from_1904_ ? kDaysFrom1900To1904 : 0));
  return moment == midnight_of(date_of(moment)) ? iso_date(date_of(moment)) : iso_moment(moment);
}

std::string Workbook::cell_text(pugi::xml_node cell, int level, const Text& sheet, int line) const {
  const std::string_view type = cell.attribute("t").value();
  const std::string_view value = cell.child("v").text().get();
  const std::size_t style_index = cell.attribute("s").as_uint();
  const Style style = style_index < styles_.size() ? styles_[style_index] : Style{};
  if (!cell.child("f").empty() && value.empty() && type != "str") {
    sheet.fail(line,
               fmt::format("cell {} has a formula with no stored value; open the workbook in a spreadsheet and save it",
                           cell.attribute("r").value()));
  }
  if (type == "b") return value == "1" ? "TRUE" : "FALSE";
  if (type.empty() || type == "n") return number_text(value, style.shown);
  std::string text = type == "inlineStr" ? rich_text(cell.child("is")) : std::string(value);
  if (type == "s" && !value.empty()) {
    const std::size_t index = cell.child("v").text().as_uint();
    if (index >= strings_.size()) sheet.fail(line, "a cell refers to a string that the workbook lacks");
    text = strings_[index];
  }
  return std::string(2 * static_cast<std::size_t>(std::max(style.indent, level)), ' ') + text;
}

Text Workbook::read(const std::string& name) const {
  const Sheet& listed = *std::ranges::find(sheets_, name, &Sheet::name);
  Text sheet{sheets_.size() == 1 ? origin_ : fmt::format("{}, sheet {}", origin_, quote(name)), listed.csv};
  if (!archive_) return sheet;
  const Text xml = part(listed.path);
  const std::size_t most = std::clamp<std::size_t>(8 * xml.content.size(), limits::kUnpackedFreely, limits::kFileBytes);
  int line = 0;
  for_each_element(xml, "sheetData", "row", [&](pugi::xml_node row) {
    const int number = row.attribute("r").as_int(line + 1);
    if (number <= line || number > kLastRow) sheet.fail(line + 1, "the rows are out of order, or too many");
    while (++line < number) sheet.content += ",\n";
    const int level = std::clamp(row.attribute("outlineLevel").as_int(), 0, kDeepestIndent);
    int column = 0;
    int written = 1;
    for (const pugi::xml_node cell : row.children("c")) {
      column = std::max(column + 1, column_of(cell.attribute("r").value()));
      const std::string text = cell_text(cell, level, sheet, line);
      if (text.empty()) continue;
      if (column > kLastColumn || sheet.content.size() > most) sheet.fail(line, "the sheet is larger than the limit");
      sheet.content.append(column - std::exchange(written, column), ',');
      append_cell(sheet.content, text);
    }
    sheet.content += written == 1 ? ",\n" : "\n";
  });
  return sheet;
}

}  // namespace gantry
