#include "algebra/eval/partners.h"

namespace xqopt::eval {

const Term* indexed_conjunct(Term::Span conjuncts, const VariableSet& left,
                             const VariableSet& right) {
  std::vector<Condition> conditions;
  for (const Term& conjunct : conjuncts) {
    conditions.push_back(classify(conjunct, join_scope(left, right)));
  }
  for (const size_t number : search_order(conditions)) {
    const Condition& condition = conditions[number];
    if (condition.is_keyed() && condition.kind != Condition::Kind::All) return &conjuncts[number];
  }
  return nullptr;
}

JoinPlan::JoinPlan(Compiler& compiler, const Term& predicate, const Term& left_term,
                   const Term& right_term)
    : JoinPlan{compiler, predicate, Side{compiler.tuples(left_term), left_term.columns()},
               Side{compiler.tuples(right_term), right_term.columns(), right_term}} {}

JoinPlan::JoinPlan(Compiler& compiler, const Term& predicate, Side left_side, Side right_side) {
  Stream& left_stream = left_side.stream;
  Stream& right_stream = right_side.stream;
  left = left_stream.source;
  right = right_stream.source;
  layout = StoreLayout::redirect(compiler, right_stream.columns);
  all_columns = left_columns = std::move(left_stream.columns);
  all_columns.insert(all_columns.end(), right_stream.columns.begin(), right_stream.columns.end());

  SearchScope searched = join_scope(left_side.columns, right_side.columns);
  if (const Term& kept = right_side.term; kept && predicate && kept.op().has_trait("keeps")) {
    const std::vector<Term> anchors = anchors_of(kept);
    recall = compiler.make<Recall>(compiler, kept, anchors);
    searched.varying =
        searched.varying | lookup_scope(predicate, searched.rows, variables_among(anchors)).varying;
  }
  const Compiler::Scope scope(compiler, all_columns);
  compile(compiler, predicate, searched);
}

Search& Partners::loaded() {
  if (table_ != nullptr) return table_->search;
  has_begun_loading_ = true;
  const auto load = [&] {
    auto table = std::make_shared<SearchedTuples>(*plan_.layout, plan_, *plan_.right, frame_);
    table->row_weight = weight_;
    return table;
  };
  table_ = plan_.recall != nullptr ? plan_.recall->get<SearchedTuples>(frame_, load) : load();
  return table_->search;
}

bool Partners::right_is_empty() {
  loaded();
  return table_->size() == 0;
}

bool Partners::dropping_left_errors(Sink join) {
  try {
    return join() || right_is_empty();
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    bool dropped = false;
    if (table_ != nullptr || !has_begun_loading_) succeeds([&] { dropped = right_is_empty(); });
    if (!dropped) throw;
    return true;
  }
}

}  // namespace xqopt::eval
