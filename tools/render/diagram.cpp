#include "tools/render/diagram.h"

#include <algorithm>

namespace xqopt::render {

const Box& Diagrams::box(const Term& term) {
  const auto found = boxes_.find(term);
  return (found != boxes_.end() ? found
                                : boxes_.emplace(term, make_box(term, longest_label_)).first)
      ->second;
}

std::vector<const Box*> Diagrams::boxes(const Term& root) {
  std::vector<const Box*> all;
  std::unordered_set<const Box*> seen;
  std::vector<const Box*> pending = {&box(root)};
  while (!pending.empty()) {
    const Box* next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    all.push_back(next);
    for (size_t i = next->links.size(); i-- > 0;) pending.push_back(&box(next->links[i].target));
  }
  return all;
}

size_t Diagrams::wiring(const Box& parent) {
  size_t hash = parent.face;
  for (const Link& link : parent.links) hash = hash * 1'000'003 + box(link.target).face;
  return hash;
}

std::unordered_set<const Box*> Diagrams::differences(const Term& plan, const Term& other) {
  const std::vector<const Box*> ours = boxes(plan);
  const std::vector<const Box*> theirs = boxes(other);
  const std::unordered_set<const Box*> our_set(ours.begin(), ours.end());
  const std::unordered_set<const Box*> their_set(theirs.begin(), theirs.end());
  // A change makes new terms of all that lies above it, so the boxes of new terms are compared with
  // those that went.
  std::unordered_set<size_t> faces;
  std::unordered_set<size_t> wirings;
  for (const Box* gone : theirs) {
    if (our_set.contains(gone)) continue;
    faces.insert(gone->face);
    wirings.insert(wiring(*gone));
  }
  const auto is_bare_leaf = [](const Box& leaf) {
    return leaf.term.is_apply() && leaf.term.children().empty();
  };
  const auto is_new = [&](const Box& ours) {
    return !their_set.contains(&ours) && !faces.contains(ours.face) && !is_bare_leaf(ours);
  };
  std::unordered_set<const Box*> different;
  for (const Box* candidate : ours) {
    if (their_set.contains(candidate) || is_bare_leaf(*candidate)) continue;
    const auto leads_to_new = [&](const Link& link) { return is_new(box(link.target)); };
    if (is_new(*candidate) || (!wirings.contains(wiring(*candidate)) &&
                               std::ranges::none_of(candidate->links, leads_to_new))) {
      different.insert(candidate);
    }
  }
  // Nothing is new if the top was cut off, or if the change lies in what no label shows.
  if (different.empty() && plan != other) {
    const auto lowest = std::find_if(ours.rbegin(), ours.rend(),
                                     [&](const Box* b) { return !their_set.contains(b); });
    different.insert(lowest == ours.rend() ? ours.front() : *lowest);
  }
  return different;
}

std::unordered_set<Term> shared_boxes(const std::vector<const Box*>& boxes, Diagrams& diagrams) {
  std::unordered_set<Term> used;
  std::unordered_set<Term> shared;
  for (const Box* box : boxes) {
    for (const Link& link : box->links) {
      if (!used.insert(link.target).second && !diagrams.box(link.target).repeated) {
        shared.insert(link.target);
      }
    }
  }
  return shared;
}

std::unordered_map<Term, size_t> reference_numbers(const std::vector<const Box*>& boxes) {
  std::unordered_map<Term, size_t> numbers;
  for (const Box* box : boxes) {
    for (const Link& link : box->links) {
      if (link.numbered) numbers.emplace(link.target, numbers.size() + 1);
    }
  }
  return numbers;
}

}  // namespace xqopt::render
