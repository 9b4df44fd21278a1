#include "text/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/archives.hpp"
#include "text/csv.hpp"
#include "text/xml.hpp"

namespace gantry {
namespace {

constexpr const char* kSchemas = "http://schemas.openxmlformats.org";

/// In the order of the styles in `styles_part`.
enum CellStyle : int { kPlainStyle, kHeadingStyle, kDateStyle, kMomentStyle };

std::string csv_cell(const Cell& cell) {
  if (const auto* number = std::get_if<double>(&cell)) return fmt::to_string(*number);
  if (const auto* day = std::get_if<DateCell>(&cell)) return iso_date(day->date);
  if (const auto* time = std::get_if<MomentCell>(&cell)) return iso_moment(time->moment);
  return csv_text(std::get<std::string>(cell));
}

std::string column_letters(std::size_t column) {
  return (column < 26 ? "" : column_letters(column / 26 - 1)) + static_cast<char>('A' + column % 26);
}

void fill_cell(pugi::xml_node node, const Cell& cell, bool is_heading) {
  CellStyle style = is_heading ? kHeadingStyle : kPlainStyle;
  if (const auto* number = std::get_if<double>(&cell)) {
    add_element(node, "v", fmt::to_string(*number));
  } else if (const auto* day = std::get_if<DateCell>(&cell)) {
    style = kDateStyle;
    add_element(node, "v", fmt::to_string(serial_of(midnight_of(day->date))));
  } else if (const auto* time = std::get_if<MomentCell>(&cell)) {
    style = kMomentStyle;
    add_element(node, "v", fmt::to_string(serial_of(time->moment)));
  } else if (std::string text = std::get<std::string>(cell); !text.empty()) {
    constexpr std::size_t kLongestCell = 32'000;
    if (text.size() > kLongestCell) text = text.substr(0, text.find_last_of(" ,", kLongestCell)) + " …";
    // A spreadsheet would read _x0041_ as the letter A.
    text = replaced(text, "_x00", "_x005F_x00");
    node.append_attribute("t") = "inlineStr";
    add_element(node.append_child("is"), "t", text).append_attribute("xml:space") = "preserve";
  }
  if (style != kPlainStyle) node.append_attribute("s") = style;
}

std::string sheet_part(const Table& table) {
  constexpr std::size_t kWidest = 60;
  pugi::xml_document document;
  pugi::xml_node sheet = document.append_child("worksheet");
  sheet.append_attribute("xmlns") = fmt::format("{}/spreadsheetml/2006/main", kSchemas).c_str();
  const std::string_view frozen_header =
      R"(<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" )"
      R"(state="frozen"/></sheetView></sheetViews>)";
  sheet.append_buffer(frozen_header.data(), frozen_header.size());
  pugi::xml_node columns = sheet.append_child("cols");
  pugi::xml_node rows = sheet.append_child("sheetData");
  std::vector<std::size_t> widths(table.front().size());
  for (std::size_t line = 0; line < table.size(); ++line) {
    pugi::xml_node row = rows.append_child("row");
    row.append_attribute("r") = line + 1;
    for (std::size_t column = 0; column < table[line].size(); ++column) {
      pugi::xml_node cell = row.append_child("c");
      cell.append_attribute("r") = fmt::format("{}{}", column_letters(column), line + 1).c_str();
      fill_cell(cell, table[line][column], line == 0);
      widths[column] = std::max(widths[column], csv_cell(table[line][column]).size());
    }
  }
  for (std::size_t column = 0; column < widths.size(); ++column) {
    pugi::xml_node node = columns.append_child("col");
    node.append_attribute("min") = column + 1;
    node.append_attribute("max") = column + 1;
    node.append_attribute("width") = std::min(widths[column] + 2, kWidest);
    node.append_attribute("customWidth") = 1;
  }
  return format_xml(document);
}

std::string styles_part() {
  return fmt::format(
      R"(<styleSheet xmlns="{}/spreadsheetml/2006/main"><numFmts count="2">)"
      R"(<numFmt numFmtId="164" formatCode="yyyy\-mm\-dd"/><numFmt numFmtId="165" formatCode="yyyy\-mm\-dd\ hh:mm"/>)"
      R"(</numFmts><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>)"
      R"(<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">)"
      R"(<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>)"
      R"(<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4"><xf/>)"
      R"(<xf fontId="1" applyFont="1"/><xf numFmtId="164" applyNumberFormat="1"/>)"
      R"(<xf numFmtId="165" applyNumberFormat="1"/></cellXfs><cellStyles count="1">)"
      R"(<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>)",
      kSchemas);
}

std::string content_types_part(std::size_t sheets) {
  constexpr const char* kType = "application/vnd.openxmlformats-officedocument.spreadsheetml";
  std::string worksheets;
  for (std::size_t sheet = 1; sheet <= sheets; ++sheet)
    worksheets += fmt::format(R"(<Override PartName="/xl/worksheets/sheet{}.xml" ContentType="{}.worksheet+xml"/>)",
                              sheet, kType);
  return fmt::format(
      R"(<Types xmlns="{0}/package/2006/content-types">)"
      R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
      R"(<Override PartName="/xl/workbook.xml" ContentType="{1}.sheet.main+xml"/>)"
      "{2}"
      R"(<Override PartName="/xl/styles.xml" ContentType="{1}.styles+xml"/></Types>)",
      kSchemas, kType, worksheets);
}

/// Each relation is a type and a target. Their ids count from r1.
std::string relations_part(const std::vector<std::pair<const char*, std::string>>& relations) {
  int number = 0;
  std::string xml = fmt::format(R"(<Relationships xmlns="{}/package/2006/relationships">)", kSchemas);
  for (const auto& [type, target] : relations) {
    xml += fmt::format(R"(<Relationship Id="r{3}" Type="{1}/officeDocument/2006/relationships/{0}" Target="{2}"/>)",
                       type, kSchemas, target, ++number);
  }
  return xml + "</Relationships>";
}

}  // namespace

std::string table_csv(const Table& table) {
  // Without a byte-order mark, Excel reads UTF-8 as a local code page.
  std::string text = "\xEF\xBB\xBF";
  for (const std::vector<Cell>& row : table) {
    for (const Cell& cell : row) text += (&cell == &row.front() ? "" : ",") + csv_cell(cell);
    text += "\r\n";
  }
  return text;
}

std::string tables_xlsx(const std::vector<NamedTable>& sheets) {
  std::vector<std::pair<std::string, std::string>> parts{
      {"[Content_Types].xml", content_types_part(sheets.size())},
      {"_rels/.rels", relations_part({{"officeDocument", "xl/workbook.xml"}})},
      {"xl/styles.xml", styles_part()}};
  std::vector<std::pair<const char*, std::string>> relations;
  std::string listed;
  for (const auto& [name, table] : sheets) {
    const std::size_t number = relations.size() + 1;
    relations.emplace_back("worksheet", fmt::format("worksheets/sheet{}.xml", number));
    listed += fmt::format(R"(<sheet name="{0}" sheetId="{1}" r:id="r{1}"/>)", name, number);
    parts.emplace_back("xl/" + relations.back().second, sheet_part(table));
  }
  relations.emplace_back("styles", "styles.xml");
  parts.emplace_back("xl/_rels/workbook.xml.rels", relations_part(relations));
  parts.emplace_back(
      "xl/workbook.xml",
      fmt::format(R"(<workbook xmlns="{0}/spreadsheetml/2006/main" xmlns:r="{0}/officeDocument/2006/relationships">)"
                  R"(<bookViews><workbookView/></bookViews><sheets>{1}</sheets></workbook>)",
                  kSchemas, listed));
  return make_zip(parts);
}

}  // namespace gantry
