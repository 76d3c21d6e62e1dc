#include "rules/engine/checking/preparation.h"

#include "algebra/guide/operators.h"

namespace xqopt::check {

Preparation preparation_for(const std::shared_ptr<const Signature>& signature) {
  if (!guided::takes_guides({signature})) return {};
  return [](const Plan& plan, const Sample& sample) {
    return guided::with_own_guides(plan, sample.context());
  };
}

Term with_all_classes(const Term& term, const Sample& sample) {
  const std::optional<Item>& context = sample.context().context_item;
  return transform(term, [&](const Term& part) {
    if (!context || !part.is_apply() || !part.op().has_trait("guided")) return part;
    std::vector<Term> statics(part.statics().begin(),
                              part.statics().end() - std::ssize(part.operands("classes")));
    for (size_t id = build_guide(context->document()).classes.size(); id-- > 0;) {
      statics.push_back(Term::integer(static_cast<int64_t>(id)));
    }
    return Term::apply(part.op(), std::move(statics),
                       {part.dependents().begin(), part.dependents().end()},
                       {part.inputs().begin(), part.inputs().end()});
  });
}

std::string path_query(Random& random) {
  // clang-format off
  constexpr std::string_view kQueries[] = {
      "//*%", "/*%", "count(/*%)", "for $x in //* return ($x%, 0)", "for $x in //* return ($x%, 0)",
      "for $x in /*% return ($x%, 0)", "for $x in /*% return count($x%) + count(/*%)",
      "for $x in /*, $y in $x% return count($y%)", "for $x in //*, $y in $x/* return ($y, $y%)",
      "for $x in //*, $y in $x/.. return ($y%, $y)", "let $x := /*% return (count($x%), count(($x, $x)%))",
      "for $x in /*% return string-join($x%, '-')", "for $x in /*% return exactly-one($x%)",
      "for $x in /*% return zero-or-one($x%)", "for $x in /*% where $x% return count($x%)",
      "for $x in //a let $y := (for $z in //b where $z/@k = $x/@k return $z) return count($y%)",
      "for $x in /*% return count(if ($x/@k) then $x% else /*%)", "count(<a>{/*}</a>%)",
      "reverse(/*/*)%", "for $x in /*% return 1",
      // Steps from one row to one row.
      "for $x in /* return count(/*%)", "for $x in /r, $y in $x/.. return /*%",
      // Two steps whose nodes in between nest, with no sort to hide that.
      "for $x in /r/*/*, $y in $x/ancestor::* return $y/..", "for $y in /r//* return $y/descendant::*",
      // Paths that turn, and end in classes that one step would reach too.
      "for $x in /r/* return ($x/*/ancestor::r, 0)", "for $x in /r/a return ($x/*/ancestor::r, 0)",
      "for $x in /r/a/* return ($x/ancestor::r/a, 0)", "for $x in /r/a return ($x/../descendant::c, 0)"};
  constexpr std::string_view kSteps[] = {
      "/*", "/*", "/*", "/*/*", "/a", "/b", "//a", "//b", "//*", "/descendant::*", "/..", "/..",
      "/../..", "/parent::a", "/ancestor::a", "/ancestor::*", "/ancestor-or-self::*", "/self::a",
      "/descendant-or-self::*", "/*:a", "/node()", "/*[b]", "/*[1]", "//@k", "//text()",
      "/following-sibling::*", "/preceding::b", "/(a | b)"};
  // clang-format on
  std::string query;
  for (const char character : random.pick(kQueries)) {
    if (character != '%') query += character;
    for (size_t n = character == '%' ? random.between(1, 3) : 0; n > 0; --n) {
      query += random.pick(kSteps);
    }
  }
  return query;
}

}  // namespace xqopt::check
