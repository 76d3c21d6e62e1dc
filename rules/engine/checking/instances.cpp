#include "rules/engine/checking/instances.h"

#include <algorithm>

#include "rules/engine/checking/fillers.h"
#include "runtime/base/error.h"

namespace xqopt::check {
namespace {

bool says_nothing_of_operands(const Pattern& pattern) {
  return std::ranges::all_of(pattern.operands,
                             [](const std::vector<Pattern>& group) {
                               return group.empty() ||
                                      (group.size() == 1 && group[0].kind == Pattern::Kind::Rest &&
                                       group[0].slot == Pattern::kNoSlot);
                             }) &&
         !std::ranges::all_of(pattern.operands, &std::vector<Pattern>::empty);
}

}  // namespace

/// One walk over a left side, which gives each pattern variable a value.
class Instantiation {
 public:
  Instantiation(const InstanceMaker& maker, const Genome& genome, ValueTerms* pooled)
      : maker_(maker),
        genome_(genome),
        pooled_(pooled),
        fillers_(maker.corpus_, maker.signature_, maker.analysis_,
                 pooled == nullptr ? theme_of(genome) : Theme::Plain, pooled),
        values_(maker.rule_.slot_names.size()) {}

  std::optional<Instance> instance() {
    Random random(genome_[0]);
    const Pattern& left = maker_.rule_.left;
    const Parameter place = parameter_for(left, random);
    Instance made;
    Domains reached;
    made.root = fillers_.observe(place.sort->name, random, [&](const Scope& scope) {
      const Domains outside = pooled_ == nullptr ? Domains() : std::exchange(pooled_->used, {});
      made.target = build(left, {place, 0, scope, 0});
      if (pooled_ != nullptr && made.target) {
        reached = pooled_->used | (made.target.free_variables().empty() ? Domains() : outside);
      }
      return made.target;
    });
    if (pooled_ != nullptr) pooled_->used = reached;
    if (!made.root || !made.root.free_variables().empty()) return std::nullopt;
    return made;
  }

 private:
  using Kind = Pattern::Kind;

  /// What stands for one operand: a pattern, or an item of the list that `pattern` matches.
  struct Operand {
    const Pattern* pattern;
    size_t item = 0;
  };

  static Theme theme_of(const Genome& genome) {
    constexpr Theme kChoices[] = {Theme::Plain, Theme::NewNodes, Theme::Errors};
    return kChoices[genome.back() % std::size(kChoices)];
  }

  Random random_for(const Pattern& pattern, uint64_t stream = 0) const {
    const auto gene = maker_.genes_.find(&pattern);
    return Random(genome_[gene == maker_.genes_.end() ? 0 : gene->second], stream);
  }

  /// Only operands have a Parameter, so this makes one of the right sort for the root of a left
  /// side, or for the pattern after `holding`.
  Parameter parameter_for(const Pattern& pattern, Random& random) const {
    if (!pattern.operators.empty()) return {"", random.pick(pattern.operators)->sort};
    if (pattern.kind == Kind::As || pattern.kind == Kind::Alternatives) {
      return parameter_for(pattern.parts[0], random);
    }
    return {"", pattern.sort ? pattern.sort : maker_.signature_.find_sort(sorts::kItems)};
  }

  Term value_of(const Pattern& pattern) const {
    return pattern.slot == Pattern::kNoSlot ? Term() : values_[pattern.slot];
  }

  Term remember(const Pattern& pattern, Term term) {
    if (pattern.slot != Pattern::kNoSlot) values_[pattern.slot] = term;
    return term;
  }

  /// Calls `make` for `pattern`, which may be the one that carries the theme.
  template <class Make>
  Term focused(const Pattern& pattern, const Make& make) {
    if (maker_.carriers_.empty() || &pattern != Random(genome_.back()).pick(maker_.carriers_)) {
      return make();
    }
    fillers_.in_focus = true;
    Term term = make();
    fillers_.in_focus = false;
    return term;
  }

  Term build(const Pattern& pattern, const Vacancy& vacancy) {
    return focused(pattern, [&] { return build_part(pattern, vacancy); });
  }

  Term build_part(const Pattern& pattern, const Vacancy& vacancy) {
    Random random = random_for(pattern);
    if (pattern.kind == Kind::Atom) return pattern.atom;
    if (pattern.kind == Kind::Apply) {
      return remember(pattern, build_operator(pattern, vacancy, random));
    }
    if (const Term known = value_of(pattern)) return known;
    switch (pattern.kind) {
      case Kind::As: {
        // A rule such as "share two equal subplans" fires only if one part is a copy of another.
        Term term = named_.empty() || !random.percent(20)
                        ? Term()
                        : fillers_.copy(named_.back(), vacancy.scope);
        if (!term || !has_sort(term, *vacancy.parameter.sort)) {
          term = build(pattern.parts[0], vacancy);
        }
        if (term) named_.push_back(term);
        return remember(pattern, term);
      }
      case Kind::Alternatives: return build(random.pick(pattern.parts), vacancy);
      case Kind::Holding: {
        const Parameter held = parameter_for(pattern.parts[0], random);
        return remember(pattern, fillers_.surround(held.sort->name, vacancy.parameter.sort->name,
                                                   theme_of(genome_) == Theme::Plain ? 35 : 15,
                                                   vacancy.scope, random, [&](const Scope& scope) {
                                                     return build(pattern.parts[0],
                                                                  {held, 0, scope, 0});
                                                   }));
      }
      default: return remember(pattern, build_free(pattern, vacancy, random));
    }
  }

  Term fill(const Pattern& pattern, Vacancy vacancy, Random& random) {
    // Within a wish, slots may be those of a predicate.
    if (pooled_ != nullptr && !in_wish_) {
      vacancy.guarded = demand_of_guards(maker_.rule_, pattern.slot, random);
    }
    return fillers_.fill(vacancy, random);
  }

  Term build_free(const Pattern& pattern, const Vacancy& vacancy, Random& random) {
    const auto [first, last] =
        maker_.wishes_.equal_range(in_wish_ ? Pattern::kNoSlot : pattern.slot);
    if (first == last) return fill(pattern, vacancy, random);
    const InstanceMaker::Wish& wish =
        std::next(first, static_cast<long>(random.below(std::distance(first, last))))->second;
    if (!random.percent(wish.percent)) return fill(pattern, vacancy, random);
    std::vector<Term> others(wish.foreign_slots);
    if (wish.foreign_slots > 0) values_.swap(others);
    in_wish_ = true;
    Term term = build(*wish.pattern, vacancy);
    in_wish_ = false;
    if (wish.foreign_slots > 0) values_.swap(others);
    return term;
  }

  /// Spreads the patterns of a group over as many operands as `op` takes.
  std::vector<Operand> spread(const std::vector<Pattern>& patterns, const Operator& op, Group group,
                              Random& random) const {
    std::vector<size_t> lengths;
    std::vector<size_t> open;
    size_t count = 0;
    for (const Pattern& pattern : patterns) {
      const Term known = pattern.kind == Kind::Rest ? value_of(pattern) : Term();
      if (pattern.kind == Kind::Rest && !known) open.push_back(lengths.size());
      lengths.push_back(known                          ? known.children().size()
                        : pattern.kind == Kind::Rest   ? 0
                        : pattern.kind == Kind::Either ? 2
                                                       : 1);
      count += lengths.back();
    }
    size_t wanted = 0;
    bool is_variadic = false;
    for (const Parameter& parameter : op.parameters) {
      if (parameter.group != group) continue;
      is_variadic = is_variadic || parameter.variadic;
      wanted += parameter.variadic ? 0 : 1;
    }
    constexpr size_t kExtras[] = {0, 1, 1, 1, 2, 2};
    if (is_variadic && fillers_.is_lean()) {
      wanted = std::max(wanted, count) +
               (open.size() == 1 ? random.percent(60) : random.below(open.size() / 2 + 1));
    } else if (is_variadic) {
      wanted = std::max(wanted, count) +
               random.pick(kExtras) / (count > wanted && random.percent(50) ? 2 : 1);
    }
    for (; count < wanted && !open.empty(); ++count) ++lengths[random.pick(open)];

    std::vector<Operand> operands;
    for (size_t i = 0; i < patterns.size(); ++i) {
      const size_t swapped = random.below(2);
      for (size_t item = 0; item < lengths[i]; ++item) {
        operands.push_back(
            {patterns[i].kind == Kind::Either ? &patterns[i].parts[item ^ swapped] : &patterns[i],
             item});
      }
    }
    return operands;
  }

  Term build_operator(const Pattern& pattern, const Vacancy& vacancy, Random& random) {
    std::vector<const Operator*> choices;
    std::ranges::copy_if(
        pattern.operators.empty() ? maker_.signature_.operators() : pattern.operators,
        std::back_inserter(choices),
        [&](const Operator* op) { return op->sort->name == vacancy.parameter.sort->name; });
    if (const Term known = value_of(pattern)) choices = {known.is_apply() ? &known.op() : nullptr};
    if (choices.empty() || choices[0] == nullptr) return {};
    // For a pattern such as `Sort{...}(...)`, a fragment with that operator is better than one
    // built at random, since its operands fit each other.
    for (int tries = says_nothing_of_operands(pattern) && random.percent(75) ? 25 : 0; tries > 0;
         --tries) {
      Term whole = fillers_.fill(vacancy, random);
      if (whole && whole.is_apply() && std::ranges::count(choices, &whole.op()) > 0) return whole;
    }
    const Operator& op = *random.pick(choices);
    std::vector<Operand> operands;
    Fillers::Counts counts{};
    for (size_t group = 0; group < counts.size(); ++group) {
      const std::vector<Operand> some =
          spread(pattern.operands[group], op, static_cast<Group>(group), random);
      counts[group] = some.size();
      operands.insert(operands.end(), some.begin(), some.end());
    }
    Term term = fillers_.assemble(op, counts, vacancy.scope, [&](const Vacancy& inner) {
      const Pattern* part = operands[inner.child].pattern;
      const size_t item = operands[inner.child].item;
      if (part->kind != Kind::Rest) return build(*part, inner);
      const Term known = value_of(*part);
      Random own = random_for(*part, item);
      return known && item < known.children().size()
                 ? known[item]
                 : focused(*part, [&] { return fill(*part, inner, own); });
    });
    for (const std::vector<Pattern>& group : pattern.operands) {
      for (const Pattern& part : group) {
        if (!term || part.kind != Kind::Rest) continue;
        std::vector<Term> items;
        for (size_t i = 0; i < operands.size(); ++i) {
          if (operands[i].pattern == &part) items.push_back(term[i]);
        }
        remember(part, Term::list(std::move(items)));
      }
    }
    return term;
  }

  const InstanceMaker& maker_;
  const Genome& genome_;
  ValueTerms* pooled_;
  Fillers fillers_;
  std::vector<Term> values_;
  std::vector<Term> named_;
  bool in_wish_ = false;
};

InstanceMaker::InstanceMaker(const Rule& rule, const Signature& signature, const Corpus& corpus,
                             Analysis& analysis)
    : rule_(rule), signature_(signature), corpus_(corpus), analysis_(analysis) {
  add_genes(rule.left);
  for (const Guard& guard : rule.guards) {
    add_wishes(guard.condition, guard.steers ? 30 : 90, nullptr);
  }
}

void InstanceMaker::add_genes(const Pattern& pattern, bool is_static) {
  const bool has_no_choice = pattern.kind == Pattern::Kind::Atom;
  if (!has_no_choice) genes_.emplace(&pattern, genes_.size() + 1);
  const bool is_free = pattern.kind == Pattern::Kind::Slot ||
                       pattern.kind == Pattern::Kind::Wildcard ||
                       (pattern.kind == Pattern::Kind::Rest && pattern.slot != Pattern::kNoSlot) ||
                       says_nothing_of_operands(pattern);
  if (is_free && !is_static) carriers_.push_back(&pattern);
  for (const Pattern& part : pattern.parts) add_genes(part, is_static);
  for (const std::vector<Pattern>& group : pattern.operands) {
    for (const Pattern& operand : group) add_genes(operand, &group == pattern.operands.data());
  }
}

void InstanceMaker::add_wishes(const Condition& condition, size_t percent, const Condition* call) {
  using Kind = Condition::Kind;
  if (condition.kind == Kind::Not) return;
  for (const Condition& part : condition.parts) {
    add_wishes(part, condition.kind == Kind::Any ? std::min<size_t>(percent, 55) : percent, call);
  }
  if (condition.kind == Kind::Predicate && call == nullptr) {
    add_wishes(condition.predicate->body, percent, &condition);
  }
  if (condition.kind == Kind::Matches) {
    add_wish(condition.arguments[0], condition.arguments[1], percent, call);
  }
  if (condition.kind != Kind::Compare || condition.symbol != "=") return;
  // `?s = "a"` asks for as much as `?s matches "a"`.
  for (const size_t side : {0, 1}) {
    const Pattern& other = condition.arguments[1 - side];
    if (other.kind == Pattern::Kind::Atom || other.kind == Pattern::Kind::Apply) {
      add_wish(condition.arguments[side], other, percent, call);
    }
  }
}

void InstanceMaker::add_wish(const Pattern& subject, const Pattern& wanted, size_t percent,
                             const Condition* call) {
  if (subject.kind != Pattern::Kind::Slot) return;
  int slot = subject.slot;
  if (call != nullptr) {
    if (slot >= std::ssize(call->arguments) || call->arguments[slot].kind != Pattern::Kind::Slot) {
      return;
    }
    slot = call->arguments[slot].slot;
  }
  wishes_.emplace(slot, Wish{&wanted, percent, call == nullptr ? 0 : call->predicate->slots});
  add_genes(wanted);
}

Genome InstanceMaker::random_genome(Random& random) const {
  Genome genome(genes_.size() + 2);
  for (uint64_t& gene : genome) gene = random.next();
  return genome;
}

std::optional<Instance> InstanceMaker::make(const Genome& genome, ValueTerms* values) const {
  try {
    return Instantiation(*this, genome, values).instance();
  } catch (const Error&) {
    return std::nullopt;  // The choices gave an operator operands that it does not take.
  }
}

}  // namespace xqopt::check
