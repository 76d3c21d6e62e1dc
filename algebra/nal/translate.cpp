#include <algorithm>

#include "algebra/nal/nal.h"

// The canonical translation: one operator for each clause, and nested blocks left nested.

namespace xqopt::nal {
namespace {

/// The Core operators that NAL has under another name.
constexpr std::pair<std::string_view, std::string_view> kCounterparts[] = {
    {"Start", "Singleton"}, {"For", "UnnestMap"},   {"Bind", "Map"},     {"Where", "Select"},
    {"OrderBy", "Sort"},    {"GroupBy", "GroupBy"}, {"Count", "Number"}, {"Return", "Return"}};

class Translation {
 public:
  explicit Translation(const Signature& nal) : nal_(nal) {}

  /// `term` gives the operator; `c` are its operands, already translated.
  Term operator()(const Term& term, std::vector<Term> c) const {
    if (!term.is_apply()) return term;
    const std::string& name = term.op().name;
    const auto* same = std::ranges::find(kCounterparts, name,
                                         &std::pair<std::string_view, std::string_view>::first);
    if (same != std::end(kCounterparts)) {
      return with_operator(term, *nal_.find(same->second), std::move(c));
    }
    if (name == "Let") {
      return nal_.make("Return", {}, {c[1]}, {nal_.make("Map", {c[0]}, {c[2]}, {singleton()})});
    }
    if (name == "ForAt") {
      // Positions start again for each outer tuple, so the numbering is a dependent block.
      const Term items = nal_.make("UnnestMap", {c[0]}, {c[2]}, {singleton()});
      const Term numbered = nal_.make("Number", {c[1]}, {}, {items});
      return c[3] == singleton() ? numbered : nal_.make("DJoin", {}, {numbered}, {c[3]});
    }
    if (name == "Some") return exists(c[0], c[1]);
    if (name == "Every") return negated(exists(negated(c[0]), c[1]));
    return term.with_children(std::move(c));
  }

 private:
  Term singleton() const { return nal_.make("Singleton", {}, {}, {}); }
  Term negated(const Term& term) const {
    return nal_.make("Call", {Term::word("not")}, {}, {term});
  }
  Term exists(const Term& condition, const Term& tuples) const {
    return nal_.make("Exists", {}, {}, {nal_.make("Select", {}, {condition}, {tuples})});
  }

  const Signature& nal_;
};

}  // namespace

Term translate(const Plan& core, const Signature& target) {
  return fold(core.root, Translation(target), core.places.get());
}

}  // namespace xqopt::nal
