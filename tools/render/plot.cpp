#include "tools/render/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "tools/render/html.h"
#include "tools/render/text.h"

namespace xqopt::render {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr const char* kSeriesColours[] = {"#0072b2", "#d55e00", "#009e73",
                                          "#cc79a7", "#e69f00", "#56b4e9"};
/// Paths around the origin: a circle, a square, a diamond and a triangle.
constexpr const char* kSeriesShapes[] = {"M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", "M-3-3h6v6h-6z",
                                         "M-4 0l4-4l4 4l-4 4z", "M-4-3h8l-4 7z"};
constexpr double kLetterWidth = 6.2;
constexpr double kLineHeight = 16;

const char* series_colour(size_t series) {
  return kSeriesColours[series % std::size(kSeriesColours)];
}

double text_width(std::string_view text) { return kLetterWidth * static_cast<double>(width(text)); }

/// The end of a name tells more than its start, which is often a folder.
std::string shortened(std::string_view text, size_t most) {
  const std::vector<std::string_view> letters = characters(text);
  if (letters.size() <= most) return std::string(text);
  return "…" + std::string(text.substr(letters[letters.size() - most + 1].data() - text.data()));
}

/// 0.01, 20, 5k, 2M
std::string tick_text(double value) {
  for (const auto& [unit, letter] : {std::pair(1e12, "T"), {1e9, "G"}, {1e6, "M"}, {1e3, "k"}}) {
    if (value >= 0.999 * unit) return fmt::format("{:g}{}", value / unit, letter);
  }
  return fmt::format("{:g}", value);
}

/// A logarithmic axis over the values that it has been shown.
class LogScale {
 public:
  void include(double value) {
    if (value <= 0) return;
    least_ = std::min(least_, std::log10(value));
    most_ = std::max(most_, std::log10(value));
  }

  /// Adds some room at both ends. Call it once, after include().
  void pad() {
    constexpr double kNarrowest = 0.5;  // Wide enough to hold one of 1, 2 and 5.
    if (least_ > most_) least_ = most_ = 0;
    const double room = std::max(0.06 * (most_ - least_), (kNarrowest - (most_ - least_)) / 2);
    least_ -= room;
    most_ += room;
  }

  /// From 0 at one end to 1 at the other.
  double share(double value) const { return (std::log10(value) - least_) / (most_ - least_); }
  double at(double share) const { return std::pow(10, least_ + share * (most_ - least_)); }

  std::vector<double> ticks(double room_for) const {
    const double decades = most_ - least_;
    const int stride = static_cast<int>(std::ceil(decades / room_for));
    std::vector<double> values;
    for (int power = static_cast<int>(std::floor(least_)); power <= most_; ++power) {
      for (const double digit : {1, 2, 5}) {
        const double value = digit * std::pow(10, power);
        const bool fits = digit == 1 ? power % stride == 0 : 3 * decades <= room_for;
        if (fits && share(value) >= 0 && share(value) <= 1) values.push_back(value);
      }
    }
    return values;
  }

 private:
  double least_ = HUGE_VAL;
  double most_ = -HUGE_VAL;
};

class Canvas {
 public:
  void text(double x, double y, std::string_view anchor, std::string_view content,
            bool upright = false) {
    body_ += fmt::format(
        "<text transform=\"translate({:.1f} {:.1f}){}\" y=\"4\" text-anchor=\"{}\">{}</text>\n", x,
        y, upright ? " rotate(-90)" : "", anchor, escaped_markup(content));
  }

  void line(double x1, double y1, double x2, double y2, std::string_view colour,
            std::string_view more = "") {
    body_ += fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" stroke=\"{}\" {}/>\n", x1, y1,
                         x2, y2, colour, more);
  }

  void marker(double x, double y, size_t series, bool hollow = false) {
    body_ += fmt::format(
        "<path transform=\"translate({:.1f} {:.1f})\" d=\"{}\" stroke=\"{}\" fill=\"{}\"/>\n", x, y,
        kSeriesShapes[series % std::size(kSeriesShapes)], series_colour(series),
        hollow ? "#fff" : series_colour(series));
  }

  /// Names the series in rows that start at `y`, and gives the `y` below them.
  double legend(double y, double right, const std::vector<std::string>& series, bool has_bounds) {
    constexpr double kLeft = 14;
    double x = kLeft;
    const auto add = [&](size_t number, const std::string& name, bool hollow) {
      if (x > kLeft && x + text_width(name) + 10 > right) {
        x = kLeft;
        y += kLineHeight;
      }
      marker(x, y, number, hollow);
      text(x + 9, y, "start", name);
      x += text_width(name) + 28;
    };
    for (size_t i = 0; i < series.size(); ++i) {
      if (!series[i].empty()) add(i, shortened(series[i], 60), false);
    }
    if (has_bounds) add(0, "hollow: only a bound, since a run was stopped", true);
    return x > kLeft ? y + kLineHeight : y;
  }

  std::string finish(double width, double height) const {
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" "
        "viewBox=\"0 0 {0:.0f} {1:.0f}\" font-family=\"Helvetica, Arial, sans-serif\" "
        "font-size=\"11\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{2}</svg>\n",
        width, height, body_);
  }

 private:
  std::string body_;
};

constexpr const char* kGridColour = "#e2e2e2";

constexpr auto is_bound = [](const auto& value) { return value.bound != Bound::Exact; };

/// One panel of a PointPlot.
struct PlotFrame {
  const LogScale& across;
  const LogScale& up;
  double left, top, width, height;

  double x(double value) const { return left + width * across.share(value); }
  double y(double value) const { return top + height * (1 - up.share(value)); }
  double bottom() const { return top + height; }

  void draw_axes(Canvas& canvas, bool numbers_left) const {
    for (const double tick : across.ticks(width / 32)) {
      canvas.line(x(tick), top, x(tick), bottom(), kGridColour);
      canvas.text(x(tick), bottom() + 9, "middle", tick_text(tick));
    }
    for (const double tick : up.ticks(height / 22)) {
      canvas.line(left, y(tick), left + width, y(tick), kGridColour);
      if (numbers_left) canvas.text(left - 4, y(tick), "end", tick_text(tick));
    }
    canvas.line(left, top, left, bottom(), "#000");
    canvas.line(left, bottom(), left + width, bottom(), "#000");
  }

  /// The line `y = factor * x`, as far as it lies within the panel.
  void draw_proportion(Canvas& canvas, double factor) const {
    const double from = std::max(across.at(0), up.at(0) / factor);
    const double to = std::min(across.at(1), up.at(1) / factor);
    canvas.line(x(from), y(factor * from), x(to), y(factor * to), "#777",
                "stroke-dasharray=\"4 3\"");
  }
};

void draw_points(Canvas& canvas, const PlotFrame& frame,
                 const std::vector<PointPlot::Point>& points, bool joined) {
  std::map<size_t, const PointPlot::Point*> last;
  double logarithms = 0;
  double exact = 0;
  for (const PointPlot::Point& point : points) {
    if (const auto* before = std::exchange(last[point.series], &point); before && joined) {
      canvas.line(frame.x(before->x), frame.y(before->y), frame.x(point.x), frame.y(point.y),
                  series_colour(point.series));
    }
    if (is_bound(point)) continue;
    logarithms += std::log(point.y / point.x);
    ++exact;
  }
  if (!joined && exact > 1) frame.draw_proportion(canvas, std::exp(logarithms / exact));
  std::vector<std::pair<double, double>> labels;
  for (const PointPlot::Point& point : points) {
    canvas.marker(frame.x(point.x), frame.y(point.y), point.series, is_bound(point));
    if (point.label.empty()) continue;
    // The labels of points that lie together stand in a row.
    double x = frame.x(point.x) + 6;
    const double y = frame.y(point.y) - 6;
    const double room = text_width(point.label) + 6;
    const auto is_in_way = [&](const auto& other) {
      return std::abs(other.first - x) < room && std::abs(other.second - y) < 10;
    };
    while (std::ranges::any_of(labels, is_in_way)) x += 2;
    canvas.text(x, y, "start", point.label);
    labels.emplace_back(x, y);
  }
}

}  // namespace

std::string to_svg(const FactorPlot& plot) {
  constexpr double kAxisWidth = 440;
  constexpr double kBarHeight = 9;
  constexpr size_t kLongestRow = 40;
  LogScale scale;
  scale.include(1);
  for (const FactorPlot::Bar& bar : plot.bars) {
    for (const double value : {bar.value, bar.low, bar.high}) scale.include(value);
  }
  scale.pad();
  double left = 0;
  for (const std::string& row : plot.rows) {
    left = std::max(left, text_width(shortened(row, kLongestRow)) + 14);
  }
  const auto x = [&](double value) { return left + kAxisWidth * scale.share(value); };

  Canvas canvas;
  const double right = left + kAxisWidth + 20;
  const double top =
      canvas.legend(10, right, plot.series, std::ranges::any_of(plot.bars, is_bound));
  const double row_height = 6 + kBarHeight * static_cast<double>(plot.series.size());
  const auto row_top = [&](size_t row) { return top + row_height * static_cast<double>(row); };
  const double bottom = row_top(plot.rows.size());
  for (const double tick : scale.ticks(9)) {
    canvas.line(x(tick), top, x(tick), bottom, kGridColour);
    canvas.text(x(tick), bottom + 10, "middle", tick_text(tick) + "×");
  }
  canvas.line(x(1), top, x(1), bottom, "#000");
  canvas.line(left, bottom, left + kAxisWidth, bottom, "#000");
  canvas.text(left + kAxisWidth / 2, bottom + 28, "middle", shortened(plot.axis, 72));
  for (size_t row = 0; row < plot.rows.size(); ++row) {
    canvas.text(left - 6, row_top(row) + row_height / 2, "end",
                shortened(plot.rows[row], kLongestRow));
  }
  for (const FactorPlot::Bar& bar : plot.bars) {
    if (bar.low <= 0) continue;
    const double y = row_top(bar.row) + 3 + kBarHeight * (static_cast<double>(bar.series) + 0.5);
    canvas.line(x(1), y, x(bar.value), y, series_colour(bar.series),
                "stroke-width=\"7\" stroke-opacity=\"0.4\"");
    canvas.line(x(bar.low), y, x(bar.high), y, "#000");
    canvas.marker(x(bar.value), y, bar.series, is_bound(bar));
  }
  return canvas.finish(right, bottom + 42);
}

std::string to_svg(const PointPlot& plot) {
  constexpr double kLeft = 64;
  constexpr double kGap = 16;
  LogScale across;
  LogScale up;
  std::vector<std::vector<PointPlot::Point>> points(plot.panels.size());
  for (const PointPlot::Point& point : plot.points) {
    if (point.x <= 0 || point.y <= 0) continue;
    across.include(point.x);
    up.include(point.y);
    points[point.panel].push_back(point);
  }
  across.pad();
  up.pad();

  const size_t columns = std::clamp<size_t>(plot.panels.size(), 1, 5);
  const double width = columns == 1 ? 340 : columns == 2 ? 250 : 140;
  const double height = 0.72 * width;
  const double right = kLeft + (width + kGap) * static_cast<double>(columns) + 20;
  Canvas canvas;
  const double top =
      canvas.legend(10, right, plot.series, std::ranges::any_of(plot.points, is_bound));
  double bottom = top;
  for (size_t panel = 0; panel < plot.panels.size(); ++panel) {
    const size_t row = panel / columns;
    const PlotFrame frame{across,
                          up,
                          kLeft + (width + kGap) * static_cast<double>(panel % columns),
                          top + kLineHeight + (height + 42) * static_cast<double>(row),
                          width,
                          height};
    canvas.text(frame.left + width / 2, frame.top - 9, "middle",
                shortened(plot.panels[panel], static_cast<size_t>(width / kLetterWidth)));
    frame.draw_axes(canvas, panel % columns == 0);
    draw_points(canvas, frame, points[panel], plot.joined);
    bottom = frame.bottom();
  }
  canvas.text((kLeft + right - kGap - 20) / 2, bottom + 28, "middle", plot.x_axis);
  canvas.text(10, (top + kLineHeight + bottom) / 2, "middle", plot.y_axis, true);
  return canvas.finish(right, bottom + 42);
}

}  // namespace xqopt::render
