#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "algebra/eval/executable.h"
#include "algebra/term/scope.h"
#include "runtime/value/heap.h"

namespace xqopt::eval {

/// A compiled plan and all that it points to.
struct Program {
  Plan plan;
  EvaluationOptions options;
  Heap literals;
  std::vector<std::unique_ptr<Executable>> nodes;
  const Expr* root = nullptr;
  Slot frame_size = 0;
};

/// A declared function. Its parameters are the first slots of its frame.
struct DeclaredFunction : Executable {
  Term name;
  size_t arity = 0;
  const Expr* body = nullptr;
  Slot frame_size = 0;
  Term result_type;  ///< The word to which the body coerces its value, if it does.
  bool makes_tail_calls = false;
};

/// What one Module declares.
struct Declarations {
  /// Makes the expression that reads a global from `hops` frames further in.
  std::function<const Expr*(size_t global, uint32_t hops)> read_global;
  std::vector<const DeclaredFunction*> functions;
};

/// Turns terms into executable nodes. A shared term is compiled anew wherever it stands, so that
/// sharing a term never shares a constructed node, and each variable resolves to one slot.
class Compiler {
 public:
  /// Fills `program` from its plan and options.
  static void compile(Program& program, const Evaluators& evaluators);

  const Expr* items(const Term& term);
  /// Compiles `term` with `columns` in scope.
  const Expr* items(const Term& term, const Columns& columns);
  std::vector<const Expr*> items(Term::Span terms);
  Stream tuples(const Term& term);
  Stream tuples(const Term& term, const Columns& columns);
  /// An operand of a sort with its own data model, whose nodes derive from `Node`.
  template <typename Node>
  const Node* other(const Term& term) {
    return static_cast<const Node*>(compile_other(term));
  }
  /// Compiles `term` in a special way, for an operator that looks into its operand.
  const Expr* items_as(const Term& term, const std::function<const Expr*()>& compile);

  bool eager() const { return program_.options.eager; }
  /// Where to note what `term` does; null unless a profile is wanted. Items and tuples are measured
  /// without asking.
  OperatorProfile* profile_of(const Term& term);
  /// That of the term being compiled.
  OperatorProfile* own_profile() { return profile_of(*path_.back()); }
  /// A number from 1 up, which is the same for equal terms only.
  uint32_t number_of(const Term& term);

  /// A node that belongs to the term being compiled.
  template <typename Node, typename... Arguments>
  Node* make(Arguments&&... arguments) {
    auto* node = new Node(std::forward<Arguments>(arguments)...);
    adopt(node);
    return node;
  }
  /// An expression from `void append(Frame&, Sequence& out)`.
  template <typename Append>
  Expr* make_items(Append append);
  /// An xs:boolean from `bool test(Frame&)`.
  template <typename Test>
  Expr* make_boolean(Test test);
  /// An operator from `bool run(Frame&, Sink)`.
  template <typename Push>
  const Tuples* make_tuples(Push push);

  Slot new_slot();
  /// A slot that is filled only if it is read: `on_first_read` is called when that becomes known.
  Slot new_slot(std::function<void(Slot)> on_first_read);
  /// Notes that a node will read `slot`. Reading a variable does so by itself.
  void mark_read(Slot slot);

  /// Keeps columns in scope while it lives. They must not change meanwhile.
  class Scope {
   public:
    /// With `declarations`, the columns are the globals of a Module.
    Scope(Compiler& compiler, const Columns& columns, const Declarations* declarations = nullptr);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { compiler_.scopes_.pop_back(); }

   private:
    Compiler& compiler_;
  };

  /// Compiles the body of `function` for a frame of its own.
  void compile_function(DeclaredFunction& function, Term::Span parameters, const Term& body);
  /// The function whose body is being compiled, or null.
  DeclaredFunction* enclosing_function() const { return function_; }
  /// The terms from that body down to the one being compiled.
  std::span<const Term* const> path_in_function() const {
    return std::span(path_).subspan(function_depth_);
  }
  /// The function and how many frames out its module is. Throws XPST0017 if there is none.
  std::pair<const DeclaredFunction*, uint32_t> find_function(const Term& name, size_t arity) const;

 private:
  struct OpenScope {
    const Columns* columns;
    const Declarations* declarations;
    size_t frame;
  };
  /// For each slot of a frame, what to do when it is first read.
  using FrameLayout = std::vector<std::function<void(Slot)>>;

  Compiler(Program& program, const Evaluators& evaluators);

  Term expand_plan();
  template <typename Compile>
  auto within(const Term& term, const Compile& compile);
  template <typename Node, typename Compile>
  const Node* watched(const Term& term, const Compile& compile);
  template <typename Function>
  Function find_evaluator(const Term& term, Function Evaluators::Entry::* kind) const;
  const Executable* compile_other(const Term& term);
  const Expr* variable(const Term& name);
  void mark_read(size_t frame, Slot slot);
  uint32_t hops_to(const OpenScope& scope) const;
  void adopt(Executable* node);

  Program& program_;
  const Evaluators& evaluators_;
  std::vector<OpenScope> scopes_;
  std::vector<FrameLayout> frames_;
  /// For a profile: the term as the user's plan has it, where definitions were expanded.
  std::unordered_map<Term, Term> unexpanded_;
  std::unordered_map<Term, uint32_t> numbers_;
  std::vector<const Term*> path_;  // From the root down to the term being compiled.
  DeclaredFunction* function_ = nullptr;
  size_t function_depth_ = 0;
};

/// The Error for an operator that has neither an evaluator nor a definition.
[[noreturn]] void refuse_operator(const Term& term);

/// The compile function for an expression whose constructor takes the compiler and the term.
template <typename Node>
const Expr* construct(Compiler& compiler, const Term& term) {
  return compiler.make<Node>(compiler, term);
}

template <typename Append>
Expr* Compiler::make_items(Append append) {
  struct Node final : Expr {
    explicit Node(Append&& given) : body(std::move(given)) {}
    void do_append(Frame& frame, Sequence& out) const override { body(frame, out); }
    Append body;
  };
  return make<Node>(std::move(append));
}

template <typename Test>
Expr* Compiler::make_boolean(Test test) {
  struct Node final : Expr {
    explicit Node(Test&& given) : body(std::move(given)) {}
    bool do_truth(Frame& frame) const override { return body(frame); }
    void do_append(Frame& frame, Sequence& out) const override {
      out.push_back(Item::boolean(do_truth(frame)));
    }
    Test body;
  };
  return make<Node>(std::move(test));
}

template <typename Push>
const Tuples* Compiler::make_tuples(Push push) {
  struct Node final : Tuples {
    explicit Node(Push&& given) : body(std::move(given)) {}
    bool do_run(Frame& frame, Sink sink) const override { return body(frame, sink); }
    Push body;
  };
  return make<Node>(std::move(push));
}

}  // namespace xqopt::eval
