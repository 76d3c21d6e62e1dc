// The tables of a plan as q statements, in an order in which each follows its inputs.
#include "algebra/rel/q/script.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/eval/compiler.h"
#include "algebra/rel/q/q.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/value/compare.h"

namespace xqopt::q {
namespace {

std::string lambda(const Code& body) { return "{" + body.text + "}"; }

class Generator {
 public:
  Generator(const Plan& plan, const DynamicContext& context, const std::string& document)
      : outline_(plan, kBackEnd, context.base_uri),
        scalars_(outline_, context, document, script_.statements) {}

  Script generate() {
    for (const Term& guided : outline_.guides) {
      script_.guides.push_back(
          {scalars_.source_number(guided.operand("document")), guided[0].text()});
    }
    list_operators(outline_.serialize);
    for (const Term& term : script_.operators) {
      try {
        const std::string line = statement(term);
        script_.statements += line + released_after(term) + "\n";
      } catch (Error& error) {
        error.locate(outline_.plan.places->find(term));
        throw;
      }
    }
    script_.sources = scalars_.sources();
    return std::move(script_);
  }

 private:
  void list_operators(const Term& term) {
    if (term.is("Unit") || numbers_.contains(term)) return;
    check_stack();
    for (const Term& input : rel::tables_read(term)) list_operators(input);
    for (const Term& input : rel::tables_read(term)) last_readers_[input] = term;
    script_.operators.push_back(term);
    numbers_[term] = script_.operators.size();
  }

  std::string table(const Term& term) const {
    return term.is("Unit") ? "unit" : fmt::format("t{}", numbers_.at(term));
  }

  /// Frees the tables that no later statement reads.
  std::string released_after(const Term& term) {
    std::string names;
    for (const Term& input : rel::tables_read(term)) {
      if (!input.is("Unit") && last_readers_[input] == term) names += table(input) + ":";
      if (last_readers_[input] == term) last_readers_[input] = Term();
    }
    return names.empty() || term.is("Serialize") ? "" : "; " + names + "0;";
  }

  std::string columns(const Term& term, std::string_view parameter) {
    return scalars_.columns(term.operands(parameter));
  }

  std::string statement(const Term& term) {
    const std::string number = std::to_string(numbers_.at(term));
    Texts arguments = {number,
                       term.is("Table") || term.is("Union") ? "unit" : table(term.inputs()[0])};
    if (term.is("Serialize")) {
      arguments.insert(arguments.end(), {scalars_.column(term[0]), columns(term, "order")});
      return "status:" + application("finish", arguments);
    }
    const bool is_join = term.is("Cross") || term.op().has_trait("join");
    if (is_join) arguments.push_back(table(term.inputs()[1]));
    scalars_.set_contents({});
    const std::string operation = is_join ? join(term) : other_operation(term);
    arguments.push_back(kept_columns(term));
    return fmt::format("t{}:{} {}", number, application(is_join ? "onBoth" : "on", arguments),
                       operation);
  }

  std::string kept_columns(const Term& term) {
    return scalars_.columns(outline_.readers.needed(term).by_name());
  }

  std::string join(const Term& term) {
    const std::string keys = scalars_.columns(rel::join_keys(term));
    if (!term.is("ThetaJoin")) {
      return application(term.is("SemiJoin") ? "semiJoin" : "equiJoin", {keys});
    }
    const Comparison::Kind kind = Comparison::parse(term[0].text()).value().kind;
    const char* compare = kind == Comparison::Kind::General ? "`general"
                          : kind == Comparison::Kind::Value ? "`value"
                                                            : "`node";
    return application("thetaJoin", {compare, relation_symbol(term[0]), keys, columns(term, "one"),
                                     columns(term, "other")});
  }

  std::string other_operation(const Term& term) {
    if (term.is("Project")) return "project";
    if (term.is("Table")) return literal_table(term);
    if (term.is("Select")) return application("selectRows", {lambda(scalars_.truth(term[0]))});
    if (term.is("Distinct")) return application("distinctRows", {columns(term, "keep")});
    if (term.is("Difference")) {
      return application("difference", {columns(term, "keys"), table(term.inputs()[1])});
    }
    if (term.is("Union")) {
      Texts inputs = {"::"};
      for (const Term& input : term.inputs()) inputs.push_back(table(input));
      return application("unionAll", {kept_columns(term), list_of(inputs)});
    }
    const std::string name = scalars_.column(term[0]);
    if (term.is("StepJoin") || term.is("GuideStepJoin")) return step(term);
    if (term.is("RowNumber")) {
      return application("rowNumber", {name, columns(term, "partition"), columns(term, "order")});
    }
    if (term.is("Rank")) {
      return application("rankRows", {name, columns(term, "partition"),
                                      lambda(scalars_.sort_keys(term.dependents()))});
    }
    if (term.is("Classify")) {
      return application("classify", {name, columns(term, "position"), columns(term, "partition"),
                                      columns(term, "values")});
    }
    return extension(term);
  }

  std::string literal_table(const Term& term) {
    Texts tags;
    Texts values;
    for (const Term& value : term.dependents()) {
      tags.push_back(literal_tag(value));
      values.push_back(string_literal(value.text()));
    }
    return application("literalTable", {columns(term, "position"), columns(term, "item"),
                                        list_of(tags), list_of(values)});
  }

  std::string step(const Term& term) {
    const std::string& axis = term[1].text();
    const bool from_focus = names_focus(term.operand("context"));
    Texts arguments = {scalars_.column(term[0]), "`" + camel_case(axis),
                       node_test({term[2].text(), parse_axis(axis).value(), kBackEnd}),
                       columns(term, "context"),
                       string_literal(from_focus ? "XPTY0020" : "XPTY0019")};
    if (term.is("GuideStepJoin")) {
      std::string classes = "-2";  // No node has it, and it keeps the list from being empty.
      for (const Term& number : term.operands("classes")) classes += " " + number.text();
      arguments.push_back("()," + classes);
    }
    return application(term.is("StepJoin") ? "stepJoin" : "guideStepJoin", arguments);
  }

  /// An operator that adds the value of a scalar expression to each row.
  std::string extension(const Term& term) {
    Texts contents;
    rel::Names names;
    for (const Term& content : term.inputs().subspan(1)) {
      names.push_back(content[0]);
      contents.push_back(
          list_of({scalars_.column(content[0]), columns(content, "item"), columns(content, "keys"),
                   columns(content, "order"), table(content.inputs()[0])}));
    }
    scalars_.set_contents(VariableSet(names));
    const Term value = rel::added_value(term);
    const std::string name = scalars_.column(term[0]);
    if (term.is("Expand") || term.is("Outside")) {
      return application("expand", {name, columns(term, "item"), list_of(contents),
                                    lambda(scalars_.sequence(value))});
    }
    const std::string cells = lambda(scalars_.cell(value));
    if (term.is("Twig")) {
      return application("twig", {name, columns(term, "keys"), list_of(contents), cells});
    }
    return contents.empty() ? application("compute", {name, cells})
                            : application("aggregate", {name, list_of(contents), cells});
  }

  rel::Outline outline_;
  Script script_;
  Scalars scalars_;
  std::unordered_map<Term, size_t> numbers_;
  std::unordered_map<Term, Term> last_readers_;
};

/// What `xqopt shred` calls the files of a document.
std::string shredded_name(const Source& source) {
  std::filesystem::path name = std::filesystem::path(source.path).filename();
  if (name.extension() == ".gz") name = name.stem();
  return name.empty() || name == "-" ? "context" : name.stem().string();
}

}  // namespace

std::string Script::text(const Texts& prefixes, int success) const {
  Texts literals;
  for (const std::string& prefix : prefixes) literals.push_back(string_literal(prefix));
  return fmt::format(
      "/ An XQuery as q, written by xqopt: the library, and at the end the plan. Run it as\n"
      "/   q SCRIPT [PREFIX...] -q\n"
      "/ It reads the files of xqopt shred. Each PREFIX replaces one of the plan's sources.\n\n"
      "{}/ The plan\nloadSources {}\n{}exit {}status\n",
      library_text(), list_of(literals), statements,
      success == 0 ? "" : fmt::format("{}+", success));
}

std::vector<size_t> Script::first_of_same_file() const {
  std::vector<size_t> firsts;
  for (const Source& source : sources) {
    const auto is_same = [&](const Source& other) {
      std::error_code missing;
      return other == source || std::filesystem::equivalent(other.path, source.path, missing);
    };
    firsts.push_back(std::ranges::find_if(sources, is_same) - sources.begin());
  }
  return firsts;
}

Script generate(const Plan& plan, const DynamicContext& context, const std::string& document) {
  return Generator(plan, context, document).generate();
}

std::string to_script(const Plan& plan, const DynamicContext& context,
                      const std::string& document) {
  const Script script = generate(plan, context, document);
  if (!script.guides.empty()) refuse("the check of a data guide in a script; --engine q makes it");
  Texts prefixes;
  for (const size_t first : script.first_of_same_file()) {
    const bool is_new = first == prefixes.size();
    std::string prefix = is_new ? shredded_name(script.sources[first]) : prefixes[first];
    while (is_new && std::ranges::count(prefixes, prefix) > 0) prefix += "-2";
    prefixes.push_back(prefix);
  }
  return script.text(prefixes);
}

}  // namespace xqopt::q
