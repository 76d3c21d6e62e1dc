#include "tools/api/parts/emit.h"

#include <fmt/core.h>

#include "algebra/term/printer.h"
#include "runtime/base/interrupt.h"
#include "tools/api/parts/engine.h"
#include "tools/api/parts/listening.h"
#include "tools/render/latex.h"
#include "tools/xquery_writer/xquery_writer.h"

namespace xqopt::parts {
namespace {

std::string emit_plan(const Emission& what) {
  if (what.steps == nullptr) return to_text(what.optimization.plan());
  std::string text;
  for (const Stage& stage : *what.steps) {
    text += fmt::format("{}# {}{}\n{}", text.empty() ? "" : "\n", stage.title,
                        stage.rules.empty() ? "" : ": " + stage.rules.front().first,
                        to_text(stage.plan));
  }
  return text;
}

std::string emit_json(const Emission& what) {
  return to_json(what.optimization, what.steps != nullptr ? *what.steps : what.optimization.stages);
}

std::string emit_xquery(const Emission& what) { return to_xquery(what.optimization.plan()); }

std::string emit_latex(const Emission& what) {
  if (what.steps != nullptr) return render::to_latex(render::stage_panels(*what.steps));
  return render::to_latex({{{.plan = what.optimization.plan().root}}});
}

std::string emit_sql(const Emission& what) {
  return sql_script(what.optimization.plan(), what.source, what.options);
}

std::string emit_q(const Emission& what) {
  return q_script(what.optimization.plan(), what.source, what.options.context);
}

constexpr Emitter kEmitters[] = {
    {"plan", emit_plan},   {"json", emit_json},      {"xquery", emit_xquery},
    {"latex", emit_latex}, {"sql", emit_sql, "rel"}, {"q", emit_q, "rel"},
};

render::Format picture_format(const std::string& name) {
  const std::optional<render::Format> known = render::find_format(name);
  if (!known) throw Error("", "unknown picture format '" + name + "'");
  return *known;
}

}  // namespace

std::span<const Emitter> emitters() { return kEmitters; }

const Emitter& find_emitter(const std::string& format) {
  std::string formats;
  for (const Emitter& emitter : kEmitters) {
    if (emitter.format == format) return emitter;
    formats.append(formats.empty() ? "" : "|").append(emitter.format);
  }
  throw Error("", fmt::format("--emit takes {}, not '{}'", formats, format));
}

std::string draw(std::span<const render::Panel> panels, const std::string& format) {
  return render::draw(panels, picture_format(format));
}

std::string draw(const render::Graph& graph, const std::string& format) {
  return render::draw(graph, picture_format(format));
}

std::vector<api::TitledFile> draw_each(std::span<const render::Panel> panels,
                                       const std::string& format) {
  std::vector<api::TitledFile> files;
  for (const render::Panel& panel : panels) {
    poll_interrupt();
    show_progress(fmt::format("drew {} of {} pictures", files.size(), panels.size()));
    files.push_back({panel.title, draw({&panel, 1}, format)});
  }
  return files;
}

}  // namespace xqopt::parts
