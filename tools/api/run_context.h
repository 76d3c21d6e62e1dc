#pragma once

#include "runtime/base/source.h"
#include "runtime/function/context.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"

// What the library and the command line give a run, so that both give the same.

namespace xqopt {

/// doc() resolves beside the query's file, or in the working folder if it has none.
inline DynamicContext context_for(const Source& query, bool load_dtd) {
  DynamicContext context;
  context.base_uri = file_uri(query.name.starts_with('<') ? "./" : query.name);
  context.xml_options.load_dtd = load_dtd;
  return context;
}

/// Adds an untyped item to an external variable. Throws an Error if `value` is not text.
inline void add_to_variable(DynamicContext& context, const std::string& label,
                            std::string_view value) {
  context.variables[label].push_back(
      new_string(make_source("$" + label, value)->text, Type::UntypedAtomic));
}

}  // namespace xqopt
