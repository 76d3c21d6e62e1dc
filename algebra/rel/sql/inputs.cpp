#include "algebra/rel/sql/inputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/store.h"
#include "runtime/function/input_files.h"

namespace xqopt::sql {

Inputs::Inputs(const rel::Outline& outline, Dialect dialect, const Setting& setting)
    : dialect_(dialect), context_(setting.context_document), base_uri_(outline.base_uri) {
  for_each_subterm(outline.plan.root, [&](const Term& term) {
    try {
      const std::optional<Input> input = read_by(term);
      if (!input || std::ranges::count(all_, *input) > 0) return;
      all_.insert(term.is(op::Context) ? all_.begin() : all_.end(), *input);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): raised again if the plan gets there.
    }
  });
}

std::optional<Input> Inputs::read_by(const Term& term) const {
  if (term.is(op::Context) || (term.is(op::Root) && term[op::Root.node].is(op::Context))) {
    return Input{false, context_};
  }
  if (rel::is_call(term, "collection", 0)) return Input{true, ""};
  const bool is_collection = rel::is_call(term, "collection");
  if (!is_collection && !rel::is_call(term, "doc")) return std::nullopt;
  if (term[op::Call.arguments][0].kind() != Term::Kind::String) {
    dialect_.refuse(term[op::Call.function].text() + "() of a computed URI");
  }
  if (is_collection && term[op::Call.arguments][0].text().empty()) return Input{true, ""};
  return Input{is_collection, input_path(term[op::Call.arguments][0].text(), base_uri_,
                                         is_collection ? "FODC0004" : "FODC0005")};
}

bool Inputs::are_several() const {
  return all_.size() > 1 || std::ranges::any_of(all_, &Input::is_collection);
}

std::string Inputs::document(const Input& input) const {
  if (input.path.empty()) return "(SELECT doc FROM xq_document ORDER BY serial DESC LIMIT 1)";
  return "(SELECT doc FROM xq_document WHERE uri = " + dialect_.quoted(stored_uri(input.path)) +
         ")";
}

std::string Inputs::members(const Input& input) const {
  return "FROM xq_member WHERE collection = " +
         dialect_.quoted(input.path.empty() ? "" : stored_uri(input.path));
}

std::string Inputs::place_of(const std::string& node) const {
  const std::string doc = fmt::format("({0} >> {1} << {1})", node, kRankBits);
  Texts choices;
  for (const Input& input : all_) {
    const int64_t first = std::ssize(choices) << kRankBits;
    choices.push_back(input.is_collection
                          ? fmt::format("(SELECT min(place){} {} AND doc = {})",
                                        first == 0 ? "" : fmt::format(" + {}", first),
                                        members(input), doc)
                          : only_if(doc + " = " + document(input), std::to_string(first)));
  }
  // A constructed node has a `pre` beyond all these.
  choices.push_back(node);
  return coalesced(choices);
}

}  // namespace xqopt::sql
