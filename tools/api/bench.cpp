#include "tools/api/bench.h"

#include "algebra/registry.h"
#include "rules/engine/loading/plan_loader.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/memory_limit.h"
#include "runtime/base/stack.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {

Error public_error(const xqopt::Error& error, bool is_limit) {
  Error result(error.report());
  result.code = error.code();
  result.message = error.message();
  result.is_limit = is_limit;
  if (const std::optional<Place> place = parts::place_of(error.range())) {
    result.file = place->file;
    result.line = place->line;
    result.column = place->column;
  }
  return result;
}

Bench::Bench(Listener listener, size_t max_memory)
    : listener_(std::move(listener)), poll_(listener_.poll) {
  if (max_memory == SIZE_MAX) return;
  poll_ = [this, max_memory] {
    if (listener_.poll) listener_.poll();
    // As a public error, since the checker takes a LimitError to say that one run gave up.
    if (resident_memory() > max_memory) {
      throw public_error(LimitError(memory_refusal(max_memory)), true);
    }
  };
}

void Bench::enter(const std::function<void()>& work) {
  std::exception_ptr failure;
  try {
    const std::lock_guard turn(turn_);
    const Workspace::Scope scope(workspace_);
    const parts::Listening listening(listener_);
    const InterruptScope interrupts(poll_);
    run_on_large_stack(work);
  } catch (const xqopt::Error& error) {
    const bool is_limit = dynamic_cast<const LimitError*>(&error) != nullptr;
    failure = std::make_exception_ptr(public_error(error, is_limit));
  } catch (const OverwriteRefused& refusal) {
    failure = std::make_exception_ptr(public_error(xqopt::Error("", refusal.what()), false));
  } catch (...) {
    failure = std::current_exception();
  }
  delete_released();
  if (failure) std::rethrow_exception(failure);
}

void Bench::release(std::function<void()> deletion) {
  {
    const std::lock_guard lock(released_lock_);
    released_.push_back(std::move(deletion));
  }
  delete_released();
}

/// It never waits for its turn: Python drops a plan while it holds the interpreter's lock, which a
/// call on another thread may need before it can end. Whoever has the turn comes here afterwards.
void Bench::delete_released() {
  while (true) {
    std::unique_lock lock(released_lock_);
    if (released_.empty()) return;
    const std::unique_lock turn(turn_, std::try_to_lock);
    if (!turn) return;
    const std::vector<std::function<void()>> deletions = std::exchange(released_, {});
    lock.unlock();
    const Workspace::Scope scope(workspace_);
    for (const auto& deletion : deletions) deletion();
  }
}

Plan Bench::publish(const xqopt::Plan& plan, const SourcePtr& source) {
  return Plan(keep(Plan::State{this, plan, source}));
}

Term Bench::publish(const xqopt::Term& term, const xqopt::Plan& plan) {
  return Term(keep(Term::State{this, plan, term}));
}

std::vector<Stage> Bench::publish(const std::vector<xqopt::Stage>& stages,
                                  const SourcePtr& source) {
  std::vector<Stage> published;
  for (const xqopt::Stage& stage : stages) {
    published.push_back({stage.title, publish(stage.plan, source), stage.rules});
  }
  return published;
}

Plan Bench::adopt(const Plan& plan) {
  if (plan.state().bench == this) return plan;
  const std::string text = plan.text();
  return call([&] {
    return publish(load_plan(make_source("<plan>", text), plan.algebra()), plan.state().source);
  });
}

Workbench::Workbench(Listener listener, std::optional<size_t> max_memory)
    : bench_(std::make_shared<Bench>(std::move(listener),
                                     max_memory ? *max_memory : memory_limit())) {}

Workbench Workbench::of(const Plan& plan) {
  return Workbench(plan.state().bench->shared_from_this());
}

}  // namespace xqopt::api
