// What a word has to be often follows only from a variable. In
//
//     predicate is-down(?a): ?a matches child | descendnat
//     rule r: Step[?axis, ?test](?e) => ... if is-down(?axis)
//
// `descendnat` meets `?a`, which gets `?axis`, which stands for an axis. So words and variables
// that are compared, matched or passed for each other form a group, and each word is judged by the
// sorts that its group has anywhere.

#include "rules/engine/loading/word_typos.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <boost/property_map/vector_property_map.hpp>
#include <map>
#include <set>

#include "algebra/core/scalar.sig.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/stack.h"
#include "runtime/function/library.h"

namespace xqopt {
namespace {

using Words = std::vector<std::string>;

const Words& function_names() {
  static const Words names = [] {
    Words all;
    for (const Builtin& function : all_builtins()) all.emplace_back(function.name);
    return all;
  }();
  return names;
}

Words kind_tests() {
  return {"node()",
          "text()",
          "comment()",
          "element()",
          "attribute()",
          "document-node()",
          "processing-instruction()"};
}

Words item_types() {
  Words names = kind_tests();
  names.insert(names.end(), {"item()", "empty-sequence()"});
  for (int type = static_cast<int>(Type::UntypedAtomic); type <= static_cast<int>(Type::AnyAtomic);
       ++type) {
    names.emplace_back(type_name(static_cast<Type>(type)));
  }
  return names;
}

/// The message of the Error that `check` throws, or "".
template <class Check>
std::string objection_of(const Check& check) {
  try {
    check();
    return "";
  } catch (const Error& error) {
    return error.message();
  }
}

bool is_function(std::string_view word) {
  return std::ranges::binary_search(all_builtins(), word, {}, &Builtin::name);
}

/// Why `word` cannot be of `sort`, or "" if it can.
std::string objection(const std::string& word, const Sort& sort) {
  if (!sort.is_word) {
    return fmt::format("'{}' is a word, but sort {} is needed here", word, sort.name);
  }
  if (!sort.choices.empty()) {
    if (std::ranges::count(sort.choices, word) > 0) return "";
    return fmt::format("'{}' is no {}{}", word, sort.name, suggestion(word, sort.choices));
  }
  if (sort.is_users) return "";
  if (sort.name == "function" && !is_function(word)) {
    return fmt::format("unknown function '{}'{}", word,
                       suggestion(word.substr(word.starts_with("fn:") ? 3 : 0), function_names()));
  }
  if (sort.name == "type" && !objection_of([&] { SequenceType::parse(word); }).empty()) {
    const std::string item = word.substr(0, word.find_last_not_of("?*+") + 1);
    std::string hint = suggestion(item, item_types());
    if (hint.empty()) hint = suggestion("xs:" + item, item_types());
    return fmt::format("unknown type '{}'{}", word, hint);
  }
  if (sort.name == "node-test" && !objection_of([&] { NodeTest::parse(word); }).empty()) {
    return fmt::format("'{}' is no node test{}", word, suggestion(word, kind_tests()));
  }
  return "";
}

/// The words that a pattern is, or has as its alternatives.
void add_words_of(const Pattern& pattern, std::vector<const Pattern*>& words) {
  if (pattern.kind == Pattern::Kind::Atom && pattern.atom.is_word()) words.push_back(&pattern);
  if (pattern.kind != Pattern::Kind::Alternatives && pattern.kind != Pattern::Kind::As) return;
  for (const Pattern& part : pattern.parts) add_words_of(part, words);
}

class WordCheck {
 public:
  explicit WordCheck(const Signature& signature) : signature_(signature) {}

  void add(const Rule& rule) {
    owner_ = &rule;
    rule_ = &rule;
    add(rule.left);
    for (const Guard& guard : rule.guards) add(guard.condition);
    add(rule.right);
    rule_ = nullptr;
  }

  void add(const Predicate& predicate) {
    owner_ = &predicate;
    add(predicate.body);
    for (const DeclaredCase& one : predicate.cases) {
      owner_ = &one;
      for (const Pattern& parameter : one.parameters) add(parameter);
      add(one.guards);
      add(one.result);
    }
  }

  void add_definition(const Pattern& definition) {
    owner_ = &definition;
    add(definition);
  }

  std::vector<Warning> finish() {
    std::map<size_t, Demands> groups;
    for (const auto& [member, sort] : sorts_) groups[sets_.find_set(member)].sorts.insert(sort);
    for (const auto& [member, check] : checks_) groups[sets_.find_set(member)].checks.insert(check);
    for (const Use& use : uses_) {
      std::string message = judge(use, groups[sets_.find_set(use.member)]);
      if (!message.empty()) warnings_.push_back({std::move(message), use.word->range});
    }
    return std::move(warnings_);
  }

 private:
  using CheckWord = void (*)(std::string_view);
  struct Demands {
    std::set<const Sort*> sorts;
    std::set<CheckWord> checks;
  };
  struct Use {
    size_t member;
    const Pattern* word;
    const Rule* rule;
  };

  size_t new_member() {
    sets_.make_set(members_);
    return members_++;
  }

  size_t member_for(const void* owner, int slot) {
    const auto [entry, is_new] = slots_.try_emplace({owner, slot});
    if (is_new) entry->second = new_member();
    return entry->second;
  }

  void unite(size_t a, size_t b) { sets_.union_set(a, b); }

  size_t add(const Pattern& pattern) {
    check_stack();
    const size_t member = pattern.slot >= 0 ? member_for(owner_, pattern.slot) : new_member();
    if (pattern.sort) sorts_.emplace_back(member, pattern.sort.get());
    if (pattern.kind == Pattern::Kind::Atom && pattern.atom && pattern.atom.is_word()) {
      uses_.push_back({member, &pattern, rule_});
    }
    if (pattern.kind == Pattern::Kind::Call) {
      add_call(pattern.primitive, pattern.parts);
      if (pattern.primitive != nullptr && pattern.primitive->check_result != nullptr) {
        checks_.emplace_back(member, pattern.primitive->check_result);
      }
      return member;
    }
    for (const Pattern& part : pattern.parts) {
      const size_t inner = add(part);
      if (pattern.kind != Pattern::Kind::Holding) unite(member, inner);
    }
    for (const auto& group : pattern.operands) {
      for (const Pattern& operand : group) add(operand);
    }
    check_arity(pattern);
    return member;
  }

  void add_call(const Primitive* primitive, const std::vector<Pattern>& arguments) {
    for (const Pattern& argument : arguments) {
      const size_t member = add(argument);
      if (primitive == nullptr || primitive->check_word == nullptr) continue;
      // The compiler has refused a wrong word that stands here itself.
      if (argument.atom && argument.atom.is_word()) uses_.pop_back();
      if (&argument != arguments.data()) checks_.emplace_back(member, primitive->check_word);
    }
  }

  void add(const Condition& condition) {
    check_stack();
    for (const Condition& part : condition.parts) add(part);
    if (condition.kind == Condition::Kind::Test) {
      return add_call(condition.primitive, condition.arguments);
    }
    std::vector<size_t> members;
    for (const Pattern& argument : condition.arguments) members.push_back(add(argument));
    if (condition.kind == Condition::Kind::Predicate) {
      for (int slot = 0; const size_t member : members) {
        unite(member, member_for(condition.predicate, slot++));
      }
    } else if (condition.kind == Condition::Kind::Let) {
      unite(members[0], member_for(owner_, condition.slot));
    } else if (members.size() == 2) {
      unite(members[0], members[1]);
    }
  }

  void check_arity(const Pattern& call) {
    const auto& [statics, dependents, arguments] = call.operands;
    if (call.operators.size() != 1 || call.operators[0]->key != op::Call.key ||
        statics.size() != 1) {
      return;
    }
    size_t certain = 0;
    bool is_open = false;
    for (const Pattern& argument : arguments) {
      using enum Pattern::Kind;
      const bool is_list = argument.kind == Rest || argument.kind == Call ||
                           (argument.kind == Slot && argument.is_list);
      is_open |= is_list;
      certain += is_list ? 0 : argument.kind == Either ? 2 : 1;
    }
    std::vector<const Pattern*> names;
    add_words_of(statics[0], names);
    for (const Pattern* name : names) {
      std::string counts;
      bool fits = false;
      for (const Builtin& function :
           std::ranges::equal_range(all_builtins(), name->atom.text(), {}, &Builtin::name)) {
        const size_t count = function.parameters.size();
        fits |= certain == count || (certain < count ? is_open : function.variadic);
        counts += fmt::format("{}{}{}", counts.empty() ? "" : " or ", count,
                              function.variadic ? " or more" : "");
      }
      if (fits || counts.empty()) continue;
      warnings_.push_back(
          {fmt::format("in a plan, {} takes {} argument{}, not {}", name->atom.text(), counts,
                       counts == "1" ? "" : "s", certain),
           name->range});
    }
  }

  std::string judge(const Use& use, const Demands& demands) {
    const std::string& word = use.word->atom.text();
    if (const auto& sort = use.word->sort) {
      // The compiler has refused a word that its sort does not list.
      return has_sort(use.word->atom, *sort) ? objection(word, *sort) : "";
    }
    std::vector<std::string> objections;
    for (const Sort* sort : demands.sorts) objections.push_back(objection(word, *sort));
    for (const CheckWord check : demands.checks) {
      objections.push_back(objection_of([&] { check(word); }));
    }
    if (objections.empty()) return judge_alone(word, use.rule);
    // One demand that is met is enough, and its "" sorts first. Else a suggestion helps most.
    std::ranges::sort(objections);
    const auto hinted = std::ranges::find_if(
        objections, [](const std::string& text) { return text.ends_with('?'); });
    return objections[0].empty() || hinted == objections.end() ? objections[0] : *hinted;
  }

  /// With no sort to go by, it may be an element's name. So it must be near a known word.
  std::string judge_alone(const std::string& word, const Rule* rule) {
    constexpr size_t kShortestJudged = 4;
    if (known_.empty()) {
      known_ = function_names();
      std::ranges::copy(item_types(), std::back_inserter(known_));
      for (const auto& sort : signature_.all_sorts()) {
        std::ranges::copy(sort->choices, std::back_inserter(known_));
      }
    }
    if (std::ranges::count(known_, word) > 0) return "";
    if (objection_of([&] { SequenceType::parse(word); }).empty()) return "";
    if (rule != nullptr && std::ranges::count(rule->slot_names, "?" + word) > 0) {
      return fmt::format("'{0}' is just a word here; did you mean '?{0}'?", word);
    }
    const std::string hint = word.size() < kShortestJudged ? "" : suggestion(word, known_);
    return hint.empty() ? "" : fmt::format("unknown word '{}'{}", word, hint);
  }

  const Signature& signature_;
  const void* owner_ = nullptr;  // The rule, predicate or definition whose slots are meant.
  const Rule* rule_ = nullptr;

  using Table = boost::vector_property_map<size_t>;
  boost::disjoint_sets<Table, Table> sets_{Table(), Table()};
  size_t members_ = 0;
  std::map<std::pair<const void*, int>, size_t> slots_;
  std::vector<std::pair<size_t, const Sort*>> sorts_;
  std::vector<std::pair<size_t, CheckWord>> checks_;
  std::vector<Use> uses_;
  Words known_;
  std::vector<Warning> warnings_;
};

}  // namespace

std::vector<Warning> find_word_typos(
    const RuleSet& rules, const std::vector<std::shared_ptr<const Pattern>>& definitions) {
  WordCheck check(*rules.signature);
  for (const RulePtr& rule : rules.rules) check.add(*rule);
  for (const auto& predicate : rules.predicates) check.add(*predicate);
  for (const auto& definition : definitions) check.add_definition(*definition);
  return check.finish();
}

}  // namespace xqopt
