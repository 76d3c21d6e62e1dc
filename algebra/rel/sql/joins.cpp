// Joins. Both inputs become stages, so that the engine knows their sizes.
#include "algebra/rel/shapes.h"
#include "algebra/rel/sql/generator.h"
#include "algebra/term/parameters.sig.h"

namespace xqopt::sql {
namespace {

void add_columns(Block& left, const Block& right) {
  for (const auto& [name, value] : right.columns) left.columns[name] = value;
}

}  // namespace

/// If one is empty, an error in the other is dropped.
std::pair<Stage, Stage> Generator::both_inputs(const Term& term) {
  const Term& first = term.inputs()[0];
  const Term& second = term.inputs()[1];
  Stage left;
  try {
    left = writer_.close(table(first));
  } catch (const Refusal&) {
    throw;
  } catch (const Error&) {
    // table() remembers its errors, so the left one comes again unless the right input is empty.
    const Stage right = writer_.close(table(second));
    return {stage_unless_empty(first, right), right};
  }
  return {left, stage_unless_empty(second, left)};
}

Block Generator::join(const Term& term) {
  const auto [first, second] = both_inputs(term);
  Block left = writer_.scan(first);
  const Block right = writer_.scan(second);
  writer_.join(left, right.from[0], writer_.agree(left, right, column_names(rel::join_keys(term))));
  add_columns(left, right);
  return left;
}

Block Generator::theta_join(const Term& term) {
  const Comparison comparison = Comparison::parse(term.operand(param::comparison).text()).value();
  const Texts keys = column_names(term.operands(param::keys));
  const auto [first, second] = both_inputs(term);
  Block sides[] = {writer_.scan(first), writer_.scan(second)};
  const std::string names[] = {"#one", "#other"};
  for (size_t i = 0; i < 2; ++i) {
    Value value = sides[i][term.dependents()[i].text()];
    if (comparison.kind != Comparison::Kind::Node) {
      value = Scalars(writer_, sides[i]).atomized(value);
    }
    sides[i].where.push_back(value.present());
    sides[i].columns[names[i]] = merged({value}, false);
    writer_.renew(sides[i]);
  }
  // Text is cast once and not for each pair, but only in the rows that have a partner.
  for (size_t i = 0; i < 2; ++i) {
    const Value own = sides[i][names[i]];
    const Value& other = sides[1 - i][names[1 - i]];
    if (own.parts.size() != 1 || other.parts.size() != 1 || !own.has(Type::UntypedAtomic)) continue;
    const std::optional<Type> type = compared_type(own.type(), other.type(), comparison.kind);
    if (!type || *type == Type::String || comparison.kind == Comparison::Kind::Node) continue;
    writer_.restrict(sides[i], writer_.close(sides[1 - i]), keys, true);
    sides[i].columns[names[i]] = Scalars(writer_, sides[i]).converted(own, *type);
    writer_.renew(sides[i], "cast");
  }
  Block& left = sides[0];
  writer_.join(left, sides[1].from[0], writer_.agree(left, sides[1], keys));
  const std::string holds =
      Scalars(writer_, left).relation(comparison, left[names[0]], sides[1][names[1]]);
  add_columns(left, sides[1]);
  filter(left, term, holds);
  return left;
}

Block Generator::semi_join(const Term& term) {
  const auto [first, second] = both_inputs(term);
  Block left = writer_.scan(first);
  writer_.restrict(left, second, column_names(term.statics()), true);
  return left;
}

Block Generator::difference(const Term& term) {
  const Stage first = writer_.close(table(term.operand(param::left)));
  const Stage second = stage_unless_empty(term.operand(param::right), first);
  Block left = writer_.scan(first);
  writer_.restrict(left, second, column_names(term.statics()), false);
  return left;
}

}  // namespace xqopt::sql
