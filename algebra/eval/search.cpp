#include "algebra/eval/search.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "runtime/serialize/deep_equal.h"

namespace xqopt::eval {
namespace {

void compile_condition(Compiler& compiler, Condition& condition);

/// Compiles the key and the probe once, for both the index and the test.
const Expr* compile_keyed_test(Compiler& compiler, Condition& condition) {
  const Term& term = *condition.term;
  const Expr* first = compiler.items(term.inputs()[0]);
  const Expr* second = compiler.items(term.inputs()[1]);
  condition.key = condition.key_is_first ? first : second;
  condition.probe = condition.key_is_first ? second : first;
  if (term.is(op::Compare)) {
    const Comparison written = Comparison::parse(term[op::Compare.comparison].text()).value();
    return make_comparison(compiler, written, first, second);
  }
  return compiler.make_boolean([=](Frame& frame) {
    Sequence scratch[2];
    const Items one = first->view(frame, scratch[0]);
    return deep_equal(one, second->view(frame, scratch[1]));
  });
}

const Expr* compile_connective_test(Compiler& compiler, Condition& condition) {
  std::vector<const Expr*> tests;
  for (Condition& part : condition.parts) {
    compile_condition(compiler, part);
    tests.push_back(part.test);
  }
  return compiler.make_boolean([tests, kind = condition.kind](Frame& frame) {
    const auto holds = [&](const Expr* test) { return test->truth(frame); };
    if (kind == Condition::Kind::All) return std::ranges::all_of(tests, holds);
    return std::ranges::any_of(tests, holds) == (kind == Condition::Kind::Any);
  });
}

void compile_condition(Compiler& compiler, Condition& condition) {
  if (condition.kind == Condition::Kind::Distance) {
    const DistanceTerms terms = DistanceTerms::of(*condition.term).value();
    condition.key = compiler.items(terms.difference.inputs()[condition.key_is_first ? 0 : 1]);
    condition.probe = compiler.items(terms.difference.inputs()[condition.key_is_first ? 1 : 0]);
    condition.limit = compiler.items(terms.limit);
  }
  if (!condition.is_keyed() || condition.kind == Condition::Kind::Distance) {
    condition.test = compiler.items(*condition.term);
    return;
  }
  condition.test = compiler.items_as(*condition.term, [&] {
    return condition.parts.empty() ? compile_keyed_test(compiler, condition)
                                   : compile_connective_test(compiler, condition);
  });
}

bool uses_order(const Condition& condition) {
  return condition.is_order() || condition.kind == Condition::Kind::Distance ||
         (!condition.is_selective() && std::ranges::any_of(condition.parts, uses_order));
}

}  // namespace

std::string_view search_method(const std::vector<Condition>& conjuncts) {
  if (search_order(conjuncts).empty()) return "loop";
  const auto is_hashed = [](const Condition& one) {
    return one.is_selective() && !uses_order(one);
  };
  const bool sorts =
      std::ranges::none_of(conjuncts, is_hashed) && std::ranges::any_of(conjuncts, uses_order);
  return sorts ? "sorted" : "hash";
}

void SearchPlan::compile(Compiler& compiler, const Term& predicate, SearchScope scope) {
  profile = compiler.own_profile();
  if (!predicate) return;
  source = predicate;
  scope.in_function = compiler.enclosing_function() != nullptr;
  if (!compiler.eager()) conditions = conjuncts_of(source, scope);
  method = search_method(conditions);
  if (method == "loop") {
    conditions.clear();
    conjuncts.push_back(compiler.items(predicate));
  }
  for (Condition& condition : conditions) {
    compile_condition(compiler, condition);
    conjuncts.push_back(condition.test);
  }
}

template <typename Answer>
std::optional<Answer> Search::ask(std::optional<Answer> (Finder::*question)(Frame&), Frame& frame) {
  if (plan_.conditions.empty() || rows_.size() == 0) return std::nullopt;
  if (finder_ == nullptr) finder_ = make_conjunction_finder(plan_.conditions, rows_);
  std::optional<Answer> answer = (*finder_.*question)(frame);
  if (answer && plan_.profile != nullptr) plan_.profile->note_method(plan_.method);
  return answer;
}

std::optional<Found> Search::candidates(Frame& frame) {
  std::optional<Found> found = ask(&Finder::find, frame);
  if (!found && plan_.profile != nullptr && rows_.size() > 0) plan_.profile->note_method("loop");
  return found;
}

bool Search::meets(uint64_t proven, Frame& frame) const {
  for (const Expr* conjunct : plan_.conjuncts) {
    if ((proven & 1) == 0 && !conjunct->truth(frame)) return false;
    proven >>= 1;
  }
  return true;
}

bool Search::for_each(const std::optional<Found>& candidates, Frame& frame, Sink sink) const {
  const size_t count = candidates ? candidates->rows.size() : rows_.size();
  for (uint32_t i = 0; i < count; ++i) {
    if (accepts(candidates ? candidates->rows[i] : i, candidates, frame) && !sink()) return false;
  }
  return true;
}

bool Search::any(Frame& frame) {
  if (const std::optional<bool> known = ask(&Finder::any, frame)) return *known;
  bool found = false;
  for_each(candidates(frame), frame, [&] {
    found = true;
    return frame.run.eager;
  });
  return found;
}

std::optional<uint64_t> Search::weigh(Frame& frame) { return ask(&Finder::weigh, frame); }

}  // namespace xqopt::eval
