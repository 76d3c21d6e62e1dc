// Steps, and the loops that can be written with a focus. Such a loop hides the focus around it, so
// one that reads the outer focus becomes a FLWOR expression.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "algebra/term/scope.h"
#include "runtime/base/stack.h"
#include "runtime/document/node_test.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

bool is_call(const Term& term, std::string_view function) {
  return term.is("Call") && term[0].text() == function && !term.inputs().empty();
}

bool is_slashes(const Term& term) {
  return term.is("Step") && term[0].text() == "descendant-or-self" && term[1].text() == "node()";
}

/// Whether `term` begins with a step from `item`, and so fails unless that is a node.
bool steps_from(Term term, const Term& item) {
  while (!term.is("Step") || term[2] != item) {
    if (term.is("Return")) {
      term = term[1];
    } else if (term.is("For") || term.is("ForAt")) {
      if (!term.inputs()[0].is("Start")) return false;
      term = term.dependents()[0];
    } else if (term.is("Where") || term.is("Let") || term.is("DocOrder") ||
               is_call(term, "reverse") || is_call(term, "op:item-at") ||
               is_call(term, "op:last-item")) {
      term = term.inputs()[0];
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace

Code Writer::context(const Occurrence& occurrence) {
  if (in_function_) refuse(occurrence.term(), "a function's body reads the context item");
  return {"."};
}

Code Writer::root(const Occurrence& occurrence) {
  const std::string node = operand(occurrence, 0, Level::Map);
  return node == "." ? Code{"(/)"} : Code{node + " ! (/)", Level::Map};
}

std::string Writer::axis_step(const Term& step) {
  const std::string& axis = step[0].text();
  const std::string& word = step[1].text();
  if (axis == "parent" && word == "node()") return "..";
  const bool is_name = word.starts_with("Q{") || word.find('(') == std::string::npos;
  std::string test = word.starts_with("Q{") || !is_name ? prefixes_.test(word) : word;
  // Within a default element namespace, XQuery 1.0 has no name test for no namespace.
  if (is_name && axis != "attribute" && !prefixes_.default_uri().empty() &&
      word.find_first_of(":*{") == std::string::npos) {
    test = fmt::format("*:{}[namespace-uri() = \"\"]", word);
  }
  if (axis == "attribute") return '@' + test;
  const bool abbreviates = axis == "child" && !word.starts_with("attribute(");
  return abbreviates ? test : axis + "::" + test;
}

/// With its `/` or `//`.
std::string Writer::left_of_slash(const Occurrence& occurrence) {
  check_stack();
  const Term& term = occurrence.term();
  // The slash sorts, and checks for nodes.
  if (is_call(term, "op:nodes")) return left_of_slash(at(occurrence, 1));
  const Occurrence& unsorted = term.is("DocOrder") ? at(occurrence, 0) : occurrence;
  if (is_slashes(unsorted.term())) {
    const std::string left = left_of_slash(at(unsorted, 2));
    return left + (left.ends_with("//") ? "" : "/");
  }
  const std::string text = expression(occurrence).at(Level::Path);
  return text == "(/)" ? "/" : text + '/';
}

Code Writer::step(const Occurrence& occurrence) {
  if (occurrence.facts().items.ordered) return sorted_step(occurrence);
  const std::string input = operand(occurrence, 2, Level::Map);
  return {input + " ! " + axis_step(occurrence.term()), Level::Map};
}

Code Writer::sorted_step(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const Axis axis = parse_axis(term[0].text()).value();
  const std::string left = left_of_slash(at(occurrence, 2));
  if (axis == Axis::Descendant && !left.ends_with("//")) {
    return {left + '/' + axis_step(term.with_child(0, Term::word("child"))), Level::Path};
  }
  if (left != "./") return {left + axis_step(term), Level::Path};
  // In a predicate of a reverse step, positions would count backwards.
  return {axis_step(term), is_reverse(axis) ? Level::Path : Level::Step};
}

Code Writer::doc_order(const Occurrence& occurrence) {
  const Occurrence& input = at(occurrence, 0);
  if (input.term().is("Step")) return sorted_step(input);
  const ItemFacts& items = input.facts().items;
  const bool are_nodes = items.only(kinds::kNode);
  const bool skips_check =
      is_call(input.term(), "op:nodes") && input.child(1).items.only(kinds::kNode);
  const auto loop = as_focus_loop(skips_check ? at(input, 1) : input);
  if (loop && loop->conditions.empty() &&
      (loop->items->facts().items.only(kinds::kNode) ||
       steps_from(loop->result->term(), loop->focus.item))) {
    std::string left = left_of_slash(*loop->items);
    const Code right = focused(loop->focus, *loop->result);
    if (left == "/" && right.level != Level::Step) left = "(/)/";
    return {left + right.at(Level::Step), Level::Path};
  }
  if (items.ordered || items.only(kinds::kAtomic)) return expression(input);
  if (are_nodes) return {left_of_slash(input) + '.', Level::Path};
  // The last step of a path sorts nodes and keeps atomic values, from whatever node it starts.
  const std::string name = fresh_variable("items");
  return {
      fmt::format("{}\nreturn <any/>/{}",
                  after(fmt::format("let {} :=", name), expression(input).at(Level::Single)), name),
      Level::Single};
}

/// The items, written so that a predicate appended to them numbers them all in their order.
Code Writer::numbered(const Occurrence& occurrence) {
  const Code items = expression(occurrence);
  const Occurrence& last = occurrence.term().is("DocOrder") ? at(occurrence, 0) : occurrence;
  if (items.level == Level::Path && last.term().is("Step") && last.child(2).count().at_most_one() &&
      last.term()[0].text() == "child") {
    return items;
  }
  return {items.at(Level::Step), Level::Step};
}

Code Writer::item_at(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const auto [left, level] = numbered(at(occurrence, 1));
  if (term.inputs().size() == 1) return {left + "[last()]", level};
  const Facts& position = occurrence.child(2);
  const bool is_integer = position.items.only(kinds::kInteger) && position.count().at_most_one();
  if (is_integer && !term[2].is_apply() && !needs_focus(term[2])) {
    return {fmt::format("{}[{}]", left, operand(occurrence, 2)), level};
  }
  const std::string name = fresh_variable("position");
  const std::string value = operand(occurrence, 2);
  const std::string let = after(fmt::format("let {} :=", name),
                                is_integer ? value : enclosed("xs:integer(", value, ")"));
  return {fmt::format("{}\n{}", let, after("return", fmt::format("{}[{}]", left, name))),
          Level::Single};
}

bool Writer::needs_focus(const Term& term) {
  for (const Term& name : {focus_.item, focus_.position, focus_.size}) {
    if (name && term.free_variables().contains(name)) return true;
  }
  const std::function<bool(const Term&)> reads_context = [&](const Term& part) {
    if (!part.is_apply()) return false;
    check_stack();
    if (const auto known = reads_context_.find(part); known != reads_context_.end()) {
      return known->second;
    }
    const bool reads = part.is("Context") || std::ranges::any_of(part.children(), reads_context);
    return reads_context_[part] = reads;
  };
  return reads_context(term);
}

std::optional<Writer::FocusLoop> Writer::as_focus_loop(const Occurrence& occurrence) {
  FocusLoop loop;
  // `last()` is `let $seq := items let $last := count($seq) for $dot in $seq`.
  const Term& term = occurrence.term();
  const bool has_size = term.is("Let") && term[1].is("Let") && is_call(term[1][2], "count") &&
                        term[1][2][1] == term[0];
  const Occurrence& whole = has_size ? at(at(occurrence, 1), 1) : occurrence;
  if (!whole.term().is("Return")) return std::nullopt;
  loop.result = &at(whole, 0);
  const Occurrence* clause = &at(whole, 1);
  for (; clause->term().is("Where"); clause = &at(*clause, 1)) {
    loop.conditions.insert(loop.conditions.begin(), &at(*clause, 0));
  }
  const Term& head = clause->term();
  if ((!head.is("For") && !head.is("ForAt")) || !head.inputs()[0].is("Start")) return std::nullopt;
  loop.focus = {head[0], head.is("ForAt") ? head[1] : Term(), has_size ? term[1][0] : Term()};
  if (has_size && head.dependents()[0] != term[0]) return std::nullopt;
  loop.items = has_size ? &at(occurrence, 2) : &at(*clause, head.statics().size());

  // A variable that the user named stays. A second predicate would number the items anew.
  const bool is_focus = names_focus(head[0]) || (head[0].text().starts_with("node") &&
                                                 steps_from(whole.term()[0], head[0]));
  const size_t most_conditions = loop.result->term() != head[0]    ? 0
                                 : loop.focus.position || has_size ? 1
                                                                   : SIZE_MAX;
  const auto reads_outside = [&](const Occurrence* part) {
    return needs_focus(part->term()) ||
           (has_size && part->term().free_variables().contains(term[0]));
  };
  if (!is_focus || loop.conditions.size() > most_conditions || reads_outside(loop.result) ||
      std::ranges::any_of(loop.conditions, reads_outside)) {
    return std::nullopt;
  }
  return loop;
}

Code Writer::focused(const Focus& focus, const Occurrence& occurrence) {
  const Focus outer = std::exchange(focus_, focus);
  Code code = expression(occurrence);
  focus_ = outer;
  return code;
}

std::string Writer::predicate(const Focus& focus, const Occurrence& condition) {
  const Term& term = condition.term();
  const auto written = [&](const Occurrence& part) { return focused(focus, part).text; };
  if (is_call(term, "op:predicate") && term.inputs().size() == 2 && term[2] == focus.position) {
    return written(at(condition, 1));
  }
  if (term.is("Compare") && term[0].text() == "eq" && term[1] == focus.position &&
      (term[2].kind() == Term::Kind::Number || term[2] == focus.size)) {
    return written(at(condition, 2));
  }
  // A number in a predicate would be a position.
  if (condition.facts().items.only(kinds::kAny & ~kinds::kNumeric)) return written(condition);
  return enclosed("boolean(", focused(focus, condition).at(Level::Single), ")");
}

Code Writer::filter_or_map(const FocusLoop& loop) {
  if (loop.conditions.empty()) {
    const std::string left = expression(*loop.items).at(Level::Map);
    return {left + " ! " + focused(loop.focus, *loop.result).at(Level::Path), Level::Map};
  }
  // A predicate that ignores positions may as well filter the last step alone.
  Code items =
      loop.focus.position || loop.focus.size ? numbered(*loop.items) : expression(*loop.items);
  if (items.level < Level::Path) items = {items.at(Level::Path), Level::Step};
  for (const Occurrence* condition : loop.conditions) {
    items.text += enclosed("[", predicate(loop.focus, *condition), "]");
  }
  return items;
}

}  // namespace xqopt::writer
