## The Natix algebra, after M. Winkler, "XML-Algebren", section 2.1. Every operator keeps the order
## of its left input.
algebra nal
    title "Natix algebra"
    works-on "ordered tuple sequences"

import "../core/scalar.sig"
import "../guide/guide.sig"

## An ordered sequence of tuples whose attributes hold item sequences.
sort tuples
## What is made of a group: `list` keeps it, the others are the XQuery functions.
sort aggregate = word list | count | sum | avg | min | max

## Singleton scan: one tuple with no attributes.
operator Singleton: tuples
    means []
    cost 0
    symbol "□"

## Selection: the tuples for which the predicate is true.
operator Select{predicate: items}(input: tuples): tuples
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    cost rows(input)
    symbol "σ"

## A selection by an index. Its input is stored and indexed on first use, and kept while what it reads
## stays the same, also from one call of a function to the next.
operator IndexScan{predicate: items}(input: tuples): tuples
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    traits keeps
    cost 3 + rows
    symbol "σⁱ"
    latex "\\sigma^{i}"

## Projection: keeps the listed attributes, and all tuples.
operator Project[keep: variable...](input: tuples): tuples
    means for t in input: project(t, keep)
    columns keep
    yields input
    cost rows
    symbol "Π"

## Duplicate elimination: projects, and keeps the first of equal tuples. Nodes are compared by
## identity, atomic values as `distinct-values` does.
operator Distinct[keep: variable...](input: tuples): tuples
    means for t in distinct(input, keep): project(t, keep)
    columns keep
    selects input
    cost 4 * rows(input) + 2 * rows
    symbol "Πᴰ"
    latex "\\Pi^{D}"

## Rename: attribute `old` is called `new`.
operator Rename[new: binder, old: variable](input: tuples): tuples
    means for t in input: without(t, old) ++ [new: old(t)]
    columns input, new
    hides old
    yields input
    takes new, old
    cost 0
    symbol "Π"
    label "{new} ← {old}"

## Map: adds an attribute to each tuple, or overwrites it.
operator Map[name: binder]{value: items}(input: tuples): tuples
    means for t in input: t ++ [name: value(t)]
    columns input, name
    each value
    yields input
    takes name, value
    cost rows
    symbol "χ"
    label "{name}: {value}"

## Unnest-map: one tuple for each input tuple and each of its items.
operator UnnestMap[name: binder]{items: items}(input: tuples): tuples
    means for t in input, x in items(t): t ++ [name: x]
    columns input, name
    each items
    yields items, input
    iterates name, items
    cost rows(input) + rows
    symbol "Υ"
    label "{name}: {items}"

## Numbers the tuples from 1: the map with a counter that gives positions.
operator Number[name: binder](input: tuples): tuples
    means for t at i in input: t ++ [name: i]
    columns input, name
    yields input
    cost rows
    symbol "χ#"
    latex "\\chi^{\\#}"

## Packs its operands into one nested tuple, which only Unnest can open.
operator Tuple(fields: items...): items
    means pack(parts(fields))
    inline "[{fields}]"

## Unnest: replaces attribute `group`, which holds nested tuples, by their fields.
operator Unnest[group: variable, fields: binder...](input: tuples): tuples
    means for t in input, nested in group(t):
              without(t, group) ++ merge(for f at i in fields: [f: unpack(nested, i, count(fields))])
    columns input, fields
    hides group
    cost rows(input) + rows
    symbol "μ"
    label "{group} → {fields}"

## Cross product. Like the joins, it evaluates `right` only if `left` has a tuple, and it drops an
## error in `left` if `right` is empty, so that a selection may move into either side.
operator Cross(left: tuples, right: tuples): tuples
    means pairs(left, right)
    columns left, right
    optional left, right
    yields left, right
    cost rows(left) + 2 * rows(right) + rows
    symbol "×"

## Product of one tuple and a sequence. It is an error if `left` is not exactly one tuple.
operator Product(left: tuples, right: tuples): tuples
    means for l in only(left, "the left side of Product"), r in right: l ++ r
    columns left, right
    yields left, right
    cost rows(left) + 2 * rows(right) + rows
    symbol "×̄"
    latex "\\bar{\\times}"

## Dependency join: evaluates `right` for each tuple of `left`, whose attributes it may read.
operator DJoin{right: tuples}(left: tuples): tuples
    means for l in left, r in right(l): l ++ r
    columns left, right
    each right
    yields left, right
    cost rows(left) + rows
    symbol "⟨⋈⟩"

## Join: the selection on the cross product.
operator Join{predicate: items}(left: tuples, right: tuples): tuples
    means for t in pairs(left, right) where truth(predicate(t)): t
    columns left, right
    optional left, right
    joins left, right
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "⋈"
    traits join

## Left outer join: a left tuple with no partner is kept, with the right attributes empty.
operator OuterJoin{predicate: items}(left: tuples, right: tuples): tuples
    means for l in left:
              let found = partners(l, right, predicate):
              if none(found) then l ++ [columns(right): ()] else found
    columns left, right
    optional right
    outer-joins left, right
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "⟕"
    traits join

## Semi-join: the left tuples that have a partner.
operator SemiJoin{predicate: items}(left: tuples, right: tuples): tuples
    means for l in left where (some r in right: truth(predicate(l ++ r))): l
    columns left
    optional right
    selects left
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "⋉"
    traits join

## Anti-join: the left tuples that have no partner.
operator AntiJoin{predicate: items}(left: tuples, right: tuples): tuples
    means for l in left where not (some r in right: truth(predicate(l ++ r))): l
    columns left
    optional right
    selects left
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    symbol "▷"
    traits join, anti

## Binary grouping: adds to each left tuple the aggregate of `member` over its partners.
operator Group[name: binder, function: aggregate]{predicate: items, member: items}(left: tuples, right: tuples): tuples
    means for l in left:
              l ++ [name: aggregate(function, for t in partners(l, right, predicate): member(t))]
    columns left, name
    optional right
    yields left
    collects name, member
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + calls(member) + rows
    symbol "Γ"
    traits join
    label "{name}: {function}({member})\n{~on }{predicate}"

## Unary grouping: one tuple for each distinct combination of keys, in order of first occurrence.
operator GroupBy{groupings: grouping...}(input: tuples): tuples
    means for g in group-by(input, (), groupings): g.columns
    columns groupings
    each groupings
    groups input
    cost 4 * rows(input) + 2 * rows
    symbol "Γ"
    label "{groupings|\n}"

## Aggregation: one tuple, whose only attribute is the aggregate of `member` over the input.
operator Aggregate[name: binder, function: aggregate]{member: items}(input: tuples): tuples
    means [name: aggregate(function, for t in input: member(t))]
    columns name
    each member
    yields 1
    symbol "𝔄"
    label "{name}: {function}({member})"

## A stable sort.
operator Sort{keys: sort-key...}(input: tuples): tuples
    means sort(input, keys)
    columns input
    each keys
    yields input
    cost rows * (2 + log(rows) / 2)
    symbol "Sort"

## Back from tuples to items: the concatenation of `result` over the input.
operator Return{result: items}(input: tuples): items
    means for t in input: result(t)
    each result
    yields result, input
    cost rows(input) + rows
    symbol "Π"

## Whether there is a tuple.
operator Exists(input: tuples): items
    means not none(input)
    symbol "∃"

# The translation from Core: one operator for each clause, and nested blocks left nested.

translate Start  =>  Singleton
translate For[?x]{?items}(?before)  =>  UnnestMap[?x]{?items}(?before)
translate Bind[?x]{?value}(?before)  =>  Map[?x]{?value}(?before)
translate Where{?condition}(?before)  =>  Select{?condition}(?before)
translate OrderBy{?keys...}(?before)  =>  Sort{?keys...}(?before)
translate GroupBy{?groupings...}(?before)  =>  GroupBy{?groupings...}(?before)
translate Count[?position](?before)  =>  Number[?position](?before)
translate Return{?result}(?clauses)  =>  Return{?result}(?clauses)
translate Let[?x]{?body}(?value)  =>  Return{?body}(Map[?x]{?value}(Singleton))
translate Some{?condition}(?clauses)  =>  Exists(Select{?condition}(?clauses))
translate Every{?condition}(?clauses)  =>  Call[not](Exists(Select{Call[not](?condition)}(?clauses)))

translate ForAt[?x, ?position]{?items}(Start)  =>  Number[?position](UnnestMap[?x]{?items}(Singleton))
## Positions start again for each outer tuple, so the numbering is a dependent block.
translate ForAt[?x, ?position]{?items}(?before)
    =>  DJoin{Number[?position](UnnestMap[?x]{?items}(Singleton))}(?before)
