#include "algebra/bsa/bsa.h"
#include "algebra/bsa/bsa.sig.h"
#include "algebra/bsa/implicit.h"
#include "algebra/core/core.h"
#include "algebra/facts/tuple_facts.h"

namespace xqopt::bsa {
namespace {

Facts one_binding() {
  Facts facts;
  facts.items.count = Count::one();
  return facts;
}

void infer_in(const Occurrence& occurrence, Facts& facts) {
  infer::unnest(one_binding(), {}, occurrence.term().operand(param::name),
                occurrence.operand(param::sequence).items, facts);
}

/// Applies the conjuncts of the operator at `occurrence` to the bindings of `facts`.
void filter_by_conjuncts(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const size_t end = term.children().size() - term.inputs().size();
  for (size_t i = end - term.operands(param::conjuncts).size(); i < end; ++i) {
    infer::filter(occurrence.child(i), facts);
  }
}

void infer_product(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  Facts all = one_binding();
  VariableSet names;
  for (size_t i = term.dependents().size(); i < term.children().size(); ++i) {
    const Facts earlier = all;
    const Facts& input = occurrence.child(i);
    infer::pair(earlier, input, {}, all);
    for (const Term& name : term[i].columns()) {
      const ColumnFacts column = input.columns.find(name);
      all.columns =
          all.columns.with(name, {column.value, infer::concatenated(column.all, earlier, names)});
    }
    names = names | term[i].columns();
  }
  facts.items.count = all.count();
  facts.columns = all.columns;
}

void infer_nest_join(const Occurrence& occurrence, Facts& facts) {
  Facts partners = occurrence.operand(param::inner);
  filter_by_conjuncts(occurrence, partners);
  facts.may_fail |= partners.may_fail;
  const ItemFacts outputs = infer::concatenated(occurrence.operand(param::output).items, partners,
                                                occurrence.term().operand(param::inner).columns());
  ItemFacts nested = infer::aggregated(occurrence.term().operand(param::nesting), outputs, facts);
  nested.anchor = {};
  infer::extend(occurrence.operand(param::outer), {}, occurrence.term().operand(param::name),
                nested, facts);
}

void infer_quantifier(const Occurrence& occurrence, Facts& facts) {
  filter_by_conjuncts(occurrence, facts);
  facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
}

}  // namespace

void add_inference(Inference& inference) {
  core::add_inference(inference);
  inference.add(op::In, infer_in);
  inference.add(op::InAt, [](const Occurrence& occurrence, Facts& facts) {
    infer_in(occurrence, facts);
    facts.columns =
        facts.columns.with(occurrence.term()[op::InAt.position], infer::row_number(facts.count()));
  });
  inference.add(op::Def, [](const Occurrence& occurrence, Facts& facts) {
    infer::extend(one_binding(), {}, occurrence.term().operand(param::name),
                  occurrence.operand(param::sequence).items, facts);
  });
  for (const TypedOperator& step : Operators{op::Child, op::Descendant, op::Attr, op::Axis}) {
    inference.add(step, [](const Occurrence&, Facts&) {});
  }
  for (const TypedOperator& op : Operators{op::Path, op::Distinct, op::TypeOf}) {
    inference.add(op, [](const Occurrence& occurrence, Facts& facts) {
      facts = occurrence.holding(spelled_out(occurrence.term())).facts();
    });
  }
  inference.add(op::Project, infer::to_items);
  inference.add(op::Reconstruct, infer::to_items);
  inference.add(op::Select, [](const Occurrence& occurrence, Facts& facts) {
    facts.items.count = occurrence.operand(param::input).count();
    facts.columns = occurrence.operand(param::input).columns;
    filter_by_conjuncts(occurrence, facts);
  });
  inference.add(op::Product, infer_product);
  inference.add(op::Stored, infer_product);
  inference.add(op::Early,
                [](const Occurrence&, Facts& facts) { facts.items.count = Count::optional(); });
  inference.add(op::Join, [](const Occurrence& occurrence, Facts& facts) {
    infer_product(occurrence, facts);
    filter_by_conjuncts(occurrence, facts);
  });
  inference.add(op::NestJoin, infer_nest_join);
  inference.add(op::Sort, infer::sort);
  inference.add(op::Exists, infer_quantifier);
  inference.add(op::ForAll, infer_quantifier);
  inference.add(op::Core, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand(op::Core.expression).items;
  });
}

}  // namespace xqopt::bsa
