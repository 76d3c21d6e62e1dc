// The n-ary join. It takes its inputs in order, stores and indexes those that ignore the earlier
// ones, and tests each conjunct as soon as its variables are bound.
#include <algorithm>

#include "algebra/bsa/execution.h"
#include "algebra/bsa/implicit.h"
#include "algebra/eval/partners.h"
#include "algebra/eval/tuples.h"

namespace xqopt::bsa {
namespace {

using eval::Compiler;
using eval::Expr;
using eval::Frame;
using eval::Sink;
using eval::Stream;

VariableSet columns_of_all(Term::Span inputs) {
  return Term::list({inputs.begin(), inputs.end()}).columns();
}

/// How many of `inputs` can be evaluated once for all bindings of `earlier`: the first, and those
/// after it that build on it.
size_t storable_run(Term::Span inputs, const VariableSet& earlier) {
  size_t length = 0;
  for (; length < inputs.size(); ++length) {
    const VariableSet& read = inputs[length].free_variables();
    if (read.intersects(earlier) || eval::may_construct_nodes(inputs[length])) break;
    if (length > 0 && !read.intersects(columns_of_all(inputs.first(length)))) break;
  }
  return length;
}

/// Tests each conjunct as soon as its variables are bound. Such a test also sees bindings that a
/// later input would have dropped, so an error in it may be one that the query does not have. The
/// error is therefore swallowed and the binding kept. From then on, each complete result is tested
/// against all conjuncts again, which raises the error if it is real.
class JoinBuilder {
 public:
  JoinBuilder(Compiler& compiler, const Term& join)
      : compiler_(compiler),
        conjuncts_(join.dependents()),
        tests_(conjuncts_.size()),
        doubt_(compiler.new_slot()),
        unbound_(join.columns()) {}

  Stream build(Term::Span inputs) {
    Stream stream = singleton(compiler_);
    VariableSet bound;
    do {
      const size_t stored = bound.empty() ? 0 : storable_run(inputs, bound);
      const Term::Span next = inputs.first(std::min(inputs.size(), std::max<size_t>(stored, 1)));
      const VariableSet added = columns_of_all(next);
      unbound_ = unbound_ - added;
      stream = stored > 0 ? join_stored({std::move(stream), bound}, next)
                          : compile_product(compiler_, std::move(stream), next);
      add_early_tests(stream);
      bound = bound | added;
      inputs = inputs.subspan(next.size());
    } while (!inputs.empty());
    return with_final_test(std::move(stream));
  }

 private:
  bool is_due(size_t conjunct) const {
    return tests_[conjunct] == nullptr &&
           !conjuncts_[conjunct].free_variables().intersects(unbound_);
  }

  const Expr* early(const Expr* test) {
    return compiler_.make_boolean([test, doubt = doubt_, yes = Item::boolean(true)](Frame& frame) {
      bool passes = true;
      if (!eval::succeeds([&] { passes = test->truth(frame); })) frame.bind_item(doubt, yes);
      return passes;
    });
  }

  Stream join_stored(eval::JoinPlan::Side left, Term::Span inputs) {
    const eval::JoinPlan::Side right{compile_product(compiler_, singleton(compiler_), inputs),
                                     columns_of_all(inputs)};
    std::vector<Term> due(conjuncts_.begin(), conjuncts_.end());
    for (size_t i = 0; i < due.size(); ++i) {
      if (!is_due(i)) due[i] = Term::integer(1);  // No key; the others keep their numbers.
    }
    const Term* key = eval::indexed_conjunct(due, left.columns, right.columns);
    auto* plan = compiler_.make<eval::JoinPlan>(compiler_, key != nullptr ? *key : Term(),
                                                std::move(left), right);
    if (key != nullptr) {
      tests_[key - due.data()] = plan->key->conjunct;
      plan->conjuncts = {plan->key->conjunct = early(plan->key->conjunct)};
    }
    return {compiler_.make_tuples([plan](Frame& frame, Sink sink) {
              eval::Partners partners(*plan, frame);
              return plan->left->run(frame, [&] { return partners.for_each(sink); });
            }),
            plan->all_columns};
  }

  void add_early_tests(Stream& stream) {
    for (size_t i = 0; i < conjuncts_.size(); ++i) {
      if (!is_due(i)) continue;
      tests_[i] = compiler_.items(conjuncts_[i], stream.columns);
      stream.source = compiler_.make_tuples(
          [test = early(tests_[i]), source = stream.source](Frame& frame, Sink sink) {
            return source->run(frame, [&] { return !test->truth(frame) || sink(); });
          });
    }
  }

  Stream with_final_test(Stream stream) {
    stream.source = compiler_.make_tuples(
        [tests = tests_, doubt = doubt_, source = stream.source](Frame& frame, Sink sink) {
          frame.bind(doubt, {});
          const auto holds = [&](const Expr* test) { return test->truth(frame); };
          return source->run(frame, [&] {
            const bool refuted = !frame[doubt].empty() && !std::ranges::all_of(tests, holds);
            return refuted || sink();
          });
        });
    return stream;
  }

  Compiler& compiler_;
  Term::Span conjuncts_;
  std::vector<const Expr*> tests_;  // For each conjunct; null until it is due.
  eval::Slot doubt_;
  VariableSet unbound_;
};

}  // namespace

Stream compile_product(Compiler& compiler, Stream outer, Term::Span inputs) {
  for (const Term& input : inputs) {
    Stream inner = compiler.tuples(input, outer.columns);
    outer = nested_loop(compiler, std::move(outer), std::move(inner));
  }
  return outer;
}

Stream compile_join(Compiler& compiler, const Term& term) {
  if (!compiler.eager()) return JoinBuilder(compiler, term).build(term.inputs());
  return select(compiler, compile_product(compiler, singleton(compiler), term.inputs()),
                conjunction(term.dependents()));
}

}  // namespace xqopt::bsa
