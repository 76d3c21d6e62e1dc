// Documents and path steps. A run of steps is one join of the node table with itself.
#include <fmt/core.h>

#include "algebra/eval/compiler.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/generator.h"
#include "runtime/guide/guide.h"

namespace xqopt::sql {
namespace {

Kinds kinds_of(NodeKind kind) {
  return kind >= NodeKind::Comment ? kinds::kOtherNode
                                   : static_cast<Kinds>(1U << static_cast<int>(kind));
}

Kinds kinds_on(Axis axis, Kinds context) {
  constexpr Kinds kChildren = kinds::kNode & ~kinds::kAttribute & ~kinds::kDocument;
  constexpr Kinds kParents = kinds::kElement | kinds::kDocument;
  switch (axis) {
    case Axis::Self: return context;
    case Axis::Attribute: return kinds::kAttribute;
    case Axis::DescendantOrSelf: return kChildren | context;
    case Axis::Parent:
    case Axis::Ancestor: return kParents;
    case Axis::AncestorOrSelf: return kParents | context;
    default: return kChildren;
  }
}

Value node_in_row(const std::string& alias, const std::string& store, Kinds kinds) {
  Value node = Value::of(Type::Node, alias + ".pre", false);
  node.node_kinds = kinds;
  node.stores = {store};
  node.row = alias;
  return node;
}

/// Nodes of one class never nest, so only the last one before the context can be its ancestor.
Texts ancestor_in_class(const std::string& number, const Value& context, const std::string& alias) {
  return {fmt::format(
              "{}.pre = (SELECT max(up.pre) FROM {} up WHERE up.guide = {} AND up.pre < {}.pre)",
              alias, kNodeTable, number, context.row),
          fmt::format("{0}.pre + {0}.size >= {1}.pre", alias, context.row)};
}

}  // namespace

Texts test_conditions(Dialect dialect, const rel::TestParts& test, const std::string& alias,
                      bool is_range) {
  const std::string row = is_range ? dialect.unindexed(alias) : alias;
  Texts conditions;
  if (test.kind) conditions.push_back(fmt::format("{}.kind = {}", row, kind_number(*test.kind)));
  if (test.local) conditions.push_back(alias + ".name = " + dialect.quoted(*test.local));
  if (test.uri) conditions.push_back(row + ".uri = " + dialect.quoted(*test.uri));
  return conditions;
}

/// Joins the document nodes of an input to the block.
Value Generator::document_node(Block& block, const Input& input) {
  try {
    writer_.stages.require(input);
  } catch (const Error&) {
    if (!writer_.stages.is_empty(writer_.close(block).name)) throw;
  }
  const std::string alias = writer_.new_alias('n');
  const std::string pre = alias + ".pre";
  writer_.join(
      block, kNodeTable + ' ' + alias,
      {input.is_collection ? dialect_.among(pre, "SELECT doc " + writer_.inputs.members(input))
                           : pre + " = " + writer_.inputs.document(input)});
  block.stays_in_documents = block.from.size() == 1;
  return node_in_row(alias, kNodeTable, kinds::kDocument);
}

Block Generator::step(const Term& term) {
  Block block = open_input(term);
  if (block.is_distinct && parse_axis(term.operand(param::axis).text()) > Axis::Self) {
    writer_.renew(block, "distinct");
  }
  const Term& column = term.operand(param::context);
  Scalars(writer_, block)
      .fail_if(block[column.text()].without(Type::Node).present(),
               names_focus(column) ? "XPTY0020" : "XPTY0019",
               "a step starts from an item that is not a node");
  writer_.settle(block, "contexts");
  const Value context = block[column.text()];
  if (!context.has(Type::Node)) {
    block.where.emplace_back("FALSE");
    block.columns[term.operand(param::name).text()] = {};
    return block;
  }
  if (context.stores.size() == 1) {
    step_in(block, term, context, *context.stores.begin());
    return block;
  }
  const Stage contexts = writer_.close(block);
  std::vector<Block> parts;
  for (const std::string& store : context.stores) {
    Block& part = parts.emplace_back(writer_.scan(contexts));
    step_in(part, term, part[column.text()], store);
    prune(part, term);
  }
  return writer_.scan(writer_.unite(parts, "steps"));
}

void Generator::step_in(Block& block, const Term& term, Value context, const std::string& store) {
  const Axis axis = parse_axis(term.operand(param::axis).text()).value();
  const bool is_parsed = store == kNodeTable;
  if (!is_parsed) writer_.stages.index_nodes(store, true);
  // A row with no node of this store has no partner anyway, so the context's row is an inner join.
  const bool needs_row = axis != Axis::Child && axis != Axis::Attribute && axis != Axis::Self;
  if (needs_row && context.row.empty()) {
    context.row = writer_.new_alias('n');
    writer_.join(block, store + ' ' + context.row,
                 {context.row + ".pre = " + dialect_.unindexed(context.sql())});
  }
  const std::string alias = writer_.new_alias('n');
  const bool is_guided = term.is(rel::op::GuideStepJoin);
  const Texts classes =
      is_guided && is_parsed ? column_names(term.operands(param::classes)) : Texts();
  Texts conditions = axis == Axis::Ancestor && classes.size() == 1
                         ? ancestor_in_class(classes[0], context, alias)
                         : axis_conditions(block, axis, context, store, alias);
  // With the key of the partitions in the join, PostgreSQL can run it on each shard.
  if (is_parsed && !context.row.empty() && !dialect_.is_sqlite()) {
    conditions.insert(conditions.begin(), fmt::format("{}.doc = {}.doc", alias, context.row));
  }
  const bool is_range = needs_row && axis != Axis::Parent;
  const rel::TestParts test(term.operand(param::test).text(), axis, dialect_.title());
  const Kinds passing = test.kind ? kinds_of(*test.kind) : kinds::kNode;
  // A class picks fewer rows of a range than a name does.
  const bool scans_classes = is_guided && axis == Axis::Descendant;
  for (const std::string& condition : test_conditions(dialect_, test, alias, is_range)) {
    const bool competes = scans_classes && condition.starts_with(alias + ".name");
    conditions.push_back(competes ? dialect_.unindexed(condition) : condition);
  }
  const Kinds reached = kinds_on(axis, context.node_kinds);
  if (axis == Axis::Attribute) {
    if (passing != kinds::kAttribute) conditions.push_back(alias + ".kind = 2");
  } else if ((passing & kinds::kAttribute) != 0 && axis != Axis::Self &&
             !(axis >= Axis::Parent && axis <= Axis::AncestorOrSelf)) {
    conditions.push_back(
        any_of({alias + ".kind <> 2",
                axis == Axis::DescendantOrSelf ? alias + ".pre = " + context.sql() : "FALSE"}));
  }
  if (is_guided) {
    const std::string guide =
        scans_classes ? alias + ".guide" : dialect_.unindexed(alias + ".guide");
    conditions.push_back(classes.empty() ? "FALSE"
                                         : fmt::format("{} IN ({})", guide, joined(classes, ", ")));
  }
  // The subquery that finds ancestors is more than PostgreSQL sends to a shard.
  const bool stays = block.stays_in_documents && !context.row.empty() && axis != Axis::Ancestor &&
                     axis != Axis::AncestorOrSelf;
  writer_.join(block, store + ' ' + alias, conditions);
  block.stays_in_documents = stays;
  block.columns[term.operand(param::name).text()] = node_in_row(alias, store, reached & passing);
}

Texts Generator::axis_conditions(Block& block, Axis axis, const Value& context,
                                 const std::string& store, const std::string& alias) {
  // {0} is the node that is reached, {1} the context's row, {2} its `pre`.
  const auto fill = [&](const char* form) {
    return fmt::format(fmt::runtime(form), alias, context.row, context.sql());
  };
  switch (axis) {
    case Axis::Child:
    case Axis::Attribute: return {alias + ".parent = " + context.sql()};
    case Axis::Self: return {alias + ".pre = " + context.sql()};
    case Axis::Parent: return {fill("{0}.pre = {1}.parent")};
    case Axis::Descendant: return {fill("{0}.pre > {1}.pre AND {0}.pre <= {1}.pre + {1}.size")};
    case Axis::DescendantOrSelf: return {fill("{0}.pre BETWEEN {1}.pre AND {1}.pre + {1}.size")};
    case Axis::FollowingSibling:
      return {fill("{0}.parent = {1}.parent AND {0}.pre > {1}.pre AND {1}.kind <> 2")};
    case Axis::PrecedingSibling: return {fill("{0}.parent = {1}.parent AND {0}.pre < {1}.pre")};
    case Axis::Preceding:
      return {fill("{0}.pre > {1}.doc AND {0}.pre < {1}.pre AND {0}.pre + {0}.size < {1}.pre")};
    case Axis::Following: {
      const std::string root = writer_.new_alias('n');
      writer_.join(block, store + ' ' + root, {root + fill(".pre = {1}.doc")});
      return {fill("{0}.pre > {1}.pre + {1}.size"),
              fmt::format("{0}.pre <= {1}.pre + {1}.size", alias, root)};
    }
    default: break;
  }
  // A range of `pre` would hold all that precedes the node, so this climbs the parents.
  return {dialect_.among(
      alias + ".pre", fmt::format("WITH RECURSIVE up(pre) AS (SELECT {}.{}\n      UNION ALL SELECT "
                                  "step.parent FROM up JOIN {} step "
                                  "ON step.pre = up.pre) SELECT pre FROM up",
                                  context.row, axis == Axis::Ancestor ? "parent" : "pre", store))};
}

}  // namespace xqopt::sql
