#include "report/html/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/html/page.hpp"

namespace gantry {
namespace {

/// As shares of the values' range.
constexpr double kMarginAcross = 0.04, kMarginUp = 0.08;

constexpr double kLeft = 58, kRight = 350, kTop = 18, kBottom = 180;
constexpr int kWidth = 360, kHeight = 216, kLegendLine = 14;
constexpr std::size_t kMostPoints = 1200;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"};

std::string label_at(double x, double y, const std::string& text, const char* anchor = "middle",
                     const char* colour = "#44525f") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)", x, y, anchor, colour,
                     escape_html(text));
}

std::string rule(double x, double y, double to_x, double to_y, bool dashed) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke={}/>)", x, y, to_x, to_y,
                     dashed ? R"("#b3401b" stroke-dasharray="4 3")" : R"("#e1e6eb")");
}

/// Keeps the highest point of each run, so that a peak is never lost.
Points thinned(const Points& points) {
  const auto run = static_cast<std::ptrdiff_t>(points.size() / kMostPoints + 1);
  Points kept;
  for (auto first = points.begin(); first != points.end();) {
    const auto end = first + std::min(run, points.end() - first);
    kept.push_back(*std::max_element(first, end, [](const auto& a, const auto& b) { return a.second < b.second; }));
    first = end;
  }
  if (run > 1) kept.push_back(points.back());
  return kept;
}

/// What an axis that reaches `size` counts in, and the letter for it.
std::pair<double, const char*> unit_for(double size) {
  if (size >= 1e6) return {1e6, "M"};
  if (size >= 1e4) return {1e3, "k"};
  return {1, ""};
}

}  // namespace

double round_step(double range, int count) {
  const double rough = std::max(range, 1e-9) / count;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double factor : {1, 2, 5}) {
    if (rough <= factor * power) return factor * power;
  }
  return 10 * power;
}

void Chart::Range::include(double value) {
  least = std::min(least, value);
  most = std::max(most, value);
}

Chart::Range Chart::Range::padded(double share) const {
  if (least > most) return {0, 1};
  const double margin = most - least > 1e-9 * std::abs(most) ? share * (most - least) : 1 + 1e-3 * std::abs(most);
  return {least == 0 ? 0 : least - margin, most + margin};
}

std::vector<std::pair<double, std::string>> Chart::Range::ticks() const {
  const double step = round_step(most - least, 6);
  const double size = std::max(std::abs(least), std::abs(most));
  const auto [unit, suffix] = unit_for(size);
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step / unit) - 1e-9)));
  Labels labels;
  for (int index = 0; index < 12; ++index) {
    const double value = (std::ceil(least / step) + index) * step;
    if (value <= most) labels.emplace_back(value, grouped(value / unit, decimals) + suffix);
  }
  return labels;
}

void Chart::add(Style style, Points points, std::string name) {
  for (const auto& [x, y] : points) {
    x_.include(x);
    y_.include(y);
  }
  if (style == Style::area || style == Style::bars) y_.include(0);
  series_.push_back({style, thinned(points), std::move(name)});
}

void Chart::mark_x(double value, std::string label) {
  x_.include(value);
  x_marks_.emplace_back(value, std::move(label));
}
void Chart::mark_y(double value, std::string label) {
  y_.include(value);
  y_marks_.emplace_back(value, std::move(label));
}

double Chart::left(double x) const {
  const Range range = x_.padded(kMarginAcross);
  return std::lerp(kLeft, kRight, (x - range.least) / (range.most - range.least));
}

double Chart::top(double y) const {
  const Range range = y_.padded(kMarginUp);
  return std::lerp(kBottom, kTop, (y - range.least) / (range.most - range.least));
}

std::string Chart::axes() const {
  std::string svg;
  for (const auto& [y, text] : y_.padded(kMarginUp).ticks())
    svg += rule(kLeft, top(y), kRight, top(y), false) + label_at(kLeft - 4, top(y) + 4, text, "end");
  for (const auto& [x, text] : x_ticks_.empty() ? x_.padded(kMarginAcross).ticks() : x_ticks_) {
    // The last label may not leave the picture.
    constexpr double kHalfALetter = 3.1;
    const double middle = std::min(left(x), kWidth - kHalfALetter * static_cast<double>(text.size()));
    svg += rule(left(x), kTop, left(x), kBottom, false) + label_at(middle, kBottom + 14, text);
  }
  return svg + label_at((kLeft + kRight) / 2, kBottom + 30, x_label_) + R"svg(<g transform="rotate(-90)">)svg" +
         label_at(-(kTop + kBottom) / 2, 10, y_label_) + "</g>";
}

std::string Chart::draw(const Series& series, const char* colour) const {
  const Points& points = series.points;
  const double bar = points.size() > 1 ? 0.9 * (left(points[1].first) - left(points[0].first)) : 20;
  std::string path;
  for (const auto& [x, y] : points) {
    if (series.style == Style::dots || series.style == Style::specks) {
      path += fmt::format("M{:.1f} {:.1f}h0", left(x), top(y));
    } else if (series.style == Style::bars) {
      path += fmt::format("M{:.1f} {:.1f}V{:.1f}h{:.1f}V{:.1f}z", left(x) - bar / 2, top(0), top(y), bar, top(0));
    } else if (path.empty()) {
      path = fmt::format("M{:.1f} {:.1f}V{:.1f}", left(x), top(series.style == Style::area ? 0 : y), top(y));
    } else if (series.style == Style::line) {
      path += fmt::format("L{:.1f} {:.1f}", left(x), top(y));
    } else {
      path += fmt::format("H{:.1f}V{:.1f}", left(x), top(y));
    }
  }
  if (series.style == Style::area || series.style == Style::bars)
    return fmt::format(R"(<path d="{}" fill="{}" opacity=".75"/>)", path, colour);
  if (series.style == Style::specks)
    return fmt::format(R"(<path d="{}" stroke="{}" stroke-width="2.5" stroke-linecap="round" opacity=".5"/>)", path,
                       colour);
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)", path, colour,
                     series.style == Style::dots ? 9 : 2);
}

std::string Chart::svg() const {
  std::string body = axes();
  int height = kHeight;
  for (std::size_t index = 0; index < series_.size(); ++index) {
    const char* colour = kColours[index % kColours.size()];
    body += draw(series_[index], colour);
    if (!series_[index].name.empty())
      body += label_at(kLeft, (height += kLegendLine) - 4, "● " + series_[index].name, "start", colour);
  }
  for (std::size_t index = 0; index < x_marks_.size(); ++index) {
    const auto& [x, text] = x_marks_[index];
    const double row = kTop - 6 + 12.0 * static_cast<double>(index);
    const bool far_right = left(x) > kRight - 45;
    body += rule(left(x), row - 8, left(x), kBottom, true) +
            label_at(left(x) + (far_right ? -3 : 3), row, text, far_right ? "end" : "start", "#b3401b");
  }
  for (const auto& [y, text] : y_marks_)
    body += rule(kLeft, top(y), kRight, top(y), true) + label_at(kRight, top(y) - 4, text, "end", "#b3401b");
  return fmt::format(R"(<svg viewBox="0 0 {} {}" font-size="11" role="img" aria-label="{} against {}">{}</svg>)",
                     kWidth, height, escape_html(y_label_), escape_html(x_label_), body);
}

}  // namespace gantry
