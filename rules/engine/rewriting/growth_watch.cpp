#include "rules/engine/rewriting/growth_watch.h"

#include <ctime>

#include "algebra/term/plan.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

using namespace std::chrono_literals;

constexpr auto kTimeForAnyPlan = 600ms;
constexpr auto kTimeForEachWeight = 20us;
/// Less growth, and fewer firings, are never suspicious.
constexpr int64_t kSlack = 100;
/// A plan that has grown by this factor is suspicious after however few firings.
constexpr int64_t kSteepGrowth = 20;
constexpr int64_t kMostMadeAtOnce = 400'000;

std::chrono::nanoseconds thread_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

int64_t own_weight(const Term& term) {
  constexpr size_t kBytesForOne = 8;
  return static_cast<int64_t>(1 + term.children().size() + term.text().size() / kBytesForOne);
}

}  // namespace

GrowthWatch::GrowthWatch(const Term& root, bool is_dag, size_t operators)
    : is_dag_(is_dag), operators_(operators) {
  const uint32_t as_tree = tree_weight(root);
  first_weight_ = weight_ = peak_ = is_dag ? made_ : as_tree;
  most_made_ = kMostMadeAtOnce + kSteepGrowth * first_weight_;
  deadline_ = thread_time() + kTimeForAnyPlan + kTimeForEachWeight * first_weight_;
}

uint32_t GrowthWatch::tree_weight(const Term& term) {
  if (const uint32_t known = tree_weights_.get(term)) return known;
  check_stack();
  int64_t weight = own_weight(term);
  made_ += weight;
  for (const Term& child : term.children()) weight += tree_weight(child);
  return tree_weights_[term] = static_cast<uint32_t>(std::min<int64_t>(weight, UINT32_MAX));
}

void GrowthWatch::set_weight(int64_t weight) {
  weight_ = weight;
  if (weight <= peak_) return;
  peak_ = weight;
  firings_at_peak_ = firings_;
}

void GrowthWatch::weigh_dag(const Term& root) {
  int64_t weight = 0;
  for_each_subterm(root, [&](const Term& term) { weight += own_weight(term); });
  set_weight(weight);
}

bool GrowthWatch::is_runaway(const Term& before, const Term& after) {
  ++firings_;
  const int64_t removed = tree_weight(before);
  made_ = 0;
  const int64_t added = tree_weight(after);
  // A rule that doubles a list would fill the memory before the time is up.
  if (made_ > most_made_) return true;
  if (!is_dag_) set_weight(weight_ + added - removed);

  const bool still_grows = firings_at_peak_ * 3 >= firings_;
  const int64_t factor = firings_ > 2 * operators_ + kSlack ? 2 : kSteepGrowth;
  return still_grows && weight_ > factor * first_weight_ + kSlack && thread_time() > deadline_;
}

}  // namespace xqopt
