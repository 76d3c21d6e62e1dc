## Pathfinder's loop-lifted relational algebra, after T. Kandler, "Ein kdb+-Code-Generator für den
## Pathfinder XQuery Compiler", chapter 2. A plan is a DAG, and a shared table is evaluated once.
algebra rel
    title "Pathfinder's loop-lifted algebra"
    works-on "flat iter, pos, item tables in a DAG"
    dag
    bags table

import "../core/core.sig"
import "../guide/guide.sig"

# How a query lies in tables
#
# A loop is a table with a row for each iteration. Each enclosing `for` gives it one integer column
# `$iter`; together these are its keys. Outside all loops there are no keys, and one row. A value of
# at most one item is a column of the loop. A longer one is a table of its own, with the keys, an
# item column, and order columns that play the part of `pos`.
#
# Keys and order columns hold integers or nodes, and are never empty. Keys are equal if they are the
# same item. Order columns sort ascending, nodes in document order, the first column first. A plan must
# not rely on the order of different items that tie in all of them.
#
# In a translated plan, what stands in {braces} is flat: an operand (a column, a literal, or
# `Sequence` for the empty cell) or ONE operator of scalar.sig on operands, such as
# `Call[contains]($a, "x")`. Only a twig nests. Comparisons, arithmetic and sorts get atomic values,
# since DocAccess comes first.

## A bag of rows in no order. A cell holds one item or is empty. A new column hides an older one of
## the same name, and a column of a right input hides one of the left.
sort table
## A sequence for each row of a loop.
sort content

## The result of the query: the items of a column, sorted by `order`.
operator Serialize[item: variable]{order: variable...}(input: table): items
    means in-order(input, item, order)
    cost rows(input) * (1 + log(rows(input)) / 2)
    symbol "serialize"
    label "order= => {item}", "{item} {~by} {order}"

## One row with no columns: the outermost loop.
operator Unit: table
    means []
    traits shared, repeated
    yields 1
    cost 0
    symbol "unit"

## A literal table with a row for each value; `position` counts them from 1.
operator Table[position: binder, item: binder]{values: literal...}: table
    means for value at i in values: [position: i, item: value()]
    columns position, item
    traits shared
    cost rows
    symbol "table"
    label "{position}, {item}: {values}"

# Operators that work row by row and keep the columns of their input

## Adds a constant column.
operator Attach[name: binder]{value: literal}(input: table): table
    means for t in input: t ++ [name: value(t)]
    columns input, name
    yields input
    cost rows
    symbol "@"
    label "{name}: {value}"

## Gives column `old` the further name `name`. A Project above it completes the renaming.
operator Rename[name: binder]{old: variable}(input: table): table
    means for t in input: t ++ [name: old(t)]
    columns input, name
    yields input
    cost 1
    symbol "π"
    label "{name} ← {old}"

## A tuple function: adds the value, of at most one item, of an Arithmetic, Compare, Call, Root,
## Castable, InstanceOf, Treat, Assert or Coerce.
operator Compute[name: binder]{value: items}(input: table): table
    means for t in input: t ++ [name: cell(value(t))]
    columns input, name
    each value
    yields input
    cost rows
    symbol "⊛"
    label "{name}: {value}"
    latex "\\circledast"

## Adds `value cast as type`.
operator Convert[name: binder, type: type]{value: items}(input: table): table
    means for t in input: t ++ [name: cast(type, value(t))]
    columns input, name
    each value
    yields input
    cost rows
    symbol "cast"
    label "{name}: {value} {~as} {type}"

## Document lookup: adds `Root(Context)`, `Context` or `Call[doc](uri)`.
operator DocLookup[name: binder]{source: items}(input: table): table
    means for t in input: t ++ [name: cell(source(t))]
    columns input, name
    each source
    yields input
    cost rows
    symbol "doc-lookup"
    label "{name}: {source}"

## Document access: adds the typed value of a node. An atomic value or an empty cell stays as it is.
operator DocAccess[name: binder]{node: variable}(input: table): table
    means for t in input: t ++ [name: (for x in node(t): atom(x))]
    columns input, name
    yields input
    cost rows
    symbol "doc-access"
    label "{name}: {node}"

## A path step: a row for each input row and each node on the axis of its context that passes the
## test. An empty context gives no row. Duplicates are left to a Distinct.
operator StepJoin[name: binder, axis: axis, test: node-test]{context: variable}(input: table): table
    means for t in input, n in step(axis, test, contexts(context(t), context)): t ++ [name: n]
    columns input, name
    yields input
    cost rows(input) + 2 * rows
    symbol "step"
    label "{name}: {context}/{axis|xpath}{test}"

## A StepJoin that reaches only the nodes of the listed classes of the data guide.
operator GuideStepJoin[name: binder, axis: axis, test: node-test, classes: number...]{context: variable}(input: table): table
    means for t in input, n in step(axis, test, contexts(context(t), context))
          where in-classes(n, classes): t ++ [name: n]
    traits guided
    columns input, name
    yields input
    cost rows(input) + 2 * rows
    symbol "step"
    label "{name}: {context}/{axis|xpath}{test} {{{classes}}}"

## A table function, such as `Call[op:to]` or `Call[tokenize]`: a row for each input row and each
## item of the value, with its position from 1.
operator Expand[position: binder, item: binder]{values: items}(input: table): table
    means for t in input, x at i in values(t): t ++ [position: i, item: x]
    columns input, position, item
    each values
    yields values, input
    cost rows(input) + 2 * rows
    symbol "expand"
    label "{position}, {item}: {values}"

## The rows for which the effective boolean value of the condition is true.
operator Select{condition: items}(input: table): table
    means for t in input where truth(condition(t)): t
    columns input
    each condition
    selects input
    cost rows(input) + rows
    symbol "σ"

## Keeps the listed columns, and all rows.
operator Project[keep: variable...](input: table): table
    means for t in input: project(t, keep)
    columns keep
    yields input
    cost 1
    symbol "π"

# Operators on whole tables

## Keeps the listed columns, and one of the rows that have the same items in them.
operator Distinct[keep: variable...](input: table): table
    means for g in identical-groups(for t in input: {key: project(t, keep)}): g.first.key
    columns keep
    yields input
    cost 3 * rows(input) + rows
    symbol "δ"

## Numbers the rows of each partition 1, 2, 3... by `order`. Rows that tie share a number, as in SQL's
## DENSE_RANK; a translated plan has no ties.
operator RowNumber[name: binder, partition: variable...]{order: variable...}(input: table): table
    means for part in partitions(input, partition):
              numbered(name, for t in part.rows: {key: (for column in order: column(t)), row: t})
    columns input, name
    yields input
    cost rows * (2 + log(rows) / 2)
    symbol "ϱ"
    label "partition= => {name}: ⟨{order}⟩", "{name}: ⟨{order}⟩ / {partition}"
    latex "\\varrho"

## Numbers the rows of each partition by the values of `order by` keys, with XQuery's rules for empty
## keys, NaN and untyped values. Rows that tie share a number, and no number is left out.
operator Rank[name: binder, partition: variable...]{keys: sort-key...}(input: table): table
    means for part in partitions(input, partition):
              let types = key-types(part.rows, keys):
              numbered(name, for t in part.rows: {key: ranks(t, types), row: t})
    columns input, name
    each keys
    yields input
    cost rows * (2 + log(rows) / 2)
    symbol "rank"
    label "partition= => {name}: ⟨{keys}⟩", "{name}: ⟨{keys}⟩ / {partition}"

## Adds the least `position` among the rows of the partition that have equal atomic `values`, as
## `distinct-values` and `group by` compare them. Empty cells are equal.
operator Classify[name: binder, position: variable, partition: variable...]{values: variable...}(input: table): table
    means for part in partitions(input, partition),
              g in groups(for t in part.rows order by position(t): {key: project(t, values), row: t}),
              m in g.members:
              m.row ++ [name: position(g.first.row)]
    columns input, name
    yields input
    cost 5 * rows
    symbol "classify"
    label "partition= => {name}: {~first} {position} {~of} {values}", "{name}: {~first} {position} {~of} {values} / {partition}"

## Disjoint union: the listed columns of all rows of all inputs, as SQL's UNION ALL.
operator Union[keep: variable...](inputs: table...): table
    means for input in inputs, t in input(): project(t, keep)
    columns keep
    unites inputs
    cost rows
    symbol "⊎"
    latex "\\uplus"

## The left rows that agree with no right row in the keys, which both sides have. It does not evaluate
## `right` if `left` is empty.
operator Difference[keys: variable...](left: table, right: table): table
    means for l in left where not (some r in right: agree(l, r, keys)): l
    columns left
    optional right
    selects left
    traits anti
    cost 2 * rows(left) + 3 * rows(right) + rows
    symbol "∖"
    latex "\\setminus"

# Joins. If one input is empty, so is the result, and an error in the other input is not raised.

## Cross product.
operator Cross(left: table, right: table): table
    means pairs(left, right)
    columns left, right
    optional left, right
    yields left, right
    cost rows(left) + rows(right) + 2 * rows
    symbol "×"

## Equi-join on the keys, which both sides have, as SQL's JOIN USING.
operator Join[keys: variable...](left: table, right: table): table
    means if either-vanishes(left, right) then ()
          else for l in left, r in right where agree(l, r, keys): l ++ r
    columns left, right
    optional left, right
    traits join
    joins left, right
    cost 2 * rows(left) + 4 * rows(right) + 2 * rows
    symbol "⋈"

## The left rows that agree with some right row in the keys. On all columns, it is the intersection.
operator SemiJoin[keys: variable...](left: table, right: table): table
    means if either-vanishes(left, right) then ()
          else for l in left where (some r in right: agree(l, r, keys)): l
    columns left
    optional left, right
    traits join
    selects left
    cost 2 * rows(left) + 3 * rows(right) + rows
    symbol "⋉"

## A value join: the pairs that agree in the keys, of which there may be none, and for which XQuery's
## `one comparison other` is true. Only rules introduce it.
operator ThetaJoin[comparison: comparison, keys: variable...]{one: variable, other: variable}(left: table, right: table): table
    means if either-vanishes(left, right) then ()
          else for l in left, r in right
          where agree(l, r, keys) and (some a in one(l), b in other(r): compare(comparison, a, b)):
              l ++ r
    columns left, right
    one sees left
    other sees right
    optional left, right
    traits join
    joins left, right
    cost 3 * rows(left) + 5 * rows(right) + 2 * rows
    symbol "⋈θ"
    label "keys= => {one} {comparison} {other}", "{one} {comparison} {other} / {keys}"
    latex "\\bowtie^{\\theta}"

# Operators that give each row of a loop whole sequences. They evaluate no content if the loop is
# empty. Their `keys` list all the keys by which their contents are looked up.

## For a row of the loop above, `name` is the sequence of the items of the input rows that agree with
## it in the keys, sorted by `order`. It is empty if there is no such row.
operator Content[name: binder, item: variable, keys: variable...]{order: variable...}(input: table): content
    means for t in variable(".")():
              [name: in-order(for r in input where agree(t, r, keys): r, item, order)]
    columns name
    symbol "content"
    legend "x by o / k: column x, sorted by o, for each value of the keys k"
    label "keys= order= => {name}: {item}", "keys= => {name}: {item} {~by} {order}", "order= => {name}: {item} / {keys}", "{name}: {item} {~by} {order} / {keys}"

## An aggregate by partition: adds to each row of the loop a function of its contents, such as
## `Call[count]($c)`, `Call[exists]($c)`, `Call[sum]($c)`, `Call[string-join]($c, ",")`, or
## `Call[zero-or-one]($c)`. With just `$c`, of at most one item, it is a left outer join.
operator Aggregate[name: binder, keys: variable...]{value: items}(loop: table, contents: content...): table
    means for t in with-contents(loop, keys, contents): t.row ++ [name: cell(value(t.row ++ t.contents))]
    columns loop, name
    keys sees loop
    each value
    optional contents
    yields loop
    cost 2 * rows + 3 * rows(contents)
    symbol "agg"
    label "{name}: {value}"

## Builds a new tree for each row of the loop, and adds its root. `tree` nests the constructors of
## scalar.sig and Sequence; its leaves are literals, columns of the loop and contents. `identity`
## keeps two equal constructors from becoming one shared table.
operator Twig[name: binder, identity: number, keys: variable...]{tree: items}(loop: table, contents: content...): table
    means for t in with-contents(in-key-order(loop, keys), keys, contents):
              t.row ++ [name: cell(tree(t.row ++ t.contents))]
    columns loop, name
    keys sees loop
    each tree
    optional contents
    traits constructs
    yields loop
    cost 2 * rows + 3 * rows(contents)
    symbol "Λ"
    label "{name}: {tree}"
    latex "\\Lambda"

## What the algebra cannot express, such as a call of a recursive function: a row for each row of the
## loop and each item of a Core expression, with its position from 1.
operator Outside[position: binder, item: binder, identity: number, keys: variable...]{values: items}(loop: table, contents: content...): table
    means for t in with-contents(in-key-order(loop, keys), keys, contents),
              x at i in values(t.row ++ t.contents):
              t.row ++ [position: i, item: x]
    columns loop, position, item
    keys sees loop
    each values
    optional contents
    traits outside
    yields values, loop
    cost 2 * rows(loop) + 3 * rows(contents) + 2 * rows
    symbol "core"
    label "{position}, {item}: {values}"

define cell(items) = at-most-one(items, "a cell")

define agree(l, r, keys) = project(l, keys) = project(r, keys)

## The items of a column, sorted by the columns `order`. The item itself breaks a tie, so that the
## order in which a join happens to give the rows never shows.
define in-order(rows, item, order) =
    for t in (for t in rows order by item(t): t) order by (for column in order: column(t)): item(t)

## New trees stand in the order of their creation, which should be that of the iterations.
define in-key-order(rows, keys) = for t in rows order by (for key in keys: key(t)): t

define partitions(rows, partition) =
    for g in identical-groups(for t in rows: {key: project(t, partition), row: t}):
        {rows: (for m in g.members: m.row)}

## Each `row` with the rank of its `key` in column `name`. Equal keys share a rank.
define numbered(name, records) =
    for g at i in ties(records), m in g.members: m.row ++ [name: i]

## Each `row` of the loop with its `contents`: a row with the sequence that each Content gives it.
## A Content finds the keys of the row in `.`.
define with-contents(loop, keys, contents) =
    for t in loop:
        {row: t,
         contents: only(nested-loops([variable("."): project(t, keys)], contents), "a content")}
