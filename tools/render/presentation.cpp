#include "tools/render/presentation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <unordered_map>

#include "runtime/base/error.h"
#include "tools/render/text.h"

namespace xqopt::render {
namespace {

std::vector<std::string> split_at(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

bool is_path_character(unsigned char c) {
  return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
}

OperandPath read_path(std::string_view text, const Operator& op) {
  const std::vector<std::string> parts = split_at(text, '.');
  const int parameter = op.parameter_index(parts[0]);
  if (parameter < 0) {
    std::vector<std::string> known;
    for (const Parameter& declared : op.parameters) known.push_back(declared.name);
    throw Error("",
                fmt::format("there is no parameter '{}'{}", parts[0], suggestion(parts[0], known)));
  }
  return {parameter, {parts.begin() + 1, parts.end()}};
}

Piece read_hole(std::string_view hole, const Operator& op) {
  static constexpr std::pair<std::string_view, Piece::Kind> kFilters[] = {
      {"bare", Piece::Kind::Bare},
      {"xpath", Piece::Kind::Axis},
      {"attributes", Piece::Kind::Attributes},
      {"content", Piece::Kind::Content}};
  if (hole.starts_with('~')) return {Piece::Kind::Quiet, std::string(hole.substr(1))};
  Piece piece{Piece::Kind::Operands, ", "};
  if (const size_t bar = hole.find('|'); bar != std::string_view::npos) {
    piece.text = hole.substr(bar + 1);
    hole = hole.substr(0, bar);
  }
  for (const auto& [name, kind] : kFilters) {
    if (piece.text == name) piece = {kind, ", "};
  }
  size_t glue = 0;
  while (glue < hole.size() && is_path_character(hole[glue])) ++glue;
  piece.operands = read_path(hole.substr(0, glue), op);
  if (glue == hole.size()) return piece;
  size_t partner = hole.size();
  while (is_path_character(hole[partner - 1])) --partner;
  piece.kind = Piece::Kind::Pairs;
  piece.glue = hole.substr(glue, partner - glue);
  piece.partners = read_path(hole.substr(partner), op);
  return piece;
}

Template read_template(std::string_view text, const Operator& op) {
  Template pieces;
  while (!text.empty()) {
    const bool is_doubled = text.starts_with("{{") || text.starts_with("}}");
    if (text[0] == '{' && !is_doubled) {
      const size_t close = text.find('}');
      if (close == std::string_view::npos) {
        throw Error("", "a '{' is not closed; '{{' writes a brace");
      }
      pieces.push_back(read_hole(text.substr(1, close - 1), op));
      text.remove_prefix(close + 1);
      continue;
    }
    if (pieces.empty() || pieces.back().kind != Piece::Kind::Literal) pieces.emplace_back();
    pieces.back().text += text[0];
    text.remove_prefix(is_doubled ? 2 : 1);
  }
  return pieces;
}

Presentation read_presentation(const Operator& op) {
  Presentation shown{printable(op.attribute("symbol")),
                     {op, "label"},
                     {op, "inline"},
                     {op, "precedence"},
                     {op, "pattern-node"},
                     {op, "pattern-edge"},
                     {op, "pattern-mark"}};
  shown.has_clauses = !shown.symbol.empty() || !shown.label.empty() || !shown.inline_text.empty();
  if (shown.symbol.empty()) shown.symbol = op.name;
  shown.is_scalar = std::ranges::all_of(op.parameters, [](const Parameter& parameter) {
    return parameter.group == Group::Static || parameter.sort->is_items();
  });
  const auto add_hole = [](Template& pieces, int parameter) {
    if (!pieces.empty()) pieces.push_back({Piece::Kind::Literal, ", "});
    pieces.push_back({Piece::Kind::Operands, ", ", {parameter}});
  };
  for (int index = 0; const Parameter& parameter : op.parameters) {
    if (parameter.group != Group::Input) add_hole(shown.default_label, index);
    add_hole(shown.default_inline, index++);
  }
  const bool has_operands = !op.parameters.empty();
  shown.default_inline.insert(shown.default_inline.begin(),
                              {Piece::Kind::Literal, shown.symbol + (has_operands ? "(" : "")});
  if (has_operands) shown.default_inline.push_back({Piece::Kind::Literal, ")"});
  return shown;
}

}  // namespace

Term::Span OperandPath::in(const Term& term) const {
  Term::Span found = operands_of(term, parameter);
  for (const std::string& step : rest) {
    if (const size_t position = std::strtoul(step.c_str(), nullptr, 10); position > 0) {
      found = position <= found.size() ? found.subspan(position - 1, 1) : Term::Span();
      continue;
    }
    if (found.empty() || !found[0].is_apply()) return {};
    const int inner = found[0].op().parameter_index(step);
    found = inner < 0 ? Term::Span() : operands_of(found[0], inner);
  }
  return found;
}

Alternatives::Alternatives(const Operator& op, std::string_view clause) {
  const auto values = op.attributes.find(clause);
  if (values == op.attributes.end()) return;
  constexpr std::string_view kArrow = " => ";
  try {
    for (std::string_view text : values->second) {
      std::vector<Condition> conditions;
      if (const size_t arrow = text.find(kArrow); arrow != std::string_view::npos) {
        for (const std::string& test : split_at(text.substr(0, arrow), ' ')) {
          const size_t equals = test.find('=');
          if (equals == std::string::npos) {
            throw Error("", fmt::format("a condition reads parameter=value, not '{}'", test));
          }
          conditions.push_back(
              {read_path(test.substr(0, equals), op), split_at(test.substr(equals + 1), '|')});
        }
        text.remove_prefix(arrow + kArrow.size());
      }
      if (clause == "precedence" &&
          text.find_first_not_of("0123456789") != std::string_view::npos) {
        throw Error("", fmt::format("'{}' is not a whole number", text));
      }
      alternatives_.emplace_back(std::move(conditions), read_template(text, op));
    }
  } catch (const Error& error) {
    throw Error("", fmt::format("in the '{}' of {}: {}", clause, op.name, error.message()),
                op.range);
  }
}

bool Alternatives::Condition::holds(const Term& term) const {
  const Term::Span found = operands.in(term);
  const auto is_choice = [&](std::string_view text) {
    return std::ranges::count(choices, text) > 0;
  };
  if (found.empty()) return is_choice("");
  return std::ranges::all_of(found, [&](const Term& operand) {
    if (operand.is_apply()) return is_choice(operand.op().name);
    return operand.is_variable() ? is_choice("$")
                                 : !operand.text().empty() && is_choice(operand.text());
  });
}

const Template* Alternatives::choose(const Term& term) const {
  for (const auto& [conditions, pieces] : alternatives_) {
    if (std::ranges::all_of(conditions, [&](const Condition& test) { return test.holds(term); })) {
      return &pieces;
    }
  }
  return nullptr;
}

int Presentation::precedence_of(const Term& term) const {
  const Template* number = precedence.choose(term);
  if (number == nullptr || number->empty()) return kPrimary;
  return static_cast<int>(
      std::min<unsigned long>(std::strtoul(number->front().text.c_str(), nullptr, 10), kPrimary));
}

const Presentation& presentation_of(const Operator& op) {
  if (!op.presentation.has_value()) op.presentation = read_presentation(op);
  return std::any_cast<const Presentation&>(op.presentation);
}

}  // namespace xqopt::render
