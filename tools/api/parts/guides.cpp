#include "tools/api/parts/guides.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/core/scalar.sig.h"
#include "algebra/guide/operators.h"
#include "grammar/notation/data_folder.h"
#include "runtime/base/error.h"
#include "runtime/guide/guide_file.h"
#include "runtime/value/uri.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {
namespace {

struct NamedGuide {
  std::string path;
  SourceRange range;
};

bool is_guide_option(const Term& declaration) {
  return declaration.is(op::Setting) && declaration[op::Setting.name].text().ends_with("}pf:guide");
}

/// Takes the guide options out of the prolog, so that a printed plan needs no guide file.
Plan take_guide_options(const Plan& plan, const Source& source, std::vector<NamedGuide>& found) {
  const Term& root = plan.root;
  if (!root.is(op::Module) || std::ranges::none_of(root.dependents(), is_guide_option)) return plan;
  std::vector<Term> others;
  for (const Term& declaration : root.dependents()) {
    if (is_guide_option(declaration)) {
      found.push_back({resolve_beside(source.name, declaration[op::Setting.value].text()),
                       plan.places->find(declaration)});
    } else {
      others.push_back(declaration);
    }
  }
  const Term& body = root[op::Module.body];
  return plan.with_root(others.empty() ? body : Term::apply(root.op(), {}, others, {body}));
}

/// The file behind `Context` or `Call[doc]`; empty if that is not known.
std::filesystem::path file_of(const Term& document, const Source& source,
                              const api::Context& context) {
  if (document.is(op::Context)) return context.file.value_or("");
  return resolve_beside(source.name,
                        file_path(document[op::Call.arguments][0].text()).value_or(""));
}

/// The documents of the plan that a guide describes: those that are the very file that it names,
/// else those with that file's name, else the only one, or the context if -c does not say what it
/// is.
std::vector<Term> described_documents(const Plan& plan, const Guide& guide,
                                      const std::string& guide_path, const Source& source,
                                      const api::Context& context) {
  const std::vector<Term> documents = guided::documents_read(plan);
  const std::filesystem::path described =
      guide.document == guide_path ? guide_path : resolve_beside(guide_path, guide.document);
  std::vector<Term> same_file;
  std::vector<Term> same_name;
  std::vector<Term> unnamed;
  for (const Term& document : documents) {
    const std::filesystem::path file = file_of(document, source, context);
    std::error_code missing;
    if (file.empty()) {
      unnamed.push_back(document);
    } else if (std::filesystem::equivalent(file, described, missing)) {
      same_file.push_back(document);
    } else if (name_in_guide(file.filename().string()) ==
               name_in_guide(described.filename().string())) {
      same_name.push_back(document);
    }
  }
  if (!same_file.empty()) return same_file;
  if (same_name.size() == 1) return same_name;
  if (documents.size() <= 1) return documents;
  if (same_name.empty() && !unnamed.empty()) return unnamed;
  throw Error("", fmt::format("the query reads {} documents, and it is not clear which of them the "
                              "guide {} describes; name the document itself as the guide",
                              documents.size(), guide_path));
}

}  // namespace

Plan with_chosen_guides(const Plan& plan, const Source& source,
                        const api::OptimizeOptions& options) {
  if (!guided::takes_guides(plan)) {
    if (!options.guides.empty()) {
      warn({fmt::format("{} makes no use of guides", plan.signature->name)});
    }
    return plan;
  }
  std::vector<NamedGuide> named;
  Plan result = take_guide_options(plan, source, named);
  if (!options.guides.empty()) named.clear();
  for (const std::string& path : options.guides) named.push_back({path, {}});
  const XmlOptions reading{options.context.load_dtd, [](uint64_t done, uint64_t) {
                             show_progress(fmt::format("read {} MB for the guide", done >> 20));
                           }};
  for (const auto& [path, range] : named) {
    try {
      const Guide guide = load_guide(path, reading);
      const std::vector<Term> documents =
          described_documents(plan, guide, path, source, options.context);
      if (documents.empty()) {
        warn({fmt::format("the guide {} is not used, since the query reads neither the "
                          "context item nor doc() of a literal",
                          path),
              range});
      }
      for (const Term& document : documents) result = guided::with_guide(result, document, guide);
    } catch (Error& error) {
      error.locate(range);
      throw;
    }
  }
  return result;
}

}  // namespace xqopt::parts
