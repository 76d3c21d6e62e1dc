#include "algebra/term/typed_operator.h"

#include <fmt/core.h>

#include <unordered_map>

#include "algebra/term/few_terms.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

struct TypedOperators {
  std::unordered_map<uint64_t, OperatorPtr> by_key;
};

/// FNV-1a, as in generate_operators.py. The whole declaration counts, so that the program never
/// takes an operator for one whose parameters were different when it was built.
uint64_t key_of(const Operator& op) {
  const std::string& path = op.range.source->name;
  uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : path.substr(path.rfind('/') + 1) + " " + op.declaration()) {
    hash = (hash ^ byte) * 0x100000001B3;
  }
  return hash;
}

}  // namespace

void add_typed_operator(Operator op, Signature& signature) {
  op.key = key_of(op);
  const Operator& added = signature.add(std::move(op));
  Workspace::part<TypedOperators>().by_key.emplace(added.key, &added);
}

const Operator& operator_of(const TypedOperator& typed) {
  const auto& operators = Workspace::part<TypedOperators>().by_key;
  const auto found = operators.find(typed.key);
  if (found == operators.end()) {
    throw Error("", fmt::format("no signature declares {} as it was when the program was built",
                                typed.name));
  }
  return *found->second;
}

Term make(const TypedOperator& typed, std::vector<Term> statics, std::vector<Term> dependents,
          std::vector<Term> inputs) {
  return Term::apply(operator_of(typed), std::move(statics), std::move(dependents),
                     std::move(inputs));
}

Term make_typed(const TypedOperator& typed, std::initializer_list<Term::Span> parameters) {
  const Operator& op = operator_of(typed);
  FewTerms operands;
  std::array<size_t, 3> counts = {};
  for (size_t p = 0; const Term::Span given : parameters) {
    operands.insert(operands.end(), given.begin(), given.end());
    counts[static_cast<size_t>(op.parameters[p++].group)] += given.size();
  }
  return Term::assemble(op, span_of(operands), counts[0], counts[1]);
}

}  // namespace xqopt
