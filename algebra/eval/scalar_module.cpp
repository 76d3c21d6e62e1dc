// The prolog: global variables, declared functions and settings.
#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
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

  Items get(Frame& module_frame) const {
    Binding& binding = module_frame.slots[slot];
    if (binding.serial == kBeingEvaluated) {
      raise("XQST0054", fmt::format("the value of ${} depends on itself", name.text()));
    }
    if (binding.serial != kUnset) return binding.items;
    check_stack();
    binding.serial = kBeingEvaluated;
    try {
      Sequence scratch;
      module_frame.bind(slot, Heap::current().copy(value->view(module_frame, scratch)));
    } catch (const Error&) {
      binding.serial = kUnset;  // A join may drop the error and ask again.
      throw;
    }
    return binding.items;
  }

  Term name;
  Slot slot = 0;
  const Expr* value = nullptr;
};

class GlobalRead final : public ViewedExpr {
 public:
  GlobalRead(const GlobalVariable* global, uint32_t hops) : global_(*global), hops_(hops) {
    traits = {.is_atom = true, .is_focus = names_focus(global->name)};
  }

 private:
  Items do_view(Frame& frame, Sequence&) const override {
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
  explicit SavedSettings(Run& run) : run_(run), construction_(run.construction) {}
  SavedSettings(const SavedSettings&) = delete;
  SavedSettings& operator=(const SavedSettings&) = delete;
  ~SavedSettings() {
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

class CallDepth {
 public:
  explicit CallDepth(Run& run) : run_(run) {
    if (run.call_depth == kDeepestCall) {
      throw LimitError(fmt::format("function calls nest more than {} deep", kDeepestCall));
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

class DeclaredCall final : public DelegatingExpr<DeclaredCall> {
 public:
  DeclaredCall(Compiler& compiler, const Term& term) : arguments_(compiler.items(term.inputs())) {
    std::tie(function_, hops_) =
        compiler.find_function(term.operand(param::name), arguments_.size());
  }

  template <typename Ask>
  auto delegate(Frame& frame, const Ask& ask) const {
    LocalArray<Sequence, 3> scratch(arguments_.size());
    LocalArray<Binding, 8> slots(function_->frame_size);
    Frame callee{frame.run, slots.data(), &frame.outward(hops_)};
    for (Slot i = 0; i < arguments_.size(); ++i) {
      callee.bind(i, arguments_[i]->view(frame, scratch[i]));
    }
    const CallDepth depth(frame.run);
    return ask(*function_->body, callee);
  }

 private:
  std::vector<const Expr*> arguments_;
  const DeclaredFunction* function_ = nullptr;
  uint32_t hops_ = 0;
};

}  // namespace

void add_module_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Module, construct<ModuleExpr>);
  evaluators.add_items(op::Apply, construct<DeclaredCall>);
}

}  // namespace xqopt::eval
