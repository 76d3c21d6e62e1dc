#include "algebra/bsa/bsa.h"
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

void infer_in(const Place& place, Facts& facts) {
  infer::unnest(one_binding(), {}, place.term()[0], place.operand("sequence").items, facts);
}

/// Applies the conjuncts of the operator at `place` to the bindings of `facts`.
void filter_by_conjuncts(const Place& place, Facts& facts) {
  const Term& term = place.term();
  const size_t end = term.children().size() - term.inputs().size();
  for (size_t i = end - term.operands("conjuncts").size(); i < end; ++i) {
    infer::filter(place.child(i), facts);
  }
}

void infer_product(const Place& place, Facts& facts) {
  const Term& term = place.term();
  Facts all = one_binding();
  VariableSet names;
  for (size_t i = term.dependents().size(); i < term.children().size(); ++i) {
    const Facts earlier = all;
    const Facts& input = place.child(i);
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

void infer_nest_join(const Place& place, Facts& facts) {
  Facts partners = place.operand("inner");
  filter_by_conjuncts(place, partners);
  facts.may_fail |= partners.may_fail;
  const ItemFacts outputs = infer::concatenated(place.operand("output").items, partners,
                                                place.term().operand("inner").columns());
  ItemFacts nested = infer::aggregated(place.term().operand("nesting"), outputs, facts);
  nested.anchor = {};
  infer::extend(place.operand("outer"), {}, place.term()[0], nested, facts);
}

void infer_quantifier(const Place& place, Facts& facts) {
  filter_by_conjuncts(place, facts);
  facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
}

}  // namespace

void add_inference(Inference& inference) {
  core::add_inference(inference);
  inference.add("In", infer_in);
  inference.add("InAt", [](const Place& place, Facts& facts) {
    infer_in(place, facts);
    facts.columns = facts.columns.with(place.term()[1], infer::row_number(facts.count()));
  });
  inference.add("Def", [](const Place& place, Facts& facts) {
    infer::extend(one_binding(), {}, place.term()[0], place.operand("sequence").items, facts);
  });
  for (const char* step : {"Child", "Descendant", "Attr", "Axis"}) {
    inference.add(step, [](const Place&, Facts&) {});
  }
  for (const char* op : {"Path", "Distinct", "TypeOf"}) {
    inference.add(op, [](const Place& place, Facts& facts) {
      facts = place.holding(spelled_out(place.term())).facts();
    });
  }
  inference.add("Project", infer::to_items);
  inference.add("Reconstruct", infer::to_items);
  inference.add("Select", [](const Place& place, Facts& facts) {
    facts.items.count = place.operand("input").count();
    facts.columns = place.operand("input").columns;
    filter_by_conjuncts(place, facts);
  });
  inference.add("Product", infer_product);
  inference.add("Join", [](const Place& place, Facts& facts) {
    infer_product(place, facts);
    filter_by_conjuncts(place, facts);
  });
  inference.add("NestJoin", infer_nest_join);
  inference.add("Sort", infer::sort);
  inference.add("Exists", infer_quantifier);
  inference.add("ForAll", infer_quantifier);
  inference.add("Core",
                [](const Place& place, Facts& facts) { facts.items = place.child(0).items; });
}

}  // namespace xqopt::bsa
