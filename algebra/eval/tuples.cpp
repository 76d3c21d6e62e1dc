// The pipelined tuple operators, and the ways back from tuples to items.
#include "algebra/eval/tuples.h"

#include "algebra/term/parameters.sig.h"
#include "runtime/physical/group_table.h"

namespace xqopt::eval {
namespace {

class ReturnExpr final : public Expr {
 public:
  ReturnExpr(const Tuples* input, const Expr* result) : input_(*input), result_(*result) {}

 private:
  template <typename Visit>
  void for_all(Frame& frame, const Visit& visit) const {
    input_.run(frame, [&] {
      visit();
      return true;
    });
  }
  void do_append(Frame& frame, Sequence& out) const override {
    for_all(frame, [&] { result_.append(frame, out); });
  }
  size_t do_count(Frame& frame) const override {
    size_t total = 0;
    for_all(frame, [&] { total = add_counts(total, result_.count(frame)); });
    return total;
  }
  bool do_exists(Frame& frame) const override {
    return !input_.run(frame, [&] { return !result_.exists(frame); });
  }
  void do_build(Frame& frame, TreeBuilder& builder) const override {
    for_all(frame, [&] { result_.build(frame, builder); });
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return input_.run(frame, [&] { return result_.each(frame, slot, sink); });
  }

  const Tuples& input_;
  const Expr& result_;
};

/// One tuple whose condition has the value `decisive` gives the whole that value.
const Expr* compile_quantifier(Compiler& compiler, const Term& term, bool decisive) {
  const Stream input = compiler.tuples(term.inputs()[0]);
  const Expr* condition = compiler.items(term.dependents()[0], input.columns);
  return compiler.make_boolean([=, source = input.source](Frame& frame) {
    bool result = !decisive;
    source->run(frame, [&] {
      if (condition->truth(frame) != decisive) return true;
      result = decisive;
      return frame.run.eager;
    });
    return result;
  });
}

Slot add_column(Compiler& compiler, Stream& stream, const Term& name) {
  stream.columns.push_back({name, compiler.new_slot()});
  return stream.columns.back().slot;
}

}  // namespace

Stream singleton(Compiler& compiler) {
  return {compiler.make_tuples([](Frame&, Sink sink) { return sink(); }), {}};
}

Stream select(Compiler& compiler, Stream input, const Term& predicate) {
  const Expr* test = compiler.items(predicate, input.columns);
  input.source = compiler.make_tuples([test, source = input.source](Frame& frame, Sink sink) {
    return source->run(frame, [&] { return !test->truth(frame) || sink(); });
  });
  return input;
}

Stream map(Compiler& compiler, Stream input, const Term& name, const Expr* value) {
  const Slot slot = add_column(compiler, input, name);
  input.source = compiler.make_tuples([=, source = input.source](Frame& frame, Sink sink) {
    Storage storage;
    return source->run(frame, [&] {
      frame.slots[slot] = value->binding(frame, storage);
      return sink();
    });
  });
  return input;
}

Stream unnest_map(Compiler& compiler, Stream input, const Term& name, const Expr* items) {
  const Slot slot = add_column(compiler, input, name);
  input.source = compiler.make_tuples([=, source = input.source](Frame& frame, Sink sink) {
    return source->run(frame, [&] { return items->each(frame, slot, sink); });
  });
  return input;
}

Stream number(Compiler& compiler, Stream input, const Term& name) {
  const Slot slot = add_column(compiler, input, name);
  input.source = compiler.make_tuples([slot, source = input.source](Frame& frame, Sink sink) {
    Item position = Item::integer(0);
    return source->run(frame, [&] {
      position = Item::integer(position.as_integer() + 1);
      frame.bind_item(slot, position);
      return sink();
    });
  });
  return input;
}

Stream nested_loop(Compiler& compiler, Stream outer, Stream inner) {
  outer.columns.insert(outer.columns.end(), inner.columns.begin(), inner.columns.end());
  outer.source =
      compiler.make_tuples([left = outer.source, right = inner.source](Frame& frame, Sink sink) {
        return left->run(frame, [&] { return right->run(frame, sink); });
      });
  return outer;
}

Slot column_slot(Compiler& compiler, Stream& stream, const Term& name) {
  if (const Column* column = find_column(stream.columns, name)) return column->slot;
  stream = map(compiler, std::move(stream), name, compiler.items(name));
  return stream.columns.back().slot;
}

Stream project(Compiler& compiler, Stream input, Term::Span keep) {
  Columns kept;
  for (const Term& name : keep) kept.push_back({name, column_slot(compiler, input, name)});
  return {input.source, std::move(kept)};
}

Stream distinct(Compiler& compiler, Stream input) {
  for (const Column& column : input.columns) compiler.mark_read(column.slot);
  input.source = compiler.make_tuples([input](Frame& frame, Sink sink) {
    const size_t width = input.columns.size();
    GroupTable seen(width);
    LocalArray<Items, 4> key(width);
    return input.source->run(frame, [&] {
      for (size_t i = 0; i < width; ++i) key[i] = frame[input.columns[i].slot];
      const size_t known = seen.size();
      return seen.find_or_add(key.data()) < known || sink();
    });
  });
  return input;
}

Expr* make_return(Compiler& compiler, const Stream& input, const Term& result) {
  return compiler.make<ReturnExpr>(input.source, compiler.items(result, input.columns));
}

Stream compile_singleton(Compiler& compiler, const Term&) { return singleton(compiler); }

Stream compile_select(Compiler& compiler, const Term& term) {
  return select(compiler, compiler.tuples(term.inputs()[0]), term.dependents()[0]);
}

Stream compile_map(Compiler& compiler, const Term& term) {
  Stream input = compiler.tuples(term.inputs()[0]);
  const Expr* value = compiler.items(term.operand(param::value), input.columns);
  return map(compiler, std::move(input), term.operand(param::name), value);
}

Stream compile_unnest_map(Compiler& compiler, const Term& term) {
  Stream input = compiler.tuples(term.inputs()[0]);
  const Expr* items = compiler.items(term.operand(param::items), input.columns);
  return unnest_map(compiler, std::move(input), term.operand(param::name), items);
}

Stream compile_number(Compiler& compiler, const Term& term) {
  return number(compiler, compiler.tuples(term.inputs()[0]), term.operand(param::name));
}

Stream compile_dependent_join(Compiler& compiler, const Term& term) {
  Stream left = compiler.tuples(term.operand(param::left));
  Stream right = compiler.tuples(term.operand(param::right), left.columns);
  return nested_loop(compiler, std::move(left), std::move(right));
}

const Expr* compile_return(Compiler& compiler, const Term& term) {
  return make_return(compiler, compiler.tuples(term.inputs()[0]), term.operand(param::result));
}

const Expr* compile_some(Compiler& compiler, const Term& term) {
  return compile_quantifier(compiler, term, true);
}

const Expr* compile_every(Compiler& compiler, const Term& term) {
  return compile_quantifier(compiler, term, false);
}

}  // namespace xqopt::eval
