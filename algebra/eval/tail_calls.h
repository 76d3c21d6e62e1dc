#pragma once

#include "algebra/eval/compiler.h"

// A call with which a function ends takes no stack. The function only notes the call and returns,
// and its caller then makes it. That serves `(head($s), local:f(tail($s)))` too, since a function
// appends to its caller's result.
namespace xqopt::eval {

struct CallSite {
  std::vector<const Expr*> arguments;
  const DeclaredFunction* function = nullptr;
  uint32_t hops = 0;  ///< How many frames out its module is.
};

/// The type to which a function with this body coerces its whole result, or no term.
Term result_type_of(const Term& body);

/// Whether the call of `callee` that is being compiled is the last thing that its function does.
bool is_tail_call(const Compiler& compiler, const DeclaredFunction& callee);

/// One call, and the calls that follow from it one after another.
class TailCalls {
 public:
  /// `frame` has the arguments of the first call, which must outlast this.
  TailCalls(const DeclaredFunction& function, Frame& frame);

  const Expr& body() const { return *function_->body; }
  /// Evaluates the arguments, and keeps them past the end of `frame`.
  void defer(const CallSite& site, Frame& frame);
  bool has_deferred() const { return next_ != nullptr; }
  /// Makes `frame` that of the deferred call. False if there is none.
  bool advance(Frame& frame);

 private:
  struct Argument {
    Binding value;
    Item single;
    std::shared_ptr<SharedItems> shared;
  };

  void keep(Argument& argument, Run& run) const;

  const DeclaredFunction* function_;
  const DeclaredFunction* next_ = nullptr;
  Frame* next_outer_ = nullptr;
  std::vector<Items> first_arguments_;
  std::vector<Argument> arguments_;
  std::vector<Argument> next_arguments_;
  std::vector<Binding> slots_;
  Storage storage_;
  uint32_t calls_ = 0;
};

inline bool has_deferred_call(const Frame& frame) {
  return frame.tail_calls != nullptr && frame.tail_calls->has_deferred();
}

}  // namespace xqopt::eval
