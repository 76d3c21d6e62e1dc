#include "grammar/xquery/prolog.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/output_declarations.h"
#include "runtime/value/uri.h"

namespace xqopt::xquery {
namespace {

bool is_encoding_name(std::string_view name) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '_' || c == '-';
  };
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         std::ranges::all_of(name, allowed);
}

class PrologReader {
 public:
  PrologReader(Module& module, CoreBuilder& core, Leniency& leniency)
      : module_(module), context_(module.context), core_(core), leniency_(leniency) {}

  void read() {
    if (const Syntax* version = module_.syntax.find("version")) check_version(*version);
    if (const Syntax* library = module_.syntax.find("library")) {
      context_.is_library = true;
      module_.target_namespace = module_namespace((*library)[4]);
      declare_prefix((*library)[2], module_.target_namespace);
    }
    const Syntax& prolog = *module_.syntax.find("prolog");
    bool setup_is_over = false;
    for (size_t i = 1; i < prolog.children.size(); i += 3) {
      const Syntax& item = prolog[i].is("declaration") ? prolog[i].last() : prolog[i];
      core_.place = context_.range(item);
      if (read_definition(item, is_private(prolog[i]))) {
        setup_is_over = true;
      } else if (setup_is_over) {
        context_.fail("XPST0003", prolog[i],
                      "settings, namespaces and imports must come before variables, functions and "
                      "options");
      } else {
        read_setup(item);
      }
    }
    if (collation_ != nullptr) context_.check_collation(*collation_, "XQST0038");
    if (module_.copy_mode != kDefaultCopyMode) add_setting("copy-namespaces", module_.copy_mode);
  }

 private:
  void check_version(const Syntax& declaration) const {
    if (const Syntax* literal = declaration.find("STRING")) {
      const std::string version = context_.string_value(*literal);
      if (version != "1.0" && version != "3.0" && version != "3.1") {
        context_.fail("XQST0031", *literal, "the version must be 1.0, 3.0 or 3.1");
      }
    }
    const Syntax* encoding = declaration.find("encoding");
    if (encoding != nullptr && !is_encoding_name(context_.string_value(encoding->last()))) {
      context_.fail("XQST0087", encoding->last(), "this is no name of an encoding");
    }
  }

  std::string module_namespace(const Syntax& literal) const {
    std::string uri = context_.uri_value(literal);
    if (uri.empty()) context_.fail("XQST0088", literal, "a module's namespace cannot be empty");
    return uri;
  }

  void once(const std::string& what, const char* code, const Syntax& at) {
    if (!seen_.insert(what).second) context_.fail(code, at, fmt::format("{} twice", what));
  }

  void check_not_reserved(std::string_view prefix, std::string_view uri, const Syntax& at) const {
    if (prefix == "xml" || prefix == "xmlns" || uri == kXmlNamespace || uri == kXmlnsNamespace) {
      context_.fail("XQST0070", at,
                    "the prefixes xml and xmlns and their namespaces cannot be declared");
    }
  }

  void declare_prefix(const Syntax& name, const std::string& uri) {
    const std::string_view prefix = context_.ncname(name);
    check_not_reserved(prefix, uri, name);
    once(fmt::format("the prefix '{}' is declared", prefix), "XQST0033", name);
    context_.namespaces.push_back(NamespaceBinding::make(prefix, uri));
  }

  void add_setting(std::string_view name, std::string_view value) {
    module_.settings.push_back(
        core_.make(op::Setting, {Term::word(name), Term::string(value)}, {}, {}));
  }

  void read_setup(const Syntax& item) {
    if (item.is("schemaImport")) refuse_schema_import(item);
    if (item.is("moduleImport")) {
      read_import(item);
    } else if (item.is("namespaceDeclaration")) {
      declare_prefix(item[1], context_.uri_value(item.last()));
    } else if (item.is("defaultNamespace")) {
      once(fmt::format("the default {} namespace is declared", lower_case(item[0].text)),
           "XQST0066", item);
      const std::string uri = context_.uri_value(item.last());
      check_not_reserved("", uri, item);
      if (item[0].is("FUNCTION")) context_.function_namespace = uri;
      if (item[0].is("ELEMENT")) context_.namespaces.push_back(NamespaceBinding::make("", uri));
    } else {
      read_setter(item);
    }
  }

  [[noreturn]] void refuse_schema_import(const Syntax& import) {
    if (const Syntax* prefix = import.find("NAME")) {
      const std::string uri = context_.uri_value(*import.find("STRING"));
      if (uri.empty()) context_.fail("XQST0057", *prefix, "a prefix needs a namespace");
      declare_prefix(*prefix, uri);
    }
    refuse("schema import", context_.range(import), "XQST0009");
  }

  void read_setter(const Syntax& setter) {
    static const std::map<std::string_view, const char*> codes = {
        {"BOUNDARY_SPACE", "XQST0068"}, {"CONSTRUCTION", "XQST0067"},
        {"ORDERING", "XQST0065"},       {"COPY_NAMESPACES", "XQST0055"},
        {"BASE_URI", "XQST0032"},       {"COLLATION", "XQST0038"},
        {"ORDER", "XQST0069"}};
    const Syntax& keyword = setter[0];
    const Syntax& value = setter.last();
    once(fmt::format("'{}' is declared", lower_case(keyword.text)), codes.at(keyword.kind), setter);
    if (keyword.is("BOUNDARY_SPACE")) context_.preserves_boundary_space = value.is("PRESERVE");
    if (keyword.is("ORDER")) context_.empty_is_greatest = value.is("GREATEST");
    if (keyword.is("COLLATION")) collation_ = &value;  // Checked when the base URI is known.
    if (keyword.is("COPY_NAMESPACES")) {
      module_.copy_mode = lower_case(fmt::format("{},{}", setter[1].text, value.text));
    }
    if (keyword.is("BASE_URI")) {
      const std::string uri = context_.uri_value(value);
      context_.base_uri = is_absolute_uri(uri) ? uri : resolve_uri(uri, context_.base_uri);
      module_.declared_base_uri = uri;
    }
  }

  void read_import(const Syntax& syntax) {
    ModuleImport import{&syntax, module_namespace(*syntax.find("STRING"))};
    if (const Syntax* prefix = syntax.find("NAME")) declare_prefix(*prefix, import.uri);
    once(fmt::format("the module {} is imported", import.uri), "XQST0047", syntax);
    if (const Syntax* locations = syntax.find("locations")) {
      for (const Syntax* location : locations->all("STRING")) {
        import.locations.push_back(context_.uri_value(*location));
      }
    }
    module_.imports.push_back(std::move(import));
  }

  static bool is_reserved(std::string_view uri) {
    return uri == kFunctionNamespace || uri == kSchemaNamespace || uri == kInstanceNamespace ||
           uri == kXmlNamespace || uri == kMathNamespace || uri == kXQueryNamespace;
  }

  /// Reads the annotations of a declaration. Those in other namespaces mean nothing here.
  bool is_private(const Syntax& declaration) const {
    std::optional<Name> visibility;
    for (const Syntax* annotation : declaration.all("annotation")) {
      const Name name = context_.name((*annotation)[1], kXQueryNamespace);
      if (!is_reserved(name.uri())) continue;
      if (name.uri() != kXQueryNamespace ||
          (name.local() != "public" && name.local() != "private")) {
        context_.fail("XQST0045", *annotation,
                      "this namespace is reserved, and has no such annotation");
      }
      if (visibility) {
        context_.fail(declaration.last().is("variableDeclaration") ? "XQST0116" : "XQST0106",
                      *annotation, "a declaration may have only one of %public and %private");
      }
      visibility = name;
    }
    return visibility && visibility->local() == "private";
  }

  void read_context_item(const Syntax& item) {
    once("the context item is declared", "XQST0099", item);
    const Term type = context_.declared_type(item);
    const Syntax* written = item.find("declaredType");
    if (written != nullptr && (!type || !Shape::of_type(type).single)) {
      context_.fail("XPST0003", written->last(), "the context item is one item; give an item type");
    }
    const bool has_value = !item.last().is("EXTERNAL");
    if (context_.is_library && has_value) {
      context_.fail("XQST0113", item, "only the main module may give the context item a value");
    }
    if (context_.is_library || (!has_value && (!type || type.text() == "item()"))) return;
    const Term one_item = type ? type : Term::word("item()");
    module_.context_item = {{}, &item, core_.fresh("dot", Shape::of_type(one_item)), one_item};
  }

  void read_option(const Syntax& item) {
    const Name name = option_name(item[1]);
    const std::string value = context_.string_value(item.last());
    if (name.uri() == kSerializationNamespace) {
      if (context_.is_library) {
        context_.fail("XQST0108", item, "only the main module may say how the result is written");
      }
      once(fmt::format("the output parameter {} is declared", name.local()), "XQST0110", item);
      located_at(context_.range(item), [&] { Serialization().set(name.local(), value); });
    }
    const bool lists_names =
        name.uri() == kSerializationNamespace && Serialization::takes_names(name.local());
    add_setting(name.text(), lists_names ? expanded_names(value, item.last()) : value);
  }

  /// A plan knows no prefixes, so it has each name of the list as `Q{uri}local`.
  std::string expanded_names(const std::string& list, const Syntax& literal) const {
    std::string expanded;
    std::istringstream words(list);
    for (std::string word; words >> word;) {
      const bool is_expanded = word.starts_with("Q{");
      const Name name = is_expanded ? Name() : resolve_name(word, context_.namespaces, true);
      if (!is_expanded && !name) {
        context_.fail("XPST0081", literal, fmt::format("the prefix of '{}' is not declared", word));
      }
      expanded += (expanded.empty() ? "" : " ") + (is_expanded ? word : name.expanded().text());
    }
    return expanded;
  }

  /// Whether `item` is a variable, a function, the context item or an option.
  bool read_definition(const Syntax& item, bool is_private) {
    if (item.is("variableDeclaration")) {
      const Name name = exported(context_.name(item[1].last()), item[1]);
      const Term type = context_.declared_type(item);
      module_.variables.push_back(
          {name, &item, core_.declared(name.local(), Shape::of_type(type)), type, is_private});
    } else if (item.is("functionDeclaration")) {
      const Name name = context_.name(item[1], context_.function_namespace);
      if (name.uri().empty()) context_.fail("XQST0060", item[1], "a function needs a namespace");
      if (is_reserved(name.uri())) {
        context_.fail(
            "XQST0045", item[1],
            fmt::format("this namespace is reserved; name the function local:{}", name.local()));
      }
      module_.functions.push_back(
          {exported(name, item[1]), &item, {}, context_.declared_type(item), is_private});
    } else if (item.is("optionDeclaration")) {
      read_option(item);
    } else if (item.is("contextDeclaration")) {
      read_context_item(item);
    } else {
      return false;
    }
    return true;
  }

  /// Pathfinder's option needs no declaration of its prefix, as in Pathfinder.
  Name option_name(const Syntax& name) const {
    if (name.text == "pf:guide") return {"http://www.pathfinder-xquery.org/", "pf", "guide"};
    // Saxon and BaseX declare these prefixes themselves, so their users' files do not.
    for (const auto& [prefix, uri] :
         {std::pair{"saxon", kSaxonNamespace}, {"output", kSerializationNamespace}}) {
      if (!name.text.starts_with(std::string(prefix) + ":") || context_.declares_prefix(prefix)) {
        continue;
      }
      leniency_.allow("XPST0081", fmt::format("the prefix '{}' is not declared", prefix),
                      fmt::format("declare namespace {} = \"{}\"", prefix, uri),
                      context_.range(name));
      return {uri, prefix, name.text.substr(name.text.find(':') + 1)};
    }
    return context_.name(name, kXQueryNamespace);
  }

  Name exported(Name name, const Syntax& at) const {
    if (context_.is_library && name.uri() != module_.target_namespace) {
      context_.fail("XQST0048", at,
                    fmt::format("'{}' is not in the module's namespace {}", name.lexical(),
                                module_.target_namespace));
    }
    return name;
  }

  Module& module_;
  StaticContext& context_;
  CoreBuilder& core_;
  Leniency& leniency_;
  std::set<std::string> seen_;
  const Syntax* collation_ = nullptr;
};

}  // namespace

void read_prolog(Module& module, CoreBuilder& core, Leniency& leniency) {
  PrologReader(module, core, leniency).read();
}

void add_to_scope(const Module& from, StaticContext& into, const Syntax* import) {
  const auto clash = [&](const char* code, const Declared& declared, const char* what) {
    into.fail(code, import != nullptr ? *import : (*declared.syntax)[1],
              fmt::format("the {}{} is declared twice", what, declared.name.lexical()));
  };
  for (const Declared& variable : from.variables) {
    if (import != nullptr && variable.is_private) continue;
    if (!into.variables.emplace(variable.name.expanded().id(), &variable).second) {
      clash("XQST0049", variable, "variable $");
    }
  }
  for (const Declared& function : from.functions) {
    if (import != nullptr && function.is_private) continue;
    const size_t arity = function.syntax->all("parameter").size();
    if (!into.functions.emplace(std::pair(function.name.expanded().id(), arity), &function)
             .second) {
      clash("XQST0034", function, "function ");
    }
  }
}

}  // namespace xqopt::xquery
