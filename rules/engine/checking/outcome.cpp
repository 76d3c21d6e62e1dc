#include "rules/engine/checking/outcome.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "algebra/registry.h"
#include "runtime/document/order.h"
#include "runtime/serialize/deep_equal.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/atomize.h"

namespace xqopt::check {
namespace {

constexpr size_t kHeapOnSample = size_t{64} << 20;
/// A few seconds' worth.
constexpr uint64_t kMostReferenceSteps = 10'000'000;

bool is_constructed(Item item) { return item.is_node() && item.document().is_constructed(); }
Item root_of(Item node) { return node.document().node(node.document().root(node.pre())); }

bool same_value(Item a, Item b) {
  if (a.is_tuple() || b.is_tuple()) return a.is_tuple() == b.is_tuple();
  return a.identical(b) || deep_equal({&a, 1}, {&b, 1}, {true, true, true});
}

/// Whether the elements of two equal trees have the same namespaces in scope. deep-equal() does not
/// look at these, but the serializer and in-scope-prefixes() do.
bool same_namespaces(Item a, Item b) {
  if (!a.document().uses_namespaces() && !b.document().uses_namespaces()) return true;
  for (Pre offset = 0; offset <= a.document().size(a.pre()); ++offset) {
    if (a.document().kind(a.pre() + offset) != NodeKind::Element) continue;
    if (!std::ranges::is_permutation(a.document().in_scope_namespaces(a.pre() + offset),
                                     b.document().in_scope_namespaces(b.pre() + offset))) {
      return false;
    }
  }
  return true;
}

/// As display() does, but with the namespace of a QName.
std::string shown_in_full(Item item) {
  if (item.type() != Type::QName) return display(item);
  return fmt::format(R"(QName("{}", "{}"))", item.as_qname().uri(), item.as_qname().lexical());
}

/// The same item, where a constructed node stands for any at its place in an equal tree.
bool same_item(Item a, Item b) {
  if (!a.is_node() || !b.is_node()) return same_value(a, b);
  if (!is_constructed(a) || !is_constructed(b)) return a.identical(b);
  return a.pre() - root_of(a).pre() == b.pre() - root_of(b).pre() &&
         same_value(root_of(a), root_of(b)) && same_namespaces(root_of(a), root_of(b));
}

/// For each item, the number of its constructed tree in order of first occurrence, or 0.
std::vector<size_t> tree_numbers(Items items) {
  std::unordered_map<uint64_t, size_t> trees;
  std::vector<size_t> numbers;
  for (const Item item : items) {
    numbers.push_back(
        is_constructed(item)
            ? trees.emplace(item.document().tree_serial(item.pre()), trees.size() + 1).first->second
            : 0);
  }
  return numbers;
}

bool same_result(Items a, Items b) {
  return std::ranges::equal(a, b, same_item) &&
         (std::ranges::none_of(a, is_constructed) || tree_numbers(a) == tree_numbers(b));
}

std::vector<std::string> sorted_keys(Items items) {
  std::vector<std::string> keys;
  for (const Item item : items) {
    const bool is_stored = item.is_node() && !is_constructed(item);
    keys.push_back(is_stored
                       ? fmt::format("@{} {}", item.document().tree_serial(item.pre()), item.pre())
                       : shown_in_full(item));
  }
  std::ranges::sort(keys);
  return keys;
}

Difference classify(Items a, Items b) {
  std::vector<std::string> left = sorted_keys(a);
  std::vector<std::string> right = sorted_keys(b);
  if (left == right && !std::ranges::equal(a, b, same_value)) return Difference::Order;
  if (std::ranges::equal(a, b, same_value)) {
    const auto alike = [](Item one, Item other) {
      return !one.is_node() || same_namespaces(one, other);
    };
    if (std::ranges::any_of(a, is_constructed) && !std::ranges::equal(a, b, alike)) {
      return Difference::Value;
    }
    return left == right && std::ranges::none_of(a, is_constructed) ? Difference::Order
                                                                    : Difference::Identity;
  }
  left.erase(std::ranges::unique(left).begin(), left.end());
  right.erase(std::ranges::unique(right).begin(), right.end());
  return left == right ? Difference::Duplicates : Difference::Value;
}

}  // namespace

std::optional<std::string> Outcome::serialized() const {
  if (!has_result()) return std::nullopt;
  const Heap::Scope scope(*heap);
  try {
    return serialize(items);
  } catch (const Error&) {
    return std::nullopt;
  }
}

uint64_t Outcome::hash() const {
  constexpr size_t kMostItems = 40;
  const Heap::Scope scope(*heap);
  uint64_t hash = items.size();
  for (size_t i = 0; i < items.size() && i < kMostItems; ++i) {
    const Item item = items[i];
    const bool is_stored = item.is_node() && !is_constructed(item);
    hash = hash * 1'000'003 + static_cast<uint64_t>(item.type()) +
           (is_stored || item.is_tuple() ? item.pre()
                                         : std::hash<std::string_view>()(string_value(item)));
  }
  return hash;
}

std::string Outcome::describe(bool identities) const {
  constexpr size_t kLongest = 600;
  if (error) {
    return fmt::format("error{}{}: {}", error->code().empty() ? "" : " ", error->code(),
                       error->message());
  }
  if (items.empty()) return "()";
  const Heap::Scope scope(*heap);
  const std::vector<size_t> trees = tree_numbers(items);
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) {
    if (text.size() > kLongest) return fmt::format("{}, ... ({} items)", text, items.size());
    text.append(i == 0 ? "" : ", ").append(shown_in_full(items[i]));
    if (!identities || !items[i].is_node()) continue;
    text += trees[i] == 0 ? fmt::format(" (node {})", items[i].pre())
                          : fmt::format(" (new tree {})", trees[i]);
  }
  return text;
}

Runner Runner::judge(Plan plan, uint64_t step_budget) {
  Runner runner(std::move(plan), step_budget);
  runner.is_judge_ = true;
  return runner;
}

Outcome Runner::run(DynamicContext& context, bool eager) const {
  Outcome outcome = run_by(is_judge_, context, eager);
  const bool decides = outcome.has_result() || (eager && !outcome.gave_up);
  return is_judge_ && !decides ? run_by(false, context, eager) : outcome;
}

Outcome Runner::run_by(bool reference, DynamicContext& context, bool eager) const {
  Outcome outcome;
  outcome.heap =
      std::make_shared<Heap>(step_budget_ == UINT64_MAX ? Heap::kDefaultLimit : kHeapOnSample);
  try {
    std::optional<CompiledPlan>& compiled = eager ? eager_ : lazy_;
    if (!compiled) compiled = compile(plan_, {.eager = eager, .step_budget = step_budget_});
    const Heap::Scope scope(*outcome.heap);
    // The reference runs after the compiler too, which finds a handwritten plan's static errors.
    outcome.items = reference
                        ? kernel::Interpreter(kernel::meanings_of(plan_.signature->name), context,
                                              {eager, std::min(step_budget_, kMostReferenceSteps)})
                              .run(plan_)
                        : compiled->run(context);
  } catch (const LimitError& error) {
    outcome.error = error;
    outcome.gave_up = true;
  } catch (const Error& error) {
    outcome.error = error;
  }
  return outcome;
}

std::string_view name_of(Difference difference) {
  constexpr std::string_view kNames[] = {"none",       "value",         "order",
                                         "duplicates", "node identity", "a new error"};
  return kNames[static_cast<size_t>(difference)];
}

std::string Comparison::describe(std::string_view first, std::string_view second) const {
  const bool identities =
      difference == Difference::Identity || before.describe() == after.describe();
  const size_t width = std::max(first.size(), second.size()) + 1;
  return fmt::format("{:<{}} {}\n{:<{}} {}{}\n", std::string(first) + ":", width,
                     before.describe(identities), std::string(second) + ":", width,
                     after.describe(identities),
                     only_if_eager ? " (in an order of evaluation that XQuery allows)" : "");
}

bool depends_on_tree_order(const Runner& runner, const Outcome& outcome, DynamicContext& context) {
  if (!outcome.heap->consulted_tree_order()) return false;
  // Reversal, and then some shuffles.
  constexpr uint64_t kScrambles[] = {UINT64_MAX, 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F,
                                     0x65A3D1B54A32D193, 0x2545F4914F6CDD1D};
  return std::ranges::any_of(kScrambles, [&](uint64_t scramble) {
    const ScrambledTreeOrder order(scramble);
    const Outcome other = runner.run(context);
    const Heap::Scope scope(*other.heap);
    return other.has_result() != outcome.has_result() || !same_result(outcome.items, other.items);
  });
}

Comparison compare(const Runner& before, const Runner& after, DynamicContext& context,
                   Errors errors) {
  return compare(before, before.run(context), after, context, errors);
}

Comparison compare(const Runner& before, Outcome known, const Runner& after,
                   DynamicContext& context, Errors errors) {
  Comparison result{Difference::None, std::move(known)};
  if (!result.before.has_result()) return result;
  result.after = after.run(context);
  if (result.after.gave_up) return result;
  const Heap::Scope scope(*result.after.heap);
  if (result.after.error) {
    if (before.run(context, true).has_result()) result.difference = Difference::NewError;
  } else if (!same_result(result.before.items, result.after.items)) {
    result.difference = classify(result.before.items, result.after.items);
  } else if (errors == Errors::Composable) {
    Outcome eager = after.run(context, true);
    if (eager.error && !eager.gave_up && before.run(context, true).has_result()) {
      return {Difference::NewError, std::move(result.before), std::move(eager), true};
    }
  }
  if (result && (depends_on_tree_order(before, result.before, context) ||
                 depends_on_tree_order(after, result.after, context))) {
    result.difference = Difference::None;
  }
  return result;
}

}  // namespace xqopt::check
