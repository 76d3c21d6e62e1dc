// Steps, and the loops that can be written with a focus. Such a loop hides the focus around it, so
// one that reads the outer focus becomes a FLWOR expression.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "algebra/core/core.sig.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"
#include "runtime/document/node_test.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

bool is_call(const Term& term, std::string_view function) {
  return term.is(op::Call) && term[op::Call.function].text() == function && !term.inputs().empty();
}

bool is_slashes(const Term& term) {
  return term.is(op::Step) && term[op::Step.axis].text() == "descendant-or-self" &&
         term[op::Step.test].text() == "node()";
}

/// Whether `term` begins with a step from `item`, and so fails unless that is a node.
bool steps_from(Term term, const Term& item) {
  while (!term.is(op::Step) || term[op::Step.input] != item) {
    if (term.is(core::op::Return)) {
      term = term[core::op::Return.clauses];
    } else if (term.is_any(core::op::For, core::op::ForAt)) {
      if (!term.inputs()[0].is(core::op::Start)) return false;
      term = term.dependents()[0];
    } else if (term.is_any(core::op::Where, op::Let, op::DocOrder) || is_call(term, "reverse") ||
               is_call(term, "op:item-at") || is_call(term, "op:last-item")) {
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
  const std::string node = operand(occurrence, op::Root.node, Level::Map);
  return node == "." ? Code{"(/)"} : Code{node + " ! (/)", Level::Map};
}

std::string Writer::axis_step(const Term& step) {
  const std::string& axis = step.operand(param::axis).text();
  const std::string& word = step.operand(param::test).text();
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
  if (is_call(term, "op:nodes")) return left_of_slash(argument(occurrence, 0));
  const Occurrence& unsorted =
      term.is(op::DocOrder) ? at(occurrence, op::DocOrder.input) : occurrence;
  if (is_slashes(unsorted.term())) {
    const std::string left = left_of_slash(at(unsorted, op::Step.input));
    return left + (left.ends_with("//") ? "" : "/");
  }
  const std::string text = expression(occurrence).at(Level::Path);
  return text == "(/)" ? "/" : text + '/';
}

Code Writer::step(const Occurrence& occurrence) {
  if (occurrence.facts().items.ordered) return sorted_step(occurrence);
  const std::string input = operand(occurrence, op::Step.input, Level::Map);
  return {input + " ! " + axis_step(occurrence.term()), Level::Map};
}

Code Writer::sorted_step(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const Axis axis = parse_axis(term.operand(param::axis).text()).value();
  const std::string left = left_of_slash(at(occurrence, op::Step.input));
  if (axis == Axis::Descendant && !left.ends_with("//")) {
    return {left + '/' + axis_step(term.with_operand(param::axis, Term::word("child"))),
            Level::Path};
  }
  if (left != "./") return {left + axis_step(term), Level::Path};
  // In a predicate of a reverse step, positions would count backwards.
  return {axis_step(term), is_reverse(axis) ? Level::Path : Level::Step};
}

Code Writer::doc_order(const Occurrence& occurrence) {
  const Occurrence& input = at(occurrence, op::DocOrder.input);
  if (input.term().is(op::Step)) return sorted_step(input);
  const ItemFacts& items = input.facts().items;
  const bool are_nodes = items.only(kinds::kNode);
  const bool skips_check =
      is_call(input.term(), "op:nodes") && input.input(0).items.only(kinds::kNode);
  const auto loop = as_focus_loop(skips_check ? argument(input, 0) : input);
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
  const Occurrence& last =
      occurrence.term().is(op::DocOrder) ? at(occurrence, op::DocOrder.input) : occurrence;
  if (items.level == Level::Path && last.term().is(op::Step) &&
      last.operand(param::input).count().at_most_one() &&
      last.term()[op::Step.axis].text() == "child") {
    return items;
  }
  return {items.at(Level::Step), Level::Step};
}

Code Writer::item_at(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const auto [left, level] = numbered(argument(occurrence, 0));
  if (term.inputs().size() == 1) return {left + "[last()]", level};
  const Facts& position = occurrence.input(1);
  const bool is_integer = position.items.only(kinds::kInteger) && position.count().at_most_one();
  if (is_integer && !term.operands(param::arguments)[1].is_apply() &&
      !needs_focus(term.operands(param::arguments)[1])) {
    return {fmt::format("{}[{}]", left, expression(argument(occurrence, 1)).at(Level::Single)),
            level};
  }
  const std::string name = fresh_variable("position");
  const std::string value = expression(argument(occurrence, 1)).at(Level::Single);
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
    const bool reads = part.is(op::Context) || std::ranges::any_of(part.children(), reads_context);
    return reads_context_[part] = reads;
  };
  return reads_context(term);
}

std::optional<Writer::FocusLoop> Writer::as_focus_loop(const Occurrence& occurrence) {
  FocusLoop loop;
  // `last()` is `let $seq := items let $last := count($seq) for $dot in $seq`.
  const Term& term = occurrence.term();
  const bool has_size =
      term.is(op::Let) && term[op::Let.body].is(op::Let) &&
      is_call(term[op::Let.body][op::Let.value], "count") &&
      term[op::Let.body][op::Let.value][op::Call.arguments][0] == term[op::Let.name];
  const Occurrence& whole = has_size ? at(at(occurrence, op::Let.body), op::Let.body) : occurrence;
  if (!whole.term().is(core::op::Return)) return std::nullopt;
  loop.result = &at(whole, core::op::Return.result);
  const Occurrence* clause = &at(whole, core::op::Return.clauses);
  for (; clause->term().is(core::op::Where); clause = &at(*clause, core::op::Where.before)) {
    loop.conditions.insert(loop.conditions.begin(), &at(*clause, core::op::Where.condition));
  }
  const Term& head = clause->term();
  if ((!head.is_any(core::op::For, core::op::ForAt)) || !head.inputs()[0].is(core::op::Start)) {
    return std::nullopt;
  }
  loop.focus = {head.operand(param::name),
                head.is(core::op::ForAt) ? head[core::op::ForAt.position] : Term(),
                has_size ? term[op::Let.body].operand(param::name) : Term()};
  if (has_size && head.operand(param::items) != term.operand(param::name)) return std::nullopt;
  loop.items = has_size ? &at(occurrence, op::Let.value) : &at(*clause, param::items);

  // A variable that the user named stays. A second predicate would number the items anew.
  const bool is_focus =
      names_focus(head.operand(param::name)) ||
      (head.operand(param::name).text().starts_with("node") &&
       steps_from(whole.term()[core::op::Return.result], head.operand(param::name)));
  const size_t most_conditions = loop.result->term() != head.operand(param::name) ? 0
                                 : loop.focus.position || has_size                ? 1
                                                                                  : SIZE_MAX;
  const auto reads_outside = [&](const Occurrence* part) {
    return needs_focus(part->term()) ||
           (has_size && part->term().free_variables().contains(term.operand(param::name)));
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
  if (is_call(term, "op:predicate") && term.inputs().size() == 2 &&
      term.inputs()[1] == focus.position) {
    return written(argument(condition, 0));
  }
  if (term.is(op::Compare) && term[op::Compare.comparison].text() == "eq" &&
      term[op::Compare.left] == focus.position &&
      (term[op::Compare.right].kind() == Term::Kind::Number ||
       term[op::Compare.right] == focus.size)) {
    return written(at(condition, op::Compare.right));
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
