#include "report/page.hpp"

#include <fmt/format.h>

namespace gantry {
namespace {

constexpr const char* kStyle =
#include "page.css.inc"
    ;

}  // namespace

std::string escape_html(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    const bool special = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
    html += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return html;
}

std::string html_table(const std::vector<std::vector<std::string>>& rows) {
  std::string html = "<div class=wide><table>";
  for (const std::vector<std::string>& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += fmt::format("<{0}>{1}</{0}>", &row == &rows.front() ? "th" : "td", escape_html(cell));
    html += "</tr>\n";
  }
  return html + "</table></div>";
}

std::string html_figure(const std::string& caption, const std::string& html) {
  return fmt::format("<figure><figcaption>{}</figcaption>{}</figure>\n", escape_html(caption), html);
}

std::string html_grid(const std::string& html) { return "<div class=grid>" + html + "</div>"; }

std::string html_paragraph(const std::string& text, const char* style_class) {
  return fmt::format("<p class=\"{}\">{}</p>\n", style_class, escape_html(text));
}

void Page::add_section(const std::string& heading, const std::string& html) {
  add(fmt::format("<h2>{}</h2>\n{}\n", escape_html(heading), html));
}

std::string Page::html() const {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
      "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'; script-src "
      "'unsafe-inline'\">\n"
      "<title>{0}</title><style>{1}</style></head>\n<body><h1>{0}</h1>\n{2}</body></html>\n",
      escape_html(title_), kStyle, body_);
}

std::string grouped(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  for (std::size_t at = std::min(text.find('.'), text.size()); at > first + 3;) text.insert(at -= 3, ",");
  return text;
}

}  // namespace gantry
