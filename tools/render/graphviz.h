#pragma once

#include <graphviz/cgraph.h>

#include <memory>

#include "runtime/base/process_lock.h"
#include "tools/render/picture.h"

// Graphviz's C interface, for the files of this folder.

namespace xqopt::render {

using Attributes = std::initializer_list<std::pair<const char*, std::string>>;

/// `object` is a graph, a node or an edge.
void set_attributes(void* object, Attributes attributes);
void set_html_label(void* object, const std::string& html);

/// Graphviz reads the backslashes of a tooltip twice, and those of a label only once.
std::string tooltip_text(std::string_view text);

/// A directed graph in the project's style. No other thread can draw while it lives.
class Graphviz {
 public:
  explicit Graphviz(const char* name);

  Agraph_t* graph() const { return graph_.get(); }
  /// `kind` is AGRAPH, AGNODE or AGEDGE.
  void set_defaults(int kind, Attributes attributes);
  /// The bytes of a file. All formats but Dot are laid out.
  std::string write(Format format);

 private:
  std::string dot_text() const;

  ProcessLock lock_{Shared::Graphviz};
  std::unique_ptr<Agraph_t, decltype(&agclose)> graph_;
};

}  // namespace xqopt::render
