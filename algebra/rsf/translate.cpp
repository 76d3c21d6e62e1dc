#include "algebra/rsf/rsf.h"
#include "algebra/term/scope.h"

// The compilation rules of Lukáš, section 3.3, applied to Core. There a predicate already is a
// FLWOR expression over `$dot`, which compiles to just what the thesis gives for predicates.

namespace xqopt::rsf {
namespace {

class Compilation {
 public:
  Compilation(const Plan& core, const Signature& rsf) : rsf_(rsf) {
    names_.reserve(core.root);
    for_each_subterm(core.root, [&](const Term& term) {
      if (term.is("Module")) add_globals(term);
      if (term.is("For") || term.is("ForAt")) single_.insert(term[0]);
    });
  }

  /// `term` gives the operator; `c` are its operands, already compiled.
  Term operator()(const Term& term, std::vector<Term> c) {
    if (!term.is_apply()) return term;
    for (size_t i = term.statics().size(); i < c.size(); ++i) {
      if (c[i].is_variable() && !globals_.contains(c[i])) c[i] = field(c[i]);
    }
    const std::string& name = term.op().name;
    if (name == "Start") return context_tuple();
    if (name == "For") return concat(rows(c[0], c[1]), c[2]);
    if (name == "ForAt") return concat(rsf_.make("MapIndex", {c[1]}, {}, {rows(c[0], c[2])}), c[3]);
    if (name == "Bind") return concat(tuple({c[0]}, {c[1]}), c[2]);
    if (name == "Let") {
      return rsf_.make("MapToItem", {}, {c[1]}, {concat(tuple({c[0]}, {c[2]}), context_tuple())});
    }
    if (name == "OrderBy") return order_by(c);
    if (name == "Step") return step(term, c);
    if (name == "DocOrder" && term[0].is("Step")) {
      return tree_join(term[0], steps_from_.at(term[0]));
    }
    for (const auto& [core, counterpart] : kCounterparts) {
      if (name == core) return with_operator(term, *rsf_.find(counterpart), std::move(c));
    }
    return term.with_children(std::move(c));
  }

 private:
  static constexpr std::pair<std::string_view, std::string_view> kCounterparts[] = {
      {"Where", "Select"},     {"GroupBy", "Partition"}, {"Count", "MapIndex"},
      {"Return", "MapToItem"}, {"Some", "MapSome"},      {"Every", "MapEvery"}};

  /// Global variables and parameters are no fields of any tuple: they stay plain variables.
  void add_globals(const Term& module) {
    for (const Term& declaration : module.dependents()) {
      for (const Term& operand : declaration.statics()) {
        if (operand.is_variable()) globals_.insert(operand);
      }
    }
  }

  Term context_tuple() const { return Term::apply(*rsf_.find("IN", "table"), {}, {}, {}); }
  Term field(const Term& name) const {
    return rsf_.make("TupleAccess", {name}, {}, {context_tuple()});
  }
  Term tuple(std::vector<Term> names, std::vector<Term> values) const {
    return rsf_.make("Tuple", std::move(names), {}, std::move(values));
  }
  Term concat(const Term& right, const Term& left) const {
    return rsf_.make("MapConcat", {}, {right}, {left});
  }
  Term rows(const Term& name, const Term& items) const {
    const Term item = Term::apply(*rsf_.find("IN", sorts::kItems), {}, {}, {});
    return rsf_.make("MapFromItem", {}, {tuple({name}, {item})}, {items});
  }
  Term tree_join(const Term& step, const Term& input) const {
    return rsf_.make("TreeJoin", {step[0], step[1]}, {}, {input});
  }

  /// Core leaves out the sort only on a step from the focus, which is one node. A hand-written plan
  /// may leave it out anywhere, and then the step has to stay as it is.
  Term step(const Term& term, std::vector<Term> c) {
    steps_from_.emplace(term, c[2]);
    const bool from_focus =
        term[2].is("Context") || (term[2].is_variable() && single_.contains(term[2]));
    return from_focus ? tree_join(term, c[2]) : term.with_children(std::move(c));
  }

  Term order_by(const std::vector<Term>& c) {
    std::vector<Term> names;
    std::vector<Term> values;
    std::vector<Term> fields;
    for (const Term& key : Term::Span(c).first(c.size() - 1)) {
      names.push_back(names_.fresh("key"));
      values.push_back(key[2]);
      fields.push_back(rsf_.make("By", {names.back(), key[0], key[1]}, {}, {}));
    }
    return rsf_.make("OrderBy", std::move(fields), {},
                     {concat(tuple(std::move(names), std::move(values)), c.back())});
  }

  const Signature& rsf_;
  NameSupply names_;
  std::unordered_set<Term> globals_;
  std::unordered_set<Term> single_;            // Bound by `for`, so one item.
  std::unordered_map<Term, Term> steps_from_;  // A Core step's compiled input.
};

}  // namespace

Term translate(const Plan& core, const Signature& target) {
  Compilation compilation(core, target);
  return fold(core.root, std::ref(compilation), core.places.get());
}

}  // namespace xqopt::rsf
