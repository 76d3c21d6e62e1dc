// The expected growth of the operators on items.
#include "algebra/eval/growth.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/growth_model.h"
#include "algebra/facts/recursion.h"
#include "algebra/facts/reuse.h"
#include "algebra/term/plan.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::eval {
namespace {

constexpr size_t kMostGrowthVisits = 200'000;

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Whether a predicate on positions lets few of them pass, as `= $i` and `<= 3` do.
bool passes_few_positions(const Term& predicate) {
  if (predicate.is(op::And)) {
    return std::ranges::any_of(predicate.dependents(), passes_few_positions);
  }
  if (predicate.is(op::Or)) {
    return std::ranges::all_of(predicate.dependents(), passes_few_positions);
  }
  if (!predicate.is(op::Compare)) return is_call(predicate, "op:predicate", 2);
  const std::string& comparison = predicate[op::Compare.comparison].text();
  const Term& right = predicate[op::Compare.right];
  if (is_among(comparison, {"=", "eq"})) {
    return !is_call(right, "op:to", 2) ||
           right.inputs()[0].is_literal() == right.inputs()[1].is_literal();
  }
  return (is_among(comparison, {"<", "<=", "lt", "le"}) && right.is_literal()) ||
         (is_among(comparison, {">", ">=", "gt", "ge"}) &&
          predicate[op::Compare.left].is_literal());
}

/// Whether the items lie somewhere already, so that a part of them costs nothing.
bool is_at_hand(const Term& term) {
  if (!term.is_apply() || term.is(op::Memo)) return true;
  if (term.is_any(op::Slice, op::Coerce) || is_call(term, "tail", 1)) {
    return is_at_hand(term.inputs()[0]);
  }
  return is_plain_read(term);
}

bool calls_itself(const Term& function) {
  bool found = false;
  for_each_subterm(function[op::Function.body], [&](const Term& term) {
    found |= term.is(op::Apply) && term[op::Apply.name] == function[op::Function.name];
  });
  return found;
}

}  // namespace

std::string Growth::text() const {
  constexpr const char* kPowers[] = {"", "n", "n²", "n³", "n⁴", "n⁵", "n⁶", "n⁷", "n⁸", "n⁹"};
  if (degree == 0) return "1";
  const std::string power =
      degree < std::ssize(kPowers) ? kPowers[degree] : "n^" + std::to_string(degree);
  return has_log ? power + " log n" : power;
}

Extent Extent::either(const Extent& other) const {
  return {std::max(count, other.count),
          is_wide || other.is_wide,
          std::max(magnitude, other.magnitude),
          std::max(variety, other.variety),
          test ? test : other.test,
          is_parent || other.is_parent};
}

void GrowthModel::note(const Occurrence& at, int degree, bool has_log) {
  const Growth growth{degree, has_log && degree > 0};
  if (growth <= worst.growth) return;
  worst = {growth};
  for (const Occurrence* above = &at; degree > 1 && above != nullptr; above = above->parent()) {
    worst.blamed.push_back(above->term());
  }
}

void GrowthModel::bind(const Term& name, Extent value, int variety) {
  value.variety = variety;
  variables_[name] = std::move(value);
}

int GrowthModel::variety_of(const std::vector<Term>& anchors, int times) const {
  int variety = 0;
  for (const Term& name : variables_among(anchors)) {
    const auto known = variables_.find(name);
    variety = std::max(variety, known != variables_.end() ? known->second.variety : times);
  }
  return std::min(variety, times);
}

Extent GrowthModel::visit(const Occurrence& at, int times, Demand demand) {
  check_stack();
  if (++visits_ > kMostGrowthVisits) throw TooLarge();
  const Term& term = at.term();
  if (term.is_variable()) return variables_[term];
  if (!term.is_apply()) return {};
  if (term.op().expand) return visit(at.holding(term.op().expand(term)), times, demand);
  Extent extent = items(at, times, demand);
  if (at.facts().count().at_most_one()) extent.count = 0;
  note(at, times);
  return extent;
}

Extent GrowthModel::dependents(const Occurrence& at, int times) {
  Extent any;
  for (size_t i = at.term().statics().size(); i < at.first_input(); ++i) {
    any = any.either(operand(at, i, times));
  }
  return any;
}

Extent GrowthModel::items(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  const Operator& op = term.op();
  if (!op.implicit_read.empty()) return variables_[Term::variable(op.implicit_read)];
  if (term.is(op::Context)) return {.is_wide = true};
  if (term.is(op::Root)) return input(at, 0, times), Extent{.is_wide = true};
  if (term.is(op::Module)) return module(at, times);
  if (term.is(op::Apply)) return apply(at, times);
  if (term.is(op::Call)) return call(at, times, demand);
  if (term.is(op::Slice)) {
    return slice(at, times, passes_few_positions(term[op::Slice.predicate]), demand);
  }
  if (term.is(op::If)) {
    input(at, 0, times, Demand::Few);
    return operand(at, 0, times, demand).either(operand(at, 1, times, demand));
  }
  if (term.is_any(op::And, op::Or)) {
    for (size_t i = 0; i < term.children().size(); ++i) operand(at, i, times, Demand::Few);
    return {};
  }
  if (op.has_trait("keeps")) return kept(at, times, demand);
  if (op.sort->is_items() && term.inputs().size() == 1 && term.dependents().empty()) {
    if (op.parameter_index("axis") == 0 || op.parameter_index("steps") == 0) {
      return path(at, times, demand);
    }
    if (term.is_any(op::DocOrder, op::Coerce, op::Treat, op::Assert) || op.has_trait("outside")) {
      return input(at, 0, times, demand);
    }
  }
  const bool has_rows = std::ranges::any_of(op.parameters, [](const Parameter& parameter) {
    return parameter.group != Group::Static && !parameter.sort->is_items();
  });
  const bool binds = op.attributes.contains("takes") || op.attributes.contains("iterates");
  return has_rows || binds || !op.sort->is_items() ? flow(at, times, demand)
                                                   : any_operator(at, times);
}

/// It looks once at each item of each operand.
Extent GrowthModel::any_operator(const Occurrence& at, int times) {
  const Term& term = at.term();
  Extent all = dependents(at, times);
  for (size_t i = 0; i < term.inputs().size(); ++i) {
    const Extent part = input(at, i, times);
    all = all.either(part);
    // In a function, `($acc, $x)` leaves `$acc` where it is.
    if (term.is(op::Sequence) && !open_functions_.empty() && is_at_hand(term.inputs()[i])) continue;
    note(at, times + part.count + (part.is_wide && term.op().has_trait("constructs") ? 1 : 0));
  }
  if (term.op().has_trait("constructs")) return {.is_wide = all.is_wide || all.count > 0};
  return all;
}

Extent GrowthModel::step(const Occurrence& at, std::string_view axis, const Term& test,
                         const Extent& from, int times, Demand demand) {
  Extent to{.count = from.count, .test = test};
  if (axis == "self") to = from;
  if (axis == "parent") to = {from.count, from.is_parent || from.is_wide, 0, 0, from.test, true};
  if (axis.starts_with("ancestor")) to.is_wide = true;
  const bool to_siblings = from.is_parent && (test == from.test || test.text() == "*");
  const bool goes_down = axis == "child" || axis.starts_with("descendant");
  const bool goes_sideways = axis.starts_with("preceding") || axis.starts_with("following");
  if (goes_sideways || (goes_down && (from.is_wide || to_siblings))) {
    // A step from many nodes at once finds each node once.
    to.count =
        at.term().is(op::Step) && !(at.parent() != nullptr && at.parent()->term().is(op::DocOrder))
            ? from.count + 1
            : 1;
  }
  note(at, times + (demand == Demand::Few ? from.count : to.count));
  return to;
}

Extent GrowthModel::path(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  Extent nodes = input(at, 0, times);
  if (term.op().parameter_index("axis") == 0) {
    return step(at, term[0].text(), term[1], nodes, times, demand);
  }
  for (const Term& listed : term.statics()) {
    const bool names_axis = listed.op().parameter_index("axis") == 0;
    nodes = step(at, names_axis ? listed[0].text() : listed.op().attribute("axis"),
                 listed.statics().back(), nodes, times,
                 &listed == &term.statics().back() ? demand : Demand::All);
  }
  return nodes;
}

Extent GrowthModel::slice(const Occurrence& at, int times, bool is_short, Demand demand) {
  const Term& source = at.term().inputs()[0];
  // The first few items of a stream are cheap, but not a few at a position that varies.
  bool starts_late = false;
  for (size_t i = 1; i < at.term().inputs().size(); ++i) {
    starts_late |= input(at, i, times).magnitude > 0;
  }
  if (at.term().is(op::Slice)) {
    const Term& predicate = at.term()[op::Slice.predicate];
    for (const Term& name :
         predicate.free_variables() - VariableSet::of(at.term()[op::Slice.position])) {
      starts_late |= variables_[name].magnitude > 0;
    }
  }
  const bool is_cheap = is_at_hand(source) || ((is_short || demand == Demand::Few) && !starts_late);
  Extent part = input(at, 0, times, is_cheap ? Demand::Few : Demand::All);
  if (is_short) part.count = 0;
  return part;
}

Extent GrowthModel::call(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  const std::string& name = term[op::Call.function].text();
  if (term.inputs().empty()) return {.is_wide = name == "collection"};
  if (is_among(name, {"head", "op:item-at", "op:last-item"})) return slice(at, times, true, demand);
  if (is_among(name, {"tail", "subsequence"})) {
    return slice(at, times, term.inputs().size() == 3 && term.inputs()[2].is_literal(), demand);
  }
  if (is_among(name, {"reverse", "op:nodes"})) return input(at, 0, times, demand);
  if (is_among(name, {"exists", "empty", "not", "boolean"})) {
    return input(at, 0, times, Demand::Few), Extent();
  }
  if (name == "count") return {.magnitude = input(at, 0, times, Demand::Count).count};
  const Extent all = any_operator(at, times);
  if (is_among(name, {"root", "doc", "collection"})) return {.is_wide = true};
  if (is_among(name, {"id", "element-with-id"})) return {.count = all.count};
  if (name == "index-of") return {.magnitude = all.count};
  if (name != "op:to") return all;
  if (demand == Demand::All) note(at, times + all.magnitude);
  return {.count = all.magnitude, .magnitude = all.magnitude};
}

Extent GrowthModel::module(const Occurrence& at, int times) {
  modules_.push_back(&at);
  for (size_t i = 0; i < at.first_input(); ++i) {
    if (!at.term()[i].is(op::Global)) continue;
    const Occurrence global(at, i);
    bind(global.term()[op::Global.name], input(global, 0, times), times);
  }
  Extent body = input(at, 0, times);
  modules_.pop_back();
  return body;
}

/// A function that calls itself is taken to do so once for each item, node or unit of the largest
/// argument that it changes.
Extent GrowthModel::apply(const Occurrence& at, int times) {
  const Term& term = at.term();
  std::vector<Extent> arguments;
  for (size_t i = 0; i < term.inputs().size(); ++i) arguments.push_back(input(at, i, times));
  if (modules_.empty()) return {};
  const Term::Span declarations = modules_.back()->term().dependents();
  const auto found = std::ranges::find_if(declarations, [&](const Term& function) {
    return function.is(op::Function) && function[op::Function.name] == term[op::Apply.name] &&
           function[op::Function.parameters].size() == arguments.size();
  });
  if (found == declarations.end() || std::ranges::count(open_functions_, *found) > 0) return {};
  const VariableSet changing = changing_parameters(*found);
  const Term::Span parameters = (*found)[op::Function.parameters];
  int depth = 0;
  for (size_t i = 0; calls_itself(*found) && i < arguments.size(); ++i) {
    Extent& argument = arguments[i];
    const bool descends =
        argument.is_wide && at.input(i).items.only(kinds::kNode) && changing.empty();
    if (!changing.contains(parameters[i]) && !descends) continue;
    depth = std::max({depth, argument.count, argument.magnitude,
                      std::exchange(argument.is_wide, false) ? 1 : 0});
  }
  for (size_t i = 0; i < arguments.size(); ++i) {
    const bool changes = changing.contains(parameters[i]) || (depth > 0 && changing.empty());
    // An argument that starts empty is likely to gather an item in each call.
    if (changes && at.input(i).count().most == 0) arguments[i].count = depth;
    bind(parameters[i], arguments[i],
         changes ? times + depth : variety_of(anchors_of(term.inputs()[i]), times));
  }
  open_functions_.push_back(*found);
  const Occurrence function(*modules_.back(), found - declarations.begin());
  Extent result = visit(Occurrence(function, op::Function.body), times + depth);
  open_functions_.pop_back();
  return result;
}

std::optional<PlanGrowth> expected_growth(const Term& plan, const Signature& signature,
                                          const Inference& inference) {
  if (signature.is_dag()) return std::nullopt;
  Analysis analysis(inference);
  GrowthModel model;
  try {
    model.visit(Occurrence(analysis, plan), 0);
  } catch (const GrowthModel::TooLarge&) {
    return std::nullopt;
  }
  return model.worst;
}

}  // namespace xqopt::eval
