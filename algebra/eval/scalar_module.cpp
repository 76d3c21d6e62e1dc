// The prolog: global variables, declared functions and settings.
#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "algebra/eval/tail_calls.h"
#include "runtime/base/stack.h"
#include "runtime/function/context.h"
#include "runtime/value/sequence_type.h"
#include "runtime/value/uri.h"

namespace xqopt::eval {
namespace {

/// Globals are evaluated in order, but a function called on the way may need a later one first.
struct GlobalVariable : Executable {
  static constexpr uint64_t kUnset = 0;
  static constexpr uint64_t kBeingEvaluated = UINT64_MAX;

  const Binding& get(Frame& module_frame) const {
    Binding& binding = module_frame.slots[slot];
    if (binding.serial == kBeingEvaluated) {
      raise("XQST0054", fmt::format("the value of ${} depends on itself", name.text()));
    }
    if (binding.serial != kUnset) return binding;
    check_stack();
    binding.serial = kBeingEvaluated;
    try {
      Sequence items;
      value->append(module_frame, items);
      Heap::current().charge(items.size() * sizeof(Item));
      const auto shared = std::make_shared<SharedItems>(std::move(items));
      Heap::current().keep(shared);
      binding = {shared->all(), ++module_frame.run.last_serial, shared.get()};
    } catch (const Error&) {
      binding.serial = kUnset;  // A join may drop the error and ask again.
      throw;
    }
    return binding;
  }

  Term name;
  Slot slot = 0;
  const Expr* value = nullptr;
};

class GlobalRead final : public ViewedExpr {
 public:
  GlobalRead(const GlobalVariable* global, uint32_t hops) : global_(*global), hops_(hops) {
    traits = {.is_atom = true, .is_focus = names_focus(global->name), .is_held = true};
  }

 private:
  Items do_view(Frame& frame, Sequence&) const override {
    return global_.get(frame.outward(hops_)).items;
  }
  Binding do_binding(Frame& frame, Storage&) const override {
    return global_.get(frame.outward(hops_));
  }

  const GlobalVariable& global_;
  uint32_t hops_;
};

const Expr* compile_external(Compiler& compiler, const Term& term) {
  return compiler.make_items(
      [label = term.operand(param::label).text(),
       role = "the value of $" + term.operand(param::label).text(),
       type = SequenceType::parse(term.operand(param::type).text())](Frame& frame, Sequence& out) {
        const size_t start = out.size();
        out.append(given_value(frame.run.context.variables, label));
        type.coerce(out, role, start);
      });
}

/// Puts back the settings that a Module changes, since the caller's context serves other runs.
class SavedSettings {
 public:
  explicit SavedSettings(Run& run) : run_(run), construction_(run.construction) {
    ++run.module_serial;
  }
  SavedSettings(const SavedSettings&) = delete;
  SavedSettings& operator=(const SavedSettings&) = delete;
  ~SavedSettings() {
    ++run_.module_serial;
    run_.context.base_uri = construction_.base_uri;
    run_.construction = std::move(construction_);
  }

 private:
  Run& run_;
  ConstructionMode construction_;
};

void apply_setting(const std::string& name, const std::string& value, Run& run) {
  if (name == "base-uri") {
    std::string& base = run.context.base_uri;
    base = base.empty() || is_absolute_uri(value) ? value : resolve_uri(value, base);
    run.construction.base_uri = base;
  } else if (name == "copy-namespaces") {
    run.construction.preserve_namespaces = value.find("no-preserve") == std::string::npos;
    run.construction.inherit_namespaces = value.find("no-inherit") == std::string::npos;
  }
}

class ModuleExpr final : public Expr {
 public:
  ModuleExpr(Compiler& compiler, const Term& term) {
    Columns names;
    Declarations declarations;
    std::vector<DeclaredFunction*> functions;
    for (const Term& declaration : term.dependents()) {
      if (declaration.is_any(op::Global, op::External)) {
        GlobalVariable* global = globals_.emplace_back(compiler.make<GlobalVariable>());
        global->name = declaration.operand(param::name);
        global->slot = compiler.new_slot();
        names.push_back({global->name, global->slot});
      } else if (declaration.is(op::Function)) {
        DeclaredFunction* function = functions.emplace_back(compiler.make<DeclaredFunction>());
        function->name = declaration.operand(param::name);
        function->arity = declaration.statics().size() - 1;
        function->result_type = result_type_of(declaration[op::Function.body]);
        declarations.functions.push_back(function);
      } else if (declaration.is(op::Setting)) {
        settings_.push_back(declaration);
      } else {
        refuse_operator(declaration);
      }
    }
    declarations.read_global = [&](size_t global, uint32_t hops) {
      return compiler.make<GlobalRead>(globals_[global], hops);
    };

    const Compiler::Scope scope(compiler, names, &declarations);
    auto global = globals_.begin();
    auto function = functions.begin();
    for (const Term& declaration : term.dependents()) {
      if (declaration.is(op::Global)) {
        (*global++)->value = compiler.items(declaration[op::Global.value]);
      } else if (declaration.is(op::External)) {
        (*global++)->value =
            compiler.items_as(declaration, [&] { return compile_external(compiler, declaration); });
      } else if (declaration.is(op::Function)) {
        compiler.compile_function(**function++, declaration.statics().subspan(1),
                                  declaration[op::Function.body]);
      }
    }
    body_ = compiler.items(term.operand(param::body));
  }

 private:
  void do_append(Frame& frame, Sequence& out) const override {
    const SavedSettings saved(frame.run);
    for (const Term& setting : settings_) {
      apply_setting(setting.operand(param::name).text(), setting.operand(param::value).text(),
                    frame.run);
    }
    for (const auto* global : globals_) frame.slots[global->slot].serial = GlobalVariable::kUnset;
    for (const auto* global : globals_) global->get(frame);
    body_->append(frame, out);
  }

  std::vector<GlobalVariable*> globals_;
  std::vector<Term> settings_;
  const Expr* body_ = nullptr;
};

/// A recursion may go deeper than kDeepestCall by the length of the sequence that it was given, so
/// that `head($s) + local:sum(tail($s))` can reach its end.
class CallDepth {
 public:
  CallDepth(Run& run, std::span<const Binding> arguments) : run_(run) {
    // Only the first calls count, since an endless recursion may keep adding to a sequence.
    constexpr uint32_t kFirstCalls = 8;
    if (run.call_depth == 0) run.longest_argument = 1;
    for (size_t i = 0; run.call_depth < kFirstCalls && i < arguments.size(); ++i) {
      run.longest_argument = std::max(run.longest_argument, arguments[i].items.size());
    }
    if (run.call_depth >= kDeepestCall - 1 + run.longest_argument) {
      throw LimitError(fmt::format("function calls nest more than {} deep", run.call_depth));
    }
    check_stack();
    run.tick();
    ++run.call_depth;
  }
  CallDepth(const CallDepth&) = delete;
  CallDepth& operator=(const CallDepth&) = delete;
  ~CallDepth() { --run_.call_depth; }

 private:
  Run& run_;
};

class DeclaredCall final : public Expr {
 public:
  explicit DeclaredCall(CallSite site) : site_(std::move(site)) {}

 private:
  /// Calls `bool visit(body, frame)` for the function. If that ends with a call, its value is what
  /// the body gave followed by the value of that call, which is visited next. False stops it.
  template <typename Visit>
  void call(Frame& frame, const Visit& visit) const {
    const size_t arity = site_.arguments.size();
    LocalArray<Storage, 2> storage(arity);
    LocalArray<Binding, 6> slots(site_.function->frame_size);
    for (size_t i = 0; i < arity; ++i) slots[i] = site_.arguments[i]->binding(frame, storage[i]);
    Frame callee{frame.run, slots.data(), &frame.outward(site_.hops)};
    const CallDepth depth(frame.run, {slots.data(), arity});
    if (!site_.function->makes_tail_calls) {
      visit(*site_.function->body, callee);
      return;
    }
    const auto calls = std::make_unique<TailCalls>(*site_.function, callee);
    while (visit(calls->body(), callee) && calls->advance(callee)) continue;
  }

  void do_append(Frame& frame, Sequence& out) const override {
    call(frame, [&](const Expr& body, Frame& in) {
      body.append(in, out);
      return true;
    });
  }
  bool do_truth(Frame& frame) const override {
    if (site_.function->makes_tail_calls) return Expr::do_truth(frame);
    bool truth = false;
    call(frame, [&](const Expr& body, Frame& in) { return truth = body.truth(in); });
    return truth;
  }
  size_t do_count(Frame& frame) const override {
    size_t total = 0;
    call(frame, [&](const Expr& body, Frame& in) {
      total = add_counts(total, body.count(in));
      return true;
    });
    return total;
  }
  bool do_exists(Frame& frame) const override {
    bool found = false;
    call(frame, [&](const Expr& body, Frame& in) {
      found = body.exists(in);
      return !found;
    });
    return found;
  }
  void do_build(Frame& frame, TreeBuilder& builder) const override {
    call(frame, [&](const Expr& body, Frame& in) {
      body.build(in, builder);
      return true;
    });
  }

  CallSite site_;
};

const Expr* compile_declared_call(Compiler& compiler, const Term& term) {
  CallSite site{compiler.items(term.inputs())};
  std::tie(site.function, site.hops) =
      compiler.find_function(term.operand(param::name), site.arguments.size());
  if (!is_tail_call(compiler, *site.function)) return compiler.make<DeclaredCall>(std::move(site));
  compiler.enclosing_function()->makes_tail_calls = true;
  return compiler.make_items(
      [site = std::move(site)](Frame& frame, Sequence&) { frame.tail_calls->defer(site, frame); });
}

}  // namespace

void add_module_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Module, construct<ModuleExpr>);
  evaluators.add_items(op::Apply, compile_declared_call);
}

}  // namespace xqopt::eval
