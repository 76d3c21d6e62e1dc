// Sorting and grouping, which see their whole input before they yield.
#include "algebra/eval/tuples.h"
#include "algebra/pattern/execution.h"
#include "algebra/pattern/trees.sig.h"
#include "runtime/physical/group_table.h"
#include "runtime/physical/sort_table.h"

namespace xqopt::pattern {
namespace {

/// Binds each tree of `input`, and stores those for which `bool wanted()` says so.
StoredTrees store_trees(const Operand& input, eval::Frame& frame, eval::Sink wanted) {
  StoredTrees stored(input.collection().labels.size());
  input.collection().run(frame, [&](const Trees& trees) {
    Tree last;
    for (size_t i = 0; i < trees.size(); ++i) {
      input.bind(frame, trees[i]);
      if (wanted()) stored.add(trees[i], std::exchange(last, trees[i]), frame.run);
    }
    return true;
  });
  return stored;
}

struct TreeGrouping {
  bool operator()(eval::Frame& frame, Output& output) const {
    GroupTable groups(keys.size());
    std::vector<Sequence> collected;  // One for each group and each of `members`.
    std::vector<Sequence> scratch(keys.size());
    std::vector<Items> classes(keys.size());
    const StoredTrees firsts = store_trees(input, frame, [&] {
      for (size_t i = 0; i < keys.size(); ++i) classes[i] = keys[i]->view(frame, scratch[i]);
      const size_t known = groups.size();
      const size_t group = groups.find_or_add(classes.data());
      collected.resize(groups.size() * members.size());
      for (size_t i = 0; i < members.size(); ++i) {
        members[i]->append(frame, collected[group * members.size() + i]);
      }
      return group == known;
    });
    return output.fill([&] {
      for (size_t group = 0; group < groups.size(); ++group) {
        classes.clear();
        for (size_t i = basis; i < keys.size(); ++i) classes.push_back(groups.key(group, i));
        for (size_t i = 0; i < members.size(); ++i) {
          classes.emplace_back(collected[group * members.size() + i]);
        }
        if (!output.add(firsts.trees()[group], classes)) return false;
      }
      return true;
    });
  }

  Operand input;
  size_t basis;  // How many of the keys are labels of the input, and so yield no new one.
  std::vector<const eval::Expr*> keys;
  std::vector<const eval::Expr*> members;
};

}  // namespace

const eval::Executable* compile_sort(eval::Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const eval::Compiler::Scope scope(compiler, input.columns());
  const std::vector<eval::SortKey> keys = eval::compile_sort_keys(compiler, term.dependents());
  return make_collection(compiler, term, input.labels(), [=](eval::Frame& frame, Output& output) {
    SortTable table;
    for (const eval::SortKey& key : keys) table.add_column(key.descending, key.empty_greatest);
    Sequence scratch;
    const StoredTrees stored = store_trees(input, frame, [&] {
      for (size_t i = 0; i < keys.size(); ++i) table.add(i, keys[i].value->view(frame, scratch));
      return true;
    });
    return output.fill([&] {
      for (const uint32_t tree : table.order(static_cast<uint32_t>(stored.trees().size()))) {
        if (!output.add(stored.trees()[tree])) return false;
      }
      return true;
    });
  });
}

const eval::Executable* compile_grouping(eval::Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const eval::Compiler::Scope scope(compiler, input.columns());
  TreeGrouping grouping{input, term.statics().size(), compiler.items(term.statics())};
  std::vector<Term> labels = input.labels();
  for (const Term& key : term.dependents()) {
    if (!key.is(op::GroupKey)) continue;
    grouping.keys.push_back(eval::compile_key(compiler, key, "a grouping key"));
    labels.push_back(key[op::GroupKey.name]);
  }
  for (const Term& member : term.dependents()) {
    if (member.is(op::GroupKey)) continue;
    if (!member.is(op::Collect)) eval::refuse_operator(member);
    grouping.members.push_back(compiler.items(member.operand(param::value)));
    labels.push_back(member.operand(param::name));
  }
  return make_collection(compiler, term, std::move(labels), std::move(grouping));
}

}  // namespace xqopt::pattern
