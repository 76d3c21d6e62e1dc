// Groupings whose keys are equal or not, with nothing in between: `identical-groups` and `ties`.
//
// A group is known by its key, so the groups are "for each key that some record has":
//
//     for k:  if ∃ i: i ∈ ?input ∧ key(i) = k  yield {members: for i: if key(i) = k  yield ...}
//
// Two duplicate removals are then equal if they see the same set of keys, which is first order. A
// loop over all members of all groups is again a loop over the records, since k is then key(i).

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

const NormalForm& key_of(const Comprehension& record) {
  const NormalForm* key = find_cell(as_row(record.member), Term::word("key"));
  if (key == nullptr) throw Obstacle{"a meaning groups records that have no key"};
  return *key;
}

/// The names of the columns, if each key is one row and all have the same.
std::optional<std::vector<Term>> key_columns(const NormalForm& records) {
  std::optional<VariableSet> all;
  for (const Comprehension& record : records) {
    const NormalForm& key = key_of(record);
    const Cells* row = is_one_plain(key) ? std::get_if<Cells>(&key[0].member) : nullptr;
    if (row == nullptr) return std::nullopt;
    std::vector<Term> names;
    for (const auto& cell : *row) names.push_back(cell.first);
    if (!std::ranges::all_of(names, &Term::is_variable)) return std::nullopt;
    if (all && *all != VariableSet(names)) return std::nullopt;
    all = VariableSet(names);
  }
  return all->by_name();
}

/// The records whose `keys`, one list for each comprehension, are the values of the `variables`.
NormalForm having_key(Logic& logic, NormalForm records, const std::vector<Formulas>& keys,
                      const Formulas& variables) {
  for (size_t r = 0; r < records.size(); ++r) {
    for (size_t i = 0; i < variables.size(); ++i) {
      records[r].conditions.push_back(logic.equal(keys[r][i], variables[i]));
    }
  }
  return records;
}

/// No group is empty, so where only one comprehension can give its first record, that one does.
NormalForm first_record(NormalForms& forms, const NormalForm& members) {
  NormalForm first = forms.first(members);
  return first.size() == 1 ? NormalForms::one(first[0].member) : first;
}

Comprehension group_of(NormalForms& forms, const Formulas& variables, Formulas place,
                       NormalForm first, const NormalForm& members) {
  return {variables,
          {forms.has_member(members)},
          std::move(place),
          Cells{{Term::word("first"), std::move(first)}, {Term::word("members"), members}}};
}

}  // namespace

NormalForm Evaluator::identical_groups(const NormalForm& records, const Surroundings& around) {
  if (records.empty()) return {};
  const std::optional<std::vector<Term>> columns = key_columns(records);
  Formulas variables;
  std::vector<Formulas> keys(records.size());
  // Adds a variable for one part of the key, and gives that part in terms of it.
  const auto add_part = [&](const std::string& label, const auto& part_of) {
    const bool is_item = std::ranges::all_of(
        records, [&](const Comprehension& record) { return is_one_plain(part_of(record)); });
    for (size_t r = 0; r < records.size(); ++r) {
      const NormalForm& part = part_of(records[r]);
      const Surroundings inner = around.within(records[r]);
      keys[r].push_back(is_item ? forms_.item(part[0].member, inner) : forms_.whole(part, inner));
    }
    const Formula k =
        variables.emplace_back(forms_.key_variable(label, is_item ? Domain::Item : Domain::Seq));
    return is_item ? NormalForms::one(k) : forms_.items_of(k, label);
  };
  Cells row;
  for (const Term& name : columns.value_or(std::vector<Term>())) {
    set_cell(row, name, add_part(to_line(name), [&](const Comprehension& record) {
               return *find_cell(as_row(key_of(record)[0].member), name);
             }));
  }
  const NormalForm key = columns ? NormalForms::one(row) : add_part("", key_of);
  const NormalForm members = having_key(logic_, records, keys, variables);

  NormalForm first = first_record(forms_, members);
  for (Comprehension& record : first) {
    set_cell(std::get<Cells>(record.member), Term::word("key"), key);
  }
  // Whichever record comes first, one that has nothing but its key is the same.
  if (std::ranges::all_of(records, [](auto& r) { return as_row(r.member).size() == 1; })) {
    first = NormalForms::one(Cells{{Term::word("key"), key}});
  }
  return {group_of(forms_, variables, forms_.first_place(members, records), first, members)};
}

NormalForm Evaluator::led_groups(const NormalForm& records, bool are_runs,
                                 const Surroundings& around) {
  NormalForm keys = records;
  const bool are_single = std::ranges::all_of(records, is_one_plain, key_of);
  for (Comprehension& record : keys) {
    const NormalForm key = key_of(record);
    record.member =
        forms_.item(are_single ? key[0].member : NestedTuple{{key}}, around.within(record));
  }
  return forms_.led_groups(records, keys, are_runs, around);
}

NormalForm Evaluator::ties(const NormalForm& records, const Surroundings& around) {
  if (records.empty()) return {};
  std::vector<NormalForm> keys;
  for (const Comprehension& record : records) keys.push_back(key_of(record));
  const std::vector<Formulas> ranks = ranks_of(records, keys, around);
  Formulas variables;
  while (variables.size() < ranks[0].size()) {
    variables.push_back(forms_.key_variable("rank", Domain::Real));
  }
  const NormalForm members = having_key(logic_, records, ranks, variables);
  return {group_of(forms_, variables, variables, first_record(forms_, members), members)};
}

}  // namespace xqopt::proof
