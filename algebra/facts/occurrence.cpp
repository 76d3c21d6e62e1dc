#include "algebra/facts/occurrence.h"

#include <algorithm>

#include "algebra/facts/literal_type.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

Kinds kind_of_literal(const Term& literal) {
  switch (literal_type(literal)) {
    case Type::String: return kinds::kString;
    case Type::Integer: return kinds::kInteger;
    case Type::Decimal: return kinds::kDecimal;
    default: return kinds::kFloating;
  }
}

size_t first_child(const Term& term, int parameter) {
  return operands_of(term, parameter).data() - term.children().data();
}

void visit_occurrences(const Occurrence& occurrence,
                       const std::function<bool(const Occurrence&)>& visit, OccurrenceSet& seen) {
  check_stack();
  if (!seen.insert(occurrence) || !visit(occurrence)) return;
  for (size_t i = occurrence.term().children().size(); i-- > 0;) {
    if (occurrence.term()[i].is_apply()) visit_occurrences(Occurrence(occurrence, i), visit, seen);
  }
}

}  // namespace

Inference::Inference() { add_scalar_inference(*this); }

Occurrence::Occurrence(Analysis& analysis, Term root, VariableSet needed)
    : analysis_(&analysis), term_(std::move(root)), needed_(std::move(needed)) {}

void Occurrence::move_on(Term other) {
  term_ = std::move(other);
  facts_ = nullptr;
  children_.clear();
  environment_.reset();
}

const VariableSet& Occurrence::needed() const {
  if (!needed_) {
    check_stack();
    const bool passes_columns = !parent_->term_.op().columns.empty();
    needed_ = needed_in(parent_->term_, index_, passes_columns ? parent_->needed() : VariableSet());
  }
  return *needed_;
}

ItemFacts Occurrence::bound_by_parent(const Term& name, int seen) const {
  const Term& parent = parent_->term_;
  if (parent.op().expand) return {};  // Its definition may do anything with the columns.
  if (seen < 0 || names_variables(parent.op().parameters[seen])) {
    const auto& binders = analysis_->inference_.binders_;
    const auto infer = binders.find(parent.op().key);
    return infer == binders.end() ? ItemFacts() : infer->second(*parent_, name);
  }
  const size_t first = first_child(parent, seen);
  size_t sibling = first + operands_of(parent, seen).size() - 1;
  while (!parent[sibling].columns().contains(name)) --sibling;
  // The declarations of a Module all see each other. Asking only about earlier ones keeps two of
  // them from asking about each other for ever.
  if (index_ >= first && index_ <= sibling) return {};
  return parent_->child(sibling).columns.find(name).value;
}

ItemFacts Occurrence::variable(const Term& name) const {
  if (parent_ == nullptr) return {};
  check_stack();
  const Term& parent = parent_->term_;
  const Parameter& parameter = parameter_of(parent, index_);
  if (parameter.group == Group::Dependent && parent.op().implicit_binder == name.text()) {
    return bound_by_parent(name, -1);
  }
  for (auto seen = parameter.sees.rbegin(); seen != parameter.sees.rend(); ++seen) {
    if (columns_of(parent, *seen).contains(name)) return bound_by_parent(name, *seen);
  }
  const int position = parent.free_variables().position_of(name);
  if (position < 0) return parent_->variable(name);
  return ItemFacts::unpacked(parent_->environment()[position]);
}

const std::vector<uint64_t>& Occurrence::environment() const {
  if (!environment_) {
    std::vector<uint64_t> packed;
    packed.reserve(term_.free_variables().size());
    for (const Term& name : term_.free_variables()) packed.push_back(variable(name).packed());
    environment_ = std::move(packed);
  }
  return *environment_;
}

const Facts& Occurrence::facts() const {
  if (facts_ == nullptr) {
    check_stack();
    facts_ = analysis_->known_.find(term_, environment());
    if (facts_ == nullptr) facts_ = &analysis_->known_.add(term_, environment(), infer());
  }
  return *facts_;
}

const Facts& Occurrence::child(size_t index) const {
  children_.resize(term_.children().size());
  if (children_[index] == nullptr) children_[index] = &Occurrence(*this, index).facts();
  return *children_[index];
}

Facts Occurrence::infer() const {
  Facts facts;
  if (term_.is_literal()) facts.items = ItemFacts::of(Count::one(), kind_of_literal(term_));
  if (term_.is_variable()) {
    facts.items = ItemFacts::unpacked(environment().front());
    facts.items.anchor = term_;
  }
  if (!term_.is_apply()) return facts;
  if (term_.op().expand) return holding(term_.op().expand(term_)).facts();

  facts.constructs = term_.op().has_trait("constructs");
  for (size_t i = term_.children().size(); i-- > 0;) {
    if (!term_[i].is_apply()) continue;
    const Facts& operand = child(i);
    facts.constructs |= operand.constructs;
    facts.may_fail |= operand.may_fail;
    facts.opens_input |= operand.opens_input;
  }
  const auto& results = analysis_->inference_.results_;
  if (const auto found = results.find(term_.op().key); found != results.end()) {
    found->second(*this, facts);
  } else {
    facts.may_fail = true;
  }
  facts.items = facts.items.completed();
  if (facts.items.anchor && !term_.free_variables().contains(facts.items.anchor)) {
    facts.items.anchor = {};
  }
  return facts;
}

Count Occurrence::evaluations() const {
  const Term& parent = parent_->term_;
  switch (parameter_of(parent, index_).frequency) {
    case Frequency::Once: return Count::one();
    case Frequency::Optional: return Count::optional();
    case Frequency::Each:
      if (parent.inputs().empty()) break;
      return parent_->child(parent.children().size() - parent.inputs().size()).count();
    case Frequency::Any: break;
  }
  return {};
}

bool Occurrence::is_always_evaluated() const { return evaluations().least == 1; }
bool Occurrence::is_evaluated_at_most_once() const { return evaluations().at_most_one(); }

void for_each_occurrence(const Occurrence& root,
                         const std::function<bool(const Occurrence&)>& visit) {
  OccurrenceSet seen;
  visit_occurrences(root, visit, seen);
}

TermContext OccurrenceSet::context_of(const Occurrence& occurrence) const {
  const VariableSet& columns = occurrence.term().columns();
  if (columns.empty()) return occurrence.environment();
  scratch_ = occurrence.environment();
  for (const Term& column : occurrence.needed() & columns) scratch_.push_back(column.id());
  return scratch_;
}

bool OccurrenceSet::contains(const Occurrence& occurrence) const {
  return seen_.has(occurrence.term()) &&
         seen_.find(occurrence.term(), context_of(occurrence)) != nullptr;
}

bool OccurrenceSet::insert(const Occurrence& occurrence) {
  const TermContext context = context_of(occurrence);
  const bool is_new = seen_.find(occurrence.term(), context) == nullptr;
  if (is_new) seen_.add(occurrence.term(), context, true);
  return is_new;
}

Term replace_at(const Occurrence& occurrence, Term replacement, const Occurrence* top) {
  for (const Occurrence* at = &occurrence; at != top && at->parent() != nullptr;
       at = at->parent()) {
    replacement = at->parent()->term().with_child(at->index(), std::move(replacement));
  }
  return replacement;
}

}  // namespace xqopt
