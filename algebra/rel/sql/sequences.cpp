// The operators that give each row a sequence: Expand, and what SQL can do of Outside.
#include <fmt/core.h>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/generator.h"
#include "runtime/function/context.h"

namespace xqopt::sql {
namespace {

/// For messages: what of a Core expression a user would recognize.
std::string construct_name(const Term& term) {
  if (term.is(op::Let)) return construct_name(term.operand(param::body));
  if (term.is(op::Apply)) return rel::outside_function(term);
  if (term.is(op::Call)) return term[op::Call.function].text() + "()";
  if (term.is(op::DocOrder)) return "a path that may give both nodes and atomic values";
  if (term.is(op::Combine)) {
    return term[op::Combine.operation].text() + " of items that may not be nodes";
  }
  return term.is_apply() ? term.op().name : "the global variable $" + term.text();
}

}  // namespace

Block Generator::expand(const Term& term) {
  const Term& values = term.operand(param::values);
  if (const std::optional<Input> input = writer_.inputs.read_by(values);
      input && input->is_collection) {
    Block block = open_input(term);
    const Value document = block.columns[term.operand(param::item).text()] =
        document_node(block, *input);
    block.columns[term.operand(param::position).text()] = integer_value(fmt::format(
        "(SELECT min(place) {} AND doc = {})", writer_.inputs.members(*input), document.sql()));
    return block;
  }
  return outside(term);
}

Block Generator::range(Block block, const Term& term, const Term& call) {
  constexpr int64_t kLongestRange = 100'000'000;
  Scalars scalars(writer_, block);
  const SequenceType bound = SequenceType::parse("xs:integer?");
  const Value first = scalars.coerced(scalars.value(call.operands(param::arguments)[0]), bound);
  const Value last = scalars.coerced(scalars.value(call.operands(param::arguments)[1]), bound);
  if (first.parts.empty() || last.parts.empty()) {
    writer_.renew(block, "bounds");
    block.where.emplace_back("FALSE");
    block.columns[term.operand(param::position).text()] =
        block.columns[term.operand(param::item).text()] = {};
    return block;
  }
  block.columns["#first"] = first;
  block.columns["#size"] = scalars.arithmetic("+", scalars.arithmetic("-", last, first),
                                              scalars.constant(Item::integer(1)));
  scalars.fail_if(fmt::format("{} > {}", block["#size"].sql(), kLongestRange), "",
                  "a range of more than 100 million integers");
  const Stage bounds = writer_.close(block, "bounds");
  const std::string counter =
      writer_.add_stage("counter", fmt::format("WITH RECURSIVE counter(n) AS (SELECT {} UNION ALL\n"
                                               "    SELECT n + 1 FROM counter WHERE n < (SELECT "
                                               "max({}) FROM {}))\n  SELECT n AS pre FROM counter",
                                               dialect_.typed("1", Type::Integer),
                                               bounds.columns.at("#size").sql(), bounds.name));
  writer_.stages.index_nodes(counter, false);
  block = writer_.scan(bounds);
  const std::string alias = writer_.new_alias('c');
  const std::string position = alias + ".pre";
  writer_.join(block, counter + ' ' + alias, {position + " <= " + block["#size"].sql()});
  block.columns[term.operand(param::item).text()] =
      integer_value(fmt::format("({} - 1 + {})", position, block["#first"].sql()));
  block.columns[term.operand(param::position).text()] = integer_value(position);
  return block;
}

Block Generator::external(Block block, const Term& term, const Term& declaration) {
  Sequence items = given_value(setting_.variables, declaration[1].text());
  SequenceType::parse(declaration[2].text())
      .coerce(items, "the value of $" + declaration[1].text());
  std::vector<Value> values;
  for (const Item item : items) values.push_back(Scalars(writer_, block).constant(item));
  const Block rows = values_table(term, values);
  writer_.join(block, rows.from[0], {});
  for (const auto& [name, value] : rows.columns) block.columns[name] = value;
  return block;
}

Block Generator::items_of(const Loop& loop, const Term& operand) {
  Block block = loop.rows;
  if (const Content* content = loop.content(operand)) {
    const Block items = positioned(*content);
    writer_.join(block, items.from[0], writer_.agree(block, items, content->keys));
    for (const char* column : {"#item", "#pos"}) block.columns[column] = items[column];
    return block;
  }
  Scalars scalars(writer_, block);
  const Value item = scalars.value(operand);
  block.where.push_back(item.present());
  block.columns["#item"] = merged({item}, false);
  block.columns["#pos"] = scalars.constant(Item::integer(1));
  return block;
}

/// A function that keeps some of the items, or for index-of their positions.
Block Generator::part_of_sequence(Loop& loop, const Term& term, const Term& call) {
  const std::string& name = call.operand(param::function).text();
  loop.rows.columns["#row"] = integer_value("row_number() OVER ()");
  Scalars outer(writer_, loop.rows);
  const auto argument = [&](size_t index, const char* type) {
    if (loop.content(call[index]) != nullptr) {
      dialect_.refuse(name + "() with a sequence for one item");
    }
    return outer.coerced(outer.value(call[index]), SequenceType::parse(type));
  };
  if (name == "subsequence") {
    const Term round = op::Call(Term::word("round"), {call.inputs()[1]});
    const Value first = loop.rows.columns["#first"] =
        outer.applied(round, {argument(2, "xs:double")});
    if (call.inputs().size() > 2) {
      loop.rows.columns["#end"] =
          outer.arithmetic("+", first, outer.applied(round, {argument(3, "xs:double")}));
    }
  } else if (name == "one-or-more") {
    const Content* content = loop.content(call.inputs()[0]);
    outer.fail_if(
        content == nullptr
            ? outer.value(call.inputs()[0]).absent()
            : count(loop.rows, writer_.scan(content->stage), content->keys).sql() + " = 0",
        "FORG0004", "one-or-more() got an empty sequence");
  } else if (name != "tail") {
    loop.rows.columns["#first"] = argument(2, name == "remove" ? "xs:integer" : "xs:anyAtomicType");
  }
  writer_.renew(loop.rows, "loop");

  Block block = items_of(loop, call.operands(param::arguments)[0]);
  Scalars scalars(writer_, block);
  const auto holds = [&](const Value& left, Relation relation, const Value& right) {
    return scalars.relation({Comparison::Kind::Value, relation}, left, right);
  };
  const Value position = block["#pos"];
  if (name == "tail") block.where.push_back(position.sql() + " > 1");
  if (name == "remove") block.where.push_back(holds(position, Relation::NotEqual, block["#first"]));
  if (name == "subsequence") {
    block.where.push_back(holds(position, Relation::GreaterOrEqual, block["#first"]));
    if (call.inputs().size() > 2) {
      block.where.push_back(holds(position, Relation::Less, block["#end"]));
    }
  }
  if (name == "index-of") {
    Texts choices;
    for (const Value& one : scalars.atomized(block["#item"]).alternatives()) {
      for (const Value& other : block["#first"].alternatives()) {
        if (compared_type(one.type(), other.type(), Comparison::Kind::Value)) {
          choices.push_back(holds(one, Relation::Equal, other));
        }
      }
    }
    block.where.push_back(any_of(choices));
  }
  block.columns[term.operand(param::item).text()] = name == "index-of" ? position : block["#item"];
  return numbered(
      block, term,
      integer_value("row_number()" +
                    Writer::over({block["#row"].sql()}, writer_.order_terms(block, {"#pos"}))));
}

Block Generator::outside(const Term& term) {
  const Term& values = term.dependents()[0];
  Loop loop = loop_of(term);
  if (const auto declared = outline_.variables.find(values);
      declared != outline_.variables.end() && declared->second.is(op::External)) {
    return external(loop.rows, term, declared->second);
  }
  const std::string name = values.is(op::Call) ? values[op::Call.function].text() : "";
  if (name == "op:to" && loop.contents.empty()) return range(loop.rows, term, values);
  if (name == "subsequence" || name == "remove" || name == "tail" || name == "one-or-more" ||
      (name == "index-of" && values.inputs().size() == 2)) {
    return part_of_sequence(loop, term, values);
  }
  if (name == "error" && values.inputs().empty()) {
    Scalars(writer_, loop.rows).fail_if("TRUE", "FOER0000", "error() was called");
    loop.rows.columns[term.operand(param::position).text()] =
        loop.rows.columns[term.operand(param::item).text()] = {};
    return loop.rows;
  }
  dialect_.refuse(construct_name(values));
}

}  // namespace xqopt::sql
