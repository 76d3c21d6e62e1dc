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

Bench::~Bench() { delete_released(); }

void Bench::enter(const std::function<void()>& work) {
  static thread_local bool has_large_stack = [] {
    pthread_attr_t attributes;
    size_t size = 0;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstacksize(&attributes, &size);
    pthread_attr_destroy(&attributes);
    return size >= size_t{1} << 29;
  }();
  if (!has_large_stack) {
    return run_on_large_stack([&] {
      has_large_stack = true;
      enter(work);
    });
  }
  const std::lock_guard turn(turn_);
  delete_released();
  const parts::Listening listening(listener_);
  const InterruptScope interrupts(poll_);
  try {
    work();
  } catch (const xqopt::Error& error) {
    throw public_error(error, dynamic_cast<const LimitError*>(&error) != nullptr);
  } catch (const OverwriteRefused& refusal) {
    throw public_error(xqopt::Error("", refusal.what()), false);
  }
}

/// It never waits for a call to end. Python drops a plan while it holds the interpreter's lock,
/// which that call needs in order to look for Ctrl-C.
void Bench::release(std::function<void()> deletion) {
  {
    const std::lock_guard lock(released_lock_);
    released_.push_back(std::move(deletion));
  }
  if (const std::unique_lock turn(turn_, std::try_to_lock); turn) delete_released();
}

void Bench::delete_released() {
  std::vector<std::function<void()>> deletions;
  {
    const std::lock_guard lock(released_lock_);
    deletions.swap(released_);
  }
  for (const auto& deletion : deletions) deletion();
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
