#include <fmt/core.h>

#include "algebra/eval/aggregate.h"
#include "algebra/eval/index_scan.h"
#include "algebra/eval/joins.h"
#include "algebra/eval/tuples.h"
#include "algebra/guide/operators.h"
#include "algebra/nal/nal.h"
#include "algebra/nal/nal.sig.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/atomize.h"

namespace xqopt::nal {
namespace {

using eval::Column;
using eval::Compiler;
using eval::Expr;
using eval::Frame;
using eval::Sink;
using eval::Slot;
using eval::Stream;

/// Removes column `name`, and returns its slot.
Slot take_column(Compiler& compiler, Stream& stream, const Term& name) {
  const Slot slot = column_slot(compiler, stream, name);
  std::erase_if(stream.columns, [&](const Column& column) { return column.name == name; });
  return slot;
}

Stream compile_project(Compiler& compiler, const Term& term) {
  return project(compiler, compiler.tuples(term.inputs()[0]), term.statics());
}

Stream compile_rename(Compiler& compiler, const Term& term) {
  Stream stream = compiler.tuples(term.operand(param::input));
  const Slot slot = take_column(compiler, stream, term.operand(param::old));
  stream.columns.push_back({term.operand(param::new_), slot});
  return stream;
}

const Expr* compile_nested_tuple(Compiler& compiler, const Term& term) {
  return compiler.make_items([fields = compiler.items(term.inputs())](Frame& frame, Sequence& out) {
    eval::LocalArray<Sequence, 4> scratch(fields.size());
    eval::LocalArray<Items, 4> values(fields.size());
    for (size_t i = 0; i < fields.size(); ++i) {
      values[i] = fields[i]->view(frame, scratch[i]);
      frame.run.tick(values[i].size());
    }
    out.push_back(pack_tuple({values.data(), fields.size()}));
  });
}

void bind_fields(Item tuple, const std::vector<Slot>& slots, Frame& frame) {
  if (!tuple.is_tuple()) {
    raise("XPTY0004", fmt::format("Unnest needs nested tuples, but got {}", describe(tuple)));
  }
  const std::span<const Items> fields = tuple_fields(tuple);
  if (fields.size() != slots.size()) {
    raise("XPTY0004", fmt::format("the number of fields is {} in Unnest, but {} in a nested tuple",
                                  slots.size(), fields.size()));
  }
  for (size_t i = 0; i < slots.size(); ++i) frame.bind(slots[i], fields[i]);
}

Stream compile_unnest(Compiler& compiler, const Term& term) {
  Stream stream = compiler.tuples(term.operand(param::input));
  const Slot group = take_column(compiler, stream, term.operand(param::group));
  compiler.mark_read(group);
  std::vector<Slot> slots;
  for (const Term& field : term.statics().subspan(1)) {
    stream.columns.push_back({field, slots.emplace_back(compiler.new_slot())});
  }
  stream.source = compiler.make_tuples([=, input = stream.source](Frame& frame, Sink sink) {
    return input->run(frame, [&] {
      for (const Item tuple : frame[group]) {
        frame.run.tick();
        bind_fields(tuple, slots, frame);
        if (!sink()) return false;
      }
      return true;
    });
  });
  return stream;
}

Stream compile_one_tuple_product(Compiler& compiler, const Term& term) {
  Stream left =
      exactly_one(compiler, compiler.tuples(term.operand(param::left)), "the left side of Product");
  return nested_loop(compiler, std::move(left), compiler.tuples(term.operand(param::right)));
}

Stream compile_aggregation(Compiler& compiler, const Term& term) {
  const Stream input = compiler.tuples(term.operand(param::input));
  const eval::Aggregate aggregate(term.operand(param::function),
                                  compiler.items(term.operand(param::member), input.columns));
  const Slot slot = compiler.new_slot();
  const auto run = [=, source = input.source](Frame& frame, Sink sink) {
    eval::Accumulator accumulator(aggregate);
    source->run(frame, [&] {
      accumulator.add(frame);
      return true;
    });
    frame.bind(slot, accumulator.finish(frame));
    return sink();
  };
  return {compiler.make_tuples(run), {{term.operand(param::name), slot}}};
}

const Expr* compile_exists(Compiler& compiler, const Term& term) {
  return compiler.make_boolean(
      [input = compiler.tuples(term.operand(param::input)).source](Frame& frame) {
        bool found = false;
        input->run(frame, [&] {
          found = true;
          return frame.run.eager;
        });
        return found;
      });
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  guided::add_evaluators(evaluators);
  evaluators.add_tuples(op::Singleton, eval::compile_singleton);
  evaluators.add_tuples(op::Select, eval::compile_select);
  evaluators.add_tuples(op::IndexScan, eval::compile_index_scan);
  evaluators.add_tuples(op::Project, compile_project);
  evaluators.add_tuples(op::Distinct, [](Compiler& compiler, const Term& term) {
    return distinct(compiler, compile_project(compiler, term));
  });
  evaluators.add_tuples(op::Rename, compile_rename);
  evaluators.add_tuples(op::Map, eval::compile_map);
  evaluators.add_tuples(op::UnnestMap, eval::compile_unnest_map);
  evaluators.add_tuples(op::Number, eval::compile_number);
  evaluators.add_tuples(op::Unnest, compile_unnest);
  evaluators.add_tuples(op::Cross, eval::compile_inner_join);
  evaluators.add_tuples(op::Product, compile_one_tuple_product);
  evaluators.add_tuples(op::DJoin, eval::compile_dependent_join);
  evaluators.add_tuples(op::Join, eval::compile_inner_join);
  evaluators.add_tuples(op::OuterJoin, [](Compiler& compiler, const Term& term) {
    return outer_join(compiler, eval::JoinTerms(term));
  });
  evaluators.add_tuples(op::SemiJoin, eval::compile_semi_join);
  evaluators.add_tuples(op::AntiJoin, eval::compile_anti_join);
  evaluators.add_tuples(op::Group, [](Compiler& compiler, const Term& term) {
    return binary_grouping(compiler, eval::JoinTerms(term), term.operand(param::name),
                           term[op::Group.function], term[op::Group.member]);
  });
  evaluators.add_tuples(op::GroupBy, eval::compile_unary_grouping);
  evaluators.add_tuples(op::Aggregate, compile_aggregation);
  evaluators.add_tuples(op::Sort, eval::compile_sort);
  evaluators.add_items(op::Tuple, compile_nested_tuple);
  evaluators.add_items(op::Return, eval::compile_return);
  evaluators.add_items(op::Exists, compile_exists);
}

}  // namespace xqopt::nal
