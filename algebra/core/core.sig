## Normalized XQuery with unique variable names. Every algebra is translated from it.
algebra core
    title "normalized XQuery"
    works-on "items"

import "scalar.sig"

## The clauses of a FLWOR expression so far: a stream of variable bindings.
sort clauses

## Before the first clause: one tuple that binds nothing.
operator Start: clauses
    means []
    cost 0
    symbol "□"

operator For[name: binder]{items: items}(before: clauses): clauses
    means for t in before, x in items(t): t ++ [name: x]
    columns before, name
    each items
    yields items, before
    iterates name, items
    cost rows(before) + rows
    symbol "for"
    label "{name} in {items}"

## `for $name at $position`.
operator ForAt[name: binder, position: binder]{items: items}(before: clauses): clauses
    means for t in before, x at i in items(t): t ++ [name: x, position: i]
    columns before, name, position
    each items
    yields items, before
    iterates name, items
    cost rows(before) + rows
    symbol "for"
    label "{name} at {position} in {items}"

## A `let` clause after a `for`.
operator Bind[name: binder]{value: items}(before: clauses): clauses
    means for t in before: t ++ [name: value(t)]
    columns before, name
    each value
    yields before
    takes name, value
    cost rows
    symbol "let"
    label "{name} := {value}"

operator Where{condition: items}(before: clauses): clauses
    means for t in before where truth(condition(t)): t
    columns before
    each condition
    selects before
    cost rows(before)
    symbol "where"

## A stable sort.
operator OrderBy{keys: sort-key...}(before: clauses): clauses
    means sort(before, keys)
    columns before
    each keys
    yields before
    cost rows * (2 + log(rows) / 2)
    symbol "order by"

## One tuple for each distinct combination of keys, in order of first occurrence.
operator GroupBy{groupings: grouping...}(before: clauses): clauses
    means for g in group-by(before, (), groupings): g.columns
    columns groupings
    each groupings
    groups before
    cost 4 * rows(before) + 2 * rows
    symbol "group by"
    label "{groupings|\n}"

## Numbers the tuples from 1.
operator Count[name: binder](before: clauses): clauses
    means for t at i in before: t ++ [name: i]
    columns before, name
    yields before
    cost rows
    symbol "count"

operator Return{result: items}(clauses: clauses): items
    means for t in clauses: result(t)
    each result
    yields result, clauses
    cost rows(clauses) + rows
    symbol "return"

operator Some{condition: items}(clauses: clauses): items
    means some t in clauses: truth(condition(t))
    each condition
    symbol "some"
    label "satisfies {condition}"

operator Every{condition: items}(clauses: clauses): items
    means every t in clauses: truth(condition(t))
    each condition
    symbol "every"
    label "satisfies {condition}"
