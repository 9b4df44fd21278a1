#pragma once

#include <string>
#include <vector>

// Parameters named `html` are markup; every other string is text, and is escaped.

namespace gantry {

std::string escape_html(std::string_view text);
/// The first row is the header.
std::string html_table(const std::vector<std::vector<std::string>>& rows);
std::string html_figure(const std::string& caption, const std::string& html);
/// Lays figures side by side where there is room.
std::string html_grid(const std::string& html);
std::string html_paragraph(const std::string& text, const char* style_class = "");

/// A row of cards, each a label and a value.
std::string html_facts(const std::vector<std::pair<std::string, std::string>>& facts);

struct Bar {
  std::string label;
  double value;
  std::string text;
};
/// The first `most` of them; nothing when there are none.
std::string html_bars(const std::string& caption, const std::vector<Bar>& bars, std::size_t most);

/// A page that needs no network.
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void add(const std::string& html) { body_ += html; }
  void add_lead(const std::string& text) { add(html_paragraph(text, "lead")); }
  /// Nothing is added for a section with no content.
  void add_section(const std::string& heading, const std::string& html);

  [[nodiscard]] std::string html() const;

 private:
  std::string title_, body_;
};

/// With thousands separated, and rounded to `decimals`.
std::string grouped(double value, int decimals = 0);

}  // namespace gantry
