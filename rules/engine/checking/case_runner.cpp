#include "rules/engine/checking/case_runner.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/guide/operators.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/lines.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/rule_variants.h"
#include "rules/engine/loading/edition.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/explain.h"
#include "runtime/function/context.h"
#include "runtime/value/uri.h"

namespace xqopt::check {
namespace {

/// A fault in the context document is reported in the file of cases, so its lines get the numbers
/// that they have there. Line ends before the root mean nothing, but a declaration must come first.
std::string document_text(const Section& section) {
  std::string text = section.text;
  if (!section.argument.empty() || !text.starts_with('<')) return text;
  const size_t end = text.starts_with("<?") ? text.find("?>") : std::string::npos;
  return text.insert(end == std::string::npos ? 0 : end + 2, section.heading.line(), '\n');
}

/// The documents and variables of a case.
class CaseInputs {
 public:
  explicit CaseInputs(const Case& one) {
    const std::string& file = one.range.source->name;
    context.base_uri = file_uri(file);
    if (const Field* path = one.field("context")) {
      located_at(path->range,
                 [&] { context.set_context_document(resolve_beside(file, path->value)); });
    }
    for (const Section& section : one.sections) {
      if (section.kind != "document") continue;
      const std::string uri = resolve_uri(section.argument, context.base_uri);
      const DocumentPtr document =
          located_at(section.heading, [&] { return parse_document(document_text(section), uri); });
      context.documents[uri] = document;
      if (section.argument.empty()) context.context_item = document->node(0);
    }
    for (const Field& field : one.fields) {
      if (field.key != "var") continue;
      const std::string_view binding = field.value;
      const size_t equals = binding.find('=');
      if (equals == std::string_view::npos) throw Error("", "expected NAME=VALUE", field.range);
      context.variables[std::string(binding.substr(0, equals))].push_back(
          Item::untyped(binding.substr(equals + 1)));
    }
  }

  DynamicContext context;
};

struct Subject {
  Plan reference;  ///< Core, unless the case gives a plan.
  Plan start;
};

bool says_yes(const Case& one, const std::string& name) {
  const Field* field = one.field(name);
  if (field != nullptr && field->value != "yes" && field->value != "no") {
    throw Error("", fmt::format("expected '{0}: yes' or '{0}: no'", name), field->range);
  }
  return field != nullptr && field->value == "yes";
}

Plan with_guides_of(const Case& one, const Plan& plan) {
  if (!says_yes(one, "guide")) return plan;
  CaseInputs inputs(one);
  return guided::with_own_guides(plan, inputs.context);
}

Subject read_subject(const Section& section, const RuleSet& rules, const Case& one) {
  const SourcePtr source = section.source();
  const Plan given =
      is_plan(*source) ? load_plan_of_case(syntax::parse_plan(source), rules) : read_query(source);
  TranslationOptions options{.canonical = says_yes(one, "canonical")};
  for (const Field& name : one.listed("disable")) options.disabled.push_back(name.value);
  return {given,
          with_guides_of(one, in_algebra(given, rules.signature->name, "the query", options))};
}

std::string_view without_last_line_ends(std::string_view text) {
  return text.substr(0, text.find_last_not_of('\n') + 1);
}

/// The lines of `actual` against those of `expected`. Names are numbered if that shows less.
std::string plan_diff(const Term& expected, const Term& actual) {
  const std::string named = line_diff(to_text(expected), to_text(actual));
  const std::string numbered =
      line_diff(to_text(canonical_form(expected)), to_text(canonical_form(actual)));
  return lines_of(numbered).size() < lines_of(named).size() ? numbered : named;
}

bool runs_shipped_rules(const RuleSet& rules) {
  return std::ranges::any_of(rules.phases, [](const Phase& phase) {
    return std::ranges::any_of(phase.rules, &Rule::is_shipped);
  });
}

/// Notes that rewriting went otherwise than the case says, which newer shipped rules may explain.
void add_difference(std::string difference, CaseVerdict& verdict) {
  (verdict.is_of_older_edition ? verdict.outdated : verdict.failures)
      .push_back(std::move(difference));
}

}  // namespace

const RuleSet& CaseRunner::rules_of(const Case& one) {
  const Field* named = one.field("algebra");
  const std::string algebra(
      named == nullptr ? algebras().front().designation() : located_at(named->range, [&] {
        return find_algebra(named->value, one.range.source->name).designation();
      }));
  const Section* own = one.section("rules");
  std::vector<std::string> names;
  if (one.field("rules") == nullptr && own == nullptr) names.emplace_back("default");
  for (const Field& name : one.listed("rules")) {
    const bool is_path = name.value.find_first_of("./") != std::string::npos;
    if (name.value == "none") continue;
    names.push_back(is_path ? resolve_beside(one.range.source->name, name.value) : name.value);
  }
  std::string key = algebra + (own == nullptr ? "" : own->heading.place());
  for (const std::string& name : names) key += "\n" + name;
  if (!rule_sets_.contains(key)) {
    rule_sets_[key] =
        load_rules(algebra, names,
                   own == nullptr ? std::vector<SourcePtr>() : std::vector{own->source()}, typos_);
    for (const RulePtr& rule : rule_sets_[key].rules) {
      if (rule->range.source->name != one.range.source->name) loaded_.emplace(rule->origin(), rule);
    }
  }
  return rule_sets_[key];
}

CaseVerdict CaseRunner::run(const Case& one) {
  CaseVerdict verdict;
  try {
    located_at(one.range, [&] { run_checks(one, verdict); });
  } catch (const Error& error) {
    verdict.failures.push_back(error.report());
  }
  if (!verdict.failures.empty()) {
    std::ranges::move(std::exchange(verdict.outdated, {}), std::back_inserter(verdict.failures));
    // The lists of a case that fails may be what shows the cause, so they are not migrated.
    const size_t first_section = one.sections.front().heading.begin;
    std::erase_if(verdict.edits, [&](const Edit& edit) { return edit.end <= first_section; });
  }
  return verdict;
}

void CaseRunner::run_checks(const Case& one, CaseVerdict& verdict) {
  RuleSet rules = rules_of(one);
  for (const Field& name : one.listed("disable")) {
    located_at(name.range, [&] { rules.disable(name.value); });
  }
  verdict.is_of_older_edition = one.edition() < current_edition() && runs_shipped_rules(rules);
  const Optimizer optimizer(rules);
  const Subject subject = read_subject(*one.section("query"), rules, one);
  std::vector<Firing> firings;
  RewriteOptions options;
  options.on_firing = [&](const Firing& firing) { firings.push_back(firing); };
  const Plan plan = optimizer.optimize(subject.start, options).plan();

  check_firings(one, rules, subject.start, firings, verdict);
  if (const Section* expected = one.section("plan")) check_plan(*expected, plan, verdict);
  for (const Section& section : one.sections) {
    if (section.kind != "same-plan") continue;
    const Plan other = optimizer.optimize(read_subject(section, rules, one).start).plan();
    if (canonical_form(other.root) == canonical_form(plan.root)) continue;
    add_difference(fmt::format("the query at line {} (+) reaches another plan:\n{}",
                               section.heading.line(), plan_diff(plan.root, other.root)),
                   verdict);
  }
  check_result(one, subject.reference, plan, verdict);
}

void CaseRunner::check_firings(const Case& one, const RuleSet& rules, const Plan& start,
                               const std::vector<Firing>& firings, CaseVerdict& verdict) {
  for (const Firing& firing : firings) fired_.insert(firing.rule->origin());
  const auto missed = [&](const RulePtr& rule) {
    const bool fired = std::ranges::count(firings, rule, &Firing::rule) > 0;
    return fired ? "" : explain_misses(*rule, rules, start, firings);
  };
  const auto forbidden = [&](const RulePtr& rule) -> std::string {
    const auto firing = std::ranges::find(firings, rule, &Firing::rule);
    if (firing != firings.end()) {
      std::string fault =
          fmt::format("{} must not fire, but did:\n{}", rule->name, describe_firing(*firing));
      // No shipped rule has led there if none has fired yet.
      const auto is_shipped = [](const Firing& earlier) { return earlier.rule->is_shipped(); };
      if (std::any_of(firings.begin(), firing + 1, is_shipped)) return fault;
      verdict.failures.push_back(std::move(fault));
      return "";
    }
    const LeftSide left(*rule, *rules.signature);
    if (left.occurs_in(start.root) || std::ranges::any_of(firings, [&](const Firing& other) {
          return left.occurs_in(other.plan.root);
        })) {
      nearly_fired_.insert(rule->origin());
    }
    return "";
  };
  check_listed(one, "fires", rules, missed, verdict);
  check_listed(one, "never", rules, forbidden, verdict);
}

/// Migrating a list takes out the rules of which it is no longer true.
void CaseRunner::check_listed(const Case& one, std::string_view key, const RuleSet& rules,
                              const std::function<std::string(const RulePtr&)>& fault_of,
                              CaseVerdict& verdict) const {
  std::string kept;
  bool has_changed = false;
  for (const Field& name : one.listed(key)) {
    std::string fault = fault_of(located_at(name.range, [&] { return rules.find(name.value); }));
    if (fault.empty()) {
      kept += (kept.empty() ? "" : ", ") + name.value;
    } else if (update_ && verdict.is_of_older_edition) {
      has_changed = true;
    } else {
      add_difference(std::move(fault), verdict);
    }
  }
  if (has_changed) std::ranges::copy(set_field(one, key, kept), std::back_inserter(verdict.edits));
}

void CaseRunner::check_plan(const Section& expected, const Plan& plan, CaseVerdict& verdict) const {
  std::string failure = "the plan is missing; --update fills it in\n";
  try {
    if (!expected.text.empty()) {
      const Term wanted = read_plan(syntax::parse_plan(expected.source()), plan.signature).root;
      if (canonical_form(wanted) == canonical_form(plan.root)) return;
      if (!update_) {
        return add_difference(
            "the plan (+) is not as expected (-):\n" + plan_diff(wanted, plan.root), verdict);
      }
    }
  } catch (const Error& error) {
    failure = error.report();
  }
  if (!update_) return verdict.failures.push_back(failure);
  verdict.edits.push_back({expected.begin, expected.end, to_text(plan.root, *plan.signature)});
}

void CaseRunner::check_result(const Case& one, const Plan& reference, const Plan& plan,
                              CaseVerdict& verdict) const {
  const Section* result = one.section("result");
  const Field* error = one.field("error");
  CaseInputs inputs(one);
  const Runner before = Runner::judge(reference, UINT64_MAX);
  const Runner after(plan, UINT64_MAX);
  const Comparison comparison = compare(before, after, inputs.context);
  if (comparison) {
    return verdict.failures.push_back(fmt::format("the rules change the result ({}):\n{}",
                                                  name_of(comparison.difference),
                                                  comparison.describe("before", "after")));
  }
  if (result == nullptr && error == nullptr) return;
  const Outcome outcome = after.run(inputs.context);
  if (error != nullptr) {
    if (outcome.error && outcome.error->code() == error->value) return;
    return verdict.failures.push_back(
        fmt::format("expected error {}, but got {}\n", error->value, outcome.describe()));
  }
  if (outcome.error) return verdict.failures.push_back(outcome.error->report());
  const std::string actual = outcome.serialized().value_or(outcome.describe());
  if (without_last_line_ends(actual) == result->text) return;
  if (update_ && result->text == "?") {
    return verdict.edits.push_back({result->begin, result->end, actual});
  }
  verdict.failures.push_back("the result (+) is not as expected (-):\n" +
                             line_diff(result->text, actual));
}

std::vector<RulePtr> CaseRunner::never_fired() const {
  std::vector<RulePtr> rules;
  for (const auto& [origin, rule] : loaded_) {
    if (!fired_.contains(origin)) rules.push_back(rule);
  }
  return rules;
}

std::vector<RulePtr> CaseRunner::without_near_miss() const {
  std::vector<RulePtr> rules;
  for (const auto& [origin, rule] : loaded_) {
    const bool can_refuse = std::ranges::any_of(rule->guards, [](const Guard& guard) {
      return guard.condition.kind != Condition::Kind::Let;
    });
    if (can_refuse && !nearly_fired_.contains(origin)) rules.push_back(rule);
  }
  return rules;
}

std::vector<Edit> raise_edition(const CaseFile& file,
                                const std::vector<std::optional<CaseVerdict>>& verdicts) {
  const std::string edition = std::to_string(current_edition());
  const auto holds = [](const std::optional<CaseVerdict>& verdict) {
    return verdict && verdict->failures.empty() && verdict->outdated.empty();
  };
  const bool all_hold = std::ranges::all_of(verdicts, holds);
  std::vector<Edit> edits;
  bool raises_top = false;
  for (size_t i = 0; i < verdicts.size(); ++i) {
    const std::optional<CaseVerdict>& verdict = verdicts[i];
    if (!verdict || !holds(verdict) || !verdict->is_of_older_edition) continue;
    const Case& one = file.cases[i];
    const Field* field = one.field("edition");
    if (all_hold && (field == nullptr || !one.owns(*field))) {
      raises_top = true;
    } else if (all_hold || !verdict->edits.empty()) {
      std::ranges::copy(set_field(one, "edition", edition), std::back_inserter(edits));
    }
  }
  if (raises_top) {
    std::ranges::copy(set_field(file.top, "edition", edition), std::back_inserter(edits));
  }
  return edits;
}

}  // namespace xqopt::check
