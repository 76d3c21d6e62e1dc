// The vocabulary that asks what a data guide says, and the builders that compute with its figures.

#include <algorithm>
#include <iterator>

#include "algebra/guide/analysis.h"
#include "algebra/guide/operators.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {
namespace {

/// Of the first argument or, given a variable after it, of that column.
Reach reach_asked(const PrimitiveCall& call) {
  const Value& subject = call.arguments[0];
  if (subject.occurrence == nullptr || subject.term.is_list() || !guided::is_guided(call.match)) {
    return {};
  }
  const bool of_column = call.arguments.size() == 2 && call.term(1).is_variable();
  return of_column ? guided::Tracer().column(*subject.occurrence, call.term(1))
                   : guided::Tracer().of(*subject.occurrence);
}

Term class_list(const Classes& classes) {
  std::vector<Term> numbers;
  for (const ClassId id : classes) numbers.push_back(Term::integer(id));
  return Term::list(std::move(numbers));
}

Term build_classes(const PrimitiveCall& call) {
  const Reach reach = reach_asked(call);
  return reach.has_classes() ? class_list(reach.classes) : Term();
}

template <uint64_t Reach::* bound>
Term build_bound(const PrimitiveCall& call) {
  const Reach reach = reach_asked(call);
  const bool is_known = reach.guide != nullptr && reach.*bound <= INT64_MAX;
  return is_known ? Term::integer(static_cast<int64_t>(reach.*bound)) : Term();
}

Term build_population(const PrimitiveCall& call) {
  const Reach reach = reach_asked(call);
  const bool is_known = reach.has_classes() && reach.nodes_in_classes() <= INT64_MAX;
  return is_known ? Term::integer(static_cast<int64_t>(reach.nodes_in_classes())) : Term();
}

Term build_routes(const PrimitiveCall& call) {
  const Reach start = reach_asked(call);
  if (!start.has_classes() || call.arguments.size() % 2 == 0) return {};
  std::vector<Classes> ends;
  for (const ClassId id : start.classes) ends.push_back({id});
  for (size_t i = 1; i < call.arguments.size(); i += 2) {
    const std::optional<Axis> axis = parse_axis(call.term(i).text());
    if (!axis) return {};
    const Classes allowed = guided::listed_classes(call.arguments[i + 1].items());
    for (Classes& reached : ends) {
      Classes next;
      for (const ClassId from : reached) {
        std::ranges::copy_if(classes_on_axis(*start.guide, from, *axis), std::back_inserter(next),
                             [&](ClassId to) { return std::ranges::binary_search(allowed, to); });
      }
      std::ranges::sort(next);
      reached.assign(next.begin(), std::unique(next.begin(), next.end()));
    }
  }
  std::vector<Term> lists;
  std::ranges::transform(ends, std::back_inserter(lists), class_list);
  return Term::list(std::move(lists));
}

Term build_constant(const PrimitiveCall& call) {
  const Occurrence* table = call.arguments[0].occurrence;
  if (call.term(1).is_literal()) return call.term(1);
  if (table == nullptr || !call.term(1).is_variable()) return {};
  return table->facts().columns.find(call.term(1)).constant;
}

Term build_sum(const PrimitiveCall& call) {
  constexpr size_t kMostDigits = 18;  // Two such numbers cannot overflow.
  int64_t sum = 0;
  for (const Value& number : call.arguments) {
    const std::string& text = number.term.text();
    if (number.term.kind() != Term::Kind::Number || text.size() > kMostDigits ||
        text.find_first_not_of("0123456789") != std::string::npos) {
      return {};
    }
    sum += std::stoll(text);
  }
  return Term::integer(sum);
}

}  // namespace

std::vector<Primitive> guide_primitives() {
  return {
      {"guided()", "A data guide holds where the matched term stands.",
       [](const PrimitiveCall& call) { return guided::is_guided(call.match); }},
      {"unnested(e, [column])", "By the guide, no class of the nodes lies below another.",
       [](const PrimitiveCall& call) { return !reach_asked(call).may_nest(); }},
      {"classes(e, [column])",
       "The classes of the guide in which the nodes of `e`, or of its column, lie.", nullptr,
       build_classes},
      {"fewest(e)", "The least number of items or rows that the guide allows `e`.", nullptr,
       build_bound<&Reach::least>},
      {"most(e)", "The greatest such number.", nullptr, build_bound<&Reach::most>},
      {"population(e)", "The number of nodes that the document has in the classes of `e`.", nullptr,
       build_population},
      {"routes(e, axis, classes, more...)",
       "For each class of `e`, the classes at which these steps, each an axis and a list of "
       "classes, arrive.",
       nullptr, build_routes},
      {"value-in(t, e)", "The literal that `e` is, or that column `e` holds in every row of `t`.",
       nullptr, build_constant},
      {"plus(a, b)", "The sum of two whole numbers.", nullptr, build_sum},
  };
}

}  // namespace xqopt
