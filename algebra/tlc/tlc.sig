## Tree Logical Classes of Paparizos, Wu, Lakshmanan and Jagadish, after M. Winkler, "XML-Algebren",
## sections 2.3 and 3. A label is a logical class: all nodes of a tree that match one pattern node.
algebra tlc
    title "Tree Logical Classes"
    works-on "trees with logical classes, annotated patterns"

import "../pattern/trees.sig"

## How many nodes an edge puts into one witness tree: one, at most one, at least one, any number.
sort annotation = word `-` | `?` | `+` | `*`
sort nesting = word `+` | `*`
## How many members of a class must meet a predicate.
sort mode = word every | some | one

## A logical class in a pattern. `-` and `?` give a tree for each match; `+` and `*` put all into one
## tree, in document order. With `?` and `*`, a tree with no match stays, and the classes are empty.
operator Node[edge: edge, test: node-test, annotation: annotation, label: binder](children: branch...): branch
    means let found = (for n in sorted-step(edge, test, here()), m in matches-of(children, n):
                           [label: n] ++ m),
              labels = (label, for child in children: columns(child)):
          if annotation = "-" then found
          else if none(found) then (if annotation = "+" then () else [labels: ()])
          else if annotation = "?" then found
          else gathered(labels, found)
    columns label, children
    axis edge
    pattern-node "{test} {label}"
    pattern-edge "{edge}"
    pattern-mark "annotation=- => ", "{annotation}"
    traits emphasized

## The trees in which every, some or exactly one `member` of a class meets the predicate.
operator FilterClass[mode: mode, member: binder, members: variable]{predicate: items}(input: trees): trees
    means for t in input
          where (if mode = "every" then every m in members(t): truth(predicate(t ++ [member: m]))
                 else if mode = "some" then some m in members(t): truth(predicate(t ++ [member: m]))
                 else count(for m in members(t) where truth(predicate(t ++ [member: m])): m) = 1): t
    predicate sees input, member
    columns input
    selects input
    iterates member, members
    symbol "σ"
    label "{mode} {member} in {members}: {predicate}"

## Join with a nesting edge: each left tree once, with class `label` for `member` of all its partners.
## With `+`, a tree whose class is empty is dropped. Join and OuterJoin are the edges `-` and `?`.
operator NestJoin[edge: nesting, label: binder]{predicate: items, member: items}(left: trees, right: trees): trees
    means for l in left:
              let class = (for t in partners(l, right, predicate): member(t)):
              if edge = "+" and none(class) then () else l ++ [label: class]
    columns left, label
    optional right
    yields left
    collects label, member
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + calls(member) + rows
    symbol "⋈"
    traits join
    label "{edge} {predicate}\n{label}: {member}"

## Each tree gets a class `label`, for `function` of the class `members`.
operator Aggregate[label: binder, function: aggregate, members: variable](input: trees): trees
    means for t in input: t ++ [label: aggregate(function, members(t))]
    columns input, label
    yields input
    label "{label}: {function}({members})"

## A tree for each member of a class, in which only this one is visible, as `label`. The class stays
## in the tree as `shadow`, which only Illuminate can open.
operator Shadow[label: binder, shadow: binder, members: variable](input: trees): trees
    means for t in input, m in members(t):
              without(t, members) ++ [label: m, shadow: pack({part: members(t)})]
    columns input, label, shadow
    hides members
    yields members, input
    iterates label, members
    takes shadow, members
    label "{label} in {members} {~→} {shadow}"

## Makes all members of a shadowed class visible again, as `label`.
operator Illuminate[label: binder, shadow: variable](input: trees): trees
    means for t in input:
              t ++ [label: (for s in at-most-one(shadow(t), "a shadow"): unpack(s, 1, 1))]
    columns input, label
    yields input
    takes label, shadow
    label "{label}: {shadow}"

## Back from trees to items: fills the construct pattern with the classes of each tree in turn.
operator Construct{pattern: items}(input: trees): items
    means for t in input: pattern(t)
    each pattern
    yields pattern, input
    cost rows(input) + rows

## Core's `group by`. TLC groups only along edges and joins.
operator GroupBy{groupings: grouping...}(input: trees): trees
    means for g in group-by(input, (), groupings): g.first ++ g.columns
    columns input, groupings
    each groupings
    groups input
    cost 4 * rows(input) + 2 * rows
    label "{groupings|\n}"
    traits outside

## For the rules that TAX and TLC share: the way back to items, the operators that yield the labels of
## their pattern, and those that add labels to each tree without ever dropping or repeating one.
class Output = Construct
class Matching = Select
class Adding = Attach | Aggregate | Illuminate
