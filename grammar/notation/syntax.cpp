#include "grammar/notation/syntax.h"

#include <fmt/core.h>

#include <charconv>

#include "NotationParser.h"
#include "grammar/notation/tokens.h"
#include "runtime/base/error.h"
#include "runtime/base/process_lock.h"
#include "runtime/base/stack.h"

namespace xqopt::syntax {
namespace {

using P = xqopt_notation::NotationParser;
using Kind = Node::Kind;
using antlr4::ParserRuleContext;
using antlr4::Token;
using antlr4::tree::TerminalNode;

std::string unquoted(std::string_view text) {
  if (!text.starts_with('"') && !text.starts_with('`')) return std::string(text);
  std::string plain;
  for (size_t i = 1; i + 1 < text.size(); ++i) {
    char c = text[i];
    if (c == '\\') {
      c = text[++i];
      c = c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c;
    }
    plain += c;
  }
  return plain;
}

/// A block less its first word and the blanks after that.
SourceRange after_word(SourceRange block) {
  const std::string_view text = block.text();
  block.begin += std::min(text.find_first_not_of(" \t", text.find_first_of(" \t")), text.size());
  return block;
}

/// Splits `cost NAME: FORMULA`.
CostEntry cost_entry(const SourceRange& block) {
  SourceRange name = after_word(block);
  SourceRange formula = name;
  const size_t prefix = name.text().starts_with("shipped:") ? name.text().find(':') + 1 : 0;
  name.end = name.begin + name.text().find(':', prefix);
  formula.begin = name.end + 1;
  return {{std::string(name.text()), name}, formula};
}

/// Does not look for an error before each decision, which is slow in ANTLR. It finds the
/// same faults a little later, when it knows less of what could have stood there.
class Hasty : public antlr4::BailErrorStrategy {
  void reportError(antlr4::Parser* /*parser*/, const antlr4::RecognitionException& /*e*/) override {
  }
};

/// Parses a text and copies ANTLR's tree into syntax.h's.
class Reader {
 public:
  /// Calls `read` with a reader of `part`. A syntax error is a located Error.
  template <class Read>
  static auto run(const SourceRange& part, const Read& read) {
    const ProcessLock lock(Shared::Antlr);
    try {
      Reader reader(part);
      reader.parser_.setErrorHandler(std::make_shared<Hasty>());
      return read(reader);
    } catch (const antlr4::ParseCancellationException&) {
      Reader reader(part);
      return read(reader);
    }
  }

  void add_entries(Module& module) {
    for (P::EntryContext* entry : parser_.moduleFile()->entry()) add_entry(entry, module);
  }

  PlanFile plan() {
    P::PlanFileContext* file = parser_.planFile();
    PlanFile plan;
    if (file->NUMBER() != nullptr) check_format(file->NUMBER());
    if (file->header() != nullptr) plan.algebra = name(file->header()->WORD());
    for (P::NameContext* import : file->name()) plan.imports.push_back(name(import->getStart()));
    for (P::DefinitionContext* definition : file->definition()) {
      Name label = name(definition->getStart());
      label.text.resize(label.text.find_first_of(" \t:"));
      plan.labels.emplace_back(std::move(label), primary(definition->primary()));
    }
    plan.root = primary(file->primary());
    return plan;
  }

 private:
  explicit Reader(const SourceRange& part) : lexer_(part) {
    parser_.removeErrorListeners();
    parser_.addErrorListener(&errors_);
  }

  SourceRange range(ParserRuleContext* context) const {
    return lexer_.range_of(context->getStart(), context->getStop());
  }
  Name name(Token* token) const {
    return {unquoted(lexer_.text_of(*token)), lexer_.range_of(token, token)};
  }
  Name name(TerminalNode* node) const { return name(node->getSymbol()); }
  static std::string hole(TerminalNode* node) { return node->getText().substr(1); }

  std::vector<Name> names(const std::vector<TerminalNode*>& nodes, size_t first) const {
    std::vector<Name> all;
    for (size_t i = first; i < nodes.size(); ++i) all.push_back(name(nodes[i]));
    return all;
  }

  int whole_number(TerminalNode* node) const {
    const std::string text = node->getText();
    int value = 0;
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (failure != std::errc() || *end != '\0') {
      throw Error("", "expected a small whole number", name(node).range);
    }
    return value;
  }

  void check_format(TerminalNode* version) const {
    if (whole_number(version) > kFormatVersion) {
      throw Error("",
                  fmt::format("this xqopt reads formats up to {}; the file needs a newer one",
                              kFormatVersion),
                  name(version).range);
    }
  }

  /// The `##` lines that stand directly above an entry.
  std::string doc(ParserRuleContext* entry) {
    std::string text;
    const SourceRange start = range(entry);
    std::string_view above(start.source->text.data(), start.line_text().data());
    while (!above.empty()) {
      above.remove_suffix(1);
      std::string_view line = above.substr(above.rfind('\n') + 1);
      above.remove_suffix(line.size());
      line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
      if (!line.starts_with("##")) break;
      line.remove_prefix(std::min(line.find_first_not_of("# "), line.size()));
      text.insert(0, std::string(line) + (text.empty() ? "" : "\n"));
    }
    return text;
  }

  void add_entry(P::EntryContext* entry, Module& module) {
    switch (entry->getStart()->getType()) {
      case P::FORMAT: return check_format(entry->NUMBER());
      case P::ALGEBRA:
        if (module.algebra) throw Error("", "a file has only one algebra", range(entry));
        module.algebra = name(entry->WORD());
        module.doc = doc(entry);
        module.clauses = clauses(entry->clause());
        return;
      case P::IMPORT: return module.imports.push_back(name(entry->name()->getStart()));
      case P::SORT: return module.sorts.push_back(sort(entry->sortEntry()));
      case P::OPERATOR: return module.operators.push_back(declaration(entry->operatorEntry()));
      case P::CLASS: {
        const auto words = entry->classEntry()->WORD();
        return module.classes.push_back({name(words[0]), names(words, 1)});
      }
      case P::PREDICATE: {
        P::PredicateEntryContext* predicate = entry->predicateEntry();
        std::vector<Name> parameters = names(predicate->HOLE(), 0);
        for (Name& parameter : parameters) parameter.text.erase(0, 1);
        return module.predicates.push_back({name(predicate->WORD()), doc(entry),
                                            std::move(parameters),
                                            conjunction(predicate->conjunction())});
      }
      case P::KERNEL_FUNCTION: return module.kernel_functions.push_back(range(entry));
      case P::RULE: return module.rules.push_back(rule(entry->ruleEntry()));
      case P::FUNCTION:
      case P::PROPERTY: return module.cases.push_back(one_case(entry->caseEntry()));
      case P::TRANSLATE: {
        P::TranslationEntryContext* written = entry->translationEntry();
        return module.translations.push_back({.name = name(written->getStart()),
                                              .doc = doc(written),
                                              .range = range(written),
                                              .left = term(written->term(0)),
                                              .right = term(written->term(1)),
                                              .guards = guards(written->guards())});
      }
      case P::COST: return module.costs.push_back(cost_entry(range(entry)));
      case P::EXTEND_PHASE: {
        const auto words = entry->phaseExtension()->WORD();
        return module.phase_extensions.push_back({name(words[0]), "", {}, names(words, 1)});
      }
      default: return module.phases.push_back(phase(entry->phaseEntry()));
    }
  }

  std::vector<Clause> clauses(const std::vector<P::ClauseContext*>& contexts) const {
    std::vector<Clause> all;
    for (P::ClauseContext* context : contexts) {
      Clause& clause = all.emplace_back(Clause{name(context->getStart())});
      for (auto* value : context->clauseValue()) clause.values.push_back(name(value->getStart()));
    }
    return all;
  }

  SortEntry sort(P::SortEntryContext* context) {
    SortEntry entry{name(context->WORD(0)), doc(context)};
    if (context->EQUALS() != nullptr) entry.base = name(context->WORD(1));
    for (auto* choice : context->choice()) entry.choices.push_back(name(choice->getStart()).text);
    return entry;
  }

  OperatorEntry declaration(P::OperatorEntryContext* context) {
    OperatorEntry entry{name(context->WORD(0)), doc(context)};
    int group = 0;
    for (P::ParametersContext* list : {context->statics, context->dependents, context->inputs}) {
      for (auto* parameter :
           list != nullptr ? list->parameter() : std::vector<P::ParameterContext*>()) {
        entry.parameters.push_back({name(parameter->WORD(0)), name(parameter->WORD(1)), group,
                                    parameter->ELLIPSIS() != nullptr});
      }
      ++group;
    }
    entry.sort = name(context->WORD(1));
    entry.clauses = clauses(context->clause());
    for (TerminalNode* meaning : context->MEANING()) entry.meaning = name(meaning).range;
    for (TerminalNode* cost : context->COST_CLAUSE()) entry.cost = after_word(name(cost).range);
    if (context->term() != nullptr) entry.definition = term(context->term());
    return entry;
  }

  RuleEntry rule(P::RuleEntryContext* context) {
    RuleEntry entry{name(context->WORD()), doc(context), range(context)};
    entry.replaces = entry.range.text().starts_with("replace");
    if (context->NUMBER() != nullptr) entry.priority = whole_number(context->NUMBER());
    entry.left = term(context->term(0));
    entry.right = term(context->term(1));
    entry.guards = guards(context->guards());
    entry.two_way = context->BOTH_WAYS() != nullptr;
    return entry;
  }

  std::vector<GuardEntry> guards(const std::vector<P::GuardsContext*>& lists) {
    std::vector<GuardEntry> all;
    for (P::GuardsContext* list : lists) {
      for (P::DisjunctionContext* guard : list->conjunction()->disjunction()) {
        all.push_back({disjunction(guard), list->PREFER() != nullptr});
      }
    }
    return all;
  }

  CaseEntry one_case(P::CaseEntryContext* context) {
    CaseEntry entry{name(context->WORD()), doc(context)};
    for (P::TermContext* part : context->terms()->term()) entry.parameters.push_back(term(part));
    if (context->term() != nullptr) entry.result = term(context->term());
    entry.guards = guards(context->guards());
    return entry;
  }

  PhaseEntry phase(P::PhaseEntryContext* context) {
    const std::vector<TerminalNode*> words = context->WORD();
    PhaseEntry entry{name(words[0]), doc(context)};
    const size_t brace = context->LBRACE()->getSymbol()->getTokenIndex();
    for (size_t i = 1; i < words.size(); ++i) {
      const bool listed = words[i]->getSymbol()->getTokenIndex() > brace;
      (listed ? entry.rules : entry.strategy).push_back(name(words[i]));
    }
    return entry;
  }

  Node node(Kind kind, ParserRuleContext* context, std::string text = {}) const {
    return {kind, std::move(text), range(context)};
  }

  /// The node of `kind` over `parts`, or the only part.
  template <class Context>
  Node joined(Kind kind, ParserRuleContext* context, const std::vector<Context*>& parts,
              Node (Reader::*read)(Context*)) {
    if (parts.size() == 1) return (this->*read)(parts[0]);
    Node all = node(kind, context);
    for (Context* part : parts) all.inputs.push_back((this->*read)(part));
    return all;
  }

  Node conjunction(P::ConjunctionContext* context) {
    return joined(Kind::All, context, context->disjunction(), &Reader::disjunction);
  }
  Node disjunction(P::DisjunctionContext* context) {
    return joined(Kind::Any, context, context->both(), &Reader::both);
  }
  Node both(P::BothContext* context) {
    return joined(Kind::All, context, context->condition(), &Reader::condition);
  }

  Node condition(P::ConditionContext* context) {
    check_stack();
    if (context->conjunction() != nullptr) return conjunction(context->conjunction());
    Node result = node(Kind::Comparison, context);
    for (P::PrimaryContext* operand : context->primary()) result.inputs.push_back(primary(operand));
    if (context->term() != nullptr) result.inputs.push_back(term(context->term()));
    if (context->NOT() != nullptr) {
      result.kind = Kind::Not;
      result.inputs.push_back(condition(context->condition()));
    } else if (context->LET() != nullptr) {
      result.kind = Kind::Let;
      result.text = hole(context->HOLE());
    } else if (context->MATCHES() != nullptr) {
      result.kind = Kind::Matches;
    } else if (result.inputs.size() == 2) {
      result.text = context->children[1]->getText();
    } else {
      return std::move(result.inputs[0]);
    }
    return result;
  }

  Node term(P::TermContext* context) {
    check_stack();
    // Most terms are just a primary. The generated accessors would try a cast on each child.
    if (context->children.size() == 1) {
      return alternative(static_cast<P::AlternativeContext*>(context->children[0]));
    }
    Node result = joined(Kind::Alternatives, context, context->alternative(), &Reader::alternative);
    if (context->AS() == nullptr) return result;
    Node named = node(Kind::As, context, hole(context->HOLE()));
    named.inputs.push_back(std::move(result));
    return named;
  }

  Node alternative(P::AlternativeContext* context) {
    switch (context->getStart()->getType()) {
      case P::ELLIPSIS: return node(Kind::Rest, context);
      case P::LPAREN: return term(context->term());
      default: return primary(static_cast<P::PrimaryContext*>(context->children[0]));
    }
  }

  Node primary(P::PrimaryContext* context) {
    check_stack();
    const std::string text(lexer_.text_of(*context->getStart()));
    switch (context->getStart()->getType()) {
      case P::WORD: return with_operands(node(Kind::Name, context, text), context);
      case P::HOLE: return pattern_variable(context, text.substr(1));
      case P::WILDCARD:
        return node(context->ELLIPSIS() != nullptr ? Kind::Rest : Kind::Wildcard, context);
      case P::VARIABLE: return node(Kind::Variable, context, unquoted(text.substr(1)));
      case P::STRING: return node(Kind::String, context, unquoted(text));
      case P::NUMBER: return node(Kind::Number, context, text);
      case P::LABEL: return node(Kind::Label, context, text);
      default: return node(Kind::Word, context, unquoted(text));
    }
  }

  Node pattern_variable(P::PrimaryContext* context, std::string text) {
    Node result = node(Kind::Hole, context, std::move(text));
    if (context->getStart() == context->getStop()) return result;
    if (context->ELLIPSIS() != nullptr) {
      result.kind = Kind::Rest;
    } else if (context->HOLDING() != nullptr) {
      result.kind = Kind::Holding;
      result.inputs.push_back(alternative(context->alternative()));
    } else {
      if (context->AT() != nullptr) result.operator_class = name(context->WORD());
      return with_operands(std::move(result), context);
    }
    return result;
  }

  Node with_operands(Node head, P::PrimaryContext* whole) {
    const auto* context = static_cast<P::OperandsContext*>(whole->children.back());
    const auto read = [&](P::TermsContext* list, std::vector<Node>& operands) {
      if (list == nullptr) return;
      head.has_operands = true;
      for (size_t i = 0; i < list->children.size(); i += 2) {
        operands.push_back(term(static_cast<P::TermContext*>(list->children[i])));
      }
    };
    read(context->statics, head.statics);
    read(context->dependents, head.dependents);
    read(context->inputs, head.inputs);
    return head;
  }

  TokenSource lexer_;
  antlr4::CommonTokenStream tokens_{&lexer_};
  P parser_{&tokens_};
  ErrorThrower errors_{lexer_};
};

SourceRange whole_of(const SourcePtr& source) {
  return {source, 0, static_cast<uint32_t>(source->text.size())};
}

/// Adds the declarations of `part` to the module, or else their first error.
void read_entries(const SourceRange& part, Module& module) {
  try {
    Reader::run(part, [&](Reader& reader) { reader.add_entries(module); });
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    module.errors.push_back(error);
  }
}

/// The second word of a declaration, or the third of one that begins with `replace`.
std::string declared_name(std::string_view entry) {
  for (int words = entry.starts_with("replace") ? 2 : 1; words > 0; --words) {
    entry.remove_prefix(
        std::min(entry.find_first_not_of(" \t", entry.find_first_of(" \t")), entry.size()));
  }
  return std::string(entry.substr(0, entry.find_first_of(" \t\n:=([{")));
}

}  // namespace

std::vector<std::string> Clause::texts() const {
  std::vector<std::string> all;
  for (const Name& value : values) all.push_back(value.text);
  return all;
}

Module parse_module_leniently(const SourcePtr& source) {
  Module whole{source};
  read_entries(whole_of(source), whole);
  if (whole.errors.empty()) return whole;
  Module module{source};
  for (const SourceRange& entry : split_into_entries(source)) {
    const size_t errors = module.errors.size();
    read_entries(entry, module);
    if (module.errors.size() == errors) continue;
    // The rest of a file in another format cannot be judged.
    if (entry.text().starts_with("format")) throw_together(module.errors);
    module.broken_names.push_back(declared_name(entry.text()));
  }
  if (module.errors.empty()) module.errors = whole.errors;
  return module;
}

Module parse_module(const SourcePtr& source) {
  Module module = parse_module_leniently(source);
  throw_together(module.errors);
  return module;
}

PlanFile parse_plan(const SourcePtr& source) {
  return Reader::run(whole_of(source), [](Reader& reader) { return reader.plan(); });
}

void throw_together(const std::vector<Error>& errors) {
  constexpr size_t kMostReported = 100;
  if (errors.empty()) return;
  Error all = errors.front();
  for (size_t i = 1; i < std::min(errors.size(), kMostReported); ++i) {
    std::string report = errors[i].report();
    report.pop_back();
    all.add_note(std::move(report));
  }
  if (errors.size() > kMostReported) {
    all.add_note(fmt::format("note: there are {} more errors", errors.size() - kMostReported));
  }
  throw Error(all);
}

}  // namespace xqopt::syntax
