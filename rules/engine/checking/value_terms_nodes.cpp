// The part of ValueTerms that makes nodes: paths into the documents, and constructors.
#include "rules/engine/checking/value_terms.h"

namespace xqopt::check {
namespace {

constexpr std::string_view kAxes[] = {"child",
                                      "child",
                                      "descendant",
                                      "descendant-or-self",
                                      "attribute",
                                      "self",
                                      "parent",
                                      "ancestor",
                                      "ancestor-or-self",
                                      "following",
                                      "preceding",
                                      "following-sibling",
                                      "preceding-sibling"};

Kinds one_kind_of(Kinds kinds, Random& random) {
  using namespace kinds;
  constexpr Kinds kChoices[] = {kElement,   kElement, kElement,   kAttribute,
                                kAttribute, kText,    kOtherNode, kDocument};
  for (;;) {
    if (const Kinds kind = random.pick(kChoices); (kind & kinds) != 0) return kind;
  }
}

}  // namespace

std::string_view ValueTerms::node_name(Random& random) {
  constexpr std::string_view kNodeNames[] = {"a", "a", "b", "k", "Q{urn:n}p:a", "Q{urn:n}q:a"};
  return random.pick(kNodeNames);
}

Term ValueTerms::nodes(const Demand& demand, Random& random) {
  used.set(static_cast<size_t>(Domain::Node));
  const Kinds kinds = demand.kinds & kinds::kNode;
  const auto some = [&] {
    return random.percent(is_lean ? 6 : 20) ? constructed_node(kinds, random)
                                            : stored_nodes(kinds, random);
  };
  Term found = some();
  if (demand.count.at_most_one() || (!demand.is_several && random.percent(20))) {
    if (found.is("Step") || found.is("DocOrder")) {
      found =
          call("op:item-at", {found, Term::integer(static_cast<int64_t>(random.between(1, 3)))});
    }
    return demand.count.least > 0 && found.is("Call") ? call("exactly-one", {found}) : found;
  }
  if (random.percent(30)) {
    found = make("Sequence", "", {found, some()});
    if (random.percent(30)) found = make("DocOrder", "", {found});
  }
  return demand.count.least > 0 ? call("one-or-more", {found}) : found;
}

Term ValueTerms::stored_nodes(Kinds kinds, Random& random) {
  const Term root =
      random.percent(20) ? second_document() : make("Root", "", {make("Context", "", {})});
  const auto below = [&](std::string_view test) {
    return step("descendant", Term::word(test), root);
  };
  if (is_lean && (kinds & kinds::kElement) != 0 && random.percent(50)) return below("*");
  if (kinds == kinds::kNode && pool_.lead() == Domain::Node && random.percent(35)) {
    if (random.percent(50)) {
      return step(random.percent(30) ? "child" : "descendant-or-self", Term::word("node()"), root);
    }
    return make("DocOrder", "", {any_step(below("*"), random)});
  }
  constexpr std::string_view kElements[] = {"*", "*", "*", "a", "b", "*:a"};
  constexpr std::string_view kAttributes[] = {"k", "k", "v", "*"};
  switch (one_kind_of(kinds, random)) {
    case kinds::kDocument: return root;
    case kinds::kAttribute:
      return step("attribute", Term::word(random.pick(kAttributes)), below("*"));
    case kinds::kText: return below("text()");
    case kinds::kOtherNode:
      return below(random.percent(50) ? "comment()" : "processing-instruction()");
    default:
      if (random.percent(25)) {
        return step("child", Term::word("*"), step("child", Term::word("*"), root));
      }
      return below(random.pick(kElements));
  }
}

Term ValueTerms::constructed_node(Kinds kinds, Random& random) {
  const Term text = Term::string(pool_.text(pool_.text_domain(), random));
  switch (one_kind_of(kinds, random)) {
    case kinds::kDocument:
      return make("Document", "", {constructed_node(kinds::kElement | kinds::kText, random)});
    case kinds::kAttribute: return make("Attribute", node_name(random), {text});
    case kinds::kText: return make("Text", "", {text});
    case kinds::kOtherNode:
      return random.percent(50) ? make("Comment", "", {text})
                                : make("ProcessingInstruction", "", {Term::string("a"), text});
    default:
      if (random.percent(70)) return make("Element", node_name(random), {text});
      return make("Element", node_name(random), {constructed_node(kinds::kNode, random), text});
  }
}

Term ValueTerms::any_step(Term input, Random& random) const {
  const std::string_view axis = random.pick(kAxes);
  return step(axis, node_test(axis, random), std::move(input));
}

Term ValueTerms::node_test(std::string_view axis, Random& random) const {
  // A pattern shows nothing unless all of its tests find nodes, so many are of the commonest names.
  constexpr std::string_view kOfElements[] = {"*", "a", "a", "b", "b", "c"};
  constexpr std::string_view kOfAttributes[] = {"k", "v", "t"};
  if (random.percent((pool_.lead() == Domain::Node ? 40 : 85) + (is_lean ? 12 : 0))) {
    return Term::word(axis == "attribute" ? random.pick(kOfAttributes) : random.pick(kOfElements));
  }
  constexpr std::string_view kTests[] = {"*",
                                         "*",
                                         "a",
                                         "k",
                                         "node()",
                                         "node()",
                                         "node()",
                                         "node()",
                                         "node()",
                                         "text()",
                                         "text()",
                                         "comment()",
                                         "processing-instruction()",
                                         "processing-instruction(a)",
                                         "element()",
                                         "element(a)",
                                         "attribute()",
                                         "attribute(k)",
                                         "document-node()",
                                         "document-node(element(r))",
                                         "*:a",
                                         "*:k",
                                         "Q{urn:n}a",
                                         "Q{urn:n}*",
                                         "xml:lang"};
  if (!hints_.names.empty() && random.percent(25)) return Term::word(random.pick(hints_.names));
  return Term::word(random.pick(kTests));
}

}  // namespace xqopt::check
