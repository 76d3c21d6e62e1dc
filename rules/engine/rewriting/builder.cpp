#include "rules/engine/rewriting/builder.h"

#include "rules/engine/rewriting/attempt.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// A variable is translated only where it is an operand, and not where it is a name.
[[gnu::noinline]] Term translation_of(const Term& term, const Translations& translations,
                                      bool is_operand) {
  if (term.is_list()) {
    std::vector<Term> items;
    for (const Term& item : term.children()) {
      if (!items.emplace_back(translation_of(item, translations, is_operand))) return {};
    }
    return Term::list(std::move(items));
  }
  const auto found = translations.find(term);
  return found != translations.end() && (is_operand || term.is_apply()) ? found->second : term;
}

Term in_slot(const Builder& builder, int slot, bool is_operand) {
  const Term& term = builder.values[slot].term;
  return builder.translations == nullptr ? term
                                         : translation_of(term, *builder.translations, is_operand);
}

Term build_application(const Builder& builder, const Pattern& pattern) {
  check_stack();
  FewTerms operands;
  std::array<size_t, 3> ends = {};
  for (size_t group = 0; group < ends.size(); ++group) {
    for (const Pattern& part : pattern.operands[group]) {
      Term operand = part.kind == Pattern::Kind::Slot ? in_slot(builder, part.slot, group > 0)
                                                      : builder.term(part);
      if (!operand) return {};
      if (operand.is_list()) {
        operands.insert(operands.end(), operand.children().begin(), operand.children().end());
      } else {
        operands.push_back(std::move(operand));
      }
    }
    ends[group] = operands.size();
  }
  const Operator& op = pattern.slot == Pattern::kNoSlot ? *pattern.operators[0]
                                                        : builder.values[pattern.slot].term.op();
  return located_at(pattern.range, [&] {
    return Term::assemble(op, span_of(operands), ends[0], ends[1] - ends[0]);
  });
}

[[gnu::noinline]] Term build_by_call(const Builder& builder, const Pattern& pattern) {
  check_stack();
  Values arguments;
  if (!builder.all(pattern.parts, arguments)) return {};
  if (pattern.function != nullptr) return builder.attempt->call_function(pattern, arguments);
  return pattern.primitive->build(
      {{arguments.data(), arguments.size()}, *builder.match, builder.names});
}

[[gnu::noinline]] Term build_in_context(const Builder& builder, const Pattern& pattern) {
  check_stack();
  const Term held = builder.term(pattern.parts[0]);
  if (!held) return {};
  const Value& context = builder.values[pattern.slot];
  return located_at(pattern.range,
                    [&] { return replace_at(*context.hole, held, context.occurrence); });
}

}  // namespace

Term Builder::term(const Pattern& pattern) const {
  switch (pattern.kind) {
    case Pattern::Kind::Apply: return build_application(*this, pattern);
    case Pattern::Kind::Call: return build_by_call(*this, pattern);
    case Pattern::Kind::Holding: return build_in_context(*this, pattern);
    case Pattern::Kind::Slot: return in_slot(*this, pattern.slot, true);
    case Pattern::Kind::Fresh: {
      Term& variable = values[pattern.slot].term;
      if (!variable) variable = names.fresh(pattern.atom.text());
      return variable;
    }
    default: return pattern.atom;
  }
}

Value Builder::value(const Pattern& pattern) const {
  if (pattern.kind != Pattern::Kind::Slot) return {term(pattern)};
  return translations == nullptr ? values[pattern.slot]
                                 : Value{in_slot(*this, pattern.slot, false)};
}

bool Builder::all(const std::vector<Pattern>& patterns, Values& built) const {
  for (const Pattern& pattern : patterns) {
    if (!built.emplace_back(value(pattern)).term) return false;
  }
  return true;
}

}  // namespace xqopt
