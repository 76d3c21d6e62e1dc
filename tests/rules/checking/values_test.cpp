#include <catch2/catch.hpp>

#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/neighbours.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/queries.h"

namespace xqopt::check {
namespace {

Outcome outcome_of(const std::string& query, const Sample& sample) {
  return Runner(read_query(make_source("q", query))).run(sample.context());
}

TEST_CASE("each edge value is a value of its domain") {
  for (size_t i = 0; i < kDomainCount; ++i) {
    const auto domain = static_cast<Domain>(i);
    CHECK(edge_groups(domain).empty() == (domain == Domain::Node));
    for (const EdgeGroup& group : edge_groups(domain)) {
      for (const Spelling& spelling : group) {
        INFO(spelling.text);
        CHECK(spelling.types != 0);
      }
    }
  }
  for (const Ensemble& ensemble : ensembles()) {
    for (const Spelling& member : ensemble.members) {
      INFO(member.text);
      CHECK((Spelling::in(ensemble.domain, member.text).types & member.types) != 0);
    }
  }
}

TEST_CASE("pools reach every primitive type, and their values read back from a query") {
  const Hints hints;
  const Sample none;
  std::set<Type> seen;
  for (int i = 0; i < 1500; ++i) {
    Random random(3, i);
    const ValuePool pool(hints, random);
    const Atom atom =
        pool.pick(pool.lead() == Domain::Node ? Domain::Gregorian : pool.lead(), kEveryType, random)
            .value();
    if (!seen.insert(atom.type).second && i % 5 != 0) continue;
    INFO(atom.to_query());
    const Outcome outcome = outcome_of(atom.to_query(), none);
    REQUIRE(outcome.items.size() == 1);
    CHECK(outcome.items[0].type() == atom.type);
    if (atom.type == Type::String) CHECK(outcome.items[0].text() == atom.text);
  }
  for (const Type type : {Type::UntypedAtomic, Type::String, Type::AnyUri, Type::Double,
                          Type::Float, Type::Decimal, Type::Integer, Type::Boolean}) {
    CHECK(seen.contains(type));
  }
  for (auto type = static_cast<int>(Type::Duration); type <= static_cast<int>(Type::QName);
       ++type) {
    INFO(type_name(static_cast<Type>(type)));
    CHECK(seen.contains(static_cast<Type>(type)));
  }
}

TEST_CASE("the neighbours of a number keep all its digits") {
  std::set<std::string> near;
  Random random(1);
  for (int i = 0; i < 200; ++i) near.insert(near_number("9007199254740992", random));
  CHECK(near.contains("9007199254740993"));
  CHECK(near.contains("9007199254740991.5"));
  CHECK(near.contains("-9007199254740992"));
}

TEST_CASE("edge documents have every kind of node and of name") {
  const Hints hints;
  for (const char* query : {
           "/comment()",
           "/processing-instruction()",
           "//*[text()[2]][not(*)]",
           "//*[name() = 'a'][namespace-uri()]",
           "//*[name() != local-name()]",
           "//*[namespace-uri()]/*[not(namespace-uri())]",
           "//*[count(@*:k) = 2]",
           "//@xml:lang",
           "id('a')",
           "(/)[deep-equal(., doc('other.xml'))]",
           "//@*[contains(., '&#9;')]",
       }) {
    bool is_met = false;
    for (int i = 0; i < 1000 && !is_met; ++i) {
      Random random(1, i);
      const Sample sample = edge_sample(hints, ValuePool(hints, random), random);
      is_met = !outcome_of(query, sample).items.empty();
    }
    INFO(query);
    CHECK(is_met);
  }
}

TEST_CASE("queries on a pool are valid, and most give a result") {
  constexpr int kQueries = 150;
  const Hints hints;
  int with_result = 0;
  for (int i = 0; i < kQueries; ++i) {
    Random random(7, i);
    const ValuePool pool(hints, random);
    const std::string text = generate_query(random, 16, pool).text();
    INFO(text);
    with_result += outcome_of(text, edge_sample(hints, pool, random)).has_result() ? 1 : 0;
  }
  CHECK(with_result > kQueries / 2);
}

}  // namespace
}  // namespace xqopt::check
