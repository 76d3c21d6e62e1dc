#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/cast.h"

namespace xqopt::builtin {
namespace {

void fn_doc(Arguments arguments, DynamicContext& context, Sequence& out) {
  if (!arguments[0].empty()) out.push_back(context.open_document(text_of(arguments[0])));
}

void fn_doc_available(Arguments arguments, DynamicContext& context, Sequence& out) {
  Sequence document;
  try {
    fn_doc(arguments, context, document);
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    // That doc() fails is the answer.
  }
  out.push_back(Item::boolean(!document.empty()));
}

void fn_collection(Arguments arguments, DynamicContext& context, Sequence& out) {
  out.append(context.open_collection(arguments.empty() ? "" : text_of(arguments[0])));
}

template <Type kType>
void fn_current(Arguments, DynamicContext& context, Sequence& out) {
  out.push_back(cast(Item::moment(context.current_time(), Type::DateTime), kType));
}

void fn_implicit_timezone(Arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::duration({}, Type::DayTimeDuration));
}

void fn_default_collation(Arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::string(kCodepointCollation));
}

void fn_static_base_uri(Arguments, DynamicContext& context, Sequence& out) {
  if (!context.base_uri.empty()) out.push_back(new_string(context.base_uri, Type::AnyUri));
}

void fn_default_language(Arguments, DynamicContext&, Sequence& out) {
  out.push_back(cast(Item::string("en"), Type::Language));
}

void op_has_context_item(Arguments, DynamicContext& context, Sequence& out) {
  out.push_back(Item::boolean(context.context_item.has_value()));
}

void op_is_given(Arguments arguments, DynamicContext& context, Sequence& out) {
  out.push_back(Item::boolean(context.variables.contains(text_of(arguments[0]))));
}

void op_given(Arguments arguments, DynamicContext& context, Sequence& out) {
  out.append(given_value(context.variables, std::string(text_of(arguments[0]))));
}

std::string display_all(Items items) {
  std::string text;
  for (const Item item : items) text += (text.empty() ? "" : ", ") + display(item);
  return items.size() == 1 ? text : "(" + text + ")";
}

void fn_trace(Arguments arguments, DynamicContext& context, Sequence& out) {
  if (context.trace) {
    const std::string label =
        arguments.size() > 1 ? fmt::format("{}: ", text_of(arguments[1])) : "";
    context.trace(label + display_all(arguments[0]));
  }
  out.append(arguments[0]);
}

void fn_error(Arguments arguments, DynamicContext&, Sequence&) {
  std::string code = "FOER0000";
  if (!arguments.empty() && !arguments[0].empty()) {
    const Name name = arguments[0][0].as_qname();
    code = name.uri() == kErrorNamespace ? std::string(name.local()) : name.expanded().text();
  }
  Error error(code,
              std::string(arguments.size() > 1 ? text_of(arguments[1]) : "error() was called"));
  if (arguments.size() > 2) error.add_note("the error's value is " + display_all(arguments[2]));
  throw std::move(error);
}

// error() never returns. Its type is item()*, because empty-sequence() would invite its removal.
constexpr Definition kContextFunctions[] = {
    {"doc", "xs:string?", "document-node()?", kOpensInput, fn_doc},
    {"doc-available", "xs:string?", "xs:boolean", kOpensInput | kTotal, fn_doc_available},
    {"collection", "", "node()*", kOpensInput, fn_collection},
    {"collection", "xs:string?", "node()*", kOpensInput, fn_collection},
    {"current-dateTime", "", "xs:dateTime", kTotal, fn_current<Type::DateTime>},
    {"current-date", "", "xs:date", kTotal, fn_current<Type::Date>},
    {"current-time", "", "xs:time", kTotal, fn_current<Type::Time>},
    {"implicit-timezone", "", "xs:dayTimeDuration", kTotal, fn_implicit_timezone},
    {"default-collation", "", "xs:string", kTotal, fn_default_collation},
    {"static-base-uri", "", "xs:anyURI?", kTotal, fn_static_base_uri},
    {"default-language", "", "xs:language", kTotal, fn_default_language},
    // For the defaults of an external context item and of external variables.
    {"op:has-context-item", "", "xs:boolean", kTotal, op_has_context_item},
    {"op:is-given", "xs:string", "xs:boolean", kTotal, op_is_given},
    {"op:given", "xs:string", "item()*", kMayFail, op_given},
    {"trace", "item()*", "item()*", kTotal, fn_trace},
    {"trace", "item()* xs:string", "item()*", kTotal, fn_trace},
    {"error", "", "item()*", kMayFail, fn_error},
    {"error", "xs:QName?", "item()*", kMayFail, fn_error},
    {"error", "xs:QName? xs:string", "item()*", kMayFail, fn_error},
    {"error", "xs:QName? xs:string item()*", "item()*", kMayFail, fn_error},
};

}  // namespace

Definitions context_functions() { return kContextFunctions; }

}  // namespace xqopt::builtin
