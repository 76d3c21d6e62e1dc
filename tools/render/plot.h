#pragma once

#include <cstdint>
#include <string>
#include <vector>

// Plots as SVG files, with logarithmic axes. Series differ in shape as well as in colour, so that
// they can be told apart in print. A value that is not positive is left out.

namespace xqopt::render {

/// How a value stands to the true one, which a run that was stopped does not tell.
enum class Bound : uint8_t { Exact, AtLeast, AtMost };

/// Factors, as bars that start at 1.
struct FactorPlot {
  struct Bar {
    size_t row = 0;
    size_t series = 0;
    double value = 1;
    double low = 1;  ///< The ends of its whisker.
    double high = 1;
    Bound bound = Bound::Exact;
  };

  std::string axis;
  std::vector<std::string> rows;
  std::vector<std::string> series;
  std::vector<Bar> bars;
};

/// Points, in one panel or in a grid of panels that share their axes.
struct PointPlot {
  struct Point {
    size_t panel = 0;
    size_t series = 0;
    double x = 1;
    double y = 1;
    Bound bound = Bound::Exact;  ///< Of `y`.
    std::string label;
  };

  std::string x_axis;
  std::string y_axis;
  std::vector<std::string> panels = {""};  ///< Their titles.
  std::vector<std::string> series = {""};
  std::vector<Point> points;
  /// A line joins the points of each series, in their order. Without it, a dashed line shows where
  /// they would lie if `y` were proportional to `x`.
  bool joined = false;
};

std::string to_svg(const FactorPlot& plot);
std::string to_svg(const PointPlot& plot);

}  // namespace xqopt::render
