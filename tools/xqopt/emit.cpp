#include "tools/xqopt/emit.h"

#include <fmt/core.h>

#include "algebra/term/printer.h"
#include "runtime/base/error.h"
#include "tools/render/latex.h"
#include "tools/xqopt/engine.h"
#include "tools/xquery_writer/xquery_writer.h"

namespace xqopt::cli {
namespace {

std::string emit_plan(const Rewritten& rewritten, const Arguments& arguments) {
  if (!arguments.has("--steps")) return to_text(rewritten.plan());
  std::string text;
  for (const Stage& stage : rewritten.steps()) {
    text += fmt::format("{}# {}{}\n{}", text.empty() ? "" : "\n", stage.title,
                        stage.rules.empty() ? "" : ": " + stage.rules.front().first,
                        to_text(stage.plan));
  }
  return text;
}

std::string emit_latex(const Rewritten& rewritten, const Arguments& arguments) {
  if (arguments.has("--steps")) return render::to_latex(render::stage_panels(rewritten.steps()));
  return render::to_latex({{{.plan = rewritten.plan().root}}});
}

struct Emitter {
  std::string_view format;
  std::string (*emit)(const Rewritten&, const Arguments&);
  std::string_view algebra;  ///< The one that it implies, if any.
};

constexpr Emitter kEmitters[] = {
    {"plan", emit_plan},
    {"json", to_json},
    {"xquery", [](const Rewritten& result, const Arguments&) { return to_xquery(result.plan()); }},
    {"latex", emit_latex},
    {"sql", emit_sql, "rel"},
    {"q", emit_q, "rel"},
};

const Emitter& chosen_emitter(const Arguments& arguments) {
  const std::string format = arguments.value("--emit").value_or("plan");
  for (const Emitter& emitter : kEmitters) {
    if (emitter.format == format) return emitter;
  }
  throw Error("", fmt::format("--emit takes {}, not '{}'", emit_formats(), format));
}

}  // namespace

std::string emit_formats() {
  std::string formats;
  for (const Emitter& emitter : kEmitters) {
    formats.append(formats.empty() ? "" : "|").append(emitter.format);
  }
  return formats;
}

std::string_view algebra_of_emitter(const Arguments& arguments) {
  return chosen_emitter(arguments).algebra;
}

std::string emit(const Rewritten& rewritten, const Arguments& arguments) {
  return chosen_emitter(arguments).emit(rewritten, arguments);
}

}  // namespace xqopt::cli
