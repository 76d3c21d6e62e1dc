#include "rules/engine/checking/demands.h"

#include <algorithm>

#include "algebra/facts/kind_words.h"
#include "algebra/facts/scalar_facts.h"
#include "runtime/base/error.h"

namespace xqopt::check {
namespace {

/// Walks guards, and narrows a demand by what they say of one slot.
class GuardReading {
 public:
  GuardReading(Demand& demand, Random& random) : demand_(demand), random_(random) {}

  void read(const Condition& condition, int slot, bool holds, int depth = 0) {
    using Kind = Condition::Kind;
    const auto is_slot = [&](const Pattern& pattern) {
      return pattern.slot == slot &&
             (pattern.kind == Pattern::Kind::Slot || pattern.kind == Pattern::Kind::Rest);
    };
    if (condition.kind == Kind::Not) return read(condition.parts[0], slot, !holds, depth);
    if (condition.kind == Kind::All || condition.kind == Kind::Any) {
      if ((condition.kind == Kind::All) != holds && !condition.parts.empty()) {
        return read(random_.pick(condition.parts), slot, holds, depth);
      }
      for (const Condition& part : condition.parts) read(part, slot, holds, depth);
      return;
    }
    const auto argument = std::ranges::find_if(condition.arguments, is_slot);
    if (argument == condition.arguments.end()) return;
    const auto index = static_cast<int>(argument - condition.arguments.begin());
    constexpr int kDeepestCall = 3;  // A predicate may call itself.
    if (condition.kind == Kind::Predicate && depth < kDeepestCall) {
      read(condition.predicate->body, index, holds, depth + 1);
    }
    if (condition.kind == Kind::Test && index == 0) read_test(condition, holds);
    if (condition.kind == Kind::Compare && condition.symbol.find_first_of("<>") == 0 && holds) {
      demand_.is_literal = true;
      demand_.kinds &= kinds::kNumeric;
    }
  }

 private:
  void read_test(const Condition& test, bool holds) {
    const std::string_view name = test.primitive->name();
    if (name == "has-kind") {
      Kinds named = 0;
      for (const Pattern& word : std::span(test.arguments).subspan(1)) {
        named |= word.atom ? kinds_of_guard_word(word.atom.text()) : kinds::kItem;
      }
      if (holds || random_.percent(50)) demand_.kinds &= holds ? named : ~named;
    }
    if (!holds) {
      demand_.is_several |= (name == "at-most-one" || name == "exactly-one") && random_.percent(70);
      return;
    }
    if (name == "at-most-one" || name == "exactly-one") demand_.count.most = 1;
    if (name == "at-least-one" || name == "exactly-one") demand_.count.least = 1;
    if (name == "never-any") demand_.count = Count::none();
    demand_.is_literal |= name == "literal";
    demand_.is_variable |= name == "variable";
  }

  Demand& demand_;
  Random& random_;
};

void ask_for_one(Demand& demand) { demand.count.most = std::min<uint8_t>(demand.count.most, 1); }

/// Keeps `kinds` unless the guards leave none of them.
void ask_for_kinds(Demand& demand, Kinds kinds) {
  if ((demand.kinds & kinds) != 0) demand.kinds &= kinds;
}

/// An operand of `+` or the like. Next to a date, that is a date or a duration.
Domain arithmetic_domain(Domain lead, bool is_right, Random& random) {
  if (is_point_in_time(lead)) {
    if (random.percent(is_right ? 12 : 3)) return Domain::Number;
    return random.percent(is_right ? 70 : 20) ? Domain::Duration : lead;
  }
  return lead == Domain::Duration && random.percent(is_right ? 55 : 85) ? lead : Domain::Number;
}

/// An operand that is cast to a type, or tested for it.
void read_type(std::string_view word, bool is_cast, Demand& demand, Random& random) {
  if (is_cast) ask_for_one(demand);
  try {
    const SequenceType type = SequenceType::parse(word);
    const std::optional<Domain> domain = domain_of(item_type_of(type));
    // Any value can be cast to a string, and some to other domains than their own.
    if (random.percent(domain == Domain::String ? 25 : 70)) demand.domain = domain;
    if (!type.allows_many && random.percent(70)) ask_for_one(demand);
  } catch (const Error&) {
    return;  // The plan will not compile, and so decides nothing.
  }
}

void read_models(const Vacancy& vacancy, const Corpus& corpus, Demand& demand, Random& random) {
  const std::string& name = vacancy.parameter.name;
  demand.is_condition = name == "predicate" || name == "condition" || name == "conjuncts";
  const auto models = corpus.operands.find(&vacancy.parameter);
  if (models == corpus.operands.end()) return;
  constexpr int kLooks = 24;
  int nodes = 0;
  int booleans = 0;
  for (int i = 0; i < kLooks; ++i) {
    const Kinds kinds = random.pick(models->second).kinds;
    nodes += (kinds & kinds::kNode) != 0 ? 1 : 0;
    booleans += kinds == kinds::kBoolean ? 1 : 0;
  }
  demand.is_condition |= booleans > kLooks / 2;
  if (nodes == kLooks && random.percent(85)) ask_for_kinds(demand, kinds::kNode);
}

}  // namespace

Demand demand_of_guards(const Rule& rule, int slot, Random& random) {
  Demand demand;
  for (const Guard& guard : rule.guards) {
    if (slot != Pattern::kNoSlot && (!guard.steers || random.percent(30))) {
      GuardReading(demand, random).read(guard.condition, slot, true);
    }
  }
  return demand.kinds == 0 ? Demand() : demand;
}

Demand demand_of_parameter(const Builtin& function, size_t index, Demand demand, Random& random) {
  const SequenceType& type = function.parameter(index);
  if (!type.allows_many) ask_for_one(demand);
  if (!type.allows_empty) demand.count.least = demand.count.most == 0 ? 0 : 1;
  if (type.kind == SequenceType::Kind::Node) ask_for_kinds(demand, infer::of_type(type).kinds);
  if (type.kind == SequenceType::Kind::Atomic) {
    demand.types = types_converting_to(type.atomic);
    if (type.atomic != Type::String || random.percent(92)) demand.domain = domain_of(type.atomic);
  }
  demand.is_condition =
      (function.name == "not" || function.name == "boolean") && random.percent(30);
  demand.options = option_strings(function, index);
  return demand;
}

Demand demand_of_reader(const Vacancy& vacancy, const Corpus& corpus, const ValuePool& pool,
                        Random& random) {
  Demand demand = vacancy.guarded;
  if (vacancy.op == nullptr) return demand;
  const std::string& op = vacancy.op->name;
  const size_t first_input = vacancy.operands.size() - vacancy.inputs;
  const std::string word = vacancy.operands[0] ? vacancy.operands[0].text() : "";
  if (op == "Call") {
    const Builtin* function = find_builtin(word, vacancy.inputs);
    if (function == nullptr) return demand;
    return demand_of_parameter(*function, vacancy.child - first_input, demand, random);
  }
  if (op == "Arithmetic") {
    ask_for_one(demand);
    demand.types = ~types_with(kinds::kString);
    demand.domain = arithmetic_domain(pool.lead(), vacancy.child > first_input, random);
    return demand;
  }
  if (op == "Compare") {
    const bool of_nodes = word == "is" || word == "<<" || word == ">>";
    if (of_nodes) ask_for_kinds(demand, kinds::kNode);
    if (of_nodes || std::isalpha(word[0]) != 0 || random.percent(40)) ask_for_one(demand);
    return demand;
  }
  for (size_t i = 0; i < vacancy.operands.size() && i < vacancy.op->parameters.size(); ++i) {
    if (vacancy.op->parameters[i].sort->name != "type" || !vacancy.operands[i]) continue;
    read_type(vacancy.operands[i].text(), op == "Cast" || op == "Convert", demand, random);
    return demand;
  }
  if (vacancy.op->has_trait("constructs") &&
      (vacancy.parameter.name == "name" || vacancy.parameter.name == "target")) {
    static constexpr std::string_view kNames[] = {"a", "b", "p:a", " a "};
    ask_for_one(demand);
    demand.domain = Domain::QName;
    if (random.percent(60)) demand.options = kNames;
    return demand;
  }
  // A key is one value, and so is a cell of a flat table.
  if (op == "Key" || op == "GroupKey" ||
      (corpus.has_flat_tables() && vacancy.parameter.group == Group::Dependent &&
       random.percent(75))) {
    ask_for_one(demand);
  }
  if (op != "Key" && op != "GroupKey") read_models(vacancy, corpus, demand, random);
  return demand;
}

}  // namespace xqopt::check
