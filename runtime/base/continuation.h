#pragma once

#include <type_traits>

namespace xqopt {

/// Refers to a callable `bool()`, without the allocation of a std::function. It is passed down the
/// stack, and must not outlive the callable.
class Continuation {
 public:
  template <typename Callable>
    requires(!std::is_same_v<Callable, Continuation>)
  Continuation(const Callable& callable)
      : callable_(&callable), call_([](const void* target) -> bool {
          return (*static_cast<const Callable*>(target))();
        }) {}

  bool operator()() const { return call_(callable_); }

 private:
  const void* callable_;
  bool (*call_)(const void*);
};

}  // namespace xqopt
