// The translation of an algebra whose signature has it as `translate` rules.

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/declared_words.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/rule_index.h"
#include "runtime/base/stack.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

std::vector<RulePtr> compile_translations(const Signature& target, DeclaredWords& words) {
  const Signature& core = *shipped_signature("core");
  Faults faults;
  for (const auto& file : files_of(target)) words.add(*file, false, core, target, faults);
  std::vector<RulePtr> rules;
  // A file's own rules are tried before those that it imports.
  for (const auto& file : files_of(target) | std::views::reverse) {
    for (const syntax::RuleEntry& entry : file->translations) {
      rules.push_back(std::make_shared<const Rule>(
          compile_translation(entry, core, target, words.seen_from(false), faults)));
    }
  }
  faults.throw_errors();
  return rules;
}

/// The operator that wraps what the algebra leaves to Core, if it has one and imports Core.
const Operator* outside_operator(const Signature& target) {
  if (std::ranges::count(target.extends, "core") == 0) return nullptr;
  const auto found = std::ranges::find_if(target.operators(), [](const Operator* op) {
    return op->has_trait("outside") && op->sort->is_items() && op->parameters.size() == 1 &&
           op->parameters[0].group == Group::Input && op->parameters[0].sort->is_items();
  });
  return found == target.operators().end() ? nullptr : *found;
}

struct TranslationRules {
  explicit TranslationRules(const Signature& target)
      : rules(compile_translations(target, words)),
        index(rules),
        outside(outside_operator(target)) {}

  DeclaredWords words;
  std::vector<RulePtr> rules;
  RuleIndex index;
  const Operator* outside;
};

/// Whether an operator is one of Core's clauses, or reads them. All others are in every algebra.
bool is_of_flwor(const Term& term) {
  const auto is_clauses = [](const Term& part) { return sort_name(part) == "clauses"; };
  return term.is_apply() && (is_clauses(term) || std::ranges::any_of(term.inputs(), is_clauses));
}

/// Translates each distinct subterm once, operands first. A rule matches the Core term, and its
/// variables stand for translations. Core's binders are unique, so equal terms translate alike.
class RuleTranslation {
 public:
  RuleTranslation(const Plan& core, const Signature& target, const TranslationRules& rules)
      : core_(core), target_(target), rules_(rules) {
    names_.reserve(core.root);
  }

  Term plan() {
    Analysis analysis(inference_of("core"));
    visit(Occurrence(analysis, core_.root));
    if (!translations_.at(core_.root)) refuse();
    const Term& root = translations_.at(core_.root);
    if (!root.free_variables().empty()) refuse_unbound(root.free_variables().by_name().front());
    return root;
  }

 private:
  void visit(const Occurrence& occurrence) {
    check_stack();
    const Term& term = occurrence.term();
    for (size_t i = 0; i < term.children().size(); ++i) {
      const bool is_name = i < term.statics().size() && !term[i].is_apply();
      if (!is_name && !translations_.contains(term[i])) visit(Occurrence(occurrence, i));
    }
    Term result = by_rule(occurrence);
    if (!result && !is_of_flwor(term)) result = with_translated_operands(term, false);
    if (!result && rules_.outside != nullptr && sort_name(term) == sorts::kItems) {
      const Term kept = with_translated_operands(term, true);
      if (kept) result = Term::apply(*rules_.outside, {}, {}, {kept});
    }
    if (result && result != term) core_.places->inherit(result, term);
    translations_.emplace(term, std::move(result));
  }

  Term by_rule(const Occurrence& occurrence) {
    if (!rules_.index.has_rules_for(occurrence.term())) return {};
    for (const size_t number : rules_.index.candidates(occurrence.term())) {
      const Rule& rule = *rules_.rules[number];
      Term result = apply_rule(rule, occurrence, names_, {.translations = &translations_});
      if (!result) continue;
      if (result.is_list()) throw Error("", "a translation gives one term, not a list", rule.range);
      return result;
    }
    return {};
  }

  /// With `keeps_clauses`, Core's clauses stay, and only the expressions in them are translated.
  Term with_translated_operands(const Term& term, bool keeps_clauses) const {
    check_stack();
    if (!term.is_apply()) return term;
    std::vector<Term> operands(term.children().begin(), term.children().end());
    for (Term& operand : std::span(operands).subspan(term.statics().size())) {
      operand = keeps_clauses && sort_name(operand) == "clauses"
                    ? with_translated_operands(operand, true)
                    : translations_.at(operand);
      if (!operand) return {};
    }
    return term.with_children(operands);
  }

  /// Blames the innermost term that has no translation.
  [[noreturn]] void refuse() const {
    const auto is_missing = [&](const Term& term) {
      const auto found = translations_.find(term);
      return found != translations_.end() && !found->second;
    };
    Term missed = core_.root;
    SourceRange place = core_.places->find(missed);
    while (std::ranges::any_of(missed.children(), is_missing)) {
      missed = Term(*std::ranges::find_if(missed.children(), is_missing));
      if (const SourceRange own = core_.places->find(missed)) place = own;
    }
    Error error(
        "",
        fmt::format("algebra {} has no translation for Core's {}", target_.name, missed.op().name),
        place);
    error.add_note(fmt::format("note: no 'translate' rule of {} takes {}", target_.designation(),
                               to_line(missed, 100)));
    throw Error(error);
  }

  [[noreturn]] void refuse_unbound(const Term& variable) const {
    throw Error("",
                fmt::format("the translation to {} leaves {} unbound; see the 'translate' rule "
                            "for its binder in {}",
                            target_.name, to_line(variable), target_.designation()),
                core_.places->find(variable));
  }

  const Plan& core_;
  const Signature& target_;
  const TranslationRules& rules_;
  NameSupply names_;
  Translations translations_;
};

}  // namespace

Term translate_by_rules(const Plan& core, const Signature& target) {
  struct ByAlgebra : std::map<const Signature*, TranslationRules> {};
  const TranslationRules& rules =
      Workspace::part<ByAlgebra>().try_emplace(target.declared, target).first->second;
  return RuleTranslation(core, target, rules).plan();
}

}  // namespace xqopt
