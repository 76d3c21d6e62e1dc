// Queries on an engine against Core: on PostgreSQL if XQOPT_TEST_POSTGRESQL has a URL, else on
// SQLite.
#include <fmt/core.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <cstdlib>
#include <sstream>

#include "algebra/rel/sql/sql.h"
#include "algebra/term/printer.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/queries.h"
#include "runtime/base/files.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/uri.h"
#include "tests/algebra/rel/support.h"

namespace xqopt::testing {
namespace {

const std::string kFolder = "tests/algebra/rel/sql/";

std::string setting_or(const char* name, const char* fallback) {
  const char* value = std::getenv(name);
  return value == nullptr ? fallback : value;
}

/// The serialized items, "error CODE" or "refused: why".
template <typename Run>
std::string answer_of(const Run& run) {
  Heap heap;
  const Heap::Scope scope(heap);
  try {
    return "= " + serialize(run());
  } catch (const sql::Refusal& refusal) {
    return "refused: " + refusal.message();
  } catch (const Error& error) {
    return "error " + error.code();
  }
}

class Engine {
 public:
  explicit Engine(const std::string& document)
      : setting_{document, file_uri(document)},
        database_(sql::open_database(setting_or("XQOPT_TEST_POSTGRESQL", "sqlite"))) {}

  std::string name() const { return database_->dialect().pick("sqlite", "postgresql"); }

  DynamicContext context() const {
    DynamicContext context{.base_uri = setting_.base_uri};
    context.set_context_document(setting_.context_document);
    return context;
  }

  std::string answer(const Plan& plan, bool as_emitted = false) {
    return answer_of([&] { return sql::run(plan, *database_, setting_, {as_emitted}); });
  }

 private:
  sql::Setting setting_;
  std::unique_ptr<sql::Database> database_;
};

std::string in_process(const Plan& plan, DynamicContext& context, bool eager = false) {
  return answer_of([&] { return compile(plan, {.eager = eager}).run(context); });
}

TEST_CASE("listed queries give Core's result or error, or are refused by name") {
  Engine engine(kFolder + "data/doc.xml");
  DynamicContext context = engine.context();
  std::istringstream lines(read_file(kFolder + "queries.txt"));
  for (std::string query; std::getline(lines, query);) {
    if (query.empty() || query[0] == '#') continue;
    const auto take_prefix = [&](std::string_view prefix) {
      const bool is_there = query.starts_with(prefix);
      if (is_there) query.erase(0, prefix.size());
      return is_there;
    };
    const bool needs_stages = take_prefix("in stages: ");
    const bool raises = take_prefix("raises: ");
    std::string refused;
    if (const size_t verb = query.find(" refuses "); verb != query.npos) {
      const size_t colon = query.find(": ");
      if (query.starts_with("both") || query.starts_with(engine.name())) {
        refused = query.substr(verb + 9, colon - verb - 9);
      }
      query.erase(0, colon + 2);
    }
    const Plan core = core_plan(query);
    const std::string expected = in_process(core, context);
    if (refused.empty()) {
      CAPTURE(query, expected);
      CHECK(expected.starts_with("error") == raises);
    }
    for (const bool with_rules : {false, true}) {
      CAPTURE(query, with_rules);
      const std::string answer =
          engine.answer(rel_plan(query, with_rules), !with_rules && !needs_stages);
      if (refused.empty()) {
        CHECK(answer == expected);
      } else {
        CHECK_THAT(answer, Catch::StartsWith("refused") && Catch::Contains(refused));
      }
    }
  }
}

TEST_CASE("plans that no translation gives run as in process") {
  Engine engine(kFolder + "data/doc.xml");
  DynamicContext context = engine.context();
  for (const auto& [plan, expected] : handwritten_plans()) {
    INFO(to_text(plan));
    const std::string answer = expected.starts_with("error") ? expected : "= " + expected;
    CHECK(in_process(plan, context) == answer);
    CHECK(engine.answer(plan) == answer);
    CHECK(engine.answer(plan, true) == answer);
  }
}

TEST_CASE("generated queries are right or refused") {
  const size_t queries = std::stoul(setting_or("XQOPT_TEST_QUERIES", "100"));
  const uint64_t seed = std::stoul(setting_or("XQOPT_TEST_SEED", "1"));
  const std::string path =
      fmt::format("{}/xqopt-sql-{}.xml", setting_or("TMPDIR", "/tmp"), getpid());
  const std::shared_ptr<void> removal(nullptr, [&](void*) { unlink(path.c_str()); });
  Engine engine(path);
  std::string document;
  size_t refused = 0;
  for (size_t number = 0; number < queries; ++number) {
    check::Random random(seed, number);
    if (number % 10 == 0) {
      const check::Sample sample = check::plain_sample(random);
      write_file(path, document = serialize({&*sample.context().context_item, 1}));
    }
    const std::string query = check::generate_query(random, random.between(4, 24)).text();
    const Plan core = core_plan(query);
    DynamicContext context = engine.context();
    const check::Runner reference(core);
    const check::Outcome outcome = reference.run(context);
    if (!outcome.has_result() || check::depends_on_tree_order(reference, outcome, context)) {
      continue;
    }
    const std::string answer = engine.answer(number % 3 == 2 ? guided_plan(query, context)
                                                             : rel_plan(query, number % 3 == 1));
    CAPTURE(query, document, number);
    if (answer.find("back end cannot express") != answer.npos) {
      ++refused;
    } else if (!answer.starts_with("error") ||
               !in_process(core, context, true).starts_with("error")) {
      CHECK(answer == in_process(core, context));
    }
  }
  CHECK(refused < queries / 5);
}

}  // namespace
}  // namespace xqopt::testing
