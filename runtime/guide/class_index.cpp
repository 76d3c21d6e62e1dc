#include "runtime/guide/class_index.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "runtime/base/error.h"
#include "runtime/base/workspace.h"
#include "runtime/document/axes.h"
#include "runtime/document/order.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

std::map<std::string, Guide, std::less<>>& remembered_guides() {
  struct Guides {
    std::map<std::string, Guide, std::less<>> by_fingerprint;
  };
  return Workspace::part<Guides>().by_fingerprint;
}

/// The classes of a parsed document's nodes, and the nodes of its classes.
struct ClassIndex {
  explicit ClassIndex(const Document& document)
      : guide(build_guide(document, &class_of)), fingerprint(guide.fingerprint()) {}

  const std::vector<Pre>& members(ClassId id) {
    if (members_.empty()) {
      members_.resize(guide.classes.size());
      for (ClassId each = 0; each < members_.size(); ++each) {
        members_[each].reserve(guide[each].count);
      }
      for (Pre pre = 0; pre < class_of.size(); ++pre) members_[class_of[pre]].push_back(pre);
    }
    return members_[id];
  }

  std::vector<ClassId> class_of;
  Guide guide;
  std::string fingerprint;

 private:
  std::vector<std::vector<Pre>> members_;
};

/// Valid until the next call. Only a few are kept, since nothing says when a document is freed.
ClassIndex& class_index(const Document& document) {
  constexpr size_t kMostIndexes = 16;
  struct Indexes {
    std::map<uint64_t, ClassIndex> by_document;
  };
  auto& indexes = Workspace::part<Indexes>().by_document;
  const uint64_t serial = document.tree_serial(0);
  if (const auto known = indexes.find(serial); known != indexes.end()) return known->second;
  if (indexes.size() == kMostIndexes) indexes.erase(indexes.begin());
  return indexes.try_emplace(serial, document).first->second;
}

std::string first_difference(const Guide& given, const Guide& actual) {
  std::vector<ClassId> twin(given.classes.size(), 0);
  std::vector<bool> is_matched(actual.classes.size(), false);
  std::string figures;
  for (ClassId id = 1; id < given.classes.size(); ++id) {
    const GuideClass& own = given[id];
    const std::vector<ClassId>& candidates = actual[twin[own.parent]].children;
    const auto found = std::ranges::find_if(candidates, [&](ClassId other) {
      return actual[other].kind == own.kind && actual[other].name == own.name;
    });
    if (found == candidates.end()) return fmt::format("the document has no {}", given.path(id));
    const GuideClass& other = actual[twin[id] = *found];
    is_matched[*found] = true;
    if (figures.empty() &&
        (own.count != other.count || own.min != other.min || own.max != other.max)) {
      figures = fmt::format("{} has count {}, min {} and max {} in the guide, but {}, {} and {}",
                            given.path(id), own.count, own.min, own.max, other.count, other.min,
                            other.max) +
                " in the document";
    }
  }
  for (ClassId id = 1; id < actual.classes.size(); ++id) {
    if (!is_matched[id]) return fmt::format("the guide has no {}", actual.path(id));
  }
  return figures.empty() ? "its classes first occur in another order" : figures;
}

}  // namespace

std::string remember_guide(Guide guide) {
  std::string fingerprint = guide.fingerprint();
  remembered_guides().try_emplace(fingerprint, std::move(guide));
  return fingerprint;
}

const Guide* find_guide(std::string_view fingerprint) {
  const auto found = remembered_guides().find(fingerprint);
  return found == remembered_guides().end() ? nullptr : &found->second;
}

bool has_remembered_guides() { return !remembered_guides().empty(); }

void require_fit(Item item, std::string_view fingerprint) {
  if (!item.is_node() || item.document().is_constructed() || item.pre() != 0) {
    throw Error("", "a guide describes a parsed document, but this is no such document");
  }
  const ClassIndex& index = class_index(item.document());
  if (index.fingerprint == fingerprint) return;
  const std::string path = file_path(item.document().uri()).value_or("");
  const std::string name = path.substr(path.rfind('/') + 1);
  const Guide* given = find_guide(fingerprint);
  throw Error("", fmt::format("the guide does not fit {}: {}", name.empty() ? "the document" : name,
                              given != nullptr ? first_difference(*given, index.guide)
                                               : "the plan was made for another document"));
}

GuidedStep::GuidedStep(Axis axis, const NodeTest& test, std::vector<ClassId> classes)
    : axis_(axis), test_(test), classes_(std::move(classes)) {
  std::ranges::sort(classes_);
  classes_.erase(std::unique(classes_.begin(), classes_.end()), classes_.end());
}

bool GuidedStep::lists(ClassId id) const { return std::ranges::binary_search(classes_, id); }

void GuidedStep::keep_listed(Sequence& nodes, size_t start) const {
  size_t kept = start;
  for (size_t i = start; i < nodes.size(); ++i) {
    const Document& document = nodes[i].document();
    if (!document.is_constructed() && lists(class_index(document).class_of[nodes[i].pre()])) {
      nodes[kept++] = nodes[i];
    }
  }
  nodes.truncate(kept);
}

/// Takes a slice of each class's nodes, without looking at the nodes between them.
void GuidedStep::descend(Item context, Sequence& out) const {
  const Document& document = context.document();
  ClassIndex& index = class_index(document);
  const size_t start = out.size();
  for (const ClassId id : classes_) {
    if (id >= index.guide.classes.size() || index.guide[id].kind == NodeKind::Attribute) continue;
    const std::vector<Pre>& members = index.members(id);
    for (auto pre = std::ranges::upper_bound(members, context.pre());
         pre != members.end() && *pre < document.end(context.pre()); ++pre) {
      if (test_.matches(document, *pre)) out.push_back(document.node(*pre));
    }
  }
  if (classes_.size() > 1) sort_nodes(out, start);
}

void GuidedStep::from(Item context, Sequence& out) const {
  // A small subtree is scanned sooner than each class is searched.
  constexpr size_t kNodesPerSearch = 16;
  if (axis_ == Axis::Descendant && context.is_node() && !context.document().is_constructed() &&
      context.document().size(context.pre()) >= kNodesPerSearch * classes_.size()) {
    return descend(context, out);
  }
  const size_t start = out.size();
  step(axis_, test_, context, out);
  keep_listed(out, start);
}

void GuidedStep::from_all(Items contexts, Sequence& out) const {
  const size_t start = out.size();
  if (axis_ != Axis::Descendant || !in_document_order(contexts)) {
    staircase_join(axis_, test_, contexts, out);
    return keep_listed(out, start);
  }
  const Document* document = nullptr;
  Pre scanned_to = 0;
  for (const Item& context : contexts) {
    if (&context.document() == document && context.pre() < scanned_to) continue;
    if (context.document().is_constructed()) continue;
    document = &context.document();
    scanned_to = document->end(context.pre());
    from(context, out);
  }
}

}  // namespace xqopt
