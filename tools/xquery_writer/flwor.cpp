// FLWOR and quantified expressions.
#include <fmt/core.h>

#include "algebra/core/core.sig.h"
#include "runtime/base/stack.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

bool groups(Term clauses) {
  while (!clauses.is_any(core::op::Start, core::op::GroupBy)) clauses = clauses.inputs()[0];
  return clauses.is(core::op::GroupBy);
}

}  // namespace

/// `$name := value` or `$name in value`, with the type that the value is checked against.
std::string Writer::binding(const Term& name, const Occurrence& value, std::string_view sign,
                            const Term& position) {
  std::string head = variable(name);
  const Term& term = value.term();
  const bool of_each = sign == "in";
  const bool declares =
      term.is(op::Assert) && (!of_each || term[op::Assert.type].text().ends_with('*'));
  if (declares) {
    head += " as " + prefixes_.test(term[op::Assert.type].text());
    if (of_each) head.pop_back();
  }
  if (position) head += " at " + variable(position);
  return after(fmt::format("{} {}", head, sign),
               expression(declares ? at(value, op::Assert.input) : value).at(Level::Single));
}

void Writer::add_grouping(const Occurrence& clause, std::vector<std::string>& lines) {
  std::vector<std::string> keys;
  for (size_t i = 0; i < clause.term().dependents().size(); ++i) {
    const Occurrence& grouping = at(clause, i);
    const Term& name = grouping.term().operand(param::name);
    const Term& value = grouping.term().operand(param::value);
    if (grouping.term().is(op::GroupKey)) {
      keys.push_back(after(variable(name) + " :=", operand(grouping, param::value)));
    } else if (clause.term().operand(param::before).columns().contains(value)) {
      names_[name] = variable(value);  // Grouping collects each variable under its own name.
    } else {
      lines.push_back("let " + binding(name, at(grouping, param::value), ":="));
    }
  }
  if (keys.empty()) keys.push_back(fresh_variable("all") + " := 0");
  lines.push_back(after("group by", listed(keys)));
}

void Writer::add_clauses(const Occurrence& clauses, std::vector<std::string>& lines) {
  const Term& term = clauses.term();
  if (term.is(core::op::Start)) return;
  check_stack();
  const size_t last = term.children().size() - 1;
  add_clauses(at(clauses, last), lines);
  if (term.is_any(core::op::For, core::op::ForAt)) {
    const Term position = term.is(core::op::ForAt) ? term[core::op::ForAt.position] : Term();
    return lines.push_back(
        "for " + binding(term.operand(param::name), at(clauses, last - 1), "in", position));
  }
  if (term.is(core::op::Bind)) {
    return lines.push_back("let " +
                           binding(term.operand(param::name), at(clauses, param::value), ":="));
  }
  // The other clauses cannot come first.
  if (lines.empty()) lines.push_back(fmt::format("let {} := ()", fresh_variable("unused")));
  if (term.is(core::op::Where)) {
    lines.push_back(after("where", operand(clauses, core::op::Where.condition)));
  }
  if (term.is(core::op::Count)) lines.push_back("count " + variable(term[core::op::Count.name]));
  if (term.is(core::op::GroupBy)) add_grouping(clauses, lines);
  if (!term.is(core::op::OrderBy) || last == 0) return;
  std::vector<std::string> keys;
  for (size_t i = 0; i < last; ++i) {
    const Term& key = term[i];
    keys.push_back(
        fmt::format("{}{} empty {}", operand(at(clauses, i), 2, Level::Or),
                    key.operand(param::direction).text() == "descending" ? " descending" : "",
                    key.operand(param::empty).text()));
  }
  lines.push_back(after("stable order by", listed(keys)));
}

Code Writer::flwor(const Occurrence& occurrence) {
  if (const auto loop = as_focus_loop(occurrence)) return filter_or_map(*loop);
  std::vector<std::string> lines;
  const Occurrence* rest = &occurrence;
  for (; rest->term().is(op::Let) && !as_focus_loop(*rest); rest = &at(*rest, op::Let.body)) {
    lines.push_back("let " + binding(rest->term()[op::Let.name], at(*rest, op::Let.value), ":="));
  }
  // `group by` would also collect the variables of the `let` clauses so far.
  if (rest->term().is(core::op::Return) && !as_focus_loop(*rest) &&
      (lines.empty() || !groups(rest->term()[core::op::Return.clauses]))) {
    add_clauses(at(*rest, core::op::Return.clauses), lines);
    rest = &at(*rest, core::op::Return.result);
  }
  if (lines.empty()) return expression(*rest);
  lines.push_back(after("return", expression(*rest).at(Level::Single)));
  return {joined(lines, "\n"), Level::Single};
}

Code Writer::quantified(const Occurrence& occurrence) {
  const bool is_some = occurrence.term().is(core::op::Some);
  std::vector<std::string> lines;
  add_clauses(at(occurrence, param::clauses), lines);
  const std::string condition = operand(occurrence, param::condition);
  Term rest = occurrence.term().operand(param::clauses);
  while (rest.is(core::op::For)) rest = rest[core::op::For.before];
  if (rest.is(core::op::Start) && !lines.empty()) {
    for (std::string& line : lines) line.erase(0, std::string_view("for ").size());
    const std::string bindings = (is_some ? "some " : "every ") + listed(lines);
    return {listed({bindings, after("satisfies", condition)}, " "), Level::Single};
  }
  // A quantifier takes only plain `for` bindings. With others, look for a decisive tuple.
  if (lines.empty()) return {enclosed("boolean(", condition, ")")};
  lines.push_back(after("where", is_some ? condition : enclosed("not(", condition, ")")));
  lines.emplace_back("return 1");
  return {enclosed(is_some ? "exists(" : "empty(", joined(lines, "\n"), ")")};
}

}  // namespace xqopt::writer
