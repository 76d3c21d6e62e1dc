#include "algebra/cost/formula.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <charconv>
#include <cmath>

#include "algebra/cost/forecast.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt::cost {

///     sum     = product { ("+" | "-") product }
///     product = factor { ("*" | "/") factor }
///     factor  = NUMBER | "(" sum ")" | "rows" | ("rows" | "calls") "(" PARAMETER ")"
///             | ("log" | "sqrt") "(" sum ")" | ("min" | "max") "(" sum "," sum ")"
class Formula::Parser {
 public:
  Parser(const SourceRange& range, const Operator& op, std::vector<Step>& steps)
      : range_(range), text_(range.text()), op_(op), steps_(steps) {}

  void formula() {
    sum();
    if (skip_space() < text_.size()) fail(at_, "expected +, -, * or / in the cost formula");
  }

 private:
  using Kind = Step::Kind;

  [[noreturn]] void fail(size_t at, const std::string& message) const {
    const auto begin = static_cast<uint32_t>(range_.begin + at);
    throw Error("", message, {range_.source, begin, begin});
  }

  size_t skip_space() {
    while (at_ < text_.size() && (text_[at_] == '#' || std::isspace(byte()) != 0)) {
      at_ = text_[at_] == '#' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
    }
    return at_;
  }
  int byte() const { return static_cast<unsigned char>(text_[at_]); }

  bool take(char symbol) {
    if (skip_space() == text_.size() || text_[at_] != symbol) return false;
    ++at_;
    return true;
  }
  void expect(char symbol) {
    if (!take(symbol)) fail(at_, fmt::format("expected '{}' in the cost formula", symbol));
  }

  /// A parameter's name may have hyphens, but `rows-1` is a difference.
  std::string_view word(bool with_hyphens) {
    const size_t start = skip_space();
    while (at_ < text_.size() &&
           (std::isalnum(byte()) != 0 || byte() == '_' || (with_hyphens && byte() == '-'))) {
      ++at_;
    }
    return text_.substr(start, at_ - start);
  }

  void sum() {
    check_stack();
    product();
    for (bool adds = false; (adds = take('+')) || take('-');) {
      product();
      steps_.push_back({adds ? Kind::Add : Kind::Subtract});
    }
  }

  void product() {
    factor();
    for (bool multiplies = false; (multiplies = take('*')) || take('/');) {
      factor();
      steps_.push_back({multiplies ? Kind::Multiply : Kind::Divide});
    }
  }

  void factor() {
    if (take('(')) {
      sum();
      return expect(')');
    }
    if (at_ < text_.size() && std::isdigit(byte()) != 0) return number();
    const size_t start = at_;
    const std::string_view name = word(false);
    if (name == "rows") {
      return take('(') ? operand(Figure::Kind::Rows) : steps_.push_back({Kind::Figure});
    }
    static const std::map<std::string_view, Kind> kFunctions = {{"calls", Kind::Figure},
                                                                {"log", Kind::Log},
                                                                {"max", Kind::Max},
                                                                {"min", Kind::Min},
                                                                {"sqrt", Kind::Sqrt}};
    const auto function = kFunctions.find(name);
    if (function == kFunctions.end()) refuse(start, name);
    expect('(');
    if (function->second == Kind::Figure) return operand(Figure::Kind::Calls);
    sum();
    if (function->second == Kind::Min || function->second == Kind::Max) {
      expect(',');
      sum();
    }
    expect(')');
    steps_.push_back({function->second});
  }

  [[noreturn]] void refuse(size_t at, std::string_view name) const {
    if (name.empty()) fail(at, "expected a number, a name or '(' in the cost formula");
    if (name == "cost") {
      fail(at, "a formula leaves out the costs of the operands, which are added to it");
    }
    fail(at, fmt::format("unknown name '{}' in the cost formula{}", name,
                         op_.parameter_index(name) >= 0
                             ? fmt::format("; did you mean 'rows({})'?", name)
                             : suggestion(name, {"rows", "calls", "log", "sqrt", "min", "max"})));
  }

  void number() {
    double value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error != std::errc() || value > kLargestFigure) fail(at_, "the number is out of range");
    at_ = end - text_.data();
    steps_.push_back({Kind::Number, value});
  }

  void operand(Figure::Kind kind) {
    const size_t start = skip_space();
    const std::string_view name = word(true);
    std::vector<std::string> known;
    for (const Parameter& parameter : op_.parameters) {
      if (parameter.group != Group::Static) known.push_back(parameter.name);
    }
    if (std::ranges::count(known, name) == 0) {
      fail(start, fmt::format("{} has no input or dependent '{}'{}", op_.name, name,
                              suggestion(name, known)));
    }
    expect(')');
    steps_.push_back({Kind::Figure, 0, {kind, op_.parameter_index(name)}});
  }

  const SourceRange& range_;
  std::string_view text_;
  size_t at_ = 0;
  const Operator& op_;
  std::vector<Step>& steps_;
};

Formula::Formula(const SourceRange& text, const Operator& op) {
  Parser(text, op, steps_).formula();
}

Formula::Formula(const Operator& op)
    : steps_{{Step::Kind::Number, 1}, {Step::Kind::Figure}, {Step::Kind::Add}} {
  for (int i = 0; i < std::ssize(op.parameters); ++i) {
    if (op.parameters[i].group != Group::Input) continue;
    steps_.push_back({Step::Kind::Figure, 0, {Figure::Kind::Rows, i}});
    steps_.push_back({Step::Kind::Add});
  }
}

double Formula::value(const std::function<double(Figure)>& figure) const {
  using Kind = Step::Kind;
  boost::container::small_vector<double, 8> stack;
  for (const Step& step : steps_) {
    if (step.kind == Kind::Number || step.kind == Kind::Figure) {
      stack.push_back(step.kind == Kind::Number ? step.number : figure(step.figure));
      continue;
    }
    const double last = stack.back();
    if (step.kind != Kind::Log && step.kind != Kind::Sqrt) stack.pop_back();
    double& top = stack.back();
    switch (step.kind) {
      case Kind::Add: top += last; break;
      case Kind::Subtract: top -= last; break;
      case Kind::Multiply: top *= last; break;
      case Kind::Divide: top = last == 0 ? 0 : top / last; break;
      case Kind::Min: top = std::min(top, last); break;
      case Kind::Max: top = std::max(top, last); break;
      case Kind::Log: top = std::log2(std::max(last, 1.0)); break;
      default: top = std::sqrt(std::max(last, 0.0));
    }
    top = std::clamp(top, -kLargestFigure, kLargestFigure);
  }
  return std::max(stack.back(), 0.0);
}

}  // namespace xqopt::cost
