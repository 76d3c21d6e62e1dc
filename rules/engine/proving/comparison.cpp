#include "rules/engine/proving/comparison.h"

#include <fmt/format.h>

#include <algorithm>

namespace xqopt::proof {
Renaming partners_by_label(const Formulas& from, const Formulas& to) {
  Renaming partners;
  const auto with_label = [](const Formulas& variables, Formula model) {
    Formulas found;
    std::ranges::copy_if(variables, std::back_inserter(found), [&](Formula v) {
      return v->name == model->name && v->domain == model->domain;
    });
    return found;
  };
  for (const Formula variable : from) {
    const Formulas own = with_label(from, variable);
    const Formulas others = with_label(to, variable);
    const size_t index = std::ranges::find(own, variable) - own.begin();
    if (index < others.size() && (variable->domain == Domain::Int || own.size() == others.size())) {
      partners[variable] = others[index];
    }
  }
  return partners;
}

Formulas joined(Formulas first, const Formulas& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Two comprehensions, and when a member of the one is the partner of a member of the other.
struct Comparison::Link {
  size_t left;
  size_t right;
  Formula condition;
};

bool Comparison::proves(Formula goal, const std::string& claim, Effort effort) {
  const std::optional<Theory::Proof> proof = forms_.theory.prove(hypotheses_, goal, effort);
  if (!proof) {
    stuck = {claim, hypotheses_, goal};
    return false;
  }
  lemmas.insert(proof->lemmas.begin(), proof->lemmas.end());
  if (!proof->script.empty()) answered.push_back({claim, proof->script});
  return true;
}

Side Comparison::without_dead_parts(const Side& side) {
  Side alive;
  for (size_t i = 0; i < side.sequence.size(); ++i) {
    const Comprehension& loop = side.sequence[i];
    if (side.sequence.size() > 1 &&
        proves(logic_.negation(forms_.holds(loop)), "a branch gives nothing")) {
      continue;
    }
    alive.sequence.push_back(loop);
    alive.values.push_back(side.values[i]);
  }
  return alive;
}

std::vector<Comparison::Link> Comparison::links_of(const Side& left, const Side& right,
                                                   const Guess& guess) {
  std::vector<Link> links;
  for (size_t l = 0; l < left.sequence.size(); ++l) {
    for (size_t r = 0; r < right.sequence.size(); ++r) {
      const Formulas& ours = left.sequence[l].variables;
      const Formulas& theirs = right.sequence[r].variables;
      Renaming partners = partners_by_label(theirs, ours);
      // Two functions that a lemma says are equal give their indexes different labels.
      if (partners.empty() && ours.size() == 1 && theirs.size() == 1 &&
          guess.pairing == Pairing::InTurn && !guess.by_values &&
          ours[0]->domain == theirs[0]->domain) {
        partners[theirs[0]] = ours[0];
      }
      if (guess.pairing == Pairing::InTurn && l != r) continue;
      if (guess.pairing == Pairing::ByLoops &&
          partners.size() != std::max(ours.size(), theirs.size())) {
        continue;
      }
      Formulas equalities;
      for (const Formula variable : guess.by_loops ? theirs : Formulas()) {
        if (partners.contains(variable)) {
          equalities.push_back(logic_.equal(variable, partners.at(variable)));
        }
      }
      for (size_t i = 0; guess.by_values && i < left.values[l].size(); ++i) {
        equalities.push_back(logic_.equal(left.values[l][i], right.values[r][i]));
      }
      links.push_back({l, r, logic_.all(equalities)});
    }
  }
  return links;
}

std::vector<Comparison::Obligation> Comparison::obligations(const Side& left, const Side& right,
                                                            const std::vector<Link>& links,
                                                            const std::vector<std::string>& names,
                                                            bool is_ordered) {
  std::vector<Obligation> all;
  for (const bool is_left : {true, false}) {
    const NormalForm& own = (is_left ? left : right).sequence;
    Formulas parts;
    for (size_t i = 0; i < own.size(); ++i) {
      Formulas partners;
      for (const Link& link : links) {
        const Comprehension& other =
            is_left ? right.sequence[link.right] : left.sequence[link.left];
        if ((is_left ? link.left : link.right) == i) {
          partners.push_back(
              logic_.exists(other.variables, logic_.all({forms_.holds(other), link.condition})));
        }
      }
      parts.push_back(logic_.for_all(own[i].variables,
                                     logic_.implies(forms_.holds(own[i]), logic_.any(partners))));
    }
    all.push_back(
        {logic_.all(parts), is_left ? "the right side gives all that the left side does"
                                    : "the right side gives nothing that the left side does not"});
  }
  const auto variables_of = [&](const Link& link) {
    return joined(left.sequence[link.left].variables, right.sequence[link.right].variables);
  };
  const auto are_partners = [&](const Link& link) {
    return logic_.all({forms_.holds(left.sequence[link.left]),
                       forms_.holds(right.sequence[link.right]), link.condition});
  };
  for (size_t i = 0; i < names.size(); ++i) {
    Formulas parts;
    std::vector<Equation> equations;
    for (const Link& link : links) {
      const Equation& equation = equations.emplace_back(
          Equation{are_partners(link), left.values[link.left][i], right.values[link.right][i]});
      parts.push_back(logic_.for_all(
          variables_of(link),
          logic_.implies(equation.premise, logic_.equal(equation.left, equation.right))));
    }
    all.push_back({logic_.all(parts), names[i] + " is the same on both sides", equations});
  }
  Formulas order;
  for (const Link& first : links) {
    for (const Link& second : links) {
      Renaming copy;
      Formulas variables = variables_of(first);
      for (const Formula v : variables_of(second)) {
        copy[v] = variables.emplace_back(logic_.fresh(v->name, v->domain));
      }
      // In a bag, it is enough that two members are one on both sides or on neither.
      const auto relation = [&](const Comprehension& a, const Comprehension& b) {
        if (is_ordered) {
          return forms_.is_before(
              a, forms_.substitute(Comprehension{{}, {}, b.place, logic_.yes}, copy));
        }
        if (&a != &b) return logic_.no;
        Formulas equalities;
        for (const Formula v : a.variables) equalities.push_back(logic_.equal(v, copy.at(v)));
        return logic_.all(equalities);
      };
      const Formula agree =
          logic_.equal(relation(left.sequence[first.left], left.sequence[second.left]),
                       relation(right.sequence[first.right], right.sequence[second.right]));
      order.push_back(logic_.for_all(
          variables, logic_.implies(logic_.all({are_partners(first),
                                                logic_.substitute(are_partners(second), copy)}),
                                    agree)));
    }
  }
  all.push_back({logic_.all(order), is_ordered
                                        ? "both sides have the same order, and repeat the same"
                                        : "both sides repeat the same"});
  return all;
}

bool Comparison::meets(const Obligation& obligation, Effort effort) {
  const auto is_met = [&](const Equation& equation) {
    return (obligation.equations.size() > 1 &&
            proves(logic_.implies(equation.premise, logic_.equal(equation.left, equation.right)),
                   obligation.claim)) ||
           descends(equation, effort);
  };
  return proves(obligation.goal, obligation.claim) ||
         (!obligation.equations.empty() && std::ranges::all_of(obligation.equations, is_met)) ||
         proves(obligation.goal, obligation.claim, effort);
}

bool Comparison::are_equal(const Side& given_left, const Side& given_right,
                           const std::vector<std::string>& names, bool is_ordered, Effort effort) {
  constexpr size_t kMostLinks = 36;
  constexpr size_t kMostThoroughGuesses = 3;
  // The obligations of each guess that has failed, by how many of them were met.
  std::multimap<size_t, std::vector<Obligation>, std::greater<>> failed;
  std::set<Formula> tried;
  for (const bool prunes : {false, true}) {
    const Side left = prunes ? without_dead_parts(given_left) : given_left;
    const Side right = prunes ? without_dead_parts(given_right) : given_right;
    for (const Pairing pairing : {Pairing::InTurn, Pairing::ByLoops, Pairing::All}) {
      if (!prunes && pairing != Pairing::InTurn) continue;
      if (pairing == Pairing::InTurn && left.sequence.size() != right.sequence.size()) continue;
      for (const auto& [by_loops, by_values] :
           {std::pair(true, false), {true, true}, {false, true}}) {
        const std::vector<Link> links = links_of(left, right, {pairing, by_loops, by_values});
        Formulas signature{logic_.number(std::ssize(left.sequence)),
                           logic_.number(std::ssize(right.sequence))};
        for (const Link& link : links) {
          signature.push_back(logic_.symbol(fmt::format("{} {}", link.left, link.right),
                                            Domain::Int, {link.condition}));
        }
        if (links.size() > kMostLinks ||
            !tried.insert(logic_.symbol("guess", Domain::Int, signature)).second) {
          continue;
        }
        size_t met = 0;
        const auto all = obligations(left, right, links, names, is_ordered);
        Formulas goals;
        for (const Obligation& obligation : all) goals.push_back(obligation.goal);
        if (tried.size() == 1 && proves(logic_.all(goals), "both sides give the same")) return true;
        while (met < all.size() && meets(all[met], Effort::Quick)) ++met;
        if (met == all.size()) return true;
        failed.emplace(met, all);
      }
    }
  }
  Failure furthest{"the two normal forms can be paired"};
  size_t most_met = 0;
  size_t tries = 0;
  for (const auto& [met_quickly, all] : failed) {
    if (++tries > kMostThoroughGuesses) break;
    size_t met = met_quickly;
    while (met < all.size() && (effort == Effort::Quick ? proves(all[met].goal, all[met].claim)
                                                        : meets(all[met], effort))) {
      ++met;
    }
    if (met == all.size()) return true;
    if (met + 1 > most_met) furthest = stuck;
    most_met = std::max(most_met, met + 1);
  }
  stuck = furthest;
  return false;
}

}  // namespace xqopt::proof
