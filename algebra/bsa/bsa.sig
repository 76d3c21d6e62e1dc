## The Beta Sequence Algebra, after A.-C. Schering, A. S. Balouch and A. Heuer, "BSA-Algebra für
## XQuery". The scalar operators are its implicit operators.
algebra bsa
    title "Beta Sequence Algebra"
    works-on "typed sequences of trees"

import "../core/core.sig"

## The input part of an expression: an ordered stream of variable bindings.
sort bindings
## The type component: the narrowest of these that each item is known to have. It is inferred, and
## a run does not read it.
sort item-type = word doc | ele | att | text | node | untyped | str | bool | int | num | atomic | item
## One step of a path.
sort step
## What a nesting join binds: the outputs for the partners, or their number.
sort nesting = word list | count

## The input `name :: type ⊗ sequence`: binds each item in turn.
operator In[name: binder, type: item-type](sequence: items): bindings
    means for x in sequence: [name: x]
    columns name
    yields sequence
    iterates name, sequence
    cost rows(sequence) + rows
    symbol "⊗"
    label "{name} :: {type}\n{sequence}"

## An input that also binds the position of each item.
operator InAt[name: binder, position: binder, type: item-type](sequence: items): bindings
    means for x at i in sequence: [name: x, position: i]
    columns name, position
    yields sequence
    iterates name, sequence
    cost rows(sequence) + rows
    symbol "⊗"
    label "{name} at {position} :: {type}\n{sequence}"

## The input `name :: type := sequence`: binds the whole sequence, once.
operator Def[name: binder, type: item-type](sequence: items): bindings
    means [name: sequence]
    columns name
    yields 1
    takes name, sequence
    symbol ":="
    label "{name} :: {type}\n{sequence}"

## A path in a sequence component. After each step, the nodes are in document order without
## duplicates.
operator Path[steps: step...](start: items): items
    means follow(if none(steps) then start else contexts(start, start), steps)
    yields start
    inline "{start}{steps|}"
    precedence 90

## `/test`
operator Child[test: node-test]: step
    means {axis: "child", test: test}
    axis child
    inline "/{test}"

## `//test`
operator Descendant[test: node-test]: step
    means {axis: "descendant", test: test}
    axis descendant
    inline "//{test}"

## `/@test`
operator Attr[test: node-test]: step
    means {axis: "attribute", test: test}
    axis attribute
    inline "/@{test}"

## A step on any axis.
operator Axis[axis: axis, test: node-test]: step
    means {axis: axis, test: test}
    axis axis
    inline "axis=parent test=node() => /..", "/{axis}::{test}"

## Projection: for each binding, an output that keeps parts of the input.
operator Project[type: item-type]{output: items}(input: bindings): items
    means for t in input: output(t)
    each output
    yields output, input
    cost rows(input) + rows
    symbol "Ψ"
    label "{output} :: {type}"

## Reconstruction: for each binding, an output with new names, structure or values.
operator Reconstruct[type: item-type]{output: items}(input: bindings): items
    means for t in input: output(t)
    each output
    yields output, input
    cost rows(input) + rows
    symbol "ℜ"
    label "{output} :: {type}"

## Selection: the bindings for which every conjunct is true.
operator Select{conjuncts: items...}(input: bindings): bindings
    means for t in input where meets(t, conjuncts): t
    columns input
    selects input
    cost rows(input)
    symbol "Δ"
    label "{conjuncts| ∧\n}"

## The join on `true`: nested loops over the inputs, each of which may read the earlier ones.
operator Product(inputs: bindings...): bindings
    means nested-loops([], inputs)
    columns inputs
    inputs sees inputs
    repeated inputs
    yields inputs
    symbol "χ"
    label "true"

## Join: the bindings of the product for which every conjunct is true.
operator Join{conjuncts: items...}(inputs: bindings...): bindings
    means for t in nested-loops([], inputs) where meets(t, conjuncts): t
    columns inputs
    inputs sees inputs
    repeated inputs
    joins inputs
    cost rows(inputs) + calls(conjuncts) + rows
    symbol "χ"
    label "{conjuncts| ∧\n}"
    traits join

## The product of some inputs of a Join. If they ignore the earlier inputs and construct nothing,
## the Join evaluates them once and finds their partners through an index. Only rules introduce it.
operator Stored(inputs: bindings...): bindings
    means nested-loops([], inputs)
    columns inputs
    inputs sees inputs
    repeated inputs
    yields inputs
    symbol "stored"

## An input of a Join that marks where one of the join's conjuncts can be tried ahead of time. It
## changes no result: the join drops a binding there only if it would drop it in the end.
## Only rules introduce it.
operator Early{conjunct: items}: bindings
    means let ignored = fails(truth(conjunct())): []
    optional conjunct
    symbol "early"

## Nesting join: adds to each outer binding the outputs for the inner bindings that meet the
## conjuncts. It evaluates `inner` once, and only if there is an outer binding.
operator NestJoin[name: binder, type: item-type, nesting: nesting]{output: items, conjuncts: items...}(outer: bindings, inner: bindings): bindings
    means for l in outer:
              l ++ [name: aggregate(nesting, for r in inner where meets(l ++ r, conjuncts): output(l ++ r))]
    columns outer, name
    optional inner
    yields outer
    collects name, output
    cost 2 * rows(outer) + 5 * rows(inner) + calls(output) + calls(conjuncts) + rows
    symbol "χ⁼"
    latex "\\chi^{:=}"
    label "nesting=count => {name} :: {type} := count({output});\n{conjuncts| ∧\n}",
        "{name} :: {type} := {output};\n{conjuncts| ∧\n}"
    legend "χ⁼ binds its variable to the outputs for the partners in its right input"
    traits join

## The type operator: the type of each item, as a string such as "ele".
operator TypeOf(sequence: items): items
    means for x in sequence:
              let k = kind(x):
              if k = "document" then "doc" else if k = "element" then "ele"
              else if k = "attribute" then "att" else if k = "text" then "text"
              else if is-node(x) then "node" else if k = "untyped" then "untyped"
              else if k = "string" then "str" else if k = "boolean" then "bool"
              else if k = "integer" then "int"
              else if k = "decimal" or k = "floating" then "num" else "atomic"
    inline "β({sequence})"

## A stable sort by the keys of a sort component.
operator Sort{keys: sort-key...}(input: bindings): bindings
    means sort(input, keys)
    columns input
    each keys
    yields input
    cost rows * (2 + log(rows) / 2)
    symbol "ρ"

## Duplicate elimination: the atomized values, each at its first occurrence.
operator Distinct(sequence: items): items
    means for g in groups(for x in sequence: {key: atom(x)}): g.first.key
    selects sequence
    cost 4 * rows(sequence) + 2 * rows
    symbol "λ"

## Whether some binding meets every conjunct.
operator Exists{conjuncts: items...}(input: bindings): items
    means some t in input: meets(t, conjuncts)
    symbol "ε"
    label "{conjuncts| ∧\n}"

## Whether every binding meets every conjunct.
operator ForAll{conjuncts: items...}(input: bindings): items
    means every t in input: meets(t, conjuncts)
    symbol "℘"
    label "{conjuncts| ∧\n}"

## A FLWOR expression with `group by` or `count`, which BSA cannot express.
operator Core(expression: items): items
    means expression
    yields expression
    traits outside

define meets(t, conjuncts) = every conjunct in conjuncts: truth(conjunct(t))

define follow(nodes, steps) =
    if none(steps) then nodes
    else let s = first(steps)(): follow(sorted-step(s.axis, s.test, nodes), rest(steps))
