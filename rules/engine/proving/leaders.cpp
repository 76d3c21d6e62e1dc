// Groupings in which a record's group depends on the records before it: `groups` and `runs`.
//
// Keys that are alike need not be equal, and one key may be like two that are not alike, as a float
// is like two decimals. So a group is known by its first record, its leader. A function takes the
// loop variables of each record to those of its leader, and axioms say which record that is.

#include <fmt/format.h>

#include <algorithm>

#include "rules/engine/proving/normal_form.h"

namespace xqopt::proof {
namespace {

/// The leaders of the records of one sequence, whose members are the keys.
class Leaders {
 public:
  Leaders(NormalForms& forms, std::string name, Formulas arguments, const NormalForm& keys)
      : forms_(forms),
        logic_(forms.logic),
        name_(std::move(name)),
        arguments_(std::move(arguments)),
        keys_(keys) {}

  /// A member of comprehension number `part`, with terms for the variables.
  struct Record {
    size_t part;
    Formulas values;
  };

  Record any(size_t part) const { return {part, forms_.apart(keys_[part]).variables}; }

  /// The leader of `record`, if that is in this part.
  Record leader(const Record& record, size_t part) const {
    Record found{part, {}};
    for (const Formula variable : keys_[part].variables) {
      found.values.push_back(
          call(fmt::format("{}.{}", part, found.values.size()), variable->domain, record));
    }
    return found;
  }

  Formula leads(const Record& first, const Record& record) const {
    Formulas parts{has_leader_in(record, first.part)};
    const Record found = leader(record, first.part);
    for (size_t i = 0; i < first.values.size(); ++i) {
      parts.push_back(logic_.equal(found.values[i], first.values[i]));
    }
    return logic_.all(parts);
  }

  void define(bool are_runs) const {
    for (size_t a = 0; a < keys_.size(); ++a) {
      const Record record = any(a);
      Formulas cases;
      for (size_t b = 0; b < keys_.size(); ++b) {
        const Record first = leader(record, b);
        cases.push_back(logic_.all({has_leader_in(record, b), holds(first), leads(first, first),
                                    logic_.negation(is_before(record, first)),
                                    agree(first, record, are_runs)}));
        const Record other = any(b);
        say({record, other}, are_runs ? run_law(record, other) : group_law(record, other));
      }
      say({record}, logic_.any(cases));
    }
  }

 private:
  /// A record joins the first leader whose key is like its own.
  Formula group_law(const Record& first, const Record& record) const {
    Formulas none_later;
    for (size_t part = 0; part < keys_.size(); ++part) {
      none_later.push_back(logic_.negation(
          logic_.all({has_leader_in(record, part), is_before(first, leader(record, part))})));
    }
    return logic_.implies(logic_.all({leads(first, first), agree(first, record, false)}),
                          logic_.all(none_later));
  }

  /// A run has no gap, and it ends only at another key.
  Formula run_law(const Record& earlier, const Record& record) const {
    Formulas laws;
    Formulas breaks{logic_.negation(agree(earlier, record, true))};
    Formulas shares;
    for (size_t part = 0; part < keys_.size(); ++part) {
      const Record first = leader(record, part);
      shares.push_back(logic_.all({has_leader_in(record, part), leads(first, earlier)}));
      laws.push_back(logic_.implies(
          logic_.all({has_leader_in(record, part), logic_.negation(is_before(earlier, first))}),
          leads(first, earlier)));
      const Record between = any(part);
      breaks.push_back(logic_.exists(
          between.values,
          logic_.all({holds(between), is_before(earlier, between), is_before(between, record),
                      logic_.negation(agree(between, record, true))})));
    }
    laws.push_back(logic_.any({logic_.any(shares), logic_.any(breaks)}));
    return logic_.implies(is_before(earlier, record), logic_.all(laws));
  }

  /// The law holds of all records for which the solver has met a leader.
  void say(const std::vector<Record>& records, Formula law) const {
    Formulas variables = arguments_;
    Formulas triggers;
    Formulas are_records;
    for (const Record& record : records) {
      std::ranges::copy(record.values, std::back_inserter(variables));
      triggers.push_back(keys_.size() > 1 ? part_of_leader(record) : leader(record, 0).values[0]);
      are_records.push_back(holds(record));
    }
    forms_.theory.define(
        triggers[0]->name,
        logic_.for_all(variables, triggers, logic_.implies(logic_.all(are_records), law)));
  }

  Formula call(const std::string& result, Domain domain, const Record& record) const {
    Formulas operands = arguments_;
    std::ranges::copy(record.values, std::back_inserter(operands));
    return logic_.symbol(fmt::format("{}[{}→{}]", name_, record.part, result), domain, operands);
  }
  Formula part_of_leader(const Record& record) const { return call("part", Domain::Int, record); }
  Formula has_leader_in(const Record& record, size_t part) const {
    return keys_.size() == 1
               ? logic_.yes
               : logic_.equal(part_of_leader(record), logic_.number(static_cast<int64_t>(part)));
  }

  Comprehension member(const Record& record) const {
    Renaming values;
    for (size_t i = 0; i < record.values.size(); ++i) {
      values[keys_[record.part].variables[i]] = record.values[i];
    }
    return forms_.substitute(keys_[record.part], values);
  }
  Formula holds(const Record& record) const { return forms_.holds(member(record)); }
  Formula is_before(const Record& a, const Record& b) const {
    return forms_.is_before(member(a), member(b));
  }
  Formula agree(const Record& a, const Record& b, bool is_identity) const {
    const Formula first = std::get<Formula>(member(a).member);
    const Formula second = std::get<Formula>(member(b).member);
    return is_identity ? logic_.equal(first, second)
                       : logic_.symbol("alike", Domain::Bool, {first, second});
  }

  NormalForms& forms_;
  Logic& logic_;
  const std::string name_;
  const Formulas arguments_;
  const NormalForm& keys_;
};

}  // namespace

NormalForm NormalForms::led_groups(const NormalForm& records, const NormalForm& keys, bool are_runs,
                                   const Surroundings& around) {
  const auto group = [&](Comprehension first, NormalForm members) {
    first.member = Cells{{Term::word("first"), one(first.member)},
                         {Term::word("members"), std::move(members)}};
    return first;
  };
  if (records.empty()) return {};
  if (records.size() == 1 && records[0].variables.empty()) {
    return {group(records[0], one(records[0].member))};
  }
  const Abstraction shape = abstracted(keys, are_runs ? "leader-of-run" : "leader");
  if (shape.is_new) Leaders(*this, shape.symbol, shape.parameters, shape.shape).define(are_runs);
  const Leaders leaders(*this, shape.symbol, shape.arguments, keys);
  if (keys.size() == 1) {
    const Formulas leader = leaders.leader({0, keys[0].variables}, 0).values;
    summaries.push_back({leader[0], keys, around, leader, are_runs});
  }
  NormalForm groups;
  for (size_t a = 0; a < records.size(); ++a) {
    Comprehension first = apart(records[a]);
    NormalForm members;
    for (size_t b = 0; b < records.size(); ++b) {
      Comprehension& member = members.emplace_back(apart(records[b]));
      member.conditions.push_back(leaders.leads({a, first.variables}, {b, member.variables}));
    }
    first.conditions.push_back(leaders.leads({a, first.variables}, {a, first.variables}));
    groups.push_back(group(std::move(first), std::move(members)));
  }
  return groups;
}

}  // namespace xqopt::proof
