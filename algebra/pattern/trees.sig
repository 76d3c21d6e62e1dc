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
    means {roots: contexts(nodes, nodes), matches: matches-of(children, contexts(nodes, nodes))}
    columns children
    matches nodes
    pattern-node "{nodes}"

## A node without a label, on the way to `next`. It must have all of `conditions`.
operator Via[edge: edge, test: node-test](conditions: branch..., next: branch): branch
    means next(at-nodes(having(conditions, sorted-step(edge, test, here()))))
    columns next
    axis edge
    pattern-node "{test}"
    pattern-edge "{edge}"

## A node that must exist, with all of `conditions`. It adds nothing to the witness tree.
operator Has[edge: edge, test: node-test](conditions: branch...): branch
    means if none(having(conditions, sorted-step(edge, test, here()))) then () else []
    axis edge
    traits condition
    pattern-node "{test}"
    pattern-edge "{edge}"

## A predicate on the parent in the pattern, which it calls `node`.
operator Test[node: binder]{predicate: items}: branch
    means if some n in here(): truth(predicate([node: n])) then [] else ()
    predicate sees node
    traits condition
    pattern-node "{node}: {predicate}"
    pattern-edge "self"

## The collection of one tree that has only a root.
operator Unit: trees
    means []
    cost 0
    symbol "•"
    latex "\\bullet"

## Selection: a witness tree for each match of the pattern in each tree.
operator Select{pattern: pattern}(input: trees): trees
    means for t in input, m in pattern(t).matches: t ++ m
    columns input, pattern
    each pattern
    yields pattern, input
    cost rows(input) + rows
    symbol "σ"
    traits pattern

## The trees that meet a predicate on their labels: a selection that matches nothing new.
operator Filter{predicate: items}(input: trees): trees
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    cost rows(input)
    symbol "σ"

## A selection by an index. Its input is stored and indexed on first use, and kept while what it reads
## stays the same, also from one call of a function to the next.
operator IndexScan{predicate: items}(input: trees): trees
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    traits keeps
    cost 3 + rows
    symbol "σⁱ"
    latex "\\sigma^{i}"

## Takes a sequence for a collection: one tree for each input tree and each of its items.
operator Scan[label: binder]{items: items}(input: trees): trees
    means for t in input, x in items(t): t ++ [label: x]
    columns input, label
    each items
    yields items, input
    iterates label, items
    cost rows(input) + rows
    label "{label} in {items}"

## Hangs a computed value, such as the result of a nested block, below the root of each tree.
operator Attach[label: binder]{value: items}(input: trees): trees
    means for t in input: t ++ [label: value(t)]
    columns input, label
    each value
    yields input
    takes label, value
    cost rows
    label "{label}: {value}"

## Projection: keeps the nodes with these labels, and all trees.
operator Project[keep: variable...](input: trees): trees
    means for t in input: project(t, keep)
    columns keep
    yields input
    cost rows
    symbol "π"

## Duplicate elimination: keeps the first of the trees that are equal in these labels.
operator Distinct[by: equality, labels: variable...](input: trees): trees
    means if by = "id" then distinct(input, labels)
          else for g in groups(for t in input:
                                   {key: merge(for label in labels: [label: (for x in label(t): atom(x))]),
                                    row: t}):
              g.first.row
    columns input
    selects input
    cost 4 * rows(input) + 2 * rows
    symbol "DE"
    label "{~by} {by}: {labels}"

## Each left tree with each right tree, under a new root. Like the joins, it evaluates `right` only
## if `left` has a tree. It drops an error in `left` if `right` is empty, so that an operator may
## move into either side; and so nothing that may fail can be hoisted out of either.
operator Product(left: trees, right: trees): trees
    means pairs(left, right)
    columns left, right
    optional left, right
    yields left, right
    cost rows(left) + 2 * rows(right) + rows
    symbol "×"

## Value join: the pairs of the product that meet the predicate, each once.
operator Join{predicate: items}(left: trees, right: trees): trees
    means for t in pairs(left, right) where truth(predicate(t)): t
    columns left, right
    optional left, right
    joins left, right
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "⋈"
    traits join

## Left outer join. `origin` numbers the left trees, and so is the pedigree of the root's left child.
## `partner` is true if the root has a right child; if not, it and the right labels are empty.
operator OuterJoin[origin: binder, partner: binder]{predicate: items}(left: trees, right: trees): trees
    means for l at i in left:
              let found = partners(l, right, predicate):
              if none(found) then l ++ [columns(right): (), origin: i, partner: ()]
              else for t in found: t ++ [origin: i, partner: true]
    columns left, right, origin, partner
    optional right
    outer-joins left, right
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "⟕"
    traits join
    label "{predicate} {~→} {origin}, {partner}"

## A stable sort by tree value functions.
operator Sort{keys: sort-key...}(input: trees): trees
    means sort(input, keys)
    columns input
    each keys
    yields input
    cost rows * (2 + log(rows) / 2)

## Core that no pattern expresses: a step on another axis, or a loop over what may not be nodes.
operator Outside(value: items): items
    means value
    yields value
    traits outside
    symbol "Core"
    label "{value}"

## Core's `for $label at $position`. A pattern knows no positions.
operator ForAt[label: binder, position: binder]{items: items}(input: trees): trees
    means for t in input, x at i in items(t): t ++ [label: x, position: i]
    columns input, label, position
    each items
    yields items, input
    iterates label, items
    traits outside
    cost rows(input) + rows
    symbol "for"
    label "{label} at {position} in {items}"

## Core's `count` clause.
operator Count[label: binder](input: trees): trees
    means for t at i in input: t ++ [label: i]
    columns input, label
    yields input
    traits outside
    cost rows
    symbol "count"

# A branch of a pattern means its matches, each a row of labels, from a set of nodes. Its parent
# hands it that set in the variable `.`, which no plan can name.

define here() = variable(".")()

define at-nodes(nodes) = [variable("."): nodes]

## Each combination of a match for each branch.
define matches-of(branches, nodes) = nested-loops(at-nodes(nodes), branches)

## The nodes from which all of the conditions match.
define having(conditions, nodes) = for n in nodes where not none(matches-of(conditions, n)): n

## One row for all matches: under each label, the nodes that bear it in any of them.
define gathered(labels, matches) =
    merge(for label in labels: [label: document-order(for m in matches: label(m))])
