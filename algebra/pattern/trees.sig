## What TAX and TLC share: pattern trees, and the operators on collections of trees that both have.

import "../core/scalar.sig"

## An ordered collection of trees. A tree's labels are variables, and each stands for some of its
## nodes. A node keeps its pedigree, which is its identity and its place in document order.
sort trees
## A pattern tree.
sort pattern
## An edge of a pattern tree, with all that hangs on it. Siblings are matched from left to right,
## each only where the earlier ones have matched.
sort branch
## Parent-child edges (`child`, `attribute`) and ancestor-descendant edges.
sort edge = word child | attribute | descendant | descendant-or-self
sort aggregate = word count | sum | avg | min | max
## What makes nodes equal: their pedigree, or their atomized content.
sort equality = word id | content

## The root of a pattern. It stands for all of `nodes` at once, so a node below it is found once,
## however many of them lead there. Matches come in the document order of their labelled nodes.
operator From(nodes: items, children: branch...): pattern
    columns children
    matches nodes
    pattern-node "{nodes}"

## A node without a label, on the way to `next`. It must have all of `conditions`.
operator Via[edge: edge, test: node-test](conditions: branch..., next: branch): branch
    columns next
    axis edge
    pattern-node "{test}"
    pattern-edge "{edge}"

## A node that must exist, with all of `conditions`. It adds nothing to the witness tree.
operator Has[edge: edge, test: node-test](conditions: branch...): branch
    axis edge
    traits condition
    pattern-node "{test}"
    pattern-edge "{edge}"

## A predicate on the parent in the pattern, which it calls `node`.
operator Test[node: binder]{predicate: items}: branch
    predicate sees node
    traits condition
    pattern-node "{node}: {predicate}"
    pattern-edge "self"

## The collection of one tree that has only a root.
operator Unit: trees
    symbol "•"
    latex "\\bullet"

## Selection: a witness tree for each match of the pattern in each tree.
operator Select{pattern: pattern}(input: trees): trees
    columns input, pattern
    each pattern
    yields pattern, input
    symbol "σ"
    traits pattern

## The trees that meet a predicate on their labels: a selection that matches nothing new.
operator Filter{predicate: items}(input: trees): trees
    columns input
    each predicate
    selects input
    symbol "σ"

## Takes a sequence for a collection: one tree for each input tree and each of its items.
operator Scan[label: binder]{items: items}(input: trees): trees
    columns input, label
    each items
    yields items, input
    iterates label, items
    label "{label} in {items}"

## Hangs a computed value, such as the result of a nested block, below the root of each tree.
operator Attach[label: binder]{value: items}(input: trees): trees
    columns input, label
    each value
    yields input
    takes label, value
    label "{label}: {value}"

## Projection: keeps the nodes with these labels, and all trees.
operator Project[keep: variable...](input: trees): trees
    columns keep
    yields input
    symbol "π"

## Duplicate elimination: keeps the first of the trees that are equal in these labels.
operator Distinct[by: equality, labels: variable...](input: trees): trees
    columns input
    selects input
    symbol "DE"
    label "{~by} {by}: {labels}"

## Each left tree with each right tree, under a new root. Like the joins, it evaluates `right` only
## if `left` has a tree. It drops an error in `left` if `right` is empty, so that an operator may
## move into either side; and so nothing that may fail can be hoisted out of either.
operator Product(left: trees, right: trees): trees
    columns left, right
    optional left, right
    yields left, right
    symbol "×"

## Value join: the pairs of the product that meet the predicate, each once.
operator Join{predicate: items}(left: trees, right: trees): trees
    columns left, right
    optional left, right
    joins left, right
    symbol "⋈"
    traits join

## Left outer join. `origin` numbers the left trees, and so is the pedigree of the root's left child.
## `partner` is true if the root has a right child; if not, it and the right labels are empty.
operator OuterJoin[origin: binder, partner: binder]{predicate: items}(left: trees, right: trees): trees
    columns left, right, origin, partner
    optional right
    outer-joins left, right
    symbol "⟕"
    traits join
    label "{predicate} {~→} {origin}, {partner}"

## A stable sort by tree value functions.
operator Sort{keys: sort-key...}(input: trees): trees
    columns input
    each keys
    yields input

## Core that no pattern expresses: a step on another axis, or a loop over what may not be nodes.
operator Outside(value: items): items
    yields value
    traits outside
    symbol "Core"
    label "{value}"

## Core's `for $label at $position`. A pattern knows no positions.
operator ForAt[label: binder, position: binder]{items: items}(input: trees): trees
    columns input, label, position
    each items
    yields items, input
    iterates label, items
    traits outside
    symbol "for"
    label "{label} at {position} in {items}"

## Core's `count` clause.
operator Count[label: binder](input: trees): trees
    columns input, label
    yields input
    traits outside
    symbol "count"
