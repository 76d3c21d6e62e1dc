// A second corpus, from the plan of small parts that an algebra may ship as `specimens.plan`.
#include <filesystem>

#include "algebra/registry.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/checking/corpus.h"

namespace xqopt::check {

std::unique_ptr<const Corpus> Corpus::read_specimens() const {
  const std::string path = data_folder() + "/algebra/" + signature_->name + "/specimens.plan";
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return nullptr;
  return std::unique_ptr<const Corpus>(new Corpus(*this, read_plan(read_source(path)).root));
}

Corpus::Corpus(const Corpus& words, const Term& parts)
    : analysis_(inference_of(words.signature_->name)),
      signature_(words.signature_),
      core_(words.core_) {
  tuple_sort = words.tuple_sort;
  for (const auto& [sort, some] : words.fragments) {
    if (some.front().term.is_word()) fragments[sort] = some;
  }
  for (const Term& plan : parts.inputs()) {
    harvest(plan, [&](const Occurrence& occurrence, const Fragment& fragment) {
      if (fragment.term.is_word()) return;
      const Term& parent = occurrence.parent()->term();
      const std::string& sort = parameter_of(parent, occurrence.index()).sort->name;
      fragments[sort].push_back(fragment);
      // No table operator serves as a context, since each one above an instance may hide a
      // difference.
      if (parent == plan || (sort != sort_name(plan.inputs()[0]) && sort != sorts::kItems)) {
        holes[sort].push_back({parent, occurrence.index()});
      }
      if (occurrence.facts().constructs) {
        sharp_fragments[{Theme::NewNodes, sort}].push_back(fragment);
      }
      if (occurrence.facts().may_fail) sharp_fragments[{Theme::Errors, sort}].push_back(fragment);
    });
  }
}

}  // namespace xqopt::check
