#include <algorithm>

#include "algebra/eval/aggregate.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/execution.h"
#include "algebra/tlc/tlc.h"
#include "algebra/tlc/tlc.sig.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/atomize.h"

namespace xqopt::tlc {
namespace {

using eval::Compiler;
using eval::Executable;
using eval::Expr;
using eval::Frame;
using pattern::Operand;
using pattern::Output;
using pattern::Tree;

const Executable* compile_class_filter(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Compiler::Scope scope(compiler, input.columns());
  const Expr* members = compiler.items(term.operand(param::members));
  const eval::Slot slot = compiler.new_slot();
  const Expr* predicate =
      compiler.items(term.operand(param::predicate), {{term.operand(param::member), slot}});
  // `every` looks for a member that fails, and the others for members that pass.
  const bool sought = term.operand(param::mode).text() != "every";
  const size_t enough = term.operand(param::mode).text() == "one" ? 2 : 1;
  return make_treewise(compiler, term, input, input.labels(),
                       [=](Frame& frame, Tree tree, Output& output) {
                         size_t found = 0;
                         members->each(frame, slot, [&] {
                           found += predicate->truth(frame) == sought ? 1 : 0;
                           return found < enough || frame.run.eager;
                         });
                         return std::min(found, enough) != (sought ? 1U : 0U) || output.add(tree);
                       });
}

const Executable* compile_nest_join(Compiler& compiler, const Term& term) {
  const pattern::JoinOperands join(compiler, term, false);
  const Expr* member = compiler.items(term.operand(param::member), join.plan->all_columns);
  const bool optional = pattern::Annotation::of_word(term.operand(param::edge)).optional;
  return pattern::make_collection(
      compiler, term, join.left.labels(term.statics().last(1)), [=](Frame& frame, Output& output) {
        eval::Partners partners(*join.plan, frame);
        Sequence members;
        return join.left.for_each(frame, output, [&](Tree tree) {
          members.clear();
          partners.for_each([&] {
            member->append(frame, members);
            return true;
          });
          return (members.empty() && !optional) || output.extend(tree, {members});
        });
      });
}

const Executable* compile_class_aggregate(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const eval::Aggregate aggregate(term.operand(param::function),
                                  compiler.items(term.operand(param::members), input.columns()));
  return make_treewise(compiler, term, input, input.labels(term.statics().first(1)),
                       [aggregate](Frame& frame, Tree tree, Output& output) {
                         eval::Accumulator accumulator(aggregate);
                         accumulator.add(frame);
                         return output.extend(tree, {accumulator.finish(frame)});
                       });
}

const Executable* compile_shadow(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Expr* members = compiler.items(term.operand(param::members), input.columns());
  std::vector<Term> labels = input.labels();
  std::ranges::replace(labels, term.operand(param::members), Term());
  labels.insert(labels.end(), {term.operand(param::label), term.operand(param::shadow)});
  return make_treewise(compiler, term, input, labels, [=](Frame& frame, Tree tree, Output& output) {
    Sequence scratch;
    const Items all = members->view(frame, scratch);
    const Item shadow = pack_tuple({&all, 1});
    return std::ranges::all_of(all, [&](const Item& visible) {
      return output.extend(tree, {Items(&visible, 1), Items(&shadow, 1)});
    });
  });
}

/// A tree that an outer join has padded has no shadow, and so an empty class.
Items shadowed_members(Items shadow) {
  if (shadow.empty()) return {};
  if (shadow.size() > 1 || !shadow[0].is_tuple()) {
    raise("XPTY0004", "Illuminate needs one shadowed class, but got " + describe(shadow[0]));
  }
  return tuple_fields(shadow[0])[0];
}

const Executable* compile_illuminate(Compiler& compiler, const Term& term) {
  const Operand input(compiler, term);
  const Expr* shadow = compiler.items(term.operand(param::shadow), input.columns());
  return make_treewise(compiler, term, input, input.labels(term.statics().first(1)),
                       [shadow](Frame& frame, Tree tree, Output& output) {
                         Sequence scratch;
                         const Items members = shadowed_members(shadow->view(frame, scratch));
                         return output.add(tree, {&members, 1});
                       });
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  pattern::add_evaluators(evaluators);
  evaluators.add_other(op::FilterClass, compile_class_filter);
  evaluators.add_other(op::NestJoin, compile_nest_join);
  evaluators.add_other(op::Aggregate, compile_class_aggregate);
  evaluators.add_other(op::Shadow, compile_shadow);
  evaluators.add_other(op::Illuminate, compile_illuminate);
  evaluators.add_other(op::GroupBy, pattern::compile_grouping);
  evaluators.add_items(op::Construct, pattern::compile_output);
}

}  // namespace xqopt::tlc
