#include "grammar/notation/clause_typos.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace xqopt {
namespace {

enum class ClauseValues : uint8_t { Scoping, Any, Parameters, Templates, Traits, Markup, Axis };

constexpr std::pair<std::string_view, ClauseValues> kClauses[] = {
    // read_operator() refuses wrong values of these.
    {"columns", ClauseValues::Scoping},
    {"hides", ClauseValues::Scoping},
    {"reads", ClauseValues::Scoping},
    {"once", ClauseValues::Scoping},
    {"optional", ClauseValues::Scoping},
    {"each", ClauseValues::Scoping},
    {"repeated", ClauseValues::Scoping},

    {"paired", ClauseValues::Any},
    {"binds-variable", ClauseValues::Any},
    {"reads-variable", ClauseValues::Any},
    {"traits", ClauseValues::Traits},

    {"yields", ClauseValues::Parameters},
    {"selects", ClauseValues::Parameters},
    {"groups", ClauseValues::Parameters},
    {"joins", ClauseValues::Parameters},
    {"outer-joins", ClauseValues::Parameters},
    {"unites", ClauseValues::Parameters},
    {"matches", ClauseValues::Parameters},
    {"takes", ClauseValues::Parameters},
    {"iterates", ClauseValues::Parameters},
    {"collects", ClauseValues::Parameters},
    {"axis", ClauseValues::Axis},

    {"symbol", ClauseValues::Any},
    {"latex", ClauseValues::Any},
    {"legend", ClauseValues::Any},
    {"precedence", ClauseValues::Any},
    {"markup", ClauseValues::Markup},
    {"label", ClauseValues::Templates},
    {"inline", ClauseValues::Templates},
    {"pattern-node", ClauseValues::Templates},
    {"pattern-edge", ClauseValues::Templates},
    {"pattern-mark", ClauseValues::Templates}};

/// The parameter that each `{...}` of a template begins with.
std::vector<std::string> names_in_template(std::string_view text) {
  std::vector<std::string> names;
  for (size_t at = text.find('{'); at < text.size(); at = text.find('{', at)) {
    const std::string_view rest = text.substr(++at);
    if (rest.starts_with('{')) {
      ++at;
    } else if (!rest.starts_with('~')) {
      const auto end = std::ranges::find_if(
          rest, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-' && c != '_'; });
      names.emplace_back(rest.begin(), end);
    }
  }
  return names;
}

class ClauseCheck {
 public:
  ClauseCheck(const Operator& op, const Signature& signature) : op_(op), signature_(signature) {
    for (const Parameter& parameter : op.parameters) parameters_.push_back(parameter.name);
  }

  void check(const syntax::Clause& clause) {
    const std::string& key = clause.key.text;
    if (!clause.values.empty() && clause.values[0].text == "sees") return;
    const auto* known = std::ranges::find(kClauses, key, [](const auto& row) { return row.first; });
    if (known == std::end(kClauses)) {
      if (op_.parameter_index(key) >= 0) return expect("clause", clause.values[0], {"sees"});
      std::vector<std::string> keys;
      for (const auto& row : kClauses) keys.emplace_back(row.first);
      return expect("clause", clause.key, keys);
    }
    if (known->second != ClauseValues::Scoping && !seen_.insert(key).second) {
      warnings.push_back(
          {fmt::format("this '{}' takes the place of the one above", key), clause.key.range});
    }
    for (const syntax::Name& value : clause.values) check_value(known->second, value);
  }

  std::vector<Warning> warnings;

 private:
  void expect(std::string_view what, const syntax::Name& name,
              const std::vector<std::string>& known) {
    if (std::ranges::count(known, name.text) > 0) return;
    warnings.push_back(
        {fmt::format("unknown {} '{}'{}", what, name.text, suggestion(name.text, known)),
         name.range});
  }

  void check_value(ClauseValues kind, const syntax::Name& value) {
    switch (kind) {
      case ClauseValues::Parameters:
        if (value.text == "1" || value.text == op_.implicit_binder) return;
        return expect("parameter", value, parameters_);
      case ClauseValues::Templates:
        for (const std::string& name : names_in_template(value.text)) {
          expect("parameter", {name, value.range}, parameters_);
        }
        return;
      case ClauseValues::Traits:
        return expect("trait", value,
                      {"anti", "condition", "constructs", "emphasized", "focus", "gathers",
                       "guided", "join", "keeps", "outside", "pattern", "repeated", "shared"});
      case ClauseValues::Markup: return expect("markup", value, {"attribute", "content"});
      case ClauseValues::Axis: {
        std::vector<std::string> known = parameters_;
        if (const auto axes = signature_.find_sort("axis")) {
          std::ranges::copy(axes->choices, std::back_inserter(known));
        }
        return expect("axis", value, known);
      }
      default: return;
    }
  }

  const Operator& op_;
  const Signature& signature_;
  std::vector<std::string> parameters_;
  std::set<std::string> seen_;
};

}  // namespace

std::vector<Warning> find_clause_typos(const syntax::OperatorEntry& entry, const Operator& op,
                                       const Signature& signature) {
  ClauseCheck check(op, signature);
  for (const syntax::Clause& clause : entry.clauses) check.check(clause);
  return std::move(check.warnings);
}

}  // namespace xqopt
