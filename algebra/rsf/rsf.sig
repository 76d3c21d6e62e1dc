## The algebra of Ré, Siméon and Fernández, after P. Lukáš, "XQuery algebra", section 3. A tuple is
## a table of one row.
algebra rsf
    title "Ré–Siméon–Fernández algebra"
    works-on "tuples and items, dependent inputs"

import "../core/scalar.sig"

## An ordered sequence of tuples whose fields hold item sequences.
sort table
## What is made of a group: `list` keeps it, the others are the XQuery functions.
sort aggregate = word list | count | sum | avg | min | max
sort order-field
sort branch

## The context tuple: one row, in which the fields of all enclosing operators can be read.
operator IN: table
    means []
    yields 1
    cost 0
    inline "IN"

## The context item of the nearest enclosing MapFromItem.
operator IN: items
    means variable("IN")()
    reads-variable "IN"
    cost 0
    inline "IN"

## A tuple with one field for each name, from the values in the same order.
operator Tuple[names: binder...](values: items...): table
    means merge(for name at i in names: [name: nth(values, i)()])
    columns names
    paired names, values
    yields 1
    takes names, values
    inline "[{names: values}]"

## The fields of two tuples in one. It is an error if either is not exactly one row.
operator TupleConcat(left: table, right: table): table
    means for l in only(left, "the left side of ++"), r in only(right, "the right side of ++"): l ++ r
    columns left, right
    yields 1
    inline "{left} ++ {right}"
    precedence 50

## The value of a field, concatenated over the rows.
operator TupleAccess[field: variable](tuple: table): items
    means for t in tuple: field(t)
    yields field, tuple
    inline "tuple=IN => {field}", "{tuple}#{field|bare}"
    precedence 95

## The rows for which the predicate is true.
operator Select{predicate: items}(input: table): table
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    cost rows(input)

## A selection by an index. Its input is stored and indexed on first use, and kept while what it reads
## stays the same, also from one call of a function to the next.
operator IndexScan{predicate: items}(input: table): table
    means for t in input where truth(predicate(t)): t
    columns input
    each predicate
    selects input
    traits keeps
    cost 3 + rows

## The Cartesian product. Like the joins, it evaluates `right` only if `left` has a row, and it
## drops an error in `left` if `right` is empty, so that a selection may move into either side.
operator Product(left: table, right: table): table
    means pairs(left, right)
    columns left, right
    optional left, right
    yields left, right
    cost rows(left) + 2 * rows(right) + rows

## The selection on the product.
operator Join{predicate: items}(left: table, right: table): table
    means for t in pairs(left, right) where truth(predicate(t)): t
    columns left, right
    optional left, right
    joins left, right
    traits join
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows

## The dependent join: evaluates `right` for each row of `left`, whose fields it may read.
operator MapConcat{right: table}(left: table): table
    means for l in left, r in right(l): l ++ r
    columns left, right
    each right
    yields left, right
    cost rows(left) + rows

## Numbers the rows from 1.
operator MapIndex[name: binder](input: table): table
    means for t at i in input: t ++ [name: i]
    columns input, name
    yields input
    cost rows

## One field to sort by.
operator By[field: variable, direction: direction, empty: empty-order]: order-field
    means {value: key-value(field()), direction: direction, empty: empty}
    inline "direction=ascending empty=least => {field}", "empty=least => {field} {direction}",
        "{field} {direction} empty {empty}"

## A stable sort on fields.
operator OrderBy[fields: order-field...](input: table): table
    means sort(input, fields)
    columns input
    fields sees input
    yields input
    cost rows * (2 + log(rows) / 2)

## Evaluates `tuple` for each item, which it reads as IN.
operator MapFromItem{tuple: table}(input: items): table
    means for x in input: tuple([variable("IN"): x])
    columns tuple
    binds-variable "IN"
    each tuple
    yields input, tuple
    iterates IN, input
    cost rows(input) + rows

## The concatenation of `result` over the rows.
operator MapToItem{result: items}(input: table): items
    means for t in input: result(t)
    each result
    yields result, input
    cost rows(input) + rows

## Whether the predicate is true for some row.
operator MapSome{predicate: items}(input: table): items
    means some t in input: truth(predicate(t))
    each predicate

## Whether the predicate is true for every row.
operator MapEvery{predicate: items}(input: table): items
    means every t in input: truth(predicate(t))
    each predicate

## Navigation: the nodes on the axis of any input node, in document order without duplicates.
operator TreeJoin[axis: axis, test: node-test](input: items): items
    means sorted-step(axis, test, contexts(input, input))
    yields input
    axis axis
    cost rows(input) + rows
    inline "axis=parent test=node() => {input}/..", "{input}/{axis|xpath}{test}"
    precedence 90

## The left outer join. A left row with no partner is kept with the right fields empty. `index`
## numbers the left rows from 1, and `matched` says whether the row found a partner.
operator LOuterJoin[index: binder, matched: binder]{predicate: items}(left: table, right: table): table
    means for l at i in left:
              let found = partners(l, right, predicate):
              if none(found) then l ++ [columns(right): (), index: i, matched: false]
              else for t in found: t ++ [index: i, matched: true]
    columns left, right, index, matched
    optional right
    outer-joins left, right
    traits join
    cost 2 * rows(left) + 5 * rows(right) + calls(predicate) + rows
    label "{predicate}\n{~index }{index}{~, matched }{matched}"

## Makes one row of each run of rows with the same integer `index`. It has the fields in `keep` from
## the first row, and in `name` the aggregate of `member` over the rows in which `matched` is true.
operator GroupBy[name: binder, function: aggregate, index: variable, matched: variable, keep: variable...]{member: items}(input: table): table
    means for g in runs(for t in input:
                            {key: one-integer(index(t)), row: project(t, keep),
                             member: if truth(matched(t)) then member(t) else ()}):
              g.first.row ++ [name: aggregate(function, for m in g.members: m.member)]
    columns keep, name
    groups input
    collects name, member
    cost 4 * rows(input) + 2 * rows
    label "keep= => {name}: {function}({member})\n{~by }{index}{~ if }{matched}",
        "{name}: {function}({member})\n{~by }{index}{~ if }{matched}{~ keep }{keep}"

## The `group by` clause: one row for each distinct combination of keys, by first occurrence.
operator Partition{groupings: grouping...}(input: table): table
    means for g in group-by(input, (), groupings): g.columns
    columns groupings
    each groupings
    groups input
    cost 4 * rows(input) + 2 * rows
    label "{groupings|\n}"

## A step of a tree pattern that must lead to a node from which all `branches` can be followed too.
operator Branch[axis: axis, test: node-test, branches: branch...]: branch
    means {axis: axis, test: test, branches: branches, is-spine: false}
    axis axis
    traits condition
    pattern-node "{test}"
    pattern-edge "{axis}"

## Like Branch, on the way to the pattern's output: its last branch continues the way, if that is a
## Spine too; otherwise its nodes are the output.
operator Spine[axis: axis, test: node-test, branches: branch...]: branch
    means {axis: axis, test: test, branches: branches, is-spine: true}
    axis axis
    pattern-node "{test}"
    pattern-edge "{axis}"
    traits emphasized

## For each input row, matches the pattern from the nodes of `from`, and yields one row for each
## output node, in document order without duplicates, with the node in `name`.
operator TupleTreePattern[name: binder, pattern: branch]{from: items}(input: table): table
    means for t in input, n in outputs(pattern(), contexts(from(t), from)): t ++ [name: n]
    columns input, name
    each from
    yields from, input
    iterates name, from
    cost rows(input) + rows
    label "{name}: {from}"
    traits pattern

define one-integer(items) =
    if count(items) = 1 and (every x in items: kind(x) = "integer") then (for x in items: x + 0)
    else fail("XPTY0004", "the index of GroupBy must be one integer")

## Whether a step of a tree pattern, and all of its branches, can be followed from a node.
define can-follow(branch, node) =
    some n in step(branch.axis, branch.test, node):
        every b in branch.branches: can-follow(b(), n)

## The output nodes of a tree pattern.
define outputs(pattern, nodes) =
    let branches = (for b in pattern.branches: b()):
    let next = (for b at i in branches where pattern.is-spine and b.is-spine and i = count(branches): b):
    let reached = (for n in sorted-step(pattern.axis, pattern.test, nodes)
                   where (every b at i in branches:
                              (i = count(branches) and not none(next)) or can-follow(b, n)): n):
    if none(next) then reached else outputs(next, reached)

# The translation from Core: the compilation rules of Lukáš, section 3.3. In Core a predicate already
# is a FLWOR expression over `$dot`, which compiles to just what the thesis gives for predicates.

## Global variables and parameters are no fields of any tuple, and stay plain variables.
translate ?x  =>  TupleAccess[?x](IN)
    if variable(?x), not binder(?x) matches Global[_](_) | External[...] | Function[...]{_}

translate Start  =>  IN
translate For[?x]{?items}(?before)  =>  MapConcat{MapFromItem{Tuple[?x](IN)}(?items)}(?before)
translate ForAt[?x, ?position]{?items}(?before)
    =>  MapConcat{MapIndex[?position](MapFromItem{Tuple[?x](IN)}(?items))}(?before)
translate Bind[?x]{?value}(?before)  =>  MapConcat{Tuple[?x](?value)}(?before)
translate Let[?x]{?body}(?value)  =>  MapToItem{?body}(MapConcat{Tuple[?x](?value)}(IN))
translate Where{?condition}(?before)  =>  Select{?condition}(?before)
translate GroupBy{?groupings...}(?before)  =>  Partition{?groupings...}(?before)
translate Count[?position](?before)  =>  MapIndex[?position](?before)
translate Return{?result}(?clauses)  =>  MapToItem{?result}(?clauses)
translate Some{?condition}(?clauses)  =>  MapSome{?condition}(?clauses)
translate Every{?condition}(?clauses)  =>  MapEvery{?condition}(?clauses)

## RSF sorts by fields, so each key gets one first.
translate OrderBy{?keys...}(?before)
    =>  OrderBy[?fields](MapConcat{Tuple[names-of(?fields)](values-of(?keys))}(?before))
    if let ?fields = fields-for(?keys)

function fields-for()  =>  list()
function fields-for(Key[?direction, ?empty](_), ?rest...)
    =>  list(By[$key, ?direction, ?empty], fields-for(?rest))
function names-of()  =>  list()
function names-of(By[?name, _, _], ?rest...)  =>  list(?name, names-of(?rest))
function values-of()  =>  list()
function values-of(Key[_, _](?value), ?rest...)  =>  list(?value, values-of(?rest))

translate DocOrder(Step[?axis, ?test](?input))  =>  TreeJoin[?axis, ?test](?input)
## A TreeJoin sorts and a Step does not, so they agree only on a step from one node. Those are the
## only steps that a query leaves unsorted. Any other, in a hand-written plan, stays a Step.
translate Step[?axis, ?test](?input)  =>  TreeJoin[?axis, ?test](?input)
    if ?input matches Context or binder(?input) matches For[?input]{_}(_) | ForAt[?input, _]{_}(_)
