#include "tools/qt3/case_runner.h"

#include <fmt/core.h>

#include "grammar/xquery/output_declarations.h"
#include "grammar/xquery/query_reader.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"
#include "tools/qt3/assertions.h"

namespace xqopt::qt3 {

/// One case in its environment.
class CaseRunner::Attempt {
 public:
  Attempt(const TestCase& test, CaseRunner& runner) : runner_(runner) {
    const Element* query = test.definition->find("test");
    const Element* result = test.definition->find("result");
    if (query == nullptr || result == nullptr || result->children.empty()) {
      throw Error("", "the case lacks its query or its result");
    }
    if (test.environment == nullptr) throw Error("", "the case's environment does not exist");
    assertion_ = result->children.data();
    const std::string file = query->has("file") ? (*query)["file"] : test.set_file;
    options_.strict = true;
    context_.base_uri = file_uri(file);
    context_.xml_options.load_dtd = true;
    for (const Element& part : test.environment->children) add_to_environment(part);
    for (const Element& part : test.definition->children) {
      if (part.name == "module") options_.modules[part["uri"]].push_back(part["file"]);
    }
    const std::string text = query->content();
    try {
      core_ = read_query(make_source(file, text), options_);
    } catch (const Error& error) {
      static_error_ = error;
    }
  }

  std::pair<Verdict, std::string> run(const Configuration& configuration) {
    Outcome outcome{{}, static_error_};
    if (!static_error_) {
      // An error in translating, rewriting or compiling is never the query's own.
      const Runnable compiled = configuration.compile(core_);
      try {
        outcome.value = compiled(context_);
        outcome.serialization = declared_serialization(core_);
      } catch (const Error& error) {
        outcome.error = error;
      }
    }
    if (&configuration == runner_.configurations_.data()) core_raised_ = outcome.error.has_value();
    const auto with_result = [&](const std::string& expression, Items result) {
      return evaluate(expression, result);
    };
    if (meets(outcome, *assertion_, with_result)) return {Verdict::Passed, ""};
    const bool at_limit = outcome.error && outcome.error->code() == LimitError("").code();
    const bool lawful = core_raised_ && configuration.rewrites && !at_limit;
    return {lawful ? Verdict::SkippedError : Verdict::Failed,
            fmt::format("got {}; wanted {}", summary(outcome), summary(*assertion_))};
  }

 private:
  Sequence evaluate(const std::string& expression, Items result = {}) {
    const QueryOptions options{.namespaces = options_.namespaces, .variables = {"result"}};
    DynamicContext context;
    context.variables["result"].assign(result);
    const Plan plan = read_query(make_source("<assertion>", expression), options);
    return runner_.configurations_[0].compile(plan)(context);
  }

  Item load(const Element& source) {
    DocumentPtr& document = runner_.documents_[{source["file"], source["uri"]}];
    if (!document) {
      document = load_document(source["file"], context_.xml_options, absolute(source["uri"]));
    }
    context_.documents[document->uri()] = document;
    return document->node(0);
  }

  std::string absolute(const std::string& uri) const {
    return uri.empty() ? uri : resolve_uri(uri, context_.base_uri);
  }

  void bind(const std::string& name, Sequence value, bool declared) {
    context_.variables[name] = std::move(value);
    if (!declared) options_.variables.push_back(name);
  }

  void add_to_environment(const Element& part) {
    const std::string role = part["role"];
    if (part.name == "source" && role == ".") {
      context_.context_item = load(part);
    } else if (part.name == "source" && role.starts_with('$')) {
      bind(role.substr(1), {load(part)}, false);
    } else if (part.name == "source") {
      context_.document_files[absolute(part["uri"])] = part["file"];
    } else if (part.name == "param" && part.has("select")) {
      bind(part["name"], evaluate(part["select"]), part["declared"] == "true");
    } else if (part.name == "context-item") {
      const Sequence value = evaluate(part["select"]);
      if (!value.empty()) context_.context_item = value[0];
    } else if (part.name == "namespace") {
      options_.namespaces[part["prefix"]] = part["uri"];
    } else if (part.name == "static-base-uri") {
      options_.base_uri = part["uri"] == "#UNDEFINED" ? "" : part["uri"];
      context_.base_uri = options_.base_uri;
    } else if (part.name == "collection") {
      Sequence& items = context_.collections[absolute(part["uri"])];
      for (const Element& member : part.children) {
        if (member.name == "source") items.push_back(load(member));
        if (member.name == "query") items.append(evaluate(member.text));
      }
    }
  }

  CaseRunner& runner_;
  Heap heap_;
  const Heap::Scope scope_{heap_};
  const Element* assertion_ = nullptr;
  QueryOptions options_;
  DynamicContext context_;
  Plan core_;
  std::optional<Error> static_error_;
  bool core_raised_ = false;
};

void CaseRunner::run(const TestCase& test, size_t first_other, Recorder& recorder) {
  std::optional<Attempt> attempt;
  for (size_t i = 0; i < configurations_.size(); i = std::max(i + 1, first_other)) {
    recorder.start(i);
    std::pair<Verdict, std::string> result;
    try {
      if (!attempt) attempt.emplace(test, *this);
      result = attempt->run(configurations_[i]);
    } catch (const std::exception& fault) {
      result = {Verdict::Failed, fmt::format("could not run: {}", fault.what())};
    }
    recorder.finish(result.first, result.second);
    if (i == 0 && result.first != Verdict::Passed) return;
  }
}

}  // namespace xqopt::qt3
