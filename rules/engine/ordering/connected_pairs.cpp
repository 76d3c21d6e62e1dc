#include "rules/engine/ordering/connected_pairs.h"

#include <bit>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/range/iterator_range.hpp>

namespace xqopt::ordering {
namespace {

using Set = ConnectedPairs::Set;

/// The next larger subset of `all`, or none after the last.
Set next_subset(Set subset, Set all) { return (subset - all) & all; }

/// The vertex of this one bit, and all before it.
Set up_to(Set bit) { return bit | (bit - 1); }

}  // namespace

ConnectedPairs::ConnectedPairs(const JoinGraph& graph, size_t start) {
  boost::breadth_first_search(graph, start,
                              boost::visitor(boost::make_bfs_visitor(boost::write_property(
                                  boost::identity_property_map(), std::back_inserter(vertices_),
                                  boost::on_discover_vertex()))));
  for (const size_t from : vertices_) {
    Set& near = neighbours_.emplace_back();
    for (const size_t to : boost::make_iterator_range(adjacent_vertices(from, graph))) {
      near |= Set{1} << (std::ranges::find(vertices_, to) - vertices_.begin());
    }
  }
}

Set ConnectedPairs::neighbours(Set set) const {
  Set all = 0;
  for (Set rest = set; rest != 0; rest &= rest - 1) all |= neighbours_[std::countr_zero(rest)];
  return all & ~set;
}

void ConnectedPairs::grow(Set set, Set excluded, const std::function<void(Set)>& visit) const {
  const Set near = neighbours(set) & ~excluded;
  for (Set more = next_subset(0, near); more != 0; more = next_subset(more, near)) {
    visit(set | more);
  }
  for (Set more = next_subset(0, near); more != 0; more = next_subset(more, near)) {
    grow(set | more, excluded | near, visit);
  }
}

void ConnectedPairs::for_each(const std::function<void(Set, Set)>& visit) const {
  const auto with_partners = [&](Set one) {
    const Set excluded = one | up_to(one & -one);
    const Set near = neighbours(one) & ~excluded;
    for (Set rest = near; rest != 0; rest ^= std::bit_floor(rest)) {
      const Set first = std::bit_floor(rest);
      visit(one, first);
      grow(first, excluded | (near & up_to(first)), [&](Set other) { visit(one, other); });
    }
  };
  for (Set first = Set{1} << (vertices_.size() - 1); first != 0; first >>= 1) {
    with_partners(first);
    grow(first, up_to(first), with_partners);
  }
}

}  // namespace xqopt::ordering
