#include "algebra/eval/partners.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"

namespace xqopt::eval {
namespace {

/// A conjunct that an index can answer.
struct KeyChoice {
  const Term* conjunct = nullptr;
  Comparison comparison{};  // As written.
  bool left_first = true;
};

std::optional<KeyChoice> as_key(const Term& conjunct, const VariableSet& left,
                                const VariableSet& right) {
  if (!conjunct.is(op::Compare)) return std::nullopt;
  const Comparison comparison = Comparison::parse(conjunct[op::Compare.comparison].text()).value();
  if (!ValueIndex::supports(comparison)) return std::nullopt;
  if (comparison.kind == Comparison::Kind::Node && may_construct_nodes(conjunct)) {
    return std::nullopt;
  }
  const auto reads_only = [](const Term& term, const VariableSet& own, const VariableSet& other) {
    return term.free_variables().intersects(own) && !term.free_variables().intersects(other);
  };
  for (const bool left_first : {true, false}) {
    if (reads_only(conjunct[left_first ? 1 : 2], left, right) &&
        reads_only(conjunct[left_first ? 2 : 1], right, left)) {
      return KeyChoice{&conjunct, comparison, left_first};
    }
  }
  return std::nullopt;
}

/// The first equality, else the first inequality.
KeyChoice choose_key(Term::Span conjuncts, const VariableSet& left, const VariableSet& right) {
  const VariableSet visible_left = left - right;
  KeyChoice best;
  for (const Term& conjunct : conjuncts) {
    const std::optional<KeyChoice> choice = as_key(conjunct, visible_left, right);
    if (!choice) continue;
    if (choice->comparison.relation == Relation::Equal) return *choice;
    if (best.conjunct == nullptr) best = *choice;
  }
  return best;
}

JoinPlan::Key compile_join_key(Compiler& compiler, const KeyChoice& choice) {
  const Term& term = *choice.conjunct;
  JoinPlan::Key key{choice.comparison};
  key.conjunct = compiler.items_as(term, [&] {
    key.left = compiler.items(term.operand(param::left));
    key.right = compiler.items(term.operand(param::right));
    return make_comparison(compiler, choice.comparison, key.left, key.right);
  });
  if (!choice.left_first) {
    std::swap(key.left, key.right);
    key.comparison.relation = mirrored(key.comparison.relation);
  }
  return key;
}

}  // namespace

bool may_construct_nodes(const Term& root) {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) {
    found |=
        term.is_apply() && (term.op().has_trait("constructs") ||
                            (term.is(op::Apply) && term[op::Apply.effect].text() == "constructs"));
  });
  return found;
}

const Term* indexed_conjunct(Term::Span conjuncts, const VariableSet& left,
                             const VariableSet& right) {
  return choose_key(conjuncts, left, right).conjunct;
}

JoinPlan::JoinPlan(Compiler& compiler, const Term& predicate, const Term& left_term,
                   const Term& right_term)
    : JoinPlan{compiler, predicate, Side{compiler.tuples(left_term), left_term.columns()},
               Side{compiler.tuples(right_term), right_term.columns()}} {}

JoinPlan::JoinPlan(Compiler& compiler, const Term& predicate, Side left_side, Side right_side) {
  Stream& left_stream = left_side.stream;
  Stream& right_stream = right_side.stream;
  left = left_stream.source;
  right = right_stream.source;
  layout = StoreLayout::redirect(compiler, right_stream.columns);
  all_columns = left_columns = std::move(left_stream.columns);
  all_columns.insert(all_columns.end(), right_stream.columns.begin(), right_stream.columns.end());
  if (!predicate) return;

  const Compiler::Scope scope(compiler, all_columns);
  const Term::Span terms =
      predicate.is(op::And) ? predicate.dependents() : Term::Span(&predicate, 1);
  const KeyChoice choice =
      compiler.eager() ? KeyChoice() : choose_key(terms, left_side.columns, right_side.columns);
  if (choice.conjunct == nullptr) {
    conjuncts.push_back(compiler.items(predicate));
    return;
  }
  key = compile_join_key(compiler, choice);
  for (const Term& term : terms) {
    conjuncts.push_back(&term == choice.conjunct ? key->conjunct : compiler.items(term));
  }
}

bool Partners::right_is_empty() {
  if (state_ == State::Unloaded) {
    state_ = State::Loading;
    store_.add_all(*plan_.right, frame_);
    state_ = State::Loaded;
  }
  return store_.size() == 0;
}

bool Partners::dropping_left_errors(Sink join) {
  try {
    return join() || right_is_empty();
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    bool dropped = false;
    if (state_ != State::Loading) succeeds([&] { dropped = right_is_empty(); });
    if (!dropped) throw;
    return true;
  }
}

void Partners::build_index() {
  state_ = State::Indexed;
  index_.emplace(plan_.key->comparison);
  const bool built = succeeds([&] {
    for (uint32_t row = 0; row < store_.size(); ++row) {
      store_.restore(row, frame_);
      const Items key = plan_.key->right->view(frame_, scratch_);
      frame_.run.tick(key.size());
      index_->add(key, weight_ != nullptr ? static_cast<uint32_t>(weight_->count(frame_)) : 1);
    }
  });
  if (!built) index_.reset();
}

/// The left key, if there is an index to look it up in.
std::optional<Items> Partners::probe() {
  if (right_is_empty() || !plan_.key) return std::nullopt;
  if (state_ != State::Indexed) build_index();
  std::optional<Items> key;
  if (index_) succeeds([&] { key = plan_.key->left->view(frame_, scratch_); });
  return key;
}

bool Partners::accepts(uint32_t row, const Expr* known_true) const {
  store_.restore(row, frame_);
  return std::ranges::all_of(plan_.conjuncts, [&](const Expr* conjunct) {
    return conjunct == known_true || conjunct->truth(frame_);
  });
}

bool Partners::for_each(Sink sink) {
  const std::optional<Items> key = probe();
  if (const auto rows = key ? index_->find(*key) : std::nullopt) {
    return std::ranges::all_of(
        *rows, [&](uint32_t row) { return !accepts(row, plan_.key->conjunct) || sink(); });
  }
  for (uint32_t row = 0; row < store_.size(); ++row) {
    if (accepts(row, nullptr) && !sink()) return false;
  }
  return true;
}

std::optional<uint64_t> Partners::weigh() {
  if (plan_.conjuncts.size() != 1) return std::nullopt;
  const std::optional<Items> key = probe();
  return key ? index_->weigh(*key) : std::nullopt;
}

bool Partners::any() {
  if (const std::optional<uint64_t> count = weigh()) return *count > 0;
  bool found = false;
  for_each([&] {
    found = true;
    return frame_.run.eager;
  });
  return found;
}

}  // namespace xqopt::eval
