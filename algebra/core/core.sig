## Normalized XQuery with unique variable names. Its interpreter is the reference for all algebras.
algebra core
    title "normalized XQuery"
    works-on "items"

import "scalar.sig"

## The clauses of a FLWOR expression so far: a stream of variable bindings.
sort clauses

## Before the first clause: one tuple that binds nothing.
operator Start: clauses
    symbol "□"

operator For[name: binder]{items: items}(before: clauses): clauses
    columns before, name
    each items
    yields items, before
    iterates name, items
    symbol "for"
    label "{name} in {items}"

## `for $name at $position`.
operator ForAt[name: binder, position: binder]{items: items}(before: clauses): clauses
    columns before, name, position
    each items
    yields items, before
    iterates name, items
    symbol "for"
    label "{name} at {position} in {items}"

## A `let` clause after a `for`.
operator Bind[name: binder]{value: items}(before: clauses): clauses
    columns before, name
    each value
    yields before
    takes name, value
    symbol "let"
    label "{name} := {value}"

operator Where{condition: items}(before: clauses): clauses
    columns before
    each condition
    selects before
    symbol "where"

## A stable sort.
operator OrderBy{keys: sort-key...}(before: clauses): clauses
    columns before
    each keys
    yields before
    symbol "order by"

## One tuple for each distinct combination of keys, in order of first occurrence.
operator GroupBy{groupings: grouping...}(before: clauses): clauses
    columns groupings
    each groupings
    groups before
    symbol "group by"

## Numbers the tuples from 1.
operator Count[name: binder](before: clauses): clauses
    columns before, name
    yields before
    symbol "count"

operator Return{result: items}(clauses: clauses): items
    each result
    yields result, clauses
    symbol "return"

operator Some{condition: items}(clauses: clauses): items
    each condition
    symbol "some"
    label "satisfies {condition}"

operator Every{condition: items}(clauses: clauses): items
    each condition
    symbol "every"
    label "satisfies {condition}"
