#include "algebra/eval/index_scan.h"

#include "algebra/facts/reuse.h"

namespace xqopt::eval {

SearchedTuples::SearchedTuples(const StoreLayout& layout, const SearchPlan& plan,
                               const Tuples& source, Frame& frame)
    : store(layout), search(plan, *this) {
  store.add_all(source, frame);
  weight = store.size() + store.item_count();
}

IndexScan::IndexScan(Compiler& compiler, const Term& predicate, const Term& input_term,
                     Stream input)
    : source_(input.source),
      columns_(std::move(input.columns)),
      layout_(StoreLayout::redirect(compiler, columns_)),
      plan_(compiler.make<SearchPlan>()) {
  const std::vector<Term> anchors = anchors_of(input_term);
  recall_ = compiler.make<Recall>(compiler, input_term, anchors);
  const Compiler::Scope scope(compiler, columns_);
  plan_->compile(compiler, predicate,
                 lookup_scope(predicate, input_term.columns(), variables_among(anchors)));
}

std::shared_ptr<SearchedTuples> IndexScan::table(Frame& frame) const {
  return recall_->get<SearchedTuples>(
      frame, [&] { return std::make_shared<SearchedTuples>(*layout_, *plan_, *source_, frame); });
}

Stream compile_index_scan(Compiler& compiler, const Term& term) {
  const Term& input = term.inputs()[0];
  const auto* scan =
      compiler.make<IndexScan>(compiler, term.dependents()[0], input, compiler.tuples(input));
  return {compiler.make_tuples([scan](Frame& frame, Sink sink) {
            const auto table = scan->table(frame);
            return table->search.for_each(table->search.candidates(frame), frame, sink);
          }),
          scan->columns()};
}

}  // namespace xqopt::eval
