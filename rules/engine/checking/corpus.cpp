#include "rules/engine/checking/corpus.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/assumptions.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/queries.h"
#include "rules/engine/loading/translation.h"

namespace xqopt::check {
namespace {

/// Each sharp expression is translated as `(77, EXPRESSION)`, so that its plan can be found again.
constexpr int kSharpMark = 77;

Plan translated_query(const std::string& text, const Signature& signature) {
  return translate(read_query(make_source("<query>", text)), find_algebra(signature.name));
}

/// A fragment that calls a declared function means nothing without the declaration.
bool stands_alone(const Term& term, const Signature& signature) {
  bool alone = true;
  if (term.may_contain(*signature.find("Apply")) || term.may_contain(*signature.find("Module"))) {
    for_each_subterm(
        term, [&](const Term& part) { alone = alone && !part.is("Apply") && !part.is("Module"); });
  }
  return alone;
}

}  // namespace

Corpus::Corpus(const RuleSet& rules, uint64_t seed, size_t queries)
    : prepare(preparation_for(rules.signature)),
      analysis_(inference_of(rules.signature->name)),
      signature_(rules.signature),
      core_(read_query(make_source("<query>", "1")).signature) {
  constexpr size_t kSamples = 120;
  Random random(seed);
  Random for_paths(seed, 1);
  while (samples.size() < kSamples) samples.emplace_back(plain_sample(random)).context();

  const Term probe = translated_query("for $x in //a return ($x, 1)", *signature_).root;
  if (probe.is_apply() && probe.dependents().size() == 1 && probe.inputs().size() == 1 &&
      probe.dependents()[0].is("Sequence") && probe.dependents()[0].free_variables().size() == 1) {
    loop = probe;
    reader_ = probe.dependents()[0][0];
  }
  if (probe.is_apply() && probe.inputs().size() == 1) tuple_sort = sort_name(probe.inputs()[0]);
  const Optimizer optimizer(rules);
  for (const Theme theme : kThemes) {
    for (const std::string_view text : sharp_expressions(theme)) {
      add_sharp(theme, translated_query(fmt::format("{}({}, ({}))", kSharpFrame, kSharpMark, text),
                                        *signature_));
    }
  }
  for (size_t i = 0; i < queries; ++i) {
    const Plan plan =
        translated_query(generate_query(random, random.between(2, 14)).text(), *signature_);
    add_query(plan, optimizer, nullptr, random);
    if (!prepare || i % 2 == 0) continue;
    const Sample& sample = random.pick(samples);
    add_query(prepare(plan, sample), optimizer, &sample, random);
    for (int n = 0; n < 3; ++n) {
      const Plan paths = translated_query(path_query(for_paths), *signature_);
      add_query(prepare(paths, sample), optimizer, &sample, random);
    }
  }
  specimens = read_specimens();
  for (const Parameter* parameter : parameters_) {
    const std::vector<Hole>& all = holes_by_parameter_[parameter];
    // Branches and loops are the contexts that most rules have to mind.
    const double weight =
        std::log2(all.size() + 1) * (parameter->group == Group::Dependent ? 3 : 1);
    for (int n = 0; n < weight * 3; ++n) {
      holes[parameter->sort->name].push_back(random.pick(all));
      // The operands of And and Or are left out, since a lawful run may evaluate them all.
      if (parameter->frequency == Frequency::Optional && !parameter->variadic) {
        branches[parameter->sort->name].push_back(random.pick(all));
      }
    }
  }
}

Term Corpus::read(const Term& variable) const {
  return reader_ ? rename(reader_, *reader_.free_variables().begin(), variable) : variable;
}

Term Corpus::translated_tuples(const Term& clauses, std::vector<Term> columns) const {
  // Where there is no `loop`, the body becomes one more operator on the tuples. With this one, the
  // last variable is a column of that operator's input.
  const Term last = core_->make("Call", {Term::word("string")}, {}, {columns.back()});
  columns.push_back(Term::integer(1));
  const Term body = loop ? core_->make("Sequence", {}, {}, std::move(columns)) : last;
  const Plan plan{core_, core_->make("Return", {}, {body}, {clauses})};
  const Term root = translate(plan, find_algebra(signature_->name)).root;
  const bool is_loop =
      root.is_apply() && root.inputs().size() == 1 && sort_name(root.inputs()[0]) == tuple_sort;
  if (!is_loop) return {};
  const Term& tuples = root.inputs()[0];
  return !loop && tuples.inputs().size() == 1 ? tuples.inputs()[0] : tuples;
}

void Corpus::harvest(const Term& root,
                     const std::function<void(const Occurrence&, const Fragment&)>& take) {
  constexpr uint32_t kLargestFragment = 24;
  const auto visit = [&](const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (term.size() > kLargestFragment || !stands_alone(term, *signature_)) return;
    Fragment fragment{term, term.is_word() ? kinds::kAny : occurrence.facts().items.kinds};
    for (const Term& name : term.free_variables().by_name()) {
      fragment.free.emplace_back(name, occurrence.variable(name));
    }
    take(occurrence, fragment);
  };
  for_each_occurrence(Occurrence(analysis_, root), [&](const Occurrence& occurrence) {
    if (!occurrence.term().is_apply()) return false;
    for (const Term& key : pairing_columns(occurrence.term())) keys.insert(key);
    for (size_t i = 0; i < occurrence.term().children().size(); ++i) {
      if (!names_variables(parameter_of(occurrence.term(), i))) visit(Occurrence(occurrence, i));
    }
    return true;
  });
}

void Corpus::add_sharp(Theme theme, const Plan& plan) {
  harvest(plan.root, [&](const Occurrence& occurrence, const Fragment& fragment) {
    const std::string& sort =
        parameter_of(occurrence.parent()->term(), occurrence.index()).sort->name;
    const bool is_whole = occurrence.parent()->term().is("Sequence") && occurrence.index() > 0 &&
                          occurrence.parent()->term()[0] == Term::integer(kSharpMark);
    // Of the operands of sort `items`, only the whole expression has the theme. The tuples and
    // patterns inside it have it too: the input of the loop in `for $x in error() return $x` fails.
    const bool is_new = sharp_seen_.insert(fragment.term).second;
    const bool repeats = theme == Theme::Repeats && fragment.free.empty() &&
                         !occurrence.facts().opens_input &&
                         !occurrence.facts().count().at_most_one();
    if (sort == sorts::kItems ? is_whole : is_new || repeats) {
      sharp_fragments[{theme, sort}].push_back(fragment);
    }
  });
}

void Corpus::add_query(const Plan& plan, const Optimizer& optimizer, const Sample* only,
                       Random& random) {
  std::vector<Term> stages = {plan.root};
  RewriteOptions options;
  options.stop_after = 200;
  options.on_firing = [&](const Firing& firing) { stages.push_back(firing.plan.root); };
  try {
    optimizer.optimize(plan, options);
  } catch (const Error&) {
    stages.resize(1);  // A fault in these rules is found when they are checked.
  }
  std::unordered_set<Term> own;
  for (const Term& root : stages) {
    for_each_subterm(root, [&](const Term& term) {
      constexpr int kContextsOfOneTerm = 4;
      if (term.is_apply() && own.insert(term).second && ++seen_[term] <= kContextsOfOneTerm) {
        occurrences[&term.op()].push_back({root, term, only});
      }
    });
  }
  if (only != nullptr) return;
  for (const Term& root :
       {random.percent(50) ? stages.front() : random.pick(stages), stages.back()}) {
    harvest(root, [&](const Occurrence& occurrence, const Fragment& fragment) {
      const Term& parent = occurrence.parent()->term();
      const Parameter& parameter = parameter_of(parent, occurrence.index());
      if (parent.is("Module") || parent.is("Apply") || sort_name(parent) == "declaration") return;
      operands[&parameter].push_back(fragment);
      fragments[parameter.sort->name].push_back(fragment);
      if (fragment.term.is_word()) return;
      if (!holes_by_parameter_.contains(&parameter)) parameters_.push_back(&parameter);
      holes_by_parameter_[&parameter].push_back({parent, occurrence.index()});
    });
  }
}

}  // namespace xqopt::check
