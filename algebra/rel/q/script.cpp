// The tables of a plan as q statements, in an order in which each follows its inputs.
#include "algebra/rel/q/script.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/eval/compiler.h"
#include "algebra/rel/q/q.h"
#include "algebra/rel/rel.sig.h"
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
      script_.guides.push_back({scalars_.source_number(guided.operand(param::document)),
                                guided.operand(param::fingerprint).text()});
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
    if (term.is(rel::op::Unit) || numbers_.contains(term)) return;
    check_stack();
    for (const Term& input : rel::tables_read(term)) list_operators(input);
    for (const Term& input : rel::tables_read(term)) last_readers_[input] = term;
    script_.operators.push_back(term);
    numbers_[term] = script_.operators.size();
  }

  std::string table(const Term& term) const {
    return term.is(rel::op::Unit) ? "unit" : fmt::format("t{}", numbers_.at(term));
  }

  /// Frees the tables that no later statement reads.
  std::string released_after(const Term& term) {
    std::string names;
    for (const Term& input : rel::tables_read(term)) {
      if (!input.is(rel::op::Unit) && last_readers_[input] == term) names += table(input) + ":";
      if (last_readers_[input] == term) last_readers_[input] = Term();
    }
    return names.empty() || term.is(rel::op::Serialize) ? "" : "; " + names + "0;";
  }

  std::string columns(const Term& term, ParameterName parameter) {
    return scalars_.columns(term.operands(parameter));
  }

  std::string statement(const Term& term) {
    const std::string number = std::to_string(numbers_.at(term));
    Texts arguments = {
        number, term.is_any(rel::op::Table, rel::op::Union) ? "unit" : table(term.inputs()[0])};
    if (term.is(rel::op::Serialize)) {
      arguments.insert(arguments.end(),
                       {scalars_.column(term.operand(param::item)), columns(term, param::order)});
      return "status:" + application("finish", arguments);
    }
    const bool is_join = term.is(rel::op::Cross) || term.op().has_trait("join");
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
    if (!term.is(rel::op::ThetaJoin)) {
      return application(term.is(rel::op::SemiJoin) ? "semiJoin" : "equiJoin", {keys});
    }
    const Comparison::Kind kind =
        Comparison::parse(term[rel::op::ThetaJoin.comparison].text()).value().kind;
    const char* compare = kind == Comparison::Kind::General ? "`general"
                          : kind == Comparison::Kind::Value ? "`value"
                                                            : "`node";
    return application("thetaJoin", {compare, relation_symbol(term[rel::op::ThetaJoin.comparison]),
                                     keys, columns(term, param::one), columns(term, param::other)});
  }

  std::string other_operation(const Term& term) {
    if (term.is(rel::op::Project)) return "project";
    if (term.is(rel::op::Table)) return literal_table(term);
    if (term.is(rel::op::Select)) {
      return application("selectRows", {lambda(scalars_.truth(term[rel::op::Select.condition]))});
    }
    if (term.is(rel::op::Distinct)) {
      return application("distinctRows", {columns(term, param::keep)});
    }
    if (term.is(rel::op::Difference)) {
      return application("difference",
                         {columns(term, param::keys), table(term[rel::op::Difference.right])});
    }
    if (term.is(rel::op::Union)) {
      Texts inputs = {"::"};
      for (const Term& input : term.inputs()) inputs.push_back(table(input));
      return application("unionAll", {kept_columns(term), list_of(inputs)});
    }
    const std::string name = scalars_.column(term[0]);
    if (term.is_any(rel::op::StepJoin, rel::op::GuideStepJoin)) return step(term);
    if (term.is(rel::op::RowNumber)) {
      return application("rowNumber",
                         {name, columns(term, param::partition), columns(term, param::order)});
    }
    if (term.is(rel::op::Rank)) {
      return application("rankRows", {name, columns(term, param::partition),
                                      lambda(scalars_.sort_keys(term.dependents()))});
    }
    if (term.is(rel::op::Classify)) {
      return application("classify",
                         {name, columns(term, param::position), columns(term, param::partition),
                          columns(term, param::values)});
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
    return application("literalTable", {columns(term, param::position), columns(term, param::item),
                                        list_of(tags), list_of(values)});
  }

  std::string step(const Term& term) {
    const std::string& axis = term.operand(param::axis).text();
    const bool from_focus = names_focus(term.operand(param::context));
    Texts arguments = {
        scalars_.column(term.operand(param::name)), "`" + camel_case(axis),
        node_test({term.operand(param::test).text(), parse_axis(axis).value(), kBackEnd}),
        columns(term, param::context), string_literal(from_focus ? "XPTY0020" : "XPTY0019")};
    if (term.is(rel::op::GuideStepJoin)) {
      std::string classes = "-2";  // No node has it, and it keeps the list from being empty.
      for (const Term& number : term.operands(param::classes)) classes += " " + number.text();
      arguments.push_back("()," + classes);
    }
    return application(term.is(rel::op::StepJoin) ? "stepJoin" : "guideStepJoin", arguments);
  }

  /// An operator that adds the value of a scalar expression to each row.
  std::string extension(const Term& term) {
    Texts contents;
    rel::Names names;
    for (const Term& content : term.inputs().subspan(1)) {
      names.push_back(content.operand(param::name));
      contents.push_back(
          list_of({scalars_.column(content.operand(param::name)), columns(content, param::item),
                   columns(content, param::keys), columns(content, param::order),
                   table(content.operand(param::input))}));
    }
    scalars_.set_contents(VariableSet(names));
    const Term value = rel::added_value(term);
    const std::string name = scalars_.column(term[0]);
    if (term.is_any(rel::op::Expand, rel::op::Outside)) {
      return application("expand", {name, columns(term, param::item), list_of(contents),
                                    lambda(scalars_.sequence(value))});
    }
    const std::string cells = lambda(scalars_.cell(value));
    if (term.is(rel::op::Twig)) {
      return application("twig", {name, columns(term, param::keys), list_of(contents), cells});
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
