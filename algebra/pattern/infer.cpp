#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/inference.h"
#include "algebra/pattern/trees.sig.h"
#include "algebra/tax/tax.sig.h"
#include "algebra/tlc/tlc.sig.h"
#include "runtime/base/stack.h"

namespace xqopt::pattern {
namespace {

/// What is known of the matches of a part of a pattern from one set of nodes.
struct MatchFacts {
  Count count = Count::one();
  std::vector<std::pair<Term, ColumnFacts>> labels;

  /// Each match is followed by `times` matches of something else.
  void multiply(Count times) {
    count = count * times;
    if (times == Count::one()) return;
    for (auto& [label, column] : labels) {
      column.all = column.all.subsequence(column.all.count.or_none());
      if (!times.at_most_one()) column.all = column.all.repeated();
    }
  }
  void combine(MatchFacts other) {
    const Count own = count;
    multiply(other.count);
    other.multiply(own);
    labels.insert(labels.end(), other.labels.begin(), other.labels.end());
  }
};

ItemFacts as_class(ItemFacts all) {
  all.ordered = true;
  return all.completed();
}

MatchFacts describe_branch(const Term& branch, const ItemFacts& context);

MatchFacts describe_branches(Term::Span branches, const ItemFacts& context) {
  MatchFacts all;
  for (const Term& branch : branches) all.combine(describe_branch(branch, context));
  return all;
}

MatchFacts describe_node(const Term& node, const ItemFacts& found) {
  const ItemFacts each = ItemFacts::of(Count::one(), found.kinds);
  const MatchFacts below = describe_branches(node.inputs(), each);
  MatchFacts facts{found.count, {{node.statics().back(), {each, found}}}};
  facts.multiply(below.count);
  for (const auto& [label, column] : below.labels) {
    const ItemFacts all = ItemFacts::of(found.count * column.all.count, column.all.kinds);
    facts.labels.push_back({label, {column.value, all}});
  }
  const Annotation annotation = Annotation::of_node(node);
  if (annotation.nested) facts.count.most = 1;
  if (annotation.optional) facts.count = {1, std::max<uint8_t>(facts.count.most, 1)};
  for (auto& [label, column] : facts.labels) {
    const uint8_t least = annotation.optional ? 0 : column.value.count.least;
    if (annotation.nested) column.value = column.all = as_class(column.all);
    column.value.count.least = std::min(least, column.value.count.most);
  }
  return facts;
}

MatchFacts describe_branch(const Term& branch, const ItemFacts& context) {
  check_stack();
  if (!branch.is_any(tax::op::Node, tlc::op::Node) && !branch.is(op::Via)) {
    return {Count::optional()};
  }
  Facts unused;
  const ItemFacts found = as_class(
      infer::step(branch.operand(param::edge), branch.operand(param::test), context, unused));
  return branch.is_any(tax::op::Node, tlc::op::Node)
             ? describe_node(branch, found)
             : describe_branch(branch.inputs().back(), found);
}

void set_matches(const MatchFacts& matches, Facts& facts) {
  facts.items.count = matches.count;
  for (const auto& [label, column] : matches.labels) {
    facts.columns = facts.columns.with(label, column);
  }
}

void infer_root(const Occurrence& occurrence, Facts& facts) {
  ItemFacts roots = occurrence.operand(param::nodes).items;
  facts.may_fail |= !roots.only(kinds::kNode);
  roots.kinds &= kinds::kNode;
  set_matches(describe_branches(occurrence.term().inputs().subspan(1), roots), facts);
}

/// A branch does not know where it hangs, so its own facts are those from any set of nodes.
void infer_branch(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts nodes = ItemFacts::of({}, kinds::kNode);
  infer::step(occurrence.term().operand(param::edge), occurrence.term().operand(param::test), nodes,
              facts);
  set_matches(describe_branch(occurrence.term(), nodes), facts);
}

void infer_projection(const Occurrence& occurrence, Facts& facts) {
  const Facts& input = occurrence.operand(param::input);
  facts.items.count = input.count();
  for (const Term& label : occurrence.term().statics()) {
    const bool is_own = occurrence.term().operand(param::input).columns().contains(label);
    facts.columns = facts.columns.with(
        label, is_own ? input.columns.find(label) : ColumnFacts{occurrence.variable(label), {}});
  }
}

/// Some of the input's trees, and at least one if it has any.
void infer_thinned(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.operand(param::input).count();
  facts.columns = occurrence.operand(param::input).columns.after(Columns::Change::Filtered);
}

void infer_tree_outer_join(const Occurrence& occurrence, Facts& facts) {
  infer::outer_join(occurrence, facts);
  facts.columns =
      facts.columns
          .with(occurrence.term().operand(param::origin), {infer::row_number({}).value, {}})
          .with(occurrence.term().operand(param::partner),
                {ItemFacts::of(Count::optional(), kinds::kBoolean), {}});
}

}  // namespace

ItemFacts gathered(const Facts& pattern, const Term& label) {
  const ItemFacts all = pattern.columns.find(label).all;
  return as_class(all.subsequence(all.count.or_none()));
}

void infer_grouping(const Occurrence& occurrence, Facts& facts) {
  infer_thinned(occurrence, facts);
  const size_t first = occurrence.term().statics().size();
  for (size_t i = first; i < first + occurrence.term().dependents().size(); ++i) {
    for (const Term& name : occurrence.term()[i].columns()) {
      facts.columns = facts.columns.with(name, {occurrence.child(i).columns.find(name).value, {}});
    }
  }
}

void add_inference(Inference& inference) {
  inference.add(op::From, infer_root);
  for (const TypedOperator& op : Operators{tax::op::Node, tlc::op::Node, op::Via, op::Has}) {
    inference.add(op, infer_branch);
  }
  inference.add(op::Test, [](const Occurrence& occurrence, Facts& facts) {
    facts.items.count = Count::optional();
    facts.may_fail |= !occurrence.operand(op::Test.predicate).items.has_truth_value();
  });
  inference.add_binder(op::Test, [](const Occurrence&, const Term&) {
    return ItemFacts::of(Count::one(), kinds::kNode);
  });
  inference.add(op::Unit, infer::singleton);
  inference.add(op::Select, infer::dependent_join);
  inference.add(op::Filter, infer::select);
  inference.add(op::IndexScan, infer::select);
  inference.add(op::Scan, infer::unnest_map);
  inference.add(op::Attach, infer::map);
  inference.add(op::Project, infer_projection);
  inference.add(op::Distinct, [](const Occurrence& occurrence, Facts& facts) {
    infer_thinned(occurrence, facts);
    for (size_t i = 1; i < occurrence.term().statics().size(); ++i) {
      facts.may_fail |= !occurrence.child(i).items.only(kinds::kItem);
    }
  });
  inference.add(op::Product, infer::product);
  inference.add(op::Join, infer::join);
  inference.add(op::OuterJoin, infer_tree_outer_join);
  inference.add(op::Sort, infer::sort);
  inference.add(op::Outside, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand(param::value).items;
  });
  inference.add(op::ForAt, infer::numbered_unnest_map);
  inference.add(op::Count, infer::number);
}

}  // namespace xqopt::pattern
