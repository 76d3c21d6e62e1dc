#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <numeric>
#include <random>

#include "algebra/term/printer.h"
#include "rules/engine/ordering/connected_pairs.h"
#include "tests/rules/cost/support.h"

namespace xqopt {
namespace {

using Dice = std::mt19937;
using Set = ordering::ConnectedPairs::Set;

bool is_connected_set(Set set, const std::vector<Set>& near) {
  Set reached = set & -set;
  for (size_t round = 0; round < near.size(); ++round) {
    for (size_t i = 0; i < near.size(); ++i) reached |= (reached >> i & 1) != 0 ? near[i] & set : 0;
  }
  return set != 0 && reached == set;
}

TEST_CASE("each pair of connected sets is visited once, after its parts") {
  Dice dice(1);
  for (int round = 0; round < 60; ++round) {
    const size_t size = 2 + dice() % 6;
    ordering::JoinGraph graph(size);
    for (size_t i = 1; i < size; ++i) add_edge(i, dice() % i, graph);
    for (size_t more = dice() % size; more > 0; --more) {
      add_edge(dice() % size, dice() % size, graph);
    }
    const ordering::ConnectedPairs pairs(graph, dice() % size);
    std::vector<Set> near(size);
    for (size_t i = 0; i < size; ++i) {
      for (size_t j = 0; j < size; ++j) {
        near[i] |= edge(pairs.vertex(i), pairs.vertex(j), graph).second ? Set{1} << j : 0;
      }
    }
    std::multiset<std::pair<Set, Set>> expected;
    for (Set one = 1; one < Set{1} << size; ++one) {
      for (Set other = one + 1; other < Set{1} << size; ++other) {
        if ((one & other) == 0 && is_connected_set(one, near) && is_connected_set(other, near) &&
            is_connected_set(one | other, near)) {
          expected.emplace(one, other);
        }
      }
    }
    std::multiset<std::pair<Set, Set>> visited;
    std::set<Set> used;
    pairs.for_each([&](Set one, Set other) {
      REQUIRE(!used.contains(one | other));
      used.insert({one, other});
      visited.insert(std::minmax(one, other));
    });
    REQUIRE(visited == expected);
  }
}

/// Tables t0, t1... of different sizes, whose rows have one `@k`, any number of `m`, and an `@n`
/// that is not always a number.
std::string random_tables(Dice& dice, size_t tables) {
  std::string xml = "<r>";
  for (size_t table = 0; table < tables; ++table) {
    for (size_t row = dice() % 16 == 0 ? 0 : 2 + dice() % 4; row > 0; --row) {
      xml += fmt::format("<t{} id='{}' k='{}' n='{}'>", table, row, dice() % 3,
                         dice() % 24 == 0 ? "x" : std::to_string(dice() % 3));
      for (size_t m = dice() % 4; m > 0; --m) xml += fmt::format("<m>{}</m>", dice() % 3);
      xml += fmt::format("</t{}>", table);
    }
  }
  return xml + "</r>";
}

std::string random_condition(Dice& dice, size_t one, size_t other, size_t third) {
  static constexpr const char* kForms[] = {"$v{0}/@k = $v{1}/@k",
                                           "$v{0}/m = $v{1}/@k",
                                           "$v{0}/@k = $v{1}/m",
                                           "$v{0}/m = $v{1}/m",
                                           "$v{0}/@k eq $v{1}/@k",
                                           "$v{0}/@k <= $v{1}/@k",
                                           "xs:integer($v{0}/@n) = $v{1}/@k",
                                           "$v{0}/@n < 2",
                                           "$v{0}/@k != '1'",
                                           "($v{0}/@k = $v{1}/@k or $v{2}/@k = '0')",
                                           "exists(/r/t0[@k = $v{0}/m])",
                                           "not($v{0}/m = $v{1}/@k)"};
  return fmt::format(
      fmt::runtime(kForms[dice() % 2 == 0 ? dice() % 4 : dice() % std::size(kForms)]), one, other,
      third);
}

std::string random_join(Dice& dice, size_t tables) {
  std::string query;
  std::string names = "'('";
  std::vector<std::string> conditions;
  const auto condition = [&](size_t one, size_t bound) {
    return random_condition(dice, one, dice() % bound, dice() % bound);
  };
  for (size_t i = 0; i < tables; ++i) {
    const bool is_dependent = i > 0 && dice() % 12 == 0;
    query += fmt::format("for $v{}{} in {} ", i, dice() % 8 == 0 ? fmt::format(" at $p{}", i) : "",
                         is_dependent
                             ? fmt::format("$v{}/following-sibling::*[position() < 3]", dice() % i)
                             : fmt::format("/r/t{}", i));
    names += fmt::format(", $v{}/@id", i);
    if (dice() % 5 == 0) {
      const size_t read = dice() % (i + 1);
      query += dice() % 2 == 0 ? fmt::format("let $l{} := $v{}/m ", i, read)
                               : fmt::format("let $l{0} := concat($v{1}/@k, $v{0}/@k) ", i, read);
      if (dice() % 2 == 0) conditions.push_back(fmt::format("$l{} != '0'", i));
      names += fmt::format(", string-join($l{}, '')", i);
    }
    if (i > 0 && dice() % 6 == 0) query += "where " + condition(i, i) + " ";
  }
  for (size_t i = 0; i < tables; ++i) conditions.push_back(condition(dice() % tables, tables));
  std::ranges::shuffle(conditions, dice);
  query += fmt::format("where {} return ", fmt::join(conditions, " and "));
  const std::string row = "concat(" + names + ")";
  if (dice() % 6 == 0) return "count(" + query + row + ")";
  return query + (dice() % 3 == 0 ? "<a>{" + row + "}</a>" : row);
}

TEST_CASE("ordered joins give what Core gives") {
  const std::string algebra = GENERATE("nal", "rel");
  const Optimizer optimizer(load_rules(algebra, {"default"}));
  Dice dice(7);
  int compared = 0;
  int reordered = 0;
  for (int round = 0; round < 200; ++round) {
    const size_t tables = 3 + dice() % 3;
    const std::string xml = random_tables(dice, tables);
    const std::string query = random_join(dice, tables);
    Site site(xml);
    std::string expected;
    try {
      expected = site.result(Site::translated(query, "core"), true);
    } catch (const Error&) {
      continue;  // Then any result is allowed.
    }
    const Optimization done =
        optimizer.optimize(Site::translated(query, algebra),
                           {.statistics = round % 3 == 0 ? nullptr : &site.statistics});
    INFO(query << "\n" << xml << "\n" << to_text(done.plan()));
    REQUIRE(site.result(done.plan(), true) == expected);
    REQUIRE(site.result(done.plan()) == expected);
    compared += expected.empty() ? 0 : 1;
    reordered += done.joins.empty() ? 0 : 1;
  }
  CHECK(compared > 40);
  CHECK(reordered > 60);
}

size_t count_products(const Plan& plan) {
  size_t products = 0;
  for_each_subterm(plan.root, [&](const Term& term) { products += term.is("Cross") ? 1 : 0; });
  return products;
}

TEST_CASE("a connected graph is joined without a product, with or without the document") {
  const std::string algebra = GENERATE("nal", "rel");
  const size_t size = GENERATE(4, 12, 20);
  const Optimizer optimizer(load_rules(algebra, {"default"}));
  Dice dice(3);
  std::string xml = "<r>";
  for (int i = 0; i < 40; ++i) xml += fmt::format("<t k='{}'/>", i);
  Site site(xml + "</r>");
  std::vector<size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, dice);
  std::string query;
  for (const size_t i : order) query += fmt::format("for $v{} in /r/t ", i);
  query += "where true()";
  for (size_t i = 1; i < size; ++i) query += fmt::format(" and $v{}/@k = $v{}/@k", i, dice() % i);
  const Plan plan = Site::translated("count(" + query + " return $v0)", algebra);
  for (cost::Statistics* statistics : {&site.statistics, static_cast<cost::Statistics*>(nullptr)}) {
    const Plan ordered = optimizer.optimize(plan, {.statistics = statistics}).plan();
    INFO(to_text(ordered));
    REQUIRE(count_products(ordered) == 0);
    CHECK(site.result(ordered) == "40");
  }
}

TEST_CASE("the order follows the document") {
  const std::string algebra = GENERATE("nal", "rel");
  const Optimizer optimizer(load_rules(algebra, {"default"}));
  const Plan plan = Site::translated(
      "for $a in /r/a, $b in /r/b, $c in /r/c where $a/@x = $b/@x and $b/@y = $c/@y return $b",
      algebra);
  // The attribute that is the same everywhere pairs all rows, and so must come last.
  const bool is_x_constant = GENERATE(false, true);
  std::string xml = "<r>";
  for (int i = 0; i < 200; ++i) {
    const auto keys = [&](int own) {
      return fmt::format("x='{}' y='{}'", is_x_constant ? 0 : own, is_x_constant ? own : 0);
    };
    xml += fmt::format("<a {0}/><b {1}/><c {0}/>", keys(i), keys(i + 198));
  }
  Site site(xml + "</r>");
  const Optimization done = optimizer.optimize(plan, {.statistics = &site.statistics});
  uint64_t largest = 0;
  for (const auto& [term, measured] : site.profile(done.plan())) {
    if (sort_name(term) != sorts::kItems) largest = std::max(largest, measured.rows);
  }
  CHECK(largest == 400);
}

}  // namespace
}  // namespace xqopt
