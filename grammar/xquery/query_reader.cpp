#include "grammar/xquery/query_reader.h"

#include <fmt/core.h>

#include <deque>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/linker.h"
#include "grammar/xquery/normalizer.h"
#include "grammar/xquery/prolog.h"
#include "runtime/base/files.h"
#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt::xquery {
namespace {

/// Through a symbolic link to its own folder, a module can import itself under ever new names.
constexpr size_t kMostModules = 10'000;

class QueryReader {
 public:
  explicit QueryReader(const QueryOptions& options) : options_(options), leniency_(options) {}

  Plan read(const SourcePtr& source) {
    Module& main = modules_.emplace_back(source, options_, leniency_);
    if (!options_.base_uri.empty()) main.context.base_uri = options_.base_uri;
    read_declarations(main);
    if (main.context.is_library) {
      main.context.fail("XPST0003", *main.syntax.find("library"),
                        "this is a library module; import it into a query");
    }
    // The list grows as imports are found.
    for (size_t i = 0; i < modules_.size(); ++i) import_modules(modules_[i]);
    declare_callers_variables(main);
    if (main.context_item) {
      for (Module& module : modules_) module.context.context_variable = main.context_item->term;
    }

    // The body comes first, so that its variables keep their names.
    const Term body = Normalizer(main.context, core_, leniency_).query_body(main.syntax.last());
    std::vector<Term> declarations;
    for (Module& module : modules_) {
      Normalizer normalizer(module.context, core_, leniency_);
      if (module.context_item) {
        declarations.push_back(normalizer.global_variable(*module.context_item));
      }
      for (const Declared& variable : module.variables) {
        declarations.push_back(normalizer.global_variable(variable));
      }
      for (const Declared& function : module.functions) {
        declarations.push_back(normalizer.declared_function(function));
      }
    }
    core_.place = main.context.range(main.syntax);
    if (const auto base =
            options_.base_uri.empty() ? main.declared_base_uri : main.context.base_uri) {
      main.settings.push_back(
          core_.make(op::Setting, {Term::word("base-uri"), Term::string(*base)}, {}, {}));
    }
    return core_.plan(link(body, main.settings, declarations, core_));
  }

 private:
  void read_declarations(Module& module) {
    read_prolog(module, core_, leniency_);
    add_to_scope(module, module.context, nullptr);
    for (Declared& function : module.functions) function.term = function_word(function.name);
  }

  /// The name as declared, with a suffix if another module uses the prefix for something else.
  Term function_word(Name name) {
    Term& word = function_words_[name.expanded().id()];
    for (int suffix = 1; !word; ++suffix) {
      const std::string text =
          suffix == 1 ? std::string(name.lexical()) : fmt::format("{}_{}", name.lexical(), suffix);
      if (taken_words_.insert(text).second) word = Term::word(text);
    }
    return word;
  }

  void declare_callers_variables(Module& main) {
    for (const std::string& label : options_.variables) {
      const Name name =
          is_qname(label) ? resolve_name(label, main.context.namespaces, false) : Name();
      if (!name) throw Error("XPST0081", fmt::format("'{}' cannot name a variable", label));
      const Declared*& known = main.context.variables[name.expanded().id()];
      if (known != nullptr) continue;
      known = &main.variables.emplace_back(Declared{name, nullptr, core_.declared(name.local())});
    }
  }

  void import_modules(Module& importer) {
    const StaticContext& context = importer.context;
    for (const ModuleImport& import : importer.imports) {
      std::set<const Module*> seen{&importer};
      for (const std::string& path : files_of(import, context)) {
        const Module& library = load(path, import, context);
        if (library.target_namespace != import.uri) {
          context.fail("XQST0059", *import.syntax,
                       fmt::format("{} is not a library module for {}", path, import.uri));
        }
        if (seen.insert(&library).second) add_to_scope(library, importer.context, import.syntax);
      }
    }
  }

  std::vector<std::string> files_of(const ModuleImport& import,
                                    const StaticContext& context) const {
    if (const auto given = options_.modules.find(import.uri); given != options_.modules.end()) {
      return given->second;
    }
    if (import.locations.empty()) {
      context.fail("XQST0059", *import.syntax, "say where the module is: add at \"FILE\"");
    }
    std::vector<std::string> paths;
    for (const std::string& location : import.locations) {
      const std::optional<std::string> path = file_path(resolve_uri(location, context.base_uri));
      if (!path) {
        context.fail(
            "XQST0059", *import.syntax,
            fmt::format("{} is no local file; nothing is read from the network", location));
      }
      paths.push_back(*path);
    }
    return paths;
  }

  const Module& load(const std::string& path, const ModuleImport& import,
                     const StaticContext& context) {
    const Module*& loaded = by_path_[path];
    if (loaded != nullptr) return *loaded;
    if (modules_.size() > kMostModules) {
      throw LimitError(fmt::format("the query imports more than {} modules", kMostModules),
                       context.range(*import.syntax));
    }
    SourcePtr source;
    try {
      source = read_query_file(path, options_);
    } catch (const Error& error) {
      if (error.range() || !error.code().empty()) throw;
      context.fail("XQST0059", *import.syntax, error.message());
    }
    Module& module = modules_.emplace_back(source, options_, leniency_);
    read_declarations(module);
    if (module.copy_mode != modules_[0].copy_mode && options_.warn) {
      options_.warn(
          {"this module's copy-namespaces mode differs from the query's, which holds for both",
           context.range(*import.syntax)});
    }
    loaded = &module;
    return module;
  }

  const QueryOptions& options_;
  Leniency leniency_;
  CoreBuilder core_;
  std::deque<Module> modules_;  // The main module first.
  std::map<std::string, const Module*> by_path_;
  std::map<uint32_t, Term> function_words_;
  std::set<std::string> taken_words_;
};

}  // namespace
}  // namespace xqopt::xquery

namespace xqopt {

SourcePtr read_query_file(const std::string& path, const QueryOptions& options) {
  constexpr size_t kLargestQuery = size_t{64} << 20;
  const std::string name = path == "-" ? "<stdin>" : path;
  const std::string bytes = read_file(path, kLargestQuery);
  try {
    return make_source(name, bytes);
  } catch (const Error& error) {
    const SourceRange valid{error.range().source, 0, error.range().begin};
    const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
    // A file that has UTF-8 before its first bad byte is damaged, and not in another encoding.
    if (options.strict || !valid || !std::ranges::all_of(valid.text(), is_ascii) ||
        !is_ascii(bytes[0]) || bytes.find('\0') != std::string::npos) {
      throw;
    }
    constexpr std::string_view kLatin = "xquery encoding 'CP1252';";
    const SourcePtr source = make_source(
        name, make_source(name, std::string(kLatin) + bytes)->text.substr(kLatin.size()));
    if (options.warn) {
      options.warn(
          {"the file is not UTF-8 and names no encoding; it is read as Latin-1 (Windows-1252)",
           {source, valid.end, valid.end}});
    }
    return source;
  }
}

Plan read_query(const SourcePtr& source, const QueryOptions& options) {
  return xquery::QueryReader(options).read(source);
}

}  // namespace xqopt
