// The walk over the plan, and the result.
#include "algebra/rel/sql/generator.h"

#include <fmt/core.h>

#include "algebra/rel/rel.sig.h"
#include "runtime/base/stack.h"

namespace xqopt::sql {

Texts column_names(Term::Span variables) {
  Texts names;
  for (const Term& variable : variables) names.push_back(variable.text());
  return names;
}

void Generator::check_guide_fits(const Term& guided) {
  const std::optional<Input> input = writer_.inputs.read_by(guided.operand(param::document));
  if (!input || input->is_collection) dialect_.refuse("a data guide for a computed document");
  writer_.stages.require(*input);
  faults_.push_back(writer_.add_stage(
      "guide",
      fmt::format("SELECT xq_fail('FODC0002', 'the data guide does not fit ' || uri) AS fault\n"
                  "  FROM xq_document WHERE doc = {} AND guide <> {}",
                  writer_.inputs.document(*input), dialect_.quoted(guided[0].text()))));
}

/// A statement for later use must not take a document that is missing for an empty one.
void Generator::check_documents_are_there() {
  // A bad JSON path is the way to raise an error in an SQLite that lacks xq_fail.
  const char* failure = dialect_.pick("json_extract('0', 'FODC0002: a document is not loaded')",
                                      "xq_fail('FODC0002', 'a document is not loaded')");
  for (const Input& input : writer_.inputs.all()) {
    if (input.is_collection) continue;
    faults_.push_back(
        writer_.add_stage("missing", fmt::format("SELECT {} AS fault\n  WHERE {} IS NULL", failure,
                                                 writer_.inputs.document(input))));
  }
}

std::string Generator::result() {
  for (const Term& guided : outline_.guides) check_guide_fits(guided);
  const Term& root = outline_.serialize;
  Block rows = plain_table(root.operand(param::input));
  const std::string place =
      "row_number()" + Writer::over({}, writer_.order_terms(rows, column_names(root.dependents())));
  rows.columns = {{"#result", rows[root.operand(param::item).text()]},
                  {"#place", Value::of(Type::Integer, place, false)}};
  const Stage items = writer_.close(rows, "result");
  if (!writer_.stages.has_loaded()) check_documents_are_there();

  const auto atomic_row = [](const std::string& item, const std::string& value) {
    return Texts{item + " AS item", "0 AS pre",         "0 AS level",
                 "0 AS kind",       "'' AS name",       "'' AS uri",
                 "'' AS prefix",    "'' AS namespaces", value + " AS value"};
  };
  Texts selects;
  for (const std::string& store : items.columns.at("#result").stores) {
    Block block = writer_.scan(items);
    if (!block["#result"].has(Type::Node)) break;
    const std::string top = writer_.new_alias('n');
    const std::string node = writer_.new_alias('n');
    writer_.join(block, store + ' ' + top,
                 {top + ".pre = " + dialect_.unindexed(block["#result"].sql())});
    writer_.join(block, store + ' ' + node,
                 {fmt::format("{0}.pre BETWEEN {1}.pre AND {1}.pre + {1}.size", node, top)});
    Texts results = {block["#place"].sql() + " AS item", node + ".pre AS pre",
                     fmt::format("{}.level - {}.level AS level", node, top)};
    for (const char* column : {"kind", "name", "uri", "prefix", "namespaces", "value"}) {
      results.push_back(node + '.' + column);
    }
    selects.push_back(block.select(results));
  }
  Block block = writer_.scan(items);
  const Value atomic = block["#result"].without(Type::Node);
  if (!atomic.parts.empty() || selects.empty()) {
    block.where.push_back(atomic.present());
    selects.push_back(block.select(
        atomic_row(block["#place"].sql(), Scalars(writer_, block).text_or_empty(atomic))));
  }
  for (const std::string& check : faults_) {
    selects.push_back(Block{.from = {check}}.select(atomic_row("0", "fault")));
  }
  return sql::union_all(selects) + "\n  ORDER BY item, pre";
}

Block Generator::table(const Term& term) {
  if (const auto known = shared_.find(term); known != shared_.end()) {
    return writer_.scan(known->second);
  }
  if (const auto failed = failures_.find(term); failed != failures_.end()) {
    std::rethrow_exception(failed->second);
  }
  check_stack();
  try {
    Block block = translate(term);
    if (!block.is_distinct) prune(block, term);
    writer_.settle(block, "values");
    const bool is_unit = block.from.empty() && block.where.empty() && block.columns.empty();
    if (!outline_.readers.is_shared(term) || is_unit) return block;
    return writer_.scan(shared_[term] = writer_.close(block, "shared"));
  } catch (Error& error) {
    error.locate(outline_.plan.places->find(term));
    failures_[term] = std::current_exception();
    throw;
  }
}

Block Generator::translate(const Term& term) {
  using G = Generator;
  static const OperatorTable<Block (G::*)(const Term&)> kOperators = {
      {rel::op::Unit, &G::unit},
      {rel::op::Table, &G::literal_table},
      {rel::op::Attach, &G::compute},
      {rel::op::Rename, &G::compute},
      {rel::op::Compute, &G::compute},
      {rel::op::Convert, &G::compute},
      {rel::op::DocLookup, &G::compute},
      {rel::op::DocAccess, &G::compute},
      {rel::op::StepJoin, &G::step},
      {rel::op::GuideStepJoin, &G::step},
      {rel::op::Expand, &G::expand},
      {rel::op::Select, &G::select},
      {rel::op::Project, &G::project},
      {rel::op::Distinct, &G::distinct},
      {rel::op::RowNumber, &G::row_number},
      {rel::op::Rank, &G::rank},
      {rel::op::Classify, &G::classify},
      {rel::op::Union, &G::union_all},
      {rel::op::Difference, &G::difference},
      {rel::op::Cross, &G::join},
      {rel::op::Join, &G::join},
      {rel::op::SemiJoin, &G::semi_join},
      {rel::op::ThetaJoin, &G::theta_join},
      {rel::op::Aggregate, &G::aggregate},
      {rel::op::Twig, &G::twig},
      {rel::op::Outside, &G::outside}};
  const auto* found = kOperators.find(term);
  if (found == nullptr) dialect_.refuse("the operator " + term.op().name);
  return (this->**found)(term);
}

Block Generator::plain_table(const Term& term) {
  Block block = table(term);
  if (block.is_distinct) writer_.renew(block, "distinct");
  return block;
}

Block Generator::open_input(const Term& term) {
  Block block = table(term.inputs()[0]);
  // A join of nodes alone can run on the shards. DISTINCT would end it, so it is put off past
  // operators that only filter or add columns, which comes to the same.
  const bool hides = !term.statics().empty() && block.columns.contains(term[0].text());
  const bool may_be_sharded =
      !dialect_.is_sqlite() && writer_.inputs.are_several() && block.stage.empty();
  if (block.is_distinct && (hides || !may_be_sharded)) writer_.renew(block, "distinct");
  return block;
}

Stage Generator::stage_unless_empty(const Term& term, const Stage& other) {
  try {
    return writer_.close(table(term));
  } catch (const Refusal&) {
    throw;
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    if (!writer_.stages.is_empty(other.name)) throw;
    return no_rows(term.columns());
  }
}

Stage Generator::no_rows(const VariableSet& columns) {
  Block block{.where = {"FALSE"}};
  for (const Term& column : columns) block.columns[column.text()] = {};
  return writer_.close(block, "nothing");
}

void Generator::prune(Block& block, const Term& term) const {
  const VariableSet needed = outline_.readers.needed(term);
  // What may fail is evaluated though nothing reads it, as the algebra has it.
  const std::string own = block.may_fail && !term.statics().empty() ? term[0].text() : "";
  std::erase_if(block.columns, [&](const auto& column) {
    return column.first != own && !needed.contains(Term::variable(column.first));
  });
}

Block Generator::numbered(Block block, const Term& term, const Value& number) {
  block.columns[term[0].text()] = number;
  prune(block, term);
  writer_.renew(block, "numbered");
  return block;
}

}  // namespace xqopt::sql
