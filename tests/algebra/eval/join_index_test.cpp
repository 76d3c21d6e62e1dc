#include <fmt/core.h>
#include <rapidcheck.h>

#include <catch2/catch.hpp>

#include "runtime/base/error.h"
#include "runtime/physical/value_index.h"
#include "runtime/value/cast.h"
#include "tests/algebra/eval/support.h"

namespace xqopt::testing {
namespace {

const std::vector<std::string> kComparisons = {"=",  "eq", "is", "<",  "<=", ">",
                                               ">=", "lt", "le", "gt", "ge"};

/// Values that tie, or nearly do, by kind. A side of a join draws from one or two kinds.
const std::vector<std::vector<Item>>& value_kinds() {
  static const auto kinds = [] {
    std::vector<std::vector<Item>> all;
    const auto add = [&](Type type, std::initializer_list<const char*> texts) {
      std::vector<Item>& values = all.emplace_back();
      for (const char* text : texts) values.push_back(cast(Item::string(text), type));
    };
    add(Type::Integer, {"0", "1", "2", "10", "-1"});
    add(Type::Integer, {"1", "16777217", "9007199254740992", "9007199254740993",
                        "100000000000000000000", "100000000000000000001"});
    add(Type::Decimal, {"0", "0.1", "1", "1.00000000000000001", "0.99999999999999999", "2"});
    add(Type::Double, {"0", "-0", "0.1", "1", "NaN", "INF", "9007199254740992", "1e20"});
    add(Type::Float, {"0.1", "1", "16777216", "NaN"});
    add(Type::UntypedAtomic, {"1", "1.0", " 1", "2", "10", "-0", "NaN", "9007199254740993"});
    add(Type::UntypedAtomic, {"1", "a", " a", "", "true", "2020-01-01"});
    add(Type::String, {"1", "1.0", "10", "a", "", "é"});
    add(Type::AnyUri, {"a", "1"});
    add(Type::Boolean, {"true", "false"});
    add(Type::Date, {"2020-01-01", "2020-01-01Z", "2020-01-01+01:00", "1960-01-01"});
    add(Type::Time, {"00:30:00+01:00", "23:30:00Z", "00:00:00", "00:00:00.5"});
    add(Type::DayTimeDuration, {"PT1S", "-PT1.5S", "-PT0.5S", "PT0S", "-PT1S"});
    add(Type::YearMonthDuration, {"P1Y", "P12M", "P0M"});
    const Document& shop = shop_context().context_item->document();
    all.push_back({shop.node(2), shop.node(3), shop.node(4), shop.node(5), shop.node(6)});
    return all;
  }();
  return kinds;
}

size_t below(size_t bound) { return *rc::gen::resize(100, rc::gen::inRange<size_t>(0, bound)); }

/// The keys of some rows, from `kind` and sometimes from another.
std::vector<Sequence> random_keys(size_t kind) {
  const size_t kinds[] = {kind, below(3) == 0 ? below(value_kinds().size()) : kind};
  const size_t longest = below(2) == 0 ? 1 : 3;
  std::vector<Sequence> keys(below(7));
  for (Sequence& key : keys) {
    for (size_t length = below(8) == 0 ? 0 : 1 + below(longest); length > 0; --length) {
      const std::vector<Item>& values = value_kinds()[kinds[below(2)]];
      key.push_back(values[below(values.size())]);
    }
  }
  return keys;
}

/// The two sides of a join, mostly of kinds that can be compared.
std::pair<std::vector<Sequence>, std::vector<Sequence>> random_sides() {
  constexpr size_t kNumberKinds = 6;
  const size_t mode = below(3);
  const size_t choices = mode == 0 ? kNumberKinds : value_kinds().size();
  const size_t kind = below(choices);
  return {random_keys(kind), random_keys(mode == 1 ? kind : below(choices))};
}

TEST_CASE("an index finds what comparing row by row finds, or declines") {
  size_t answers_with_rows = 0;
  CHECK(rc::check([&] {
    for (int round = 0; round < 30; ++round) {
      const auto [probes, keys] = random_sides();
      for (const std::string& symbol : kComparisons) {
        const Comparison comparison = *Comparison::parse(symbol);
        ValueIndex index(comparison);
        for (uint32_t row = 0; row < keys.size(); ++row) index.add(keys[row], 1 << row);
        for (const Sequence& probe : probes) {
          const std::optional<ValueIndex::Rows> rows = index.find(probe);
          if (!rows) continue;
          const std::vector<uint32_t> found(rows->begin(), rows->end());
          std::vector<uint32_t> expected;
          uint64_t weight = 0;
          for (uint32_t row = 0; row < keys.size(); ++row) {
            if (!compare(comparison, probe, keys[row]).value_or(false)) continue;
            expected.push_back(row);
            weight += 1 << row;
          }
          RC_ASSERT(found == expected);
          RC_ASSERT(index.weigh(probe).value() == weight);
          answers_with_rows += found.empty() ? 0 : 1;
        }
      }
    }
  }));
  CHECK(answers_with_rows > 10'000);
}

/// Tuples with the keys that set_keys() puts into external variables, and their row numbers.
std::string keyed_tuples(std::string_view name) {
  return fmt::format(
      "Map[${0}]{{Call[subsequence](${0}s, Call[op:item-at](${0}_starts, ${0}_row), $length)}}("
      "Number[${0}_row](UnnestMap[$length]{{${0}_lengths}}(Singleton)))",
      name);
}

void set_keys(DynamicContext& context, const std::string& name, const std::vector<Sequence>& keys) {
  Sequence& items = context.variables[name + "s"];
  Sequence& starts = context.variables[name + "_starts"];
  Sequence& lengths = context.variables[name + "_lengths"];
  for (const Sequence& key : keys) {
    starts.push_back(Item::integer(static_cast<int64_t>(items.size()) + 1));
    lengths.push_back(Item::integer(static_cast<int64_t>(key.size())));
    items.append(key);
  }
}

/// `shape` has {0} for the predicate and {1} for the two sides.
Plan join_plan(const std::string& shape, const std::string& predicate) {
  std::string externals;
  for (const char* name : {"ls", "l_starts", "l_lengths", "rs", "r_starts", "r_lengths"}) {
    externals +=
        fmt::format("{1}External[${0}, \"{0}\", item()*]", name, externals.empty() ? "" : ",");
  }
  const std::string sides = keyed_tuples("l") + ", " + keyed_tuples("r");
  return plan_of("nal", fmt::format("Module{{{}}}({})", externals,
                                    fmt::format(fmt::runtime(shape), predicate, sides)));
}

TEST_CASE("an indexed join gives the value of the nested loop, and raises no other error") {
  std::vector<std::pair<Plan, Plan>> plans;
  for (const char* shape :
       {"Return{{Sequence($l_row, $r_row)}}(Join{{{0}}}({1}))",
        "Return{{Sequence($l_row, 0, $r_row)}}(OuterJoin{{{0}}}({1}))",
        "Return{{$l_row}}(SemiJoin{{{0}}}({1}))", "Return{{$l_row}}(AntiJoin{{{0}}}({1}))",
        "Return{{$n}}(Group[$n, count]{{{0}, $r}}({1}))"}) {
    for (const std::string& symbol : kComparisons) {
      for (const char* form : {"Compare[{}]($l, $r)", "Compare[{}]($r, $l)",
                               "And{{Compare[ne]($l_row, $r_row), Compare[{}]($l, $r)}}"}) {
        // Within an Or, the comparison is out of the index's sight.
        const std::string predicate = fmt::format(fmt::runtime(form), symbol);
        plans.emplace_back(join_plan(shape, predicate), join_plan(shape, "Or{" + predicate + "}"));
      }
    }
  }
  CHECK(rc::check([&] {
    for (int round = 0; round < 20; ++round) {
      const auto [left, right] = random_sides();
      DynamicContext context;
      set_keys(context, "l", left);
      set_keys(context, "r", right);
      const auto& [indexed, nested] = plans[below(plans.size())];
      const std::string expected = outcome(nested, {}, context);
      if (!expected.starts_with("error")) RC_ASSERT(outcome(indexed, {}, context) == expected);
    }
  }));
}

}  // namespace
}  // namespace xqopt::testing
