#include "tools/qt3/assertions.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/document/loader.h"
#include "runtime/function/library.h"
#include "runtime/serialize/deep_equal.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/characters.h"
#include "runtime/value/compare.h"

namespace xqopt::qt3 {
namespace {

constexpr size_t kLongestSummary = 200;

std::string shortened(const std::string& text) {
  std::string line = collapse_space(text);
  if (line.size() <= kLongestSummary) return line;
  size_t length = kLongestSummary;
  while ((line[length] & 0xC0) == 0x80) --length;
  return line.substr(0, length) + "...";
}

bool has_code(const Error& error, const Element& assertion) {
  const std::string code = assertion["code"];
  return (code == "*" && !error.code().empty()) || code == error.code();
}

bool is_boolean(Items value, bool expected) {
  return value.size() == 1 && value[0].type() == Type::Boolean && value[0].as_boolean() == expected;
}

bool is_equal(Items value, Items expected) {
  if (value.size() != 1 || expected.size() != 1) return false;
  const Item item = atomize(value[0]);
  if (item.type() == Type::UntypedAtomic) return compare_general(Relation::Equal, value, expected);
  return same_value(item, atomize(expected[0]));
}

bool is_permutation(Items value, Items expected) {
  return std::ranges::is_permutation(value, expected, [](const Item& left, const Item& right) {
    return deep_equal({&left, 1}, {&right, 1});
  });
}

bool has_string_value(Items value, const Element& assertion) {
  const std::string_view text = join_string_values(value);
  const std::string normalize = assertion["normalize-space"];
  return normalize == "true" || normalize == "1"
             ? collapse_space(text) == collapse_space(assertion.text)
             : text == assertion.text;
}

bool is_same_xml(Items value, const Element& assertion) {
  const std::string content = assertion.content();
  std::string_view expected = content;
  if (expected.starts_with("<?xml ")) {
    expected = trim_space(expected.substr(expected.find("?>") + 2));
  } else if (assertion.has("file")) {
    expected = trim_space(expected);
  }
  const auto parse = [](std::string_view fragment) {
    return parse_document(fmt::format("<fragment>{}</fragment>", fragment));
  };
  const DocumentPtr left = parse(serialize(value));
  const DocumentPtr right = parse(expected);
  return deep_equal(
      Sequence{left->node(0)}, Sequence{right->node(0)},
      {.comments_and_instructions = true, .prefixes = assertion["ignore-prefixes"] != "true"});
}

bool serialization_matches(const std::string& written, const Element& assertion) {
  const std::string texts[] = {written, assertion.content(), assertion["flags"]};
  Sequence arguments[] = {
      {Item::string(texts[0])}, {Item::string(texts[1])}, {Item::string(texts[2])}};
  DynamicContext context;
  Sequence verdict;
  find_builtin("matches", 3)->call(arguments, context, verdict);
  return is_boolean(verdict, true);
}

/// Nothing for an assertion of unknown kind.
std::optional<bool> value_meets(const Outcome& outcome, const Element& assertion,
                                const ExpressionRunner& evaluate) {
  const std::string& kind = assertion.name;
  const std::string& text = assertion.text;
  const Items value = outcome.value;
  if (kind == "assert-true") return is_boolean(value, true);
  if (kind == "assert-false") return is_boolean(value, false);
  if (kind == "assert-empty") return value.empty();
  if (kind == "assert-count") return std::to_string(value.size()) == trim_space(text);
  if (kind == "assert-string-value") return has_string_value(value, assertion);
  if (kind == "assert-eq") return is_equal(value, evaluate(text, value));
  if (kind == "assert-deep-eq") return deep_equal(value, evaluate(text, value));
  if (kind == "assert-permutation") return is_permutation(value, evaluate(text, value));
  if (kind == "assert-type") {
    return is_boolean(evaluate("$result instance of " + text, value), true);
  }
  if (kind == "assert") return effective_boolean_value(evaluate(text, value));
  if (kind == "assert-xml") return is_same_xml(value, assertion);
  if (kind == "serialization-matches") {
    return serialization_matches(serialize(value, outcome.serialization), assertion);
  }
  if (kind == "assert-serialization-error") {
    encoded(serialize(value, outcome.serialization), outcome.serialization);
    return false;
  }
  return std::nullopt;
}

}  // namespace

bool meets(const Outcome& outcome, const Element& assertion, const ExpressionRunner& evaluate) {
  const auto part_is_met = [&](const Element& part) { return meets(outcome, part, evaluate); };
  const std::string& kind = assertion.name;
  if (kind == "any-of") return std::ranges::any_of(assertion.children, part_is_met);
  if (kind == "all-of") return std::ranges::all_of(assertion.children, part_is_met);
  if (kind == "not") return !outcome.error && std::ranges::none_of(assertion.children, part_is_met);
  const bool expects_error = kind == "error" || kind == "assert-serialization-error";
  if (outcome.error) return expects_error && has_code(*outcome.error, assertion);
  if (kind == "error") return false;
  try {
    if (const std::optional<bool> met = value_meets(outcome, assertion, evaluate)) {
      return *met;
    }
  } catch (const Error& error) {
    return expects_error && has_code(error, assertion);
  }
  throw Error("", fmt::format("unknown assertion '{}'", kind));
}

std::string summary(const Outcome& outcome) {
  if (outcome.error) {
    return shortened(fmt::format("error {}: {}", outcome.error->code(), outcome.error->message()));
  }
  std::string text;
  for (const Item item : outcome.value) {
    if (text.size() > kLongestSummary) break;
    text += (text.empty() ? "" : ", ") + display(item);
  }
  return shortened(outcome.value.size() == 1 ? text : "(" + text + ")");
}

std::string summary(const Element& assertion) {
  std::string text = assertion["code"] + assertion["file"] + assertion.text;
  for (const Element& part : assertion.children) text += " [" + summary(part) + "]";
  return shortened(assertion.name + " " + text);
}

}  // namespace xqopt::qt3
