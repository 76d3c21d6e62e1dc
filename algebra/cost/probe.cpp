#include "algebra/cost/probe.h"

#include <algorithm>
#include <bit>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/compiler.h"
#include "algebra/registry.h"
#include "runtime/base/stack.h"

namespace xqopt::cost {
namespace {

using eval::Compiler;
using eval::Frame;
using eval::Slot;

/// `Sampled[number, columns...]` gives the rows of that input of the probe.
constexpr TypedOperator kSampled{0x5A3D1ED0C0570001, "Sampled"};
/// `Probed(term)` evaluates the term in its surroundings, and keeps some of what it gives.
constexpr TypedOperator kProbed{0x5A3D1ED0C0570002, "Probed"};

/// Keeps a random choice of the rows that pass by, without knowing how many will come. Each row
/// throws a coin until it shows tails. Whenever there are too many rows, one more head is asked
/// for.
class Keeper {
 public:
  Keeper(const Probe& probe, ProbeResult& result) : probe_(probe), result_(result) {}

  void see(Frame& frame, const std::vector<Slot>& slots) {
    Sample& kept = result_.kept;
    if (seen_ == 0) seed_ = seed_of(kept.columns);
    const int heads = std::countr_one(scrambled(seed_, seen_++));
    if (heads < heads_needed_ || probe_.rows_kept == 0) return;
    for (const Slot slot : slots) kept.cells.push_back(copy_of(frame, frame.slots[slot]));
    heads_.push_back(heads);
    while (heads_.size() > probe_.rows_kept) halve();
    kept.size = heads_.size();
  }

 private:
  /// A long sequence that stands in many rows is copied once.
  Items copy_of(Frame& frame, const eval::Binding& binding) {
    if (binding.items.size() <= 1) return Heap::current().copy(binding.items);
    const auto [copy, is_new] = copies_.try_emplace(binding.serial);
    if (is_new) {
      frame.run.tick(binding.items.size());
      copy->second = Heap::current().copy(binding.items);
    }
    return copy->second;
  }

  void halve() {
    ++heads_needed_;
    std::vector<Items>& cells = result_.kept.cells;
    const size_t width = result_.kept.columns.size();
    size_t left = 0;
    for (size_t row = 0; row < heads_.size(); ++row) {
      if (heads_[row] < heads_needed_) continue;
      std::copy_n(cells.data() + row * width, width, cells.data() + left * width);
      heads_[left++] = heads_[row];
    }
    heads_.resize(left);
    cells.resize(left * width);
  }

  const Probe& probe_;
  ProbeResult& result_;
  uint64_t seed_ = 0;
  uint64_t seen_ = 0;
  int heads_needed_ = 0;
  std::vector<int> heads_;
  std::unordered_map<uint64_t, Items> copies_;
};

struct RunningProbe {
  const Probe& probe;
  ProbeResult& result;
  Keeper keeper{probe, result};
};
/// A compile function gets only a term, so it finds the samples here.
thread_local RunningProbe* running = nullptr;

eval::Stream stream_of(Compiler& compiler, const Sample& sample) {
  eval::Columns columns;
  for (const Term& name : sample.columns) columns.push_back({name, compiler.new_slot()});
  const auto push = [&sample, columns](Frame& frame, eval::Sink sink) {
    std::vector<eval::Binding> last(columns.size());
    for (size_t row = 0; row < sample.size; ++row) {
      for (size_t i = 0; i < columns.size(); ++i) {
        const Items cell = sample.row(row)[i];
        if (row == 0 || cell.data() != last[i].items.data() ||
            cell.size() != last[i].items.size()) {
          frame.bind(columns[i].slot, cell);
          last[i] = frame.slots[columns[i].slot];
        }
      }
      if (!sink()) return false;
    }
    return true;
  };
  return {compiler.make_tuples(push), columns};
}

eval::Stream compile_sampled(Compiler& compiler, const Term& term) {
  return stream_of(compiler, *running->probe.inputs[std::stoul(term[0].text())].second);
}

/// Items count as one row each, but a lone `false` as none.
eval::Stream value_as_row(Compiler& compiler, const Term& term, RunningProbe& own) {
  const Slot slot = compiler.new_slot();
  eval::Stream stream{compiler.make_tuples(
      [&own, slot, value = compiler.items(term)](Frame& frame, eval::Sink sink) {
        Sequence scratch;
        const Items items = value->view(frame, scratch);
        const bool is_false =
            items.size() == 1 && items[0].type() == Type::Boolean && !items[0].as_boolean();
        own.result.rows += is_false ? 0 : static_cast<double>(items.size());
        frame.bind(slot, items);
        return sink();
      })};
  if (own.probe.value_name) stream.columns.push_back({own.probe.value_name, slot});
  return stream;
}

const eval::Expr* compile_probed(Compiler& compiler, const Term& term) {
  RunningProbe& own = *running;
  const eval::Stream outer = stream_of(compiler, *own.probe.surroundings);
  const Compiler::Scope scope(compiler, outer.columns);
  const bool is_value = sort_name(term[0]) == sorts::kItems;
  const eval::Stream inner =
      is_value ? value_as_row(compiler, term[0], own) : compiler.tuples(term[0]);

  // With several evaluations, a row also has the variables of the one that gave it.
  eval::Columns columns = own.probe.surroundings->size > 1 ? outer.columns : eval::Columns();
  columns.insert(columns.end(), inner.columns.begin(), inner.columns.end());
  std::vector<Slot> slots;
  for (const eval::Column& column : columns) {
    if (own.probe.rows_kept == 0 || eval::find_column(columns, column.name) != &column) continue;
    compiler.mark_read(slots.emplace_back(column.slot));
    own.result.kept.columns.push_back(column.name);
  }
  return compiler.make_items([=, &own](Frame& frame, Sequence&) {
    outer.source->run(frame, [&] {
      return inner.source->run(frame, [&] {
        if (!is_value) ++own.result.rows;
        own.keeper.see(frame, slots);
        return true;
      });
    });
  });
}

/// A Module evaluates all its variables, so it is cut down to its settings if no function is
/// called.
Term within_module(const Term& module, const Term& body) {
  if (!module) return body;
  bool calls_function = false;
  for_each_subterm(body, [&](const Term& term) { calls_function |= term.is(op::Apply); });
  std::vector<Term> declarations;
  for (const Term& declaration : module.dependents()) {
    if (calls_function || declaration.is(op::Setting)) declarations.push_back(declaration);
  }
  return op::Module(declarations, body);
}

}  // namespace

Prober::Prober(const Signature& signature) {
  // The operators of a user's algebra have no evaluators, but those that it imports do.
  for (const std::string& name :
       signature.file.empty() ? std::vector{signature.name} : signature.extends) {
    const auto shipped = std::ranges::find(algebras(), name, &Algebra::name);
    if (shipped != algebras().end()) shipped->add_evaluators(evaluators_);
  }
  for (const Operator* op : signature.operators()) {
    const Evaluators::Entry* entry = evaluators_.find(*op);
    if (entry != nullptr && entry->tuples != nullptr &&
        std::ranges::count(row_sorts_, op->sort) == 0) {
      row_sorts_.push_back(op->sort);
    }
  }
  evaluators_.add_tuples(kSampled, compile_sampled);
  evaluators_.add_items(kProbed, compile_probed);
}

bool Prober::gives_rows(const Term& term) const {
  return term.is_apply() && std::ranges::count(row_sorts_, term.op().sort) > 0;
}

const Operator& Prober::helper(const TypedOperator& kind, const std::shared_ptr<const Sort>& sort) {
  const std::string name = std::string(kind.name) + "-" + sort->name;
  if (const Operator* known = helpers_.find(name)) return *known;
  Operator op{.name = name, .key = kind.key};
  if (kind == kSampled) {
    op.sort = sort;
    op.parameters = {{"number", helpers_.find_sort(sorts::kNumber), Group::Static},
                     {"columns", helpers_.find_sort(sorts::kBinder), Group::Static, true}};
    op.columns = {1};
  } else {
    op.sort = helpers_.find_sort(sorts::kItems);
    op.parameters = {{"term", sort}};
  }
  return helpers_.add(std::move(op));
}

Term Prober::with_samples(const Term& term, const Probe& probe) {
  check_stack();
  Term result = term;
  for (size_t i = term.children().size() - term.inputs().size(); i < term.children().size(); ++i) {
    const auto input = std::ranges::find(probe.inputs, term[i], &std::pair<Term, SamplePtr>::first);
    if (input != probe.inputs.end()) {
      std::vector<Term> statics = input->second->columns;
      statics.insert(statics.begin(), Term::integer(input - probe.inputs.begin()));
      result =
          result.with_child(i, Term::apply(helper(kSampled, term[i].op().sort), statics, {}, {}));
    } else if (sort_name(term[i]) != sorts::kItems &&
               (!gives_rows(term[i]) || (probe.runs_inputs && term[i].inputs().size() == 1))) {
      result = result.with_child(i, with_samples(term[i], probe));
    }
  }
  return result;
}

ProbeResult Prober::run(const Probe& probe, DynamicContext& context) {
  ProbeResult result;
  const auto heap = std::make_shared<Heap>();
  const Heap::Scope scope(*heap);
  RunningProbe own{probe, result};
  running = &own;
  const auto sort =
      probe.term.is_apply() ? probe.term.op().sort : helpers_.find_sort(sorts::kItems);
  const Term probed = Term::apply(helper(kProbed, sort), {}, {}, {with_samples(probe.term, probe)});
  const Plan plan{std::make_shared<Signature>(), within_module(probe.module, probed)};
  try {
    CompiledPlan(
        plan, evaluators_,
        {.step_budget = probe.steps, .profile = probe.is_profiled ? &result.profile : nullptr})
        .run(context);
  } catch (const LimitError&) {
    result.end = ProbeResult::End::OutOfSteps;
  } catch (const Error&) {
    result.end = ProbeResult::End::Failed;
  }
  std::erase_if(result.profile, [&](const auto& entry) {
    const Term& term = entry.first;
    return term == plan.root || term == probed || term == probed[0] || term.is(kSampled);
  });
  result.kept.owners = {heap, probe.surroundings};
  for (const auto& [term, sample] : probe.inputs) result.kept.owners.push_back(sample);
  return result;
}

}  // namespace xqopt::cost
