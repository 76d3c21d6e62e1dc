## The monoid comprehension calculus, after L. Fegaras and D. Maier, "Optimizing Object Queries Using
## an Effective Calculus". A query is a comprehension `monoid{ head | qualifiers }`.
algebra mcc
    title "monoid comprehension calculus"
    works-on "comprehensions over ordered bindings"

## A qualifier gives bindings. It may read those of the qualifiers before it.
sort qualifier
## How the heads are combined: by concatenation, by `or` or by `and`.
sort monoid = word list | any | all

## `name ← source`
operator Generator[name: binder](source: items): qualifier
    means for x in source: [name: x]
    iterates name, source
    yields source
    symbol "←"
    label "{name} in {source}"

## `name ≡ value`
operator Binding[name: binder](value: items): qualifier
    means [name: value]
    takes name, value
    symbol "≡"
    label "{name} := {value}"

operator Filter(condition: items): qualifier
    means if truth(condition) then [] else ()
    symbol "filter"
    label "{condition}"

## Qualifiers, from left to right.
operator Each(qualifiers: qualifier...): qualifier
    means nested-loops([], qualifiers)
    yields qualifiers
    symbol "|"

operator Comprehension[monoid: monoid]{head: items}(qualifiers: qualifier): items
    means if monoid = "list" then (for t in qualifiers: head(t))
          else if monoid = "any" then (some t in qualifiers: truth(head(t)))
          else (every t in qualifiers: truth(head(t)))
    symbol "⊕"
    label "{monoid} of {head}"

# What XQuery has beyond the calculus.

operator Numbered[position: binder](input: qualifier): qualifier
    means for t at i in input: t ++ [position: i]

operator Sorted{keys: sort-key...}(input: qualifier): qualifier
    means sort(input, keys)

operator Grouped{groupings: grouping...}(input: qualifier): qualifier
    means for g in group-by(input, (), groupings): g.columns

# The operator that unnesting introduces.

## Binds `name`, for each outer binding, to the heads of the inner bindings that meet the predicate.
operator Nest[name: binder]{head: items, predicate: items}(outer: qualifier, inner: qualifier): qualifier
    means for l in outer: l ++ [name: (for t in partners(l, inner, predicate): head(t))]
    optional inner
    traits join
    symbol "Γ"
    label "{name}: {head}\n{~on }{predicate}"

# The translation from Core. Each clause adds a qualifier to those before it.

translate Start  =>  Each
translate For[?x]{?items}(?before)  =>  then(?before, Generator[?x](?items))
translate ForAt[?x, ?i]{?items}(?before)  =>  then(?before, Numbered[?i](Generator[?x](?items)))
translate Bind[?x]{?value}(?before)  =>  then(?before, Binding[?x](?value))
translate Where{?condition}(?before)  =>  then(?before, Filter(?condition))
translate Count[?i](?before)  =>  Numbered[?i](?before)
translate OrderBy{?keys...}(?before)  =>  Sorted{?keys...}(?before)
translate GroupBy{?groupings...}(?before)  =>  Grouped{?groupings...}(?before)
translate Return{?head}(?clauses)  =>  Comprehension[list]{?head}(?clauses)
translate Some{?head}(?clauses)  =>  Comprehension[any]{?head}(?clauses)
translate Every{?head}(?clauses)  =>  Comprehension[all]{?head}(?clauses)

function then(Each(?before...), ?next)  =>  Each(?before..., ?next)
function then(?before, ?next)  =>  Each(?before, ?next)
