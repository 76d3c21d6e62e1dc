## The Tree Algebra for XML of Jagadish, Lakshmanan, Srivastava and Thompson, after M. Winkler,
## "XML-Algebren", section 2.2. Each node of a pattern matches exactly one node of a witness tree, so
## whatever is optional or repeated needs an operator with a pattern of its own.
algebra tax
    title "Tree Algebra for XML"
    works-on "collections of trees, pattern trees"

import "../pattern/trees.sig"

## Where a new node goes, seen from the target.
sort position = word first-child | last-child | previous-sibling | next-sibling
## Whether the nodes below a deleted node move up, or go with it.
sort extent = word node | subtree

## A labelled node of a pattern: one match for each such node and each match of its children.
operator Node[edge: edge, test: node-test, label: binder](children: branch...): branch
    means for n in sorted-step(edge, test, here()), m in matches-of(children, n): [label: n] ++ m
    columns label, children
    axis edge
    pattern-node "{test} {label}"
    pattern-edge "{edge}"
    traits emphasized

## Copy-and-paste: each tree gets a new group node for each label of the pattern, and below it all
## nodes that bear this label in some match, in pedigree order. The copies keep their pedigree.
operator CopyPaste{pattern: pattern}(input: trees): trees
    means for t in input: t ++ gathered(columns(pattern), pattern(t).matches)
    columns input, pattern
    each pattern
    yields input
    symbol "κ"
    traits pattern, gathers

## Aggregation: each tree gets a node `label`, for `function` of all nodes that match `member`.
operator Aggregate[label: binder, function: aggregate, member: variable]{pattern: pattern}(input: trees): trees
    means for t in input:
              let copies = gathered(columns(pattern), pattern(t).matches):
              t ++ [label: aggregate(function, member(t ++ copies))]
    member sees input, pattern
    columns input, label
    each pattern
    yields input
    symbol "A"
    traits pattern
    label "{label}: {function}({member}) {pattern}"

## Grouping by the pedigree of the `basis` and the value of each GroupKey. A group is its first tree,
## with the members that each Collect gathers below a new subroot.
operator Group[basis: variable...]{groupings: grouping...}(input: trees): trees
    means for g in group-by(input, basis, groupings): g.first ++ g.columns
    columns input, groupings
    each groupings
    groups input
    cost 4 * rows(input) + 2 * rows
    symbol "γ"
    label "basis= => {groupings|\n}", "{~key }{basis}\n{groupings|\n}"

## An outer join, a grouping by the left tree and a count in one: each left tree gets a node `label`,
## for the number of items of `member` over its partners. No pair is built.
operator CountPartners[label: binder]{predicate: items, member: items}(left: trees, right: trees): trees
    means for l in left: l ++ [label: count(for t in partners(l, right, predicate): member(t))]
    columns left, label
    optional right
    yields left
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + calls(member) + rows
    symbol "⟕#"
    traits join
    label "{label}: count({member})\n{~on }{predicate}"

## A tree for each left tree and then for each right one. `label` is `first` or `second` of it.
operator Union[label: binder]{first: items, second: items}(left: trees, right: trees): trees
    means (for l in left: [label: first(l)], for r in right: [label: second(r)])
    first sees left
    second sees right
    columns label
    unites left, right
    symbol "∪"

## The left trees whose `first` has the same pedigree as `second` of some right tree.
operator Intersect{first: items, second: items}(left: trees, right: trees): trees
    means let values = (for r in right: {key: second(r)}):
          for l in left where is-among(first(l), values): l
    first sees left
    second sees right
    columns left
    selects left
    symbol "∩"

## The other left trees.
operator Difference{first: items, second: items}(left: trees, right: trees): trees
    means let values = (for r in right: {key: second(r)}):
          for l in left where not is-among(first(l), values): l
    first sees left
    second sees right
    columns left
    selects left
    traits anti
    symbol "−"

# The five operators that change trees. Each first marks the nodes that match `target`, and then
# makes `copy`: the nodes at the root of the pattern, changed at the marks. Where several matches mark
# one node, the first counts.

## Gives the marked elements and attributes another name.
operator Rename[copy: binder, target: variable, name: string]{pattern: pattern}(input: trees): trees
    means for t in input:
              let found = pattern(t):
              let marked = (for m in marks(t, found, target): {node: m.node, value: name}):
              t ++ [copy: edited(found.roots, marked, "rename")]
    target sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "ρ"
    traits pattern, constructs

## Sorts the children of the marked nodes by a tree value function of `child`.
operator Reorder[copy: binder, target: variable, child: binder]{pattern: pattern, key: sort-key}(input: trees): trees
    means for t in input:
              let found = pattern(t):
              let marked = (for m in marks(t, found, target):
                                let rows = (for c in on-axis("child", m.node): m.row ++ [child: c]):
                                {node: m.node, value: (for r in sort(rows, key): child(r))}):
              t ++ [copy: edited(found.roots, marked, "reorder")]
    target sees input, pattern
    key sees input, pattern, child
    columns input, copy
    each pattern
    yields input
    symbol "ϱ"
    traits pattern, constructs

## Value update: the text of `value` becomes the content of the marked nodes.
operator Update[copy: binder, target: variable]{pattern: pattern, value: items}(input: trees): trees
    means for t in input:
              let found = pattern(t):
              let marked = (for m in marks(t, found, target): {node: m.node, value: value(m.row)}):
              t ++ [copy: edited(found.roots, marked, "update")]
    target sees input, pattern
    value sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "υ"
    traits pattern, constructs

## Deletes the marked nodes.
operator Delete[copy: binder, target: variable, extent: extent]{pattern: pattern}(input: trees): trees
    means for t in input:
              let found = pattern(t):
              let marked = (for m in marks(t, found, target): {node: m.node, value: ()}):
              t ++ [copy: edited(found.roots, marked, extent)]
    target sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "δ"
    traits pattern, constructs

## Inserts `value` at the marked nodes.
operator Insert[copy: binder, target: variable, position: position]{pattern: pattern, value: items}(input: trees): trees
    means for t in input:
              let found = pattern(t):
              let marked = (for m in marks(t, found, target): {node: m.node, value: value(m.row)}):
              t ++ [copy: edited(found.roots, marked, position)]
    target sees input, pattern
    value sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "ι"
    traits pattern, constructs

## Back from trees to items: the concatenation of `result` over the collection.
operator Return{result: items}(input: trees): items
    means for t in input: result(t)
    each result
    yields result, input
    cost rows(input) + rows

## For the rules that TAX and TLC share: the way back to items, the operators that yield the labels of
## their pattern, and those that add labels to each tree without ever dropping or repeating one.
class Output = Return
class Matching = Select | CopyPaste
class Adding = Attach | CopyPaste | Aggregate

define is-among(key, records) = some r in records: all-alike(key, r.key)

## Each `node` that is the target of some match, with the `row` of the first such match.
define marks(t, found, target) =
    for g in groups(for m in found.matches, n in target(t ++ m):
                        if is-node(n) then {key: n, row: t ++ m}
                        else fail("XPTY0004", "only a node can be changed")):
        {node: g.first.key, row: g.first.row}

## The values of the marks on `n`, each as a part, if the edit is of the kind `wanted`.
define marked-as(wanted, n, marked, how) =
    for m in marked where how = wanted and m.node = n: {part: m.value}

define inserted(position, n, marked, how) = for m in marked-as(position, n, marked, how): m.part

## What becomes of the nodes. `how` is an extent, a position, "rename", "reorder" or "update".
define edited(nodes, marked, how) =
    for n in nodes:
        (inserted("previous-sibling", n, marked, how),
         if not none(marked-as("subtree", n, marked, how)) then ()
         else if none(marked-as("node", n, marked, how)) then edited-copy(n, marked, how)
         else edited(on-axis("child", n), marked, how),
         inserted("next-sibling", n, marked, how))

define edited-copy(n, marked, how) =
    let new-name = (for name in inserted("rename", n, marked, how)
                    where is-one-of(kind(n), ("element", "attribute")):
                        computed-name(kind(n), name, ())),
        name = first((new-name, name-of(n))),
        update = marked-as("update", n, marked, how),
        sorted = marked-as("reorder", n, marked, how):
    if not is-one-of(kind(n), ("element", "document"))
    then new-leaf(kind(n), name, first((update, {part: n})))
    else let content = (edited(on-axis("attribute", n), marked, how),
                        inserted("first-child", n, marked, how),
                        if not none(update) then new-leaf("text", "", update)
                        else edited(first((sorted, {part: on-axis("child", n)})).part, marked, how),
                        inserted("last-child", n, marked, how)):
    if kind(n) = "document" then new-document(content)
    else new-element(name, if none(new-name) then namespaces-of(n) else (), {part: content})
