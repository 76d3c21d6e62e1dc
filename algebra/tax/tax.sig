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
    columns label, children
    axis edge
    pattern-node "{test} {label}"
    pattern-edge "{edge}"
    traits emphasized

## Copy-and-paste: each tree gets a new group node for each label of the pattern, and below it all
## nodes that bear this label in some match, in pedigree order. The copies keep their pedigree.
operator CopyPaste{pattern: pattern}(input: trees): trees
    columns input, pattern
    each pattern
    yields input
    symbol "κ"
    traits pattern, gathers

## Aggregation: each tree gets a node `label`, for `function` of all nodes that match `member`.
operator Aggregate[label: binder, function: aggregate, member: variable]{pattern: pattern}(input: trees): trees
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
    columns input, groupings
    each groupings
    groups input
    symbol "γ"

## An outer join, a grouping by the left tree and a count in one: each left tree gets a node `label`,
## for the number of items of `member` over its partners. No pair is built.
operator CountPartners[label: binder]{predicate: items, member: items}(left: trees, right: trees): trees
    columns left, label
    optional right
    yields left
    symbol "⟕#"
    traits join
    label "{label}: count({member});\n{predicate}"

## A tree for each left tree and then for each right one. `label` is `first` or `second` of it.
operator Union[label: binder]{first: items, second: items}(left: trees, right: trees): trees
    first sees left
    second sees right
    columns label
    unites left, right
    symbol "∪"

## The left trees whose `first` has the same pedigree as `second` of some right tree.
operator Intersect{first: items, second: items}(left: trees, right: trees): trees
    first sees left
    second sees right
    columns left
    selects left
    symbol "∩"

## The other left trees.
operator Difference{first: items, second: items}(left: trees, right: trees): trees
    first sees left
    second sees right
    columns left
    selects left
    symbol "−"

# The five operators that change trees. Each first marks the nodes that match `target`, and then
# makes `copy`: the nodes at the root of the pattern, changed at the marks. Where several matches mark
# one node, the first counts.

## Gives the marked elements and attributes another name.
operator Rename[copy: binder, target: variable, name: string]{pattern: pattern}(input: trees): trees
    target sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "ρ"
    traits pattern, constructs

## Sorts the children of the marked nodes by a tree value function of `child`.
operator Reorder[copy: binder, target: variable, child: binder]{pattern: pattern, key: sort-key}(input: trees): trees
    target sees input, pattern
    key sees input, pattern, child
    columns input, copy
    each pattern
    yields input
    symbol "ϱ"
    traits pattern, constructs

## Value update: the text of `value` becomes the content of the marked nodes.
operator Update[copy: binder, target: variable]{pattern: pattern, value: items}(input: trees): trees
    target sees input, pattern
    value sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "υ"
    traits pattern, constructs

## Deletes the marked nodes.
operator Delete[copy: binder, target: variable, extent: extent]{pattern: pattern}(input: trees): trees
    target sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "δ"
    traits pattern, constructs

## Inserts `value` at the marked nodes.
operator Insert[copy: binder, target: variable, position: position]{pattern: pattern, value: items}(input: trees): trees
    target sees input, pattern
    value sees input, pattern
    columns input, copy
    each pattern
    yields input
    symbol "ι"
    traits pattern, constructs

## Back from trees to items: the concatenation of `result` over the collection.
operator Return{result: items}(input: trees): items
    each result
    yields result, input

## For the rules that TAX and TLC share: the way back to items, the operators that yield the labels of
## their pattern, and those that add labels to each tree without ever dropping or repeating one.
class Output = Return
class Matching = Select | CopyPaste
class Adding = Attach | CopyPaste | Aggregate
