// Runs each lemma and each model of rules/proof/ in the interpreter, on generated values.

#include <catch2/catch.hpp>
#include <random>

#include "algebra/kernel/interpreter.h"
#include "algebra/kernel/primitives.h"
#include "grammar/kernel/reader.h"
#include "grammar/notation/signature_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/proving/lemmas.h"
#include "runtime/base/error.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"

namespace xqopt::proof {
namespace {

using kernel::Definition;
using kernel::Value;

constexpr const char* kNodes = R"(
  let $d := document { <r k="1" j="a"><a k="2">1<b><a/>x<!--c--></b><?p 2?><b k="1"/></a><a>true</a></r> }
  return ($d, $d//node(), $d//@*, <a><b/></a>/(., b), attribute k {"1"}, text {""}))";

constexpr const char* kAtomicValues = R"(
  0, 1, 2, 3, -1, xs:short(1), xs:unsignedByte(2), 9007199254740992, 9007199254740993,
  100000000000000000000, 1.0, 1.5, 1e0, 0e0, -0e0, 9007199254740992e0, xs:double("NaN"),
  xs:float(1), xs:float("NaN"), "", "a", "1", xs:token("a"), xs:anyURI("a"), xs:untypedAtomic("1"),
  xs:untypedAtomic("a"), xs:untypedAtomic(""), true(), false(), xs:date("2020-01-31"),
  xs:date("2020-01-31Z"), xs:dayTimeDuration("P1D"), xs:duration("P1D"), QName("u", "a"),
  QName("u", "p:a"), xs:hexBinary("0A"))";

class Values {
 public:
  Values() {
    nodes_ = evaluate(kNodes);
    items_ = nodes_;
    items_.append(evaluate(kAtomicValues));
    const kernel::Row::Cell field{Term::variable("x"), Value(items_[0])};
    items_.push_back(
        call("define tuple(row) = as-item(row)", {kernel::row_value({{field}})}).as_item());
  }

  kernel::Meanings meanings{shipped_signature("core")};
  const Lemmas lemmas{meanings};

  Value call(const Definition& function, std::vector<Value> arguments) {
    return kernel::Interpreter(meanings, context_, {.eager = true})
        .call(function, std::move(arguments));
  }
  Value call(const std::string& text, std::vector<Value> arguments) {
    return call(*meanings.add_file(make_source("<test>", text))[0], std::move(arguments));
  }

  /// Values that are drawn for one trial come from a few items, so that they often agree.
  void begin_trial() {
    const Sequence& from = below(2) == 0 ? nodes_ : items_;
    few_.clear();
    for (size_t n = 1 + below(4); n > 0; --n) few_.push_back(from[below(from.size())]);
  }
  Value of_domain(const std::string& domain) {
    if (domain == "item") return Value(few_[below(few_.size())]);
    if (domain == "integer") return Value(Item::integer(static_cast<int64_t>(below(7)) - 1));
    if (domain == "node-test") {
      constexpr std::string_view kTests[] = {"a", "*", "k", "node()", "text()", "attribute()"};
      return Value(Item::string(kTests[below(std::size(kTests))]));
    }
    if (below(5) == 0) return of_domain("integer");  // Many functions take one, as a position.
    std::vector<kernel::Member> members;
    for (size_t n = below(5); n > 0; --n) {
      members.push_back(*of_domain(below(8) == 0 ? "integer" : "item").begin());
      if (below(3) == 0) members.push_back(members.back());
    }
    return Value(std::move(members));
  }

 private:
  size_t below(size_t bound) { return random_() % bound; }
  Sequence evaluate(const char* query) {
    return kernel::Interpreter(meanings, context_).run(read_query(make_source("<test>", query)));
  }

  Heap heap_;
  const Heap::Scope scope_{heap_};
  DynamicContext context_;
  Sequence nodes_;
  Sequence items_;
  Sequence few_;
  std::mt19937 random_{1};
};

std::string shown(const std::vector<Value>& arguments) {
  std::string text;
  for (const Value& argument : arguments) {
    text += "(";
    for (const kernel::Member& member : argument) {
      const Item* item = std::get_if<Item>(&member);
      text += (item == nullptr ? "a record" : describe(*item)) + "; ";
    }
    text += ") ";
  }
  return text;
}

/// Arguments on which the block is false or fails, if any are found.
std::optional<std::string> counterexample(Values& values, const Definition& block,
                                          const std::vector<std::string>& domains, int trials) {
  for (int trial = 0; trial < trials; ++trial) {
    values.begin_trial();
    std::vector<Value> arguments;
    for (const std::string& domain : domains) arguments.push_back(values.of_domain(domain));
    try {
      if (!values.call(block, arguments).as_boolean()) return shown(arguments);
    } catch (const Error& error) {
      return shown(arguments) + error.message();
    }
  }
  return std::nullopt;
}

std::optional<std::string> counterexample(Values& values, const std::string& lemma) {
  const Definition& block = *values.meanings.add_file(make_source("<test>", lemma))[0];
  return counterexample(values, block, block.domains, 4000);
}

/// The lemma that a model agrees with the function for which it stands in.
std::string agreement(const Definition& model) {
  std::string parameters;
  std::string parts;
  for (const std::string& name : model.parameters) {
    parameters += (parameters.empty() ? "" : ", ") + name + ": items";
    parts += (parts.empty() ? "" : ", ") + ("{part: " + name + "}");
  }
  const std::string original = model.name.starts_with("fn:")
                                   ? "call(\"" + model.name.substr(3) + "\", (" + parts + "))"
                                   : model.name + "(" + model.parameters[0] + ")";
  const std::string_view text = model.range.text();
  const std::string body = "(" + std::string(text.substr(text.find('=') + 1)) + ")";
  return "lemma agrees(" + parameters + ") = fails(" + original + ") = fails(" + body +
         ") and (fails(" + body + ") or " + original + " = " + body + ")";
}

TEST_CASE("each lemma holds in the interpreter") {
  Values values;
  REQUIRE(values.lemmas.statements.size() > 30);
  for (const Definition* lemma : values.lemmas.statements) {
    INFO(lemma->name);
    CHECK(counterexample(values, *lemma, lemma->domains, 4000).value_or("") == "");
  }
}

TEST_CASE("each model gives what its function gives") {
  Values values;
  REQUIRE(values.lemmas.models.size() > 15);
  for (const auto& [name, model] : values.lemmas.models) {
    INFO(name);
    CHECK(counterexample(values, agreement(*model)).value_or("") == "");
  }
}

TEST_CASE("the generated values refute lemmas that are nearly true") {
  Values values;
  for (
      const char* wrong : {
          R"(lemma a(a: item, b: item) = is-on("descendant", a, b) = is-above(a, b))",
          R"(lemma b(x: item) = is-node(x) or is-atomic(x))",
          R"(lemma c(x: item) = is-atomic(x) implies compare("eq", x, x))",
          R"(lemma d(s: items) = not none(s) implies fails(truth(s)) or truth(s))",
          R"(lemma e(a: item, b: item) = alike(a, b) implies a = b)",
          R"(lemma f(a: item, b: item, c: item) = is-parent(a, b) and is-above(b, c) implies is-parent(b, c))",
      }) {
    INFO(wrong);
    CHECK(counterexample(values, wrong).has_value());
  }
}

}  // namespace
}  // namespace xqopt::proof
