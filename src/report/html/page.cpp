#include "report/html/page.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <span>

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
    // In print, a head is repeated on each page and never ends one.
    const bool is_head = &row == &rows.front();
    html += is_head ? "<thead><tr>" : "<tr>";
    const char* const tag = is_head ? "th" : "td";
    for (const std::string& cell : row) {
      // A date or a figure reads badly when it is broken.
      constexpr std::size_t kLongestUnbroken = 20;
      html +=
          fmt::format("<{0}{1}>{2}</{0}>", tag, cell.size() > kLongestUnbroken ? " class=long" : "", escape_html(cell));
    }
    html += is_head ? "</tr></thead>\n" : "</tr>\n";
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

std::string html_facts(const std::vector<std::pair<std::string, std::string>>& facts) {
  std::string html = "<div class=facts>";
  for (const auto& [label, value] : facts)
    html += fmt::format("<div>{}<b>{}</b></div>", escape_html(label), escape_html(value));
  return html + "</div>";
}

std::string html_bars(const std::string& caption, const std::vector<Bar>& bars, std::size_t most) {
  if (bars.empty()) return {};
  double longest = 1e-9;
  for (const Bar& bar : bars) longest = std::max(longest, std::abs(bar.value));
  std::string html = "<div class=bars>";
  for (const Bar& bar : std::span(bars).first(std::min(bars.size(), most))) {
    html +=
        fmt::format("<span title=\"{0}\">{0}</span><p><i class={1} style=\"width:{2:.1f}%\"></i></p><span>{3}</span>",
                    escape_html(bar.label), bar.value < 0 ? "gain" : "loss", 100 * std::abs(bar.value) / longest,
                    escape_html(bar.text));
  }
  return html_figure(caption, html + "</div>");
}

void Page::add_section(const std::string& heading, const std::string& html) {
  if (html.empty()) return;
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
