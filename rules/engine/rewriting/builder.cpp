#include "rules/engine/rewriting/builder.h"

#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

Term build_application(const Builder& builder, const Pattern& pattern) {
  check_stack();
  FewTerms operands;
  std::array<size_t, 3> ends = {};
  for (size_t group = 0; group < ends.size(); ++group) {
    for (const Pattern& part : pattern.operands[group]) {
      Term operand =
          part.kind == Pattern::Kind::Slot ? builder.values[part.slot].term : builder.term(part);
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
    case Pattern::Kind::Slot: return values[pattern.slot].term;
    case Pattern::Kind::Fresh: {
      Term& variable = values[pattern.slot].term;
      if (!variable) variable = names.fresh(pattern.atom.text());
      return variable;
    }
    default: return pattern.atom;
  }
}

Value Builder::value(const Pattern& pattern) const {
  return pattern.kind == Pattern::Kind::Slot ? values[pattern.slot] : Value{term(pattern)};
}

bool Builder::all(const std::vector<Pattern>& patterns, Values& built) const {
  for (const Pattern& pattern : patterns) {
    if (!built.emplace_back(value(pattern)).term) return false;
  }
  return true;
}

}  // namespace xqopt
