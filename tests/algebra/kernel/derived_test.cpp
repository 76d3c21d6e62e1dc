// What follows from a meaning, held against what the shipped signatures and their C++ say.

#include <catch2/catch.hpp>
#include <set>

#include "algebra/kernel/inference.h"
#include "algebra/kernel/scoping.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/notation/signature_reader.h"

namespace xqopt::kernel {
namespace {

std::set<int> as_set(const std::vector<int>& parameters) {
  return {parameters.begin(), parameters.end()};
}

/// What the meanings alone say of the items of a NAL term.
std::string derived_facts(const std::string& text) {
  const auto nal = shipped_signature("nal");
  Inference inference;
  for (const Operator* op : nal->operators()) {
    if (!op->range.source->name.ends_with("/nal.sig")) continue;
    inference.add({op->key, op->name}, [&](const Occurrence& occurrence, Facts& facts) {
      infer_by_meaning(meanings_of(*nal), occurrence, facts);
    });
  }
  Analysis analysis(inference);
  const Facts& facts = Occurrence(analysis, read_term(text, *nal)).facts();
  return facts.items.describe() + (facts.may_fail ? ", may fail" : "");
}

TEST_CASE("the columns and scopes that follow from the meanings are those declared") {
  for (const std::string algebra : {"core", "nal", "bsa"}) {
    const auto signature = shipped_signature(algebra);
    for (syntax::OperatorEntry entry : files_of(*signature).back()->operators) {
      INFO(algebra << " " << entry.name.text);
      const Operator declared = read_operator(entry, *signature);
      entry.clauses.clear();
      Operator derived = read_operator(entry, *signature);
      derive_scoping(derived, entry, *signature);
      CHECK(as_set(derived.columns) == as_set(declared.columns));
      CHECK(derived.hides == declared.hides);
      for (size_t p = 0; p < declared.parameters.size(); ++p) {
        INFO(declared.parameters[p].name);
        CHECK(as_set(derived.parameters[p].sees) == as_set(declared.parameters[p].sees));
      }
    }
  }
}

TEST_CASE("count, kinds, order and errors follow from the meanings") {
  const std::string books = "UnnestMap[$b]{Step[child, b](Root(Context))}(Singleton)";
  CHECK(derived_facts("Return{$x}(Map[$x]{1}(Singleton))") == "integer");
  CHECK(derived_facts("Return{Step[child, t]($b)}(Select{$b}(" + books + "))") ==
        "element*, ordered, distinct");
  CHECK(derived_facts("Return{$b}(Sort{Key[ascending, least]($b)}(" + books + "))") ==
        "element*, distinct, may fail");
  CHECK(derived_facts("Return{$b}(UnnestMap[$n]{Sequence(1, 2)}(" + books + "))") == "element*");
  CHECK(derived_facts("Return{$i}(Number[$i](" + books + "))") == "integer*, distinct");
  CHECK(derived_facts("Exists(Select{Sequence(1, 2)}(Singleton))") == "boolean, may fail");
  CHECK(derived_facts("Return{$y}(OuterJoin{0}(Singleton, Map[$y]{1}(Singleton)))") == "integer?");
}

}  // namespace
}  // namespace xqopt::kernel
