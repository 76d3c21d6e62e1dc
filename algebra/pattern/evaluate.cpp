// The shared operators that hand on each portion of their input before they see the next.
#include "algebra/eval/tuples.h"
#include "algebra/eval/watch.h"
#include "algebra/pattern/execution.h"
#include "algebra/pattern/matcher.h"
#include "algebra/pattern/trees.sig.h"
#include "runtime/base/stack.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/atomize.h"

namespace xqopt::pattern {
namespace {

using eval::Compiler;
using eval::Executable;
using eval::Expr;
using eval::Frame;

const Executable* compile_unit(Compiler& compiler, const Term& term) {
  return make_collection(compiler, term, {}, [](Frame&, Output& output) {
    return output.fill([&] { return output.add({}); });
  });
}

const Executable* compile_filter(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Expr* predicate = compiler.items(term.operand(param::predicate), input.columns());
  return make_treewise(compiler, term, input, input.labels(),
                       [predicate](Frame& frame, Tree tree, Output& output) {
                         return !predicate->truth(frame) || output.add(tree);
                       });
}

const Executable* compile_attach(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Expr* value = compiler.items(term.operand(param::value), input.columns());
  return make_treewise(compiler, term, input, input.labels(term.statics()),
                       [value](Frame& frame, Tree tree, Output& output) {
                         Sequence scratch;
                         const Items items = value->view(frame, scratch);
                         return value->traits.is_atom ? output.add(tree, {&items, 1})
                                                      : output.extend(tree, {items});
                       });
}

/// Scan, and ForAt, which has a second label.
const Executable* compile_scan(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Expr* items = compiler.items(term.dependents()[0], input.columns());
  const eval::Slot slot = compiler.new_slot();
  const bool numbered = term.statics().size() == 2;
  return make_collection(compiler, term, input.labels(term.statics()),
                         [=](Frame& frame, Output& output) {
                           output.start_small();
                           return input.for_each(frame, output, [&](Tree tree) {
                             int64_t count = 0;
                             return items->each(frame, slot, [&] {
                               if (!numbered) return output.extend(tree, {frame[slot]});
                               const Item position = Item::integer(++count);
                               return output.extend(tree, {frame[slot], Items(&position, 1)});
                             });
                           });
                         });
}

const Executable* compile_count(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  return make_collection(compiler, term, input.labels(term.statics()),
                         [input](Frame& frame, Output& output) {
                           int64_t count = 0;
                           return input.for_each(frame, output, [&](Tree tree) {
                             const Item position = Item::integer(++count);
                             return output.extend(tree, {Items(&position, 1)});
                           });
                         });
}

const Executable* compile_projection(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Compiler::Scope scope(compiler, input.columns());
  return make_treewise(compiler, term, input, {term.statics().begin(), term.statics().end()},
                       [kept = compiler.items(term.statics())](Frame& frame, Tree, Output& output) {
                         eval::LocalArray<Items, 8> classes(kept.size());
                         Sequence unused;  // The value of a variable lies somewhere already.
                         for (size_t i = 0; i < kept.size(); ++i) {
                           classes[i] = kept[i]->view(frame, unused);
                         }
                         return output.add({classes.data(), kept.size()});
                       });
}

const Executable* compile_distinct(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Compiler::Scope scope(compiler, input.columns());
  const std::vector<const Expr*> compared = compiler.items(term.statics().subspan(1));
  const bool by_content = term.operand(param::by).text() == "content";
  return make_collection(compiler, term, input.labels(), [=](Frame& frame, Output& output) {
    GroupTable seen(compared.size());
    std::vector<Sequence> contents(compared.size());
    std::vector<Items> key(compared.size());
    return input.for_each(frame, output, [&](Tree tree) {
      for (size_t i = 0; i < compared.size(); ++i) {
        key[i] = compared[i]->view(frame, contents[i]);
        if (!by_content) continue;
        contents[i].clear();
        atomize(key[i], contents[i]);
        key[i] = contents[i];
      }
      const size_t known = seen.size();
      return seen.find_or_add(key.data()) < known || output.add(tree);
    });
  });
}

bool only_attaches(const Term& trees) {
  const Term* below = &trees;
  while (below->is(op::Attach)) below = &(*below)[op::Attach.input];
  return below->is(op::Unit);
}

/// The one tree of a chain of `let`s, as variables. A collection would copy their values.
eval::Stream bind_attached(Compiler& compiler, const Term& trees) {
  check_stack();
  eval::Stream stream = eval::singleton(compiler);
  if (trees.is(op::Attach)) {
    stream = bind_attached(compiler, trees[op::Attach.input]);
    const Expr* value = compiler.items(trees[op::Attach.value], stream.columns);
    stream = map(compiler, std::move(stream), trees[op::Attach.label], value);
    stream.source = guard_stack(compiler, stream.source);
  }
  if (OperatorProfile* profile = compiler.profile_of(trees)) {
    stream.source = measure(compiler, stream.source, *profile);
  }
  return stream;
}

}  // namespace

const Executable* compile_match(Compiler& compiler, const Term& term, bool gather) {
  const TreePattern pattern(compiler, term, gather);
  return make_collection(compiler, term, pattern.input().labels(pattern.labels()),
                         [pattern](Frame& frame, Output& output) {
                           return pattern.for_each(frame, output, [&](const TreeMatches& found) {
                             for (size_t i = 0; i < found.size(); ++i) {
                               if (!output.add(found.tree, found[i])) return false;
                             }
                             return true;
                           });
                         });
}

const Expr* compile_output(Compiler& compiler, const Term& term) {
  const Term& trees = term.inputs()[0];
  const eval::Stream input = only_attaches(trees) ? bind_attached(compiler, trees)
                                                  : Operand(compiler, term).bindings(compiler);
  return eval::make_return(compiler, input, term.dependents()[0]);
}

void add_evaluators(Evaluators& evaluators) {
  evaluators.add_other(op::Unit, compile_unit);
  evaluators.add_other(op::Select, [](Compiler& compiler, const Term& term) {
    return compile_match(compiler, term, false);
  });
  evaluators.add_other(op::Filter, compile_filter);
  evaluators.add_other(op::IndexScan, compile_index_scan);
  evaluators.add_other(op::Scan, compile_scan);
  evaluators.add_other(op::ForAt, compile_scan);
  evaluators.add_other(op::Attach, compile_attach);
  evaluators.add_other(op::Count, compile_count);
  evaluators.add_other(op::Project, compile_projection);
  evaluators.add_other(op::Distinct, compile_distinct);
  evaluators.add_other(op::Product, compile_join);
  evaluators.add_other(op::Join, compile_join);
  evaluators.add_other(op::OuterJoin, compile_outer_join);
  evaluators.add_other(op::Sort, compile_sort);
  evaluators.add_items(op::Outside, [](Compiler& compiler, const Term& term) {
    return compiler.items(term.operand(param::value));
  });
}

}  // namespace xqopt::pattern
