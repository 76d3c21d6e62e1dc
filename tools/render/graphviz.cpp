#include "tools/render/graphviz.h"

#include <fmt/core.h>
#include <graphviz/gvc.h>

#include "runtime/base/error.h"
#include "tools/render/html_label.h"

namespace xqopt::render {
namespace {

/// Graphviz takes its strings as `char*`, and leaves them alone.
char* c_text(const char* text) { return const_cast<char*>(text); }

/// cgraph keeps subgraphs in the order of their ids, and takes the address of a name as its id.
/// With no id for a name it counts instead, and the panels stay in order.
Agraph_t* open_ordered_graph(const char* title) {
  static Agiddisc_t counting = [] {
    Agiddisc_t ids = AgIdDisc;
    ids.map = [](void* state, int kind, char* name, IDTYPE* id, int create) -> long {
      return name != nullptr && kind == AGRAPH ? 0 : AgIdDisc.map(state, kind, name, id, create);
    };
    return ids;
  }();
  static Agdisc_t discipline = {&AgMemDisc, &counting, &AgIoDisc};
  return agopen(c_text(title), Agdirected, &discipline);
}

}  // namespace

void set_attributes(void* object, Attributes attributes) {
  for (const auto& [name, value] : attributes) {
    agsafeset(object, c_text(name), c_text(value.c_str()), c_text(""));
  }
}

void set_html_label(void* object, const std::string& html) {
  Agraph_t* graph = agraphof(object);
  char* label = agstrdup_html(graph, c_text(html.c_str()));
  agsafeset(object, c_text("label"), label, c_text(""));
  agstrfree(graph, label);
}

std::string tooltip_text(std::string_view text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '\\' ? 2 : 1, c);
  return escaped_for_graphviz(doubled);
}

Graphviz::Graphviz(const char* name) : graph_(open_ordered_graph(name), agclose) {
  set_defaults(AGRAPH, {{"fontname", "DejaVu Sans"},
                        {"nodesep", "0.25"},
                        {"ranksep", "0.28"},
                        {"pad", "0.1"},
                        {"label", ""},
                        {"tooltip", " "}});
  set_defaults(AGNODE, {{"fontname", "DejaVu Sans"},
                        {"shape", "box"},
                        {"style", "rounded,filled"},
                        {"color", "#9db2ca"},
                        {"fillcolor", "#eef4fb"},
                        {"margin", "0.09,0.04"},
                        {"width", "0.3"},
                        {"height", "0.3"},
                        {"penwidth", "1"}});
  set_defaults(AGEDGE, {{"dir", "none"},
                        {"color", "#56616e"},
                        {"penwidth", "1.2"},
                        {"weight", "1"},
                        {"fontname", "DejaVu Sans"},
                        {"fontsize", "9"},
                        {"fontcolor", colours::kQuiet},
                        {"labeldistance", "1.2"}});
}

void Graphviz::set_defaults(int kind, Attributes attributes) {
  for (const auto& [name, value] : attributes) {
    agattr(graph(), kind, c_text(name), c_text(value.c_str()));
  }
}

std::string Graphviz::dot_text() const {
  char* bytes = nullptr;
  size_t size = 0;
  FILE* stream = open_memstream(&bytes, &size);
  if (stream == nullptr) throw std::bad_alloc();
  const bool failed = agwrite(graph(), stream) != 0;
  std::fclose(stream);
  const std::unique_ptr<char, decltype(&std::free)> owner(bytes, std::free);
  if (failed) throw std::bad_alloc();
  return {bytes, size};
}

std::string Graphviz::write(Format format) {
  if (format == Format::Dot) return dot_text();
  // Plugins and fonts are loaded here, so that no other run pays for them.
  static GVC_t* const context = gvContext();
  const char* name = format_name(format).data();
  // `size` shrinks what would pass the 32,767 pixels that a bitmap may have, or fill the memory.
  if (format == Format::Png) set_attributes(graph(), {{"dpi", "144"}, {"size", "110,70"}});
  char* bytes = nullptr;
  unsigned int size = 0;
  const bool failed = gvLayout(context, graph(), "dot") != 0 ||
                      gvRenderData(context, graph(), name, &bytes, &size) != 0;
  gvFreeLayout(context, graph());
  const std::unique_ptr<char, decltype(&gvFreeRenderData)> owner(bytes, gvFreeRenderData);
  if (failed || size == 0) {
    throw Error(
        "",
        fmt::format("Graphviz could not draw the picture as {}; are its plugins installed?", name));
  }
  return {bytes, size};
}

}  // namespace xqopt::render
