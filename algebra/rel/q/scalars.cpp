// Columns, documents, and the assembly of expressions within the limits of kdb+.
#include "algebra/rel/q/scalars.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "algebra/rel/rel.sig.h"
#include "runtime/base/error.h"
#include "runtime/function/input_files.h"

namespace xqopt::q {
namespace {

/// Before version 3.6, a function of kdb+ may name 31 globals and 95 constants.
constexpr size_t kHeaviest = 30;
constexpr size_t kLongestList = 8;

Texts texts_of(const std::vector<Code>& parts) {
  Texts texts;
  for (const Code& part : parts) texts.push_back(part.text);
  return texts;
}

}  // namespace

Scalars::Scalars(const rel::Outline& outline, const DynamicContext& context, std::string document,
                 std::string& statements)
    : outline_(outline),
      context_(context),
      document_(std::move(document)),
      statements_(statements) {
  uses_of_name_["none"] = 1;
}

size_t Scalars::source_number(const Term& term) {
  Source source{term.is(op::Context), document_};
  if (!source.is_context) {
    if (!rel::is_call(term, "doc") || term[op::Call.arguments][0].kind() != Term::Kind::String) {
      refuse("doc() of a computed URI");
    }
    try {
      source.path = input_path(term[op::Call.arguments][0].text(), outline_.base_uri, "FODC0005");
    } catch (const Error&) {
      // It is no error of the query, which may never get there.
      refuse("doc() of a URI that is no local file");
    }
  }
  const auto known = std::ranges::find(sources_, source);
  if (known != sources_.end()) return known - sources_.begin();
  sources_.push_back(source);
  return sources_.size() - 1;
}

std::string Scalars::column(const Term& name) {
  std::string& symbol = symbols_[name];
  if (symbol.empty()) {
    std::string letters = camel_case(name.text());
    std::erase_if(letters, [](unsigned char c) { return std::isalpha(c) == 0; });
    if (letters.empty()) letters = "column";
    const size_t use = ++uses_of_name_[letters];
    symbol = "`" + letters + (use == 1 ? "" : std::to_string(use));
  }
  return symbol;
}

std::string Scalars::columns(Term::Span names) {
  std::string symbols;
  for (const Term& name : names) symbols += column(name);
  return names.empty() ? "()" : symbols;
}

/// Moves the heaviest parts into functions of their own, until all fit into one. Gives their
/// weight.
size_t Scalars::lighten(std::vector<Code>& parts) {
  while (true) {
    size_t weight = 1;
    for (const Code& part : parts) weight += part.weight;
    if (weight <= kHeaviest) return weight;
    Code& heaviest = *std::ranges::max_element(parts, {}, &Code::weight);
    statements_ += fmt::format("f{}:{{{}}}\n", ++functions_, heaviest.text);
    heaviest = {fmt::format("f{}[x]", functions_), heaviest.is_sequence};
  }
}

Code Scalars::call(std::string_view function, std::vector<Code> arguments, bool is_sequence) {
  const size_t weight = lighten(arguments);
  return {application(function, texts_of(arguments)), is_sequence, weight};
}

Code Scalars::list(std::vector<Code> items) {
  if (items.size() > kLongestList) {
    const auto middle = items.begin() + std::ssize(items) / 2;
    return call("append", {list({items.begin(), middle}), list({middle, items.end()})});
  }
  const size_t weight = lighten(items);
  return {list_of(texts_of(items)), false, weight};
}

Code Scalars::as_cell(Code code, std::string_view conversion) {
  return code.is_sequence ? call(conversion, {std::move(code)}) : code;
}

Code Scalars::as_sequence(Code code) {
  return code.is_sequence ? code : call("seq", {std::move(code)}, true);
}

Code Scalars::cell(const Term& term) { return as_cell(value(term), "one"); }

Code Scalars::sequence(const Term& term) { return as_sequence(value(term)); }

/// Several items are an error only once they meet an operand that is not empty.
Code Scalars::single(const Term& term) { return as_cell(value(term), "lone"); }

Code Scalars::atomic(const Term& term) {
  return term.is_literal() ? value(term) : call("atomized", {single(term)});
}

Code Scalars::truth(const Term& term) {
  const Code code = value(term);
  return call(code.is_sequence ? "truthOfAll" : "truth", {code});
}

Code Scalars::sequences(Term::Span terms) {
  std::vector<Code> parts;
  for (const Term& term : terms) parts.push_back(sequence(term));
  return list(std::move(parts));
}

Code Scalars::sort_keys(Term::Span keys) {
  std::vector<Code> parts;
  for (const Term& key : keys) {
    parts.push_back(list({{key.operand(param::direction).text() == "descending" ? "-1" : "1"},
                          {key.operand(param::empty).text() == "greatest" ? "1" : "-1"},
                          call("atomized", {cell(key.operand(param::value))})}));
  }
  return list(std::move(parts));
}

}  // namespace xqopt::q
