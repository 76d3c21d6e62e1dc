## The operators on item sequences that every algebra shares. A variable `$x` and a literal `1` or
## `"a"` need no operator. Names are written `local`, `Q{uri}local` or `Q{uri}prefix:local`.

import "../kernel/kernel.sig"

## The direction of a path step.
sort axis = word child | descendant | descendant-or-self | attribute | self | parent | ancestor
    | ancestor-or-self | following | following-sibling | preceding | preceding-sibling
## A name test or kind test, as in XQuery: `person`, `*`, `*:a`, `Q{uri}*`, `text()`.
sort node-test = word
## A sequence type, as in XQuery: `xs:integer?`, `element(a)*`.
sort type = word
## A built-in function: `count`. Those named `op:...` stand for syntax.
sort function = word
sort comparison = word `=` | `!=` | `<` | `<=` | `>` | `>=` | eq | ne | lt | le | gt | ge
    | is | `<<` | `>>`
sort arithmetic = word `+` | `-` | `*` | div | idiv | mod
sort set-operation = word union | intersect | except
sort direction = word ascending | descending
sort empty-order = word least | greatest
## Whether a call of a declared function may construct nodes.
sort effect = word pure | constructs
## A function that makes one value of a sequence.
sort total = word count | sum | avg | min | max
sort declaration
sort sort-key
sort grouping

## A query with a prolog. Global variables are evaluated in order, before the body.
operator Module{declarations: declaration...}(body: items): items
    means body(declare(declarations))
    declarations sees declarations
    body sees declarations
    once declarations
    cost 0
    symbol "declare"
    label "{declarations|\n}"

## A global variable.
operator Global[name: binder](value: items): declaration
    means [name: value]
    columns name
    takes name, value
    inline "variable {name} := {value}"

## A global variable whose value the caller gives under `label`, as with `--var`. If `type` is atomic,
## an untyped value is cast to it.
operator External[name: binder, label: string, type: type]: declaration
    means [name: coerce(type, external(label))]
    columns name
    inline "variable {name} as {type} external"

## A declared function, known by its name and its number of parameters.
operator Function[name: word, parameters: binder...]{body: items}: declaration
    means [variable(function-name(name, count(parameters))): {parameters: parameters, body: body}]
    body sees parameters
    inline "function {name}({parameters}) {{ {body} }}"

## A prolog setting that matters at run time: `base-uri`, `copy-namespaces`, or a declared option.
operator Setting[name: word, value: string]: declaration
    means set(name, value)
    inline "{name} {value}"

## The initial context item. Within a path or predicate, the focus is an ordinary variable.
operator Context: items
    means context-item()
    traits focus
    inline "."

## The document node above a node: `/`.
operator Root(node: items): items
    means for n in node:
              if not is-node(n) then fail("XPTY0020", "/ starts from an item that is not a node")
              else let top = (for a in on-axis("ancestor-or-self", n) where kind(a) = "document": a):
              if none(top) then fail("XPDY0050", "/ needs a tree with a document node") else top
    inline "node=Context => /", "root({node})"

## The concatenation of the operands; with none, the empty sequence.
operator Sequence(parts: items...): items
    means for part in parts: part()
    inline "({parts})"

## A call of a built-in function. No function reads the focus: it is passed as an argument.
operator Call[function: function](arguments: items...): items
    means call(function, parts(arguments))
    inline "function=op:item-at => {arguments.1}[{arguments.2}]",
        "function=op:last-item => {arguments.1}[last()]",
        "function=op:to => {arguments.1} to {arguments.2}",
        "function=op:negate => -{arguments.1}",
        "function=op:plus => +{arguments.1}",
        "{function}({arguments})"
    precedence "function=op:item-at|op:last-item arguments.1=Step arguments.1.input=$ => 90",
        "function=op:item-at|op:last-item => 95",
        "function=op:to => 40",
        "function=op:negate|op:plus => 85"

## A call of a declared function.
operator Apply[name: word, effect: effect](arguments: items...): items
    means let f = variable(function-name(name, count(arguments)))():
          f.body(merge(for p at i in f.parameters: [p: nth(arguments, i)()]))
    cost 5 + rows
    inline "{name}({arguments})"

## Binds a variable to a whole sequence.
operator Let[name: binder]{body: items}(value: items): items
    means body([name: value])
    body sees name
    once body
    takes name, value
    cost 1
    inline "let {name} := {value} return {body}"
    precedence 1

## Branches on the effective boolean value of the condition.
operator If{then: items, else: items}(condition: items): items
    means if truth(condition) then `then`() else `else`()
    optional then, else
    cost 1
    inline "if ({condition}) then {then} else {else}"
    precedence 1

## Whether every operand is true. Rules may reorder the operands.
operator And{operands: items...}: items
    means every operand in operands: truth(operand())
    optional operands
    inline "operands= => true()", "{operands| and }"
    precedence 20

## Whether some operand is true. Rules may reorder the operands.
operator Or{operands: items...}: items
    means some operand in operands: truth(operand())
    optional operands
    inline "operands= => false()", "{operands| or }"
    precedence 10

## A general, value or node comparison.
operator Compare[comparison: comparison](left: items, right: items): items
    means if is-one-of(comparison, ("=", "!=", "<", "<=", ">", ">="))
          then (some a in left, b in right: compare(comparison, atom(a), atom(b)))
          else for p in operand-pair(left, right):
              if is-one-of(comparison, ("is", "<<", ">>")) then compare(comparison, p.left, p.right)
              else compare(comparison, atom(p.left), atom(p.right))
    inline "{left} {comparison} {right}"
    precedence 30

operator Arithmetic[operation: arithmetic](left: items, right: items): items
    means for p in operand-pair(left, right): calculate(operation, atom(p.left), atom(p.right))
    inline "{left} {operation} {right}"
    precedence "operation=+|- => 50", 60

## Combines two node sequences into one in document order without duplicates.
operator Combine[operation: set-operation](left: items, right: items): items
    means if some x in (left, right): not is-node(x)
          then fail("XPTY0004", "union, intersect and except need nodes")
          else if operation = "union" then document-order((left, right))
          else document-order(for a in left where (some b in right: a = b) = (operation = "intersect"): a)
    cost 1 + 2 * (rows(left) + rows(right))
    inline "{left} {operation} {right}"
    precedence "operation=union => 70", 75

## For each input node in turn, the nodes on its axis that pass the test, in document order.
operator Step[axis: axis, test: node-test](input: items): items
    means step(axis, test, contexts(input, input))
    cost 1 + rows(input) + rows
    inline "axis=parent test=node() => {input}/..", "{input}/{axis|xpath}{test}"
    precedence 90

## Sorts nodes into document order and removes duplicates. Atomic values pass unchanged; a mixture
## is an error.
operator DocOrder(input: items): items
    means if every x in input: is-node(x) then document-order(input)
          else if some x in input: is-node(x)
          then fail("XPTY0018", "the last step of a path gives both nodes and atomic values")
          else input
    cost 1 + 2 * rows(input)
    inline "{input}{~ᵈᵈᵒ}"
    precedence 90
    legend "ᵈᵈᵒ after a path: its distinct nodes, in document order"

## `cast as`; the type is atomic and may end in `?`.
operator Cast[type: type](input: items): items
    means cast(type, input)
    inline "{input} cast as {type}"
    precedence 83

operator Castable[type: type](input: items): items
    means castable(type, input)
    inline "{input} castable as {type}"
    precedence 82

operator InstanceOf[type: type](input: items): items
    means matches(type, input)
    inline "{input} instance of {type}"
    precedence 80

## `treat as`: the input, if it has the type, else error XPDY0050.
operator Treat[type: type](input: items): items
    means if matches(type, input) then input else fail("XPDY0050", ("the value is no ", type))
    inline "{input} treat as {type}"
    precedence 81

## A declared type: the input, if it has the type, else error XPTY0004.
operator Assert[type: type](input: items): items
    means if matches(type, input) then input else fail("XPTY0004", ("the value is no ", type))
    inline "assert({input} as {type})"

## The function conversion rules: atomize, cast untyped values, promote, then as Assert.
operator Coerce[type: type](input: items): items
    means coerce(type, input)
    inline "coerce({input} as {type})"

## A new element. `namespaces` are its in-scope declarations, each "prefix=uri". Each part of the
## content is one enclosed expression: adjacent atomic values within it are joined by a space.
operator Element[name: word, namespaces: string...](content: items...): items
    means new-element(name, namespaces, parts(content))
    traits constructs
    cost 10 + 10 * rows(content)
    inline "content=|Attribute => <{name}{content|attributes}/>",
        "<{name}{content|attributes}>{content|content}</{name}>"
    markup content

## A new attribute. Each part is atomized and joined by spaces; the parts are concatenated.
operator Attribute[name: word](parts: items...): items
    means new-leaf("attribute", name, for part in parts: {part: part()})
    traits constructs
    cost 5 + rows(parts)
    inline "{name}=\"{parts|content}\""
    markup attribute

## A new element with a computed name, resolved against `namespaces`.
operator ComputedElement[namespaces: string...](name: items, content: items): items
    means new-element(computed-name("element", name, namespaces), (), {part: content})
    traits constructs
    cost 10 + 10 * rows(content)
    inline "element {{{name}}} {{{content}}}"

## A new attribute with a computed name, resolved against `namespaces`.
operator ComputedAttribute[namespaces: string...](name: items, value: items): items
    means new-leaf("attribute", computed-name("attribute", name, namespaces), {part: value})
    traits constructs
    inline "attribute {{{name}}} {{{value}}}"

## A new text node, or nothing if the value is empty.
operator Text(value: items): items
    means if none(value) then () else new-leaf("text", "", {part: value})
    traits constructs
    inline "text {{{value}}}"

operator Comment(value: items): items
    means new-leaf("comment", "", {part: value})
    traits constructs
    inline "comment {{{value}}}"

operator ProcessingInstruction(target: items, value: items): items
    means new-leaf("processing-instruction", computed-name("target", target, ()), {part: value})
    traits constructs
    inline "processing-instruction {{{target}}} {{{value}}}"

operator Document(content: items): items
    means new-document(content)
    traits constructs
    cost 10 + 10 * rows(content)
    inline "document {{{content}}}"

## The items at the positions for which the predicate is true. It looks no further than the last
## such position, and copies nothing of a variable.
operator Slice[position: binder]{predicate: items}(items: items): items
    means for x at i in items where truth(predicate([position: i])): x
    predicate sees position
    each predicate
    selects items
    cost 1 + rows
    inline "{items}[{position}: {predicate}]"
    precedence 95

## The concatenation of `result` over the items.
operator Each[name: binder]{result: items}(items: items): items
    means for x in items: result([name: x])
    result sees name
    each result
    yields result, items
    iterates name, items
    inline "for {name} in {items} return {result}"
    precedence 1

## The value, which is computed on first use and kept while what it reads stays the same. So an
## invariant of a loop may stay under its branch, or in its function.
operator Memo(value: items): items
    means value
    yields value
    traits keeps
    cost 1
    inline "memo({value})"
    legend "memo: computed on first use, and kept"

## The items for which the predicate is true, found by an index that is built on first use and kept.
## One index serves all steps to the siblings of one parent, on `preceding` or `following` in one
## tree, and all slices of one variable.
operator Lookup[name: binder]{predicate: items}(items: items): items
    means for x in items where truth(predicate([name: x])): x
    predicate sees name
    each predicate
    selects items
    iterates name, items
    traits keeps
    cost 3 + rows
    inline "lookup({name} in {items}: {predicate})"
    legend "lookup: a filter by an index that is built on first use, and kept"

## `index-of`, by an index that is built on first use and kept.
operator IndexOf(items: items, value: items): items
    means call("index-of", ({part: items}, {part: value}))
    traits keeps
    cost 3 + rows
    inline "indexed index-of({items}, {value})"

## An aggregate of items that move over a longer sequence, as those of Lookup may. It keeps the
## total of each prefix of that sequence.
operator Running[function: total](items: items): items
    means call(function, {part: items})
    traits keeps
    cost 3
    inline "running {function}({items})"

## One key of a sort.
operator Key[direction: direction, empty: empty-order](value: items): sort-key
    means {value: key-value(value), direction: direction, empty: empty}
    inline "direction=ascending empty=least => {value}", "empty=least => {value} {direction}",
        "{value} {direction} empty {empty}"

## One key of a unary grouping: `name` is bound to the atomized value that the group shares.
operator GroupKey[name: binder](value: items): grouping
    means {key: [name: key-value(value)], members: []}
    columns name
    inline "{~key }{name}: {value}"

## Binds `name` to the concatenation of `value` over the tuples of a group.
operator Collect[name: binder](value: items): grouping
    means {key: [], members: [name: value]}
    columns name
    collects name, value
    inline "{~collect }{name}: {value}"

## The two operands of a value comparison or of arithmetic; nothing if one of them is empty.
define operand-pair(left, right) =
    if none(left) or none(right) then ()
    else for a in at-most-one(left, "an operand"), b in at-most-one(right, "an operand"):
        {left: a, right: b}
