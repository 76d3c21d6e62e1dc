## The functions that the meanings of all algebras may call. docs/meanings.md describes the kernel.

# Sequences

define none(sequence) = not (some x in sequence: true)

define nth(sequence, n) = for x at i in sequence where i = n: x

define rest(sequence) = for x at i in sequence where 1 < i: x

define is-one-of(word, words) = some w in words: w = word

## Each operand's value, kept apart from the others.
define parts(operands) = for operand in operands: {part: operand()}

define at-most-one(items, role) =
    if 1 < count(items) then fail("XPTY0004", (role, " has more than one item"))
    else first(items)

define only(rows, role) =
    if count(rows) = 1 then first(rows) else fail("XPTY0004", (role, " must be exactly one tuple"))

## The atomized value of a sort or grouping key.
define key-value(items) = for x in at-most-one(items, "a key"): atom(x)

## `list` keeps the members. The other words name functions of the library.
define aggregate(function, members) =
    if function = "list" then members else call(function, {part: members})

# Paths

## The items, or an error if one is no node. `source` is the operand that gave them.
define contexts(items, source) =
    if every x in items: is-node(x) then items
    else fail(if is-focus(source) then "XPTY0020" else "XPTY0019",
              "a step starts from an item that is not a node")

## For each node in turn, those on its axis that pass the test.
define step(axis, test, nodes) =
    for c in nodes, n in on-axis(axis, c) where passes(n, test, axis): n

define sorted-step(axis, test, nodes) = document-order(step(axis, test, nodes))

# Rows

define either-vanishes(left, right) = vanishes(left) or vanishes(right)

## Each left row with each right row. If either side is empty, an error in the other is dropped.
define pairs(left, right) =
    if either-vanishes(left, right) then () else for l in left, r in right: l ++ r

## The right rows that meet the predicate, each joined to the left row `l`.
define partners(l, right, predicate) = for r in right where truth(predicate(l ++ r)): l ++ r

## The first of the rows that are equal in these columns.
define distinct(rows, names) =
    for g in groups(for t in rows: {key: project(t, names), row: t}): g.first.row

## The rank of a row under each key: `{value, direction, empty}`. A key's values are promoted to
## the type that all rows have in common, so removing a row can change the order of the others.
## Integers are never promoted. Saying so here spares the prover a look into `common-type`.
define key-types(rows, keys) =
    for key in keys:
        let values = (for t in rows: key(t).value):
        {key: key,
         type: if every x in values: kind(x) = "integer" then "exact" else common-type(values)}

define ranks(t, types) =
    for c in types: let k = c.key(t): sort-key(k.value, c.type, k.direction, k.empty)

define sort(rows, keys) =
    let types = key-types(rows, keys): for t in rows order by ranks(t, types): t

## A grouping gives `{key, members}`: two rows, for what a group shares and for what it collects.
## The result has `{first, columns}` for each group: its first row, and the groupings' columns.
define group-by(rows, basis, groupings) =
    let keyed = (for t in rows:
                     let values = (for grouping in groupings: grouping(t)):
                     {key: project(t, basis) ++ merge(for v in values: v.key), row: t,
                      members: merge(for v in values: v.members)}):
    for g in groups(keyed):
        {first: g.first.row,
         columns: without(g.first.key, basis) ++
                  merge(for name in names-in(g.first.members):
                            [name: (for m in g.members: name(m.members))])}
