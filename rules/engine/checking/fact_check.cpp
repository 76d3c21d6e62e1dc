#include "rules/engine/checking/fact_check.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/facts/kind_words.h"
#include "algebra/facts/table_facts.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"

namespace xqopt::check {
namespace {

using kernel::Value;

struct Guards {
  Guards() { meanings.add_file(read_source(data_folder() + "/rules/proof/guards.kernel")); }

  kernel::Meanings meanings{shipped_signature("core")};
};

/// The words of the kernel's `kind` for a set of kinds.
Value kind_words(Kinds allowed) {
  Sequence words;
  for (const KindWord& kind : kKindWords) {
    if ((allowed & kind.of_item) != 0) words.push_back(Item::string(kind.word));
  }
  return Value(Items(words));
}

Value names_of(const std::vector<Term>& variables) {
  std::vector<kernel::Member> names;
  for (const Term& name : variables) {
    names.emplace_back(std::make_shared<const kernel::Operand>(kernel::Operand{name}));
  }
  return Value(std::move(names));
}

struct FalseFact {
  std::string report;
};

}  // namespace

class FactCheck::Run {
 public:
  Run(const FactCheck& check, DynamicContext& context)
      : check_(check), guards_(Workspace::part<Guards>().meanings), judge_(guards_, context) {}

  void see(const Term& term, const kernel::Evaluation& evaluation) {
    // The facts on order and duplicates take quadratic time, and a loop shows little that is new.
    constexpr size_t kLongestValue = 24;
    constexpr int kMostLooks = 6;
    const auto known = check_.facts_.find(term);
    if (known == check_.facts_.end()) return;
    const size_t size = evaluation.value != nullptr ? evaluation.value->size() : 0;
    if (size > kLongestValue ||
        ++looks_[{term.id(), evaluation.value == nullptr ? -1 : static_cast<int>(size)}] >
            kMostLooks) {
      return;
    }
    std::string fault;
    for (const Facts* facts : known->second) {
      fault = fault_in(term, *facts, evaluation);
      if (fault.empty()) return;
    }
    throw FalseFact{fmt::format("false fact: {}\nof: {}\n", fault, to_line(term, 400))};
  }

 private:
  bool holds(std::string_view guard, std::vector<Value> arguments) {
    return judge_.call(*guards_.function(fmt::format("guard-{}", guard)), std::move(arguments))
        .as_boolean();
  }

  std::string fault_in_count(Count count, const Value& value) {
    if (count.least == 1 && !holds("at-least-one", {value})) return "at-least-one";
    if (count.most == 0 && !holds("never-any", {value})) return "never-any";
    return count.most == 1 && !holds("at-most-one", {value}) ? "at-most-one" : "";
  }

  std::string fault_in_items(const ItemFacts& facts, const Value& value) {
    std::string fault = fault_in_count(facts.count, value);
    if (facts.kinds != kinds::kAny && !holds("has-kind", {value, kind_words(facts.kinds)})) {
      fault = "has-kind";
    }
    if (facts.has_truth_value() && !holds("has-truth-value", {value})) fault = "has-truth-value";
    for (const auto& [name, is_claimed] : {std::pair("ordered", facts.ordered),
                                           {"distinct", facts.distinct},
                                           {"peers", facts.peers}}) {
      if (is_claimed && value.size() > 1 && !holds(name, {value})) fault = name;
    }
    if (fault.empty()) return fault;
    std::vector<std::string> items;
    for (const Item item : value.as_items()) items.push_back(describe(item));
    return fmt::format("{} (inferred: {}), but the value is ({})", fault, facts.describe(),
                       fmt::join(items, ", "));
  }

  std::string fault_in_rows(const Term& term, const Facts& facts, const Value& rows) {
    if (std::string fault = fault_in_count(facts.count(), rows); !fault.empty()) {
      return fmt::format("{}, but there are {} rows", fault, rows.size());
    }
    const bool is_bag = kernel::is_bag(*check_.plan_.signature, *term.op().sort);
    for (const Term& name : term.columns().by_name()) {
      ColumnFacts column = facts.columns.find(name);
      std::vector<kernel::Member> all;
      std::string fault;
      for (const kernel::Member& row : rows) {
        const Value* cell = std::get<kernel::RowPtr>(row)->find(name);
        if (cell == nullptr) {
          return "the signature's column " + to_line(name) + ", which the meaning lacks";
        }
        if (fault.empty()) fault = fault_in_items(column.value, *cell);
        all.insert(all.end(), cell->begin(), cell->end());
      }
      column.all.ordered &= !is_bag;
      if (fault.empty()) fault = fault_in_items(column.all, Value(std::move(all)));
      if (column.constant && !holds("constant", {rows, names_of({name})})) fault = "constant";
      if (!fault.empty()) return fmt::format("in column {}: {}", to_line(name), fault);
    }
    for (const VariableSet& key : keys_of(facts)) {
      if (!holds("key", {rows, names_of(key.by_name())})) {
        return "the key " + to_line(Term::list(key.by_name()));
      }
    }
    return "";
  }

  std::string fault_in(const Term& term, const Facts& facts, const kernel::Evaluation& evaluation) {
    if (evaluation.value == nullptr) {
      return facts.may_fail || facts.opens_input
                 ? ""
                 : "not may-fail, but it raises " + evaluation.error->message();
    }
    if (evaluation.has_constructed && !facts.constructs) {
      return "not constructs, but it makes a node";
    }
    if (sort_name(term) == sorts::kItems) return fault_in_items(facts.items, *evaluation.value);
    const bool has_rows = !kernel::yields_records(
                              *term.op().sort, kernel::meanings_of(check_.plan_.signature->name)) &&
                          !term.op().columns.empty();
    return has_rows ? fault_in_rows(term, facts, *evaluation.value) : "";
  }

  const FactCheck& check_;
  const kernel::Meanings& guards_;
  kernel::Interpreter judge_;
  std::map<std::pair<uint64_t, int>, int> looks_;  // By term and size of value.
};

FactCheck::FactCheck(const Plan& plan) : FactCheck(plan, inference_of(plan.signature->name)) {}

FactCheck::FactCheck(const Plan& plan, const Inference& inference)
    : plan_(plan), analysis_(inference) {
  for_each_occurrence(Occurrence(analysis_, plan.root), [&](const Occurrence& occurrence) {
    if (occurrence.term().is_apply()) facts_[occurrence.term()].push_back(&occurrence.facts());
    return true;
  });
}

std::optional<std::string> FactCheck::find_false_fact(DynamicContext& context,
                                                      uint64_t step_budget) const {
  Heap heap;
  const Heap::Scope scope(heap);
  Run run(*this, context);
  const kernel::ReferenceOptions options{
      true, step_budget,
      [&](const Term& term, const kernel::Evaluation& evaluation) { run.see(term, evaluation); }};
  try {
    kernel::Interpreter(kernel::meanings_of(plan_.signature->name), context, options).run(plan_);
  } catch (const FalseFact& found) {
    return found.report;
  } catch (
      const Error&) {  // NOLINT(bugprone-empty-catch): each term on its way has been looked at.
  }
  return std::nullopt;
}

}  // namespace xqopt::check
