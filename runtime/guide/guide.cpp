#include "runtime/guide/guide.h"

#include <fmt/core.h>

#include <algorithm>

namespace xqopt {

std::string Guide::path(ClassId id) const {
  std::vector<ClassId> upward;
  for (; id != 0; id = classes[id].parent) upward.push_back(id);
  std::string text = upward.empty() ? "/" : "";
  for (; !upward.empty(); upward.pop_back()) {
    const GuideClass& step = classes[upward.back()];
    const std::string name = step.name ? step.name.text() : "";
    if (step.kind == NodeKind::Element) {
      text += "/" + name;
    } else if (step.kind == NodeKind::Attribute) {
      text += "/@" + name;
    } else {
      text += fmt::format("/{}({})", kind_name(step.kind), name);
    }
  }
  return text;
}

std::string Guide::fingerprint() const {
  // FNV-1a, because printed plans keep the value: std::hash may differ between builds.
  uint64_t hash = 0xcbf29ce484222325;
  for (const GuideClass& each : classes) {
    const std::string line =
        fmt::format("{} {} {} {} {} {}\n", each.parent, kind_number(each.kind), each.count,
                    each.min, each.max, each.name ? each.name.text() : "");
    for (const unsigned char byte : line) hash = (hash ^ byte) * 0x100000001b3;
  }
  return fmt::format("{:016x}", hash);
}

GuideBuilder::GuideBuilder() : classes_{{.count = 1, .min = 1, .max = 1}}, runs_(1) {}

ClassId GuideBuilder::add(ClassId parent, NodeKind kind, Name name) {
  name = name.expanded();
  const uint64_t key = uint64_t{parent} << 32 | make_tag(kind, name.id());
  const auto [entry, is_new] = by_parent_and_tag_.try_emplace(key, classes_.size());
  const ClassId id = entry->second;
  if (is_new) {
    classes_[parent].children.push_back(id);
    classes_.push_back({kind, name, parent, classes_[parent].level + 1, 0, UINT64_MAX, 0, {}});
    runs_.push_back({classes_[parent].count, 0, 0});
  } else if (runs_[id].parent != classes_[parent].count) {
    close_run(id);
  }
  ++runs_[id].length;
  ++classes_[id].count;
  return id;
}

void GuideBuilder::close_run(ClassId id) {
  GuideClass& closed = classes_[id];
  Run& run = runs_[id];
  closed.min = std::min(closed.min, run.length);
  closed.max = std::max(closed.max, run.length);
  run = {classes_[closed.parent].count, 0, run.earlier_runs + 1};
}

Guide GuideBuilder::finish(std::string document) {
  for (ClassId id = 1; id < classes_.size(); ++id) {
    close_run(id);
    if (runs_[id].earlier_runs < classes_[classes_[id].parent].count) classes_[id].min = 0;
  }
  return {std::move(document), std::move(classes_)};
}

Guide build_guide(const Document& document, std::vector<ClassId>* classes) {
  std::vector<ClassId> own;
  std::vector<ClassId>& of_node = classes != nullptr ? *classes : own;
  of_node.assign(document.node_count(), 0);
  GuideBuilder builder;
  for (Pre pre = 1; pre < document.node_count(); ++pre) {
    of_node[pre] =
        builder.add(of_node[document.parent(pre)], document.kind(pre), document.name(pre));
  }
  return builder.finish(document.uri());
}

}  // namespace xqopt
