#include "rules/engine/loading/declared_words.h"

#include <fmt/core.h>

namespace xqopt {

Predicate& DeclaredWords::declare(const syntax::Name& name, size_t arity, bool shipped,
                                  Faults& faults) {
  const auto word = std::make_shared<Predicate>(Predicate{name.text, "", name.range, arity});
  words_.push_back(word);
  if (const auto [other, is_new] = (shipped ? shipped_ : users_).emplace(name.text, word.get());
      !is_new) {
    const bool is_predicate = other->second->kind == Predicate::Kind::Condition;
    faults.add(Error("",
                     fmt::format("{}{} is already defined at {}", is_predicate ? "predicate " : "",
                                 name.text, other->second->range.place()),
                     name.range));
  } else if (shipped) {
    all_.emplace(name.text, word.get());
    all_.emplace(std::string(kShippedPrefix) + name.text, word.get());
  } else {
    all_[name.text] = word.get();
  }
  return *word;
}

void DeclaredWords::add(const syntax::Module& module, bool shipped, const Signature& for_conditions,
                        const Signature& for_functions, Faults& faults) {
  std::vector<Predicate*> predicates;
  for (const syntax::PredicateEntry& entry : module.predicates) {
    predicates.push_back(&declare(entry.name, entry.parameters.size(), shipped, faults));
  }
  // By the name, and whether it is a function.
  std::map<std::pair<std::string, bool>, Predicate*> by_cases;
  for (const syntax::CaseEntry& entry : module.cases) {
    Predicate*& word = by_cases[{entry.name.text, entry.result.has_value()}];
    if (word != nullptr) continue;
    word = &declare(entry.name, 1, shipped, faults);
    word->kind = entry.result ? Predicate::Kind::Function : Predicate::Kind::Property;
    word->doc = entry.doc;
  }
  const PredicateTable& seen = seen_from(shipped);
  for (size_t i = 0; i < predicates.size(); ++i) {
    *predicates[i] = compile_predicate(module.predicates[i], for_conditions, seen, faults);
  }
  for (const syntax::CaseEntry& entry : module.cases) {
    by_cases.at({entry.name.text, entry.result.has_value()})
        ->cases.push_back(
            compile_case(entry, entry.result ? for_functions : for_conditions, seen, faults));
  }
}

}  // namespace xqopt
