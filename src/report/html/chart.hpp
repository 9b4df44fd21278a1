#pragma once

#include <string>
#include <vector>

namespace gantry {

using Points = std::vector<std::pair<double, double>>;
using Labels = std::vector<std::pair<double, std::string>>;

/// A round step that cuts `range` into about `count` parts.
double round_step(double range, int count);

/// A small SVG chart that scales to its box.
class Chart {
 public:
  enum class Style { line, steps, area, bars, dots, specks };

  Chart(std::string x_label, std::string y_label) : x_label_(std::move(x_label)), y_label_(std::move(y_label)) {}

  /// Points come in order of x. Named series get a legend.
  void add(Style style, Points points, std::string name = {});
  void include_y(double value) { y_.include(value); }
  void mark_x(double value, std::string label);
  void mark_y(double value, std::string label);
  /// Replaces the numbers on the x axis.
  void set_x_ticks(Labels ticks) { x_ticks_ = std::move(ticks); }
  [[nodiscard]] double least_x() const { return x_.least; }
  [[nodiscard]] double most_x() const { return x_.most; }

  [[nodiscard]] std::string svg() const;

 private:
  struct Range {
    double least = 1e300, most = -1e300;

    void include(double value);
    /// With a margin, and never empty.
    [[nodiscard]] Range padded(double share) const;
    [[nodiscard]] std::vector<std::pair<double, std::string>> ticks() const;
  };
  struct Series {
    Style style;
    Points points;
    std::string name;
  };

  [[nodiscard]] double left(double x) const;
  [[nodiscard]] double top(double y) const;
  [[nodiscard]] std::string axes() const;
  [[nodiscard]] std::string draw(const Series& series, const char* colour) const;

  std::string x_label_, y_label_;
  Range x_, y_;
  std::vector<Series> series_;
  Labels x_ticks_, x_marks_, y_marks_;
};

}  // namespace gantry
