#pragma once

#include <mutex>

#include "algebra/term/stage.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"
#include "xqopt/workbench.h"

// In this namespace Plan, Term, Stage, Error and Optimization are the public handles. What stands
// behind them is spelled xqopt::Plan, and so on.

namespace xqopt::api {

/// What stands behind a Workbench.
class Bench : public std::enable_shared_from_this<Bench> {
 public:
  Bench(Listener listener, size_t max_memory);
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;

  /// Does the work of one public function: alone, with this bench's terms and listener, on a stack
  /// that deep input cannot overflow, and with errors made public. Calls nest.
  template <class Work>
  auto call(const Work& work) {
    std::optional<decltype(work())> result;
    enter([&] { result.emplace(work()); });
    return std::move(*result);
  }

  /// Within call(): moves something that holds terms to where a public handle can point to it. Any
  /// thread may drop the result.
  template <class State>
  std::shared_ptr<const State> keep(State state) {
    return {new State(std::move(state)), [bench = shared_from_this()](const State* kept) {
              bench->release([kept] { delete kept; });
            }};
  }

  // Within call(): public handles. `source` is the query that the plan came from.
  Plan publish(const xqopt::Plan& plan, const SourcePtr& source);
  Term publish(const xqopt::Term& term, const xqopt::Plan& plan);
  std::vector<Stage> publish(const std::vector<xqopt::Stage>& stages, const SourcePtr& source);

  /// Outside call(): the plan itself if it is of this bench, or else a copy that is.
  Plan adopt(const Plan& plan);

 private:
  void enter(const std::function<void()>& work);
  void release(std::function<void()> deletion);
  void delete_released();

  Workspace workspace_;
  Listener listener_;
  std::function<void()> poll_;
  std::recursive_mutex turn_;
  std::mutex released_lock_;
  std::vector<std::function<void()>> released_;
};

// A state's bench lives as long as the state does.

struct Plan::State {
  Bench* bench;
  xqopt::Plan plan;
  SourcePtr source;
};

struct Term::State {
  Bench* bench;
  xqopt::Plan plan;  ///< For its places and its operators.
  xqopt::Term term;
};

Error public_error(const xqopt::Error& error, bool is_limit);

}  // namespace xqopt::api
