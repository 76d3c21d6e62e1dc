#pragma once

#include "runtime/base/continuation.h"
#include "runtime/document/node_test.h"
#include "runtime/value/sequence.h"

// Path steps. All append to `out`, in which the context must not lie. A context item that is no
// node is XPTY0020.
namespace xqopt {

/// The nodes on the axis of one node that pass the test, in document order, on reverse axes too.
void step(Axis axis, const NodeTest& test, Item context, Sequence& out);

/// step() for each context item in turn.
void step_each(Axis axis, const NodeTest& test, Items contexts, Sequence& out);

/// Sets `reached` to each node that step() would give, with `backward` from the last, and calls
/// `visit`. It looks no further once that returns false, and then returns false itself.
bool walk_axis(Axis axis, const NodeTest& test, Item context, bool backward, Item& reached,
               Continuation visit);

/// The first node that step() would give, without looking further.
std::optional<Item> first_on_axis(Axis axis, const NodeTest& test, Item context);

/// The number of nodes that step() would give.
size_t count_on_axis(Axis axis, const NodeTest& test, Item context);

/// The same as step_each() and then sort_nodes(), but no part of a tree is scanned twice: the
/// staircase join of Grust, van Keulen and Teubner. It is fastest on contexts in document order,
/// and sorts a copy of any others.
void staircase_join(Axis axis, const NodeTest& test, Items contexts, Sequence& out);

/// `/`: the root above a node, which must be a document node (XPDY0050).
Item document_root(Item context);

}  // namespace xqopt
