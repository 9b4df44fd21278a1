#include "report/page.hpp"

#include <fmt/format.h>

namespace gantry {
namespace {

constexpr const char* kStyle = R"css(
*{box-sizing:border-box}
body{font:15px/1.5 system-ui,sans-serif;color:#1c2733;background:#fff;max-width:1120px;margin:0 auto;padding:16px;
 overflow-wrap:anywhere;print-color-adjust:exact;-webkit-print-color-adjust:exact}
h1{font-size:1.6em;line-height:1.2;margin:.4em 0}
h2{font-size:1.15em;margin:1.5em 0 .5em;border-bottom:1px solid #d9dfe5;break-after:avoid}
.lead{font-size:1.2em;margin:.4em 0}
.note{background:#fff6e0;border-left:4px solid #d99100;padding:6px 10px;margin:8px 0}
.small{color:#566573;font-size:.87em}
.facts{display:grid;grid-template-columns:repeat(auto-fit,minmax(165px,1fr));gap:8px;margin:14px 0}
.facts div{background:#eef3f8;border-radius:6px;padding:8px 12px;font-size:.87em;color:#44525f}
.facts b{display:block;font-size:1.12em;color:#1c2733}
.grid{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(320px,100%),1fr));gap:12px 20px}
figure{margin:0;break-inside:avoid}figcaption{font-weight:600}svg{width:100%;height:auto}
.wide{overflow-x:auto}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{padding:3px 10px;border-bottom:1px solid #e4e9ee;text-align:left}
.gantt{font-size:12px;max-height:85vh;overflow-y:auto;--label:min(40%,300px)}
.gantt>div{display:grid;grid-template-columns:var(--label) 1fr;line-height:17px;break-inside:avoid}
.gantt>div:nth-child(even){background:#f6f8fa}
.gantt>div:first-child{position:sticky;top:0;z-index:1;background:#fff;border-bottom:1px solid #aab4be}
.gantt span{white-space:nowrap;overflow:hidden;text-overflow:ellipsis;padding-right:6px}
.gantt p{position:relative;margin:0;overflow:hidden;
 background:linear-gradient(90deg,#dde3e9 1px,transparent 1px) 0 0/var(--tick) 100%}
.gantt i,.gantt b,.gantt em{position:absolute;min-width:2px}
.gantt i{top:6px;height:5px;background:#9fc3e4}.gantt b{top:3px;height:11px;background:#1f66a8;border-radius:2px}
.gantt em{font-style:normal;white-space:nowrap;padding-left:3px;color:#566573}
@media(max-width:600px){.gantt em:nth-child(even){display:none}}
@media print{body{font-size:12px;padding:0}.gantt{max-height:none;overflow:visible;font-size:10px}
 .gantt>div:first-child{position:static}.grid{grid-template-columns:1fr 1fr}}
)css";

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
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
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
