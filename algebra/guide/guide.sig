## The operators for data guides, after A. Gafriller, "Pfad-Indexe im Pathfinder XQuery Compiler",
## chapter 5. A class is known by its number in the guide of the node's own document.

import "../core/scalar.sig"

## The value of `body`, but an error unless `document` has the guide with this fingerprint. Within
## the body, and in the prolog of a Module above, rules may rely on that guide.
operator Guided[fingerprint: string]{body: items}(document: items): items
    means if count(document) != 1 then fail("XPTY0004", "a guide describes exactly one document")
          else if every d in document: check-guide(d, fingerprint) then body() else ()
    once body
    symbol "guide"
    label "{~of} {document}\n{body}"

## A Step that gives only the nodes of the listed classes. A constructed node is in no class.
operator GuideStep[axis: axis, test: node-test, classes: number...](input: items): items
    means for n in step(axis, test, contexts(input, input)) where in-classes(n, classes): n
    traits guided
    inline "{input}/{axis|xpath}{test}{{{classes}}}"
    precedence 90
    legend "{1, 2} after a step lists the classes of the data guide that it may reach"
