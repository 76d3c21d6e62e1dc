#include "algebra/pattern/collection.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/eval/watch.h"
#include "algebra/term/variable_set.h"
#include "runtime/base/stack.h"

namespace xqopt::pattern {
namespace {

/// A portion ends early when its trees have so many labels, or so many new nodes, in all.
constexpr size_t kMostClasses = 8192;
constexpr size_t kMostNodes = 65536;

}  // namespace

Items NodePool::copy(Items items) {
  if (items.empty()) return {};
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < items.size()) {
    blocks_.emplace_back().reserve(
        std::max(items.size(), std::clamp<size_t>(size_, 8, kMostNodes)));
  }
  std::vector<Item>& block = blocks_.back();
  block.insert(block.end(), items.begin(), items.end());
  size_ += items.size();
  return Items(block).last(items.size());
}

void NodePool::clear() {
  if (blocks_.empty()) return;
  blocks_.erase(blocks_.begin(), blocks_.end() - 1);
  blocks_.back().clear();
  size_ = 0;
}

void StoredTrees::add(Tree tree, Tree follows, eval::Run& run) {
  if (trees_.size() == kLongestSequence) {
    throw LimitError(fmt::format("an operator has to keep more than {} trees", kLongestSequence));
  }
  copy_.resize(tree.size());
  for (size_t i = 0; i < tree.size(); ++i) {
    const bool shared = !follows.empty() && follows[i].data() == tree[i].data() &&
                        follows[i].size() == tree[i].size();
    if (shared) continue;
    run.tick(tree[i].size());
    copy_[i] = pool_.copy(tree[i]);
  }
  trees_.add(copy_);
}

bool Output::add(Tree first, Tree second) {
  run_.tick();
  trees_.add(first, second);
  const bool has_room = trees_.size() < most_trees_ && pool_.size() < kMostNodes &&
                        trees_.size() * trees_.width() < kMostClasses;
  return has_room || flush();
}

bool Output::extend(Tree tree, std::initializer_list<Items> values) {
  eval::LocalArray<Items, 2> kept(values.size());
  std::ranges::transform(values, kept.data(), [&](Items value) { return keep(value); });
  return add(tree, {kept.data(), values.size()});
}

bool Output::flush() {
  if (trees_.size() == 0) return true;
  most_trees_ = std::min(most_trees_ * 2, kMostTrees);
  handing_on_ = true;
  const bool more = consumer_(trees_);
  handing_on_ = false;
  trees_.clear();
  pool_.clear();
  return more;
}

bool Output::fill(eval::Sink work) {
  try {
    if (!work()) return false;
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    // The trees before the error are handed on first, since the consumer may stop at one of them
    // and so never meet it. If the error is the consumer's own, it has them already.
    if (!handing_on_ && !flush()) return false;
    throw;
  }
  return flush();
}

bool Collection::run(eval::Frame& frame, Consumer consumer) const {
  check_stack();
  eval::MeasuredCall call(profile_);
  const auto measured = [&](const Trees& trees) {
    call.add_rows(trees.size() - 1);
    return call.pass_row([&] { return consumer(trees); });
  };
  Output output(labels.size(), frame.run, profile_ != nullptr ? Consumer(measured) : consumer);
  return located(frame, [&] { return produce_(frame, output); });
}

Operand::Operand(eval::Compiler& compiler, const Term& trees, Term::Span readers)
    : collection_(compiler.other<Collection>(trees)) {
  VariableSet free;
  for (const Term& reader : readers) free = free | reader.free_variables();
  for (size_t i = 0; i < collection_->labels.size(); ++i) {
    const Term& label = collection_->labels[i];
    if (!label || !free.contains(label)) continue;
    columns_.push_back({label, compiler.new_slot()});
    read_.push_back(i);
  }
}

Operand::Operand(eval::Compiler& compiler, const Term& term)
    : Operand(compiler, term.inputs().back(),
              term.children().first(term.children().size() - term.inputs().size())) {}

std::vector<Term> Operand::labels(Term::Span added) const {
  std::vector<Term> all = collection_->labels;
  all.insert(all.end(), added.begin(), added.end());
  return all;
}

eval::Stream Operand::bindings(eval::Compiler& compiler) const {
  return {compiler.make_tuples([self = *this](eval::Frame& frame, eval::Sink sink) {
            return self.collection_->run(frame, [&](const Trees& trees) {
              for (size_t i = 0; i < trees.size(); ++i) {
                self.bind(frame, trees[i]);
                if (!sink()) return false;
              }
              return true;
            });
          }),
          columns_};
}

const Collection* make_collection(eval::Compiler& compiler, const Term& term,
                                  std::vector<Term> labels, Collection::Produce produce) {
  return compiler.make<Collection>(std::move(labels), std::move(produce),
                                   compiler.profile_of(term));
}

const Collection* make_treewise(eval::Compiler& compiler, const Term& term, const Operand& input,
                                std::vector<Term> labels, TreeStep step) {
  return make_collection(compiler, term, std::move(labels),
                         [input, step = std::move(step)](eval::Frame& frame, Output& output) {
                           return input.for_each(
                               frame, output, [&](Tree tree) { return step(frame, tree, output); });
                         });
}

}  // namespace xqopt::pattern
