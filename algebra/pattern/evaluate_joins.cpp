// Products, value joins and index scans.
#include "algebra/eval/index_scan.h"
#include "algebra/pattern/execution.h"
#include "algebra/term/variable_set.h"

namespace xqopt::pattern {
namespace {

using eval::Compiler;
using eval::Frame;
using eval::Partners;

bool join_trees(const JoinOperands& join, Partners& partners, Frame& frame, Output& output) {
  std::vector<Items> classes;
  return join.left.for_each(frame, output, [&](Tree tree) {
    return !partners.right_is_empty() && partners.for_each([&] {
      classes.clear();
      join.right_tree(frame, classes);
      return output.add(tree, classes);
    });
  });
}

}  // namespace

const eval::Executable* compile_join(Compiler& compiler, const Term& term) {
  const JoinOperands join(compiler, term, true);
  return make_collection(compiler, term, join.labels(), [join](Frame& frame, Output& output) {
    Partners partners(*join.plan, frame);
    return partners.dropping_left_errors([&] { return join_trees(join, partners, frame, output); });
  });
}

const eval::Executable* compile_outer_join(Compiler& compiler, const Term& term) {
  const JoinOperands join(compiler, term, true);
  std::vector<Term> labels = join.labels();
  labels.insert(labels.end(), term.statics().begin(), term.statics().end());
  return make_collection(compiler, term, labels, [join](Frame& frame, Output& output) {
    Partners partners(*join.plan, frame);
    const Item yes = Item::boolean(true);
    Item origin = Item::integer(0);
    std::vector<Items> classes;
    return join.left.for_each(frame, output, [&](Tree tree) {
      origin = Item::integer(origin.as_integer() + 1);
      const auto add = [&](Items partner) {
        classes.clear();
        join.right_tree(frame, classes);
        classes.push_back(output.keep({&origin, 1}));
        classes.push_back(partner);
        return output.add(tree, classes);
      };
      bool found = false;
      const bool more = partners.for_each([&] {
        found = true;
        return add({&yes, 1});
      });
      if (found) return more;
      partners.bind_none();
      return add({});
    });
  });
}

const eval::Executable* compile_index_scan(Compiler& compiler, const Term& term) {
  const Term& input = term.inputs()[0];
  const std::vector<Term> all(input.columns().begin(), input.columns().end());
  const auto* scan = compiler.make<eval::IndexScan>(
      compiler, term.dependents()[0], input, Operand(compiler, input, all).bindings(compiler));
  std::vector<Term> labels;
  for (const eval::Column& column : scan->columns()) {
    compiler.mark_read(column.slot);
    labels.push_back(column.name);
  }
  return make_collection(compiler, term, labels, [scan](Frame& frame, Output& output) {
    const auto table = scan->table(frame);
    std::vector<Items> classes;
    output.start_small();
    return output.fill([&] {
      return table->search.for_each(table->search.candidates(frame), frame, [&] {
        classes.clear();
        for (const eval::Column& column : scan->columns()) classes.push_back(frame[column.slot]);
        return output.add(classes);
      });
    });
  });
}

JoinOperands::JoinOperands(Compiler& compiler, const Term& term, bool keeps_right)
    : left(compiler, term.inputs()[0], term.dependents()) {
  const VariableSet& all = term.inputs()[1].columns();
  const std::vector<Term> listed(all.begin(), all.end());
  const Operand trees(compiler, term.inputs()[1],
                      keeps_right ? Term::Span(listed) : term.dependents());
  plan = compiler.make<eval::JoinPlan>(
      compiler, term.dependents().empty() ? Term() : term.dependents()[0],
      eval::JoinPlan::Side{{nullptr, left.columns()}, term.inputs()[0].columns()},
      eval::JoinPlan::Side{trees.bindings(compiler), all, term.inputs()[1]});
  if (!keeps_right) return;
  right.assign(plan->all_columns.begin() + std::ssize(left.columns()), plan->all_columns.end());
  for (const eval::Column& column : right) compiler.mark_read(column.slot);
}

std::vector<Term> JoinOperands::labels() const {
  std::vector<Term> all = left.labels();
  for (const eval::Column& column : right) all.push_back(column.name);
  return all;
}

void JoinOperands::right_tree(const Frame& frame, std::vector<Items>& classes) const {
  for (const eval::Column& column : right) classes.push_back(frame[column.slot]);
}

}  // namespace xqopt::pattern
