// Values, operators and calls.
#include <fmt/core.h>

#include <utility>

#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

Code function_call(const std::string& name, const std::vector<std::string>& arguments) {
  return {enclosed(name + "(", listed(arguments), ")")};
}

Level level_of_binary(const Term& term) {
  const std::string& symbol = term[0].text();
  if (term.is("Compare")) return Level::Comparison;
  if (term.is("Combine")) return symbol == "union" ? Level::Union : Level::Intersect;
  return symbol == "+" || symbol == "-" ? Level::Additive : Level::Multiplicative;
}

}  // namespace

void Writer::refuse(const Term& term, const std::string& why) const {
  throw Error("", "the plan cannot be written as XQuery: " + why, sources_.find(term));
}

Code Writer::expression(const Occurrence& occurrence) {
  static const std::unordered_map<std::string_view, Code (Writer::*)(const Occurrence&)> writers = {
      {"Context", &Writer::context},
      {"Root", &Writer::root},
      {"Step", &Writer::step},
      {"DocOrder", &Writer::doc_order},
      {"Sequence", &Writer::sequence},
      {"Call", &Writer::call},
      {"Apply", &Writer::call},
      {"Let", &Writer::flwor},
      {"Return", &Writer::flwor},
      {"Some", &Writer::quantified},
      {"Every", &Writer::quantified},
      {"If", &Writer::conditional},
      {"And", &Writer::connective},
      {"Or", &Writer::connective},
      {"Compare", &Writer::binary},
      {"Arithmetic", &Writer::binary},
      {"Combine", &Writer::binary},
      {"Cast", &Writer::typed},
      {"Castable", &Writer::typed},
      {"InstanceOf", &Writer::typed},
      {"Treat", &Writer::typed},
      {"Assert", &Writer::typed},
      {"Coerce", &Writer::typed},
      {"Element", &Writer::element},
      {"Attribute", &Writer::attribute},
      {"ComputedElement", &Writer::computed_name},
      {"ComputedAttribute", &Writer::computed_name},
      {"Text", &Writer::other_node},
      {"Comment", &Writer::other_node},
      {"ProcessingInstruction", &Writer::other_node},
      {"Document", &Writer::other_node},
  };
  check_stack();
  const Term& term = occurrence.term();
  if (!term.is_apply()) return atom(term);
  const auto found = writers.find(term.op().name);
  if (found == writers.end()) refuse(term, term.op().name + " cannot stand within an expression");
  return (this->*found->second)(occurrence);
}

std::string Writer::operand(const Occurrence& parent, size_t index, Level level) {
  return expression(at(parent, index)).at(level);
}

std::vector<std::string> Writer::operands(const Occurrence& parent, size_t first, Level level) {
  std::vector<std::string> texts;
  for (size_t i = first; i < parent.term().children().size(); ++i) {
    texts.push_back(operand(parent, i, level));
  }
  return texts;
}

Code Writer::atom(const Term& term) {
  if (term == focus_.item) return {"."};
  if (term == focus_.position) return {"position()"};
  if (term == focus_.size) return {"last()"};
  if (term.is_variable()) return {variable(term)};
  if (term.kind() == Term::Kind::String) return {string_literal(term.text())};
  return {term.text(), term.text().starts_with('-') ? Level::Unary : Level::Primary};
}

Code Writer::sequence(const Occurrence& occurrence) {
  const size_t parts = occurrence.term().children().size();
  if (parts == 1) return expression(at(occurrence, 0));
  return parts == 0 ? Code{"()"} : Code{listed(operands(occurrence, 0)), Level::Comma};
}

Code Writer::conditional(const Occurrence& occurrence) {
  const std::string test = enclosed("if (", operand(occurrence, 2, Level::Comma), ")");
  const std::string then = after("then", operand(occurrence, 0));
  const std::string otherwise = operand(occurrence, 1);
  const bool chains = occurrence.term()[1].is("If");
  return {listed({test, then, chains ? "else " + otherwise : after("else", otherwise)}, " "),
          Level::Single};
}

Code Writer::connective(const Occurrence& occurrence) {
  const bool is_and = occurrence.term().is("And");
  const size_t count = occurrence.term().children().size();
  if (count == 0) return {is_and ? "true()" : "false()"};
  if (count == 1) return function_call("boolean", operands(occurrence, 0));
  return {listed(operands(occurrence, 0, Level::Comparison), is_and ? " and " : " or "),
          is_and ? Level::And : Level::Or};
}

Code Writer::binary(const Occurrence& occurrence) {
  const Level level = level_of_binary(occurrence.term());
  const std::string left =
      operand(occurrence, 1, level == Level::Comparison ? tighter(level) : level);
  const std::string right = operand(occurrence, 2, tighter(level));
  return {listed({left, right}, fmt::format(" {} ", occurrence.term()[0].text())), level};
}

Code Writer::typed(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is("Coerce")) {
    // Only a call applies the function conversion rules. Its declaration is outside all elements.
    auto local = std::exchange(prefixes_.local, {});
    const std::string declared = prefixes_.test(term[0].text());
    prefixes_.local = std::move(local);
    return function_call(helper("convert", fmt::format("($value as {}) {{ $value }}", declared)),
                         operands(occurrence, 1));
  }
  std::string type = prefixes_.test(term[0].text());
  if (term.is("Assert")) {
    const std::string name = fresh_variable("checked");
    const std::string let =
        after(fmt::format("let {} as {} :=", name, type), operand(occurrence, 1));
    return {listed({let, "return " + name}, " "), Level::Single};
  }
  if (term.is("Cast") && type.ends_with('?')) {
    type.pop_back();
    return function_call(type, operands(occurrence, 1));
  }
  const char* keyword = term.is("Cast")       ? "cast as"
                        : term.is("Castable") ? "castable as"
                        : term.is("Treat")    ? "treat as"
                                              : "instance of";
  return {fmt::format("{} {} {}", operand(occurrence, 1, Level::Unary), keyword, type),
          Level::Typed};
}

Code Writer::call(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is("Apply")) return function_call(function_name(term[0]), operands(occurrence, 2));
  const std::string& name = term[0].text();
  if (name.starts_with("op:")) return internal_call(occurrence);
  if (name == "not" && term.inputs().size() == 1 && term[1].is("Call") &&
      term[1][0].text() == "exists") {
    return function_call("empty", operands(at(occurrence, 1), 1));
  }
  return function_call(name, operands(occurrence, 1));
}

/// The functions that stand for syntax.
Code Writer::internal_call(const Occurrence& occurrence) {
  const std::string& name = occurrence.term()[0].text();
  const size_t arity = occurrence.term().inputs().size();
  if (name == "op:to" && arity == 2) {
    return {joined(operands(occurrence, 1, Level::Additive), " to "), Level::Range};
  }
  if ((name == "op:negate" || name == "op:plus") && arity == 1) {
    return {(name == "op:plus" ? "+" : "-") + operand(occurrence, 1, Level::Map), Level::Unary};
  }
  if ((name == "op:item-at" && arity == 2) || (name == "op:last-item" && arity == 1)) {
    return item_at(occurrence);
  }
  if (name == "op:nodes" && arity == 1) {
    if (occurrence.child(1).items.only(kinds::kNode)) return expression(at(occurrence, 1));
    return {operand(occurrence, 1, Level::Map) + " ! ./.", Level::Map};
  }
  const std::string declared = helper_for(occurrence.term());
  return function_call(declared, operands(occurrence, 1));
}

}  // namespace xqopt::writer
