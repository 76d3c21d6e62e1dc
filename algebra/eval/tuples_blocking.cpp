// The tuple operators that see their whole input before they yield.
#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/tuple_store.h"
#include "algebra/eval/tuples.h"
#include "runtime/physical/group_table.h"
#include "runtime/physical/sort_table.h"
#include "runtime/value/atomize.h"

namespace xqopt::eval {
namespace {

class UnaryGrouping final : public Tuples {
 public:
  UnaryGrouping(Compiler& compiler, const Stream& input, Term::Span groupings, Columns& columns)
      : input_(*input.source) {
    if (OperatorProfile* profile = compiler.own_profile()) profile->note_method("hash");
    const Compiler::Scope scope(compiler, input.columns);
    for (const Term& grouping : groupings) {
      const Slot slot = compiler.new_slot();
      if (grouping.is(op::GroupKey)) {
        keys_.push_back({compile_key(compiler, grouping, "a grouping key"), slot});
      } else if (grouping.is(op::Collect)) {
        collections_.push_back({compiler.items(grouping.operand(param::value)), slot});
      } else {
        refuse_operator(grouping);
      }
      columns.push_back({grouping.operand(param::name), slot});
    }
  }

 private:
  struct Output {
    const Expr* value;
    Slot slot;
  };

  bool do_run(Frame& frame, Sink sink) const override {
    GroupTable groups(keys_.size());
    const size_t width = collections_.size();
    std::vector<Sequence> collected;  // `width` for each group.
    LocalArray<Sequence, 2> scratch(keys_.size());
    LocalArray<Items, 2> key(keys_.size());
    input_.run(frame, [&] {
      for (size_t i = 0; i < keys_.size(); ++i) key[i] = keys_[i].value->view(frame, scratch[i]);
      const size_t group = groups.find_or_add(key.data());
      collected.resize(groups.size() * width);
      for (size_t i = 0; i < width; ++i) {
        collections_[i].value->append(frame, collected[group * width + i]);
      }
      return true;
    });
    for (size_t group = 0; group < groups.size(); ++group) {
      for (size_t i = 0; i < keys_.size(); ++i) frame.bind(keys_[i].slot, groups.key(group, i));
      for (size_t i = 0; i < width; ++i) {
        frame.bind(collections_[i].slot, collected[group * width + i]);
      }
      if (!sink()) return false;
    }
    return true;
  }

  const Tuples& input_;
  std::vector<Output> keys_;
  std::vector<Output> collections_;
};

}  // namespace

const Expr* compile_key(Compiler& compiler, const Term& key, const char* role) {
  return compiler.items_as(key, [&] {
    const Expr* value = compiler.items(key.inputs()[0]);
    return compiler.make_items([=](Frame& frame, Sequence& out) {
      Sequence scratch;
      if (const auto atom = atomize_optional(value->view(frame, scratch), role)) {
        out.push_back(*atom);
      }
    });
  });
}

Stream exactly_one(Compiler& compiler, Stream input, const char* role) {
  const StoreLayout* layout = StoreLayout::redirect(compiler, input.columns);
  input.source = compiler.make_tuples([=, source = input.source](Frame& frame, Sink sink) {
    TupleStore store(*layout);
    store.add_all(*source, frame);
    if (store.size() != 1) {
      raise("XPTY0004", fmt::format("{} must be exactly one tuple, not {}", role, store.size()));
    }
    store.restore(0, frame);
    return sink();
  });
  return input;
}

SortKey::SortKey(const Expr* key, const Term& direction, const Term& empty)
    : value(key),
      descending(direction.text() == "descending"),
      empty_greatest(empty.text() == "greatest") {}

Stream sort(Compiler& compiler, Stream input, std::vector<SortKey> keys) {
  const StoreLayout* layout = StoreLayout::redirect(compiler, input.columns);
  input.source = compiler.make_tuples(
      [layout, keys = std::move(keys), source = input.source](Frame& frame, Sink sink) {
        TupleStore store(*layout);
        SortTable table;
        for (const SortKey& key : keys) table.add_column(key.descending, key.empty_greatest);
        Sequence scratch;
        source->run(frame, [&] {
          for (size_t i = 0; i < keys.size(); ++i) {
            table.add(i, keys[i].value->view(frame, scratch));
          }
          store.add(frame);
          return true;
        });
        for (const uint32_t row : table.order(store.size())) {
          store.restore(row, frame);
          if (!sink()) return false;
        }
        return true;
      });
  return input;
}

std::vector<SortKey> compile_sort_keys(Compiler& compiler, Term::Span terms) {
  std::vector<SortKey> keys;
  for (const Term& key : terms) {
    if (!key.is(op::Key)) refuse_operator(key);
    keys.emplace_back(compile_key(compiler, key, "a sort key"), key[op::Key.direction],
                      key[op::Key.empty]);
  }
  return keys;
}

Stream compile_sort(Compiler& compiler, const Term& term) {
  const Stream input = compiler.tuples(term.inputs()[0]);
  const Compiler::Scope scope(compiler, input.columns);
  return sort(compiler, input, compile_sort_keys(compiler, term.dependents()));
}

Stream compile_unary_grouping(Compiler& compiler, const Term& term) {
  const Stream input = compiler.tuples(term.inputs()[0]);
  Stream groups;
  groups.source = compiler.make<UnaryGrouping>(compiler, input, term.dependents(), groups.columns);
  return groups;
}

}  // namespace xqopt::eval
