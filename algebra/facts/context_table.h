#pragma once

#include <algorithm>
#include <deque>
#include <span>
#include <vector>

#include "algebra/term/term_notes.h"

namespace xqopt {

/// Numbers that stand for what a term's surroundings mean to it.
using TermContext = std::span<const uint64_t>;

/// A value for a term in each of its contexts, of which there are few. Entries lie in the order in
/// which they came, so that a large plan's table stays friendly to the cache. It keeps its terms
/// alive, and its values in place.
template <class Value>
class ContextTable {
 public:
  /// In any context.
  bool has(const Term& term) const { return latest_.get(term) != 0; }

  const Value* find(const Term& term, TermContext context) const {
    for (uint32_t number = latest_.get(term); number != 0;) {
      const Entry& entry = entries_[number - 1];
      if (std::ranges::equal(TermContext(contexts_).subspan(entry.start, entry.length), context)) {
        return &entry.value;
      }
      number = entry.earlier;
    }
    return nullptr;
  }

  const Value& add(const Term& term, TermContext context, Value value) {
    entries_.push_back({term, contexts_.size(), static_cast<uint32_t>(context.size()),
                        latest_.get(term), std::move(value)});
    contexts_.insert(contexts_.end(), context.begin(), context.end());
    latest_[term] = static_cast<uint32_t>(entries_.size());
    return entries_.back().value;
  }

 private:
  struct Entry {
    Term term;
    size_t start;  // In `contexts_`.
    uint32_t length;
    uint32_t earlier;  // The number, from 1, of the term's entry before this one.
    Value value;
  };

  std::deque<Entry> entries_;
  std::vector<uint64_t> contexts_;
  TermNotes<uint32_t> latest_;
};

}  // namespace xqopt
