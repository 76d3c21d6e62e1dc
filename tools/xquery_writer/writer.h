#pragma once

#include <deque>
#include <optional>
#include <unordered_set>

#include "algebra/facts/occurrence.h"
#include "algebra/term/plan.h"
#include "tools/xquery_writer/layout.h"
#include "tools/xquery_writer/prefixes.h"

namespace xqopt::writer {

/// Writes one Core plan whose binders are unique.
class Writer {
 public:
  explicit Writer(const SourceMap& places) : sources_(places) {}

  std::string query(const Occurrence& root);

 private:
  /// The variables that `.`, `position()` and `last()` stand for. With no item, `.` is Context.
  struct Focus {
    Term item;
    Term position;
    Term size;
  };
  /// A loop that can be a predicate, or the right side of `/` or `!`.
  struct FocusLoop {
    Focus focus;
    const Occurrence* items = nullptr;
    std::vector<const Occurrence*> conditions;
    const Occurrence* result = nullptr;
  };

  /// The occurrence of an operand, which lasts as long as the writer.
  template <class Operand>
  const Occurrence& at(const Occurrence& parent, Operand operand) {
    return occurrences_.emplace_back(parent, operand);
  }
  const Occurrence& argument(const Occurrence& call, size_t number) {
    return at(call, call.term().statics().size() + number);
  }
  [[noreturn]] void refuse(const Term& term, const std::string& why) const;

  // expressions.cpp
  Code expression(const Occurrence& occurrence);
  template <class Operand>
  std::string operand(const Occurrence& parent, Operand operand, Level level = Level::Single) {
    return expression(at(parent, operand)).at(level);
  }
  /// All but the statics.
  std::vector<std::string> operands(const Occurrence& parent, Level level = Level::Single);
  Code atom(const Term& term);
  Code sequence(const Occurrence& occurrence);
  Code conditional(const Occurrence& occurrence);
  Code connective(const Occurrence& occurrence);
  Code binary(const Occurrence& occurrence);
  Code typed(const Occurrence& occurrence);
  Code call(const Occurrence& occurrence);
  Code internal_call(const Occurrence& occurrence);

  // paths.cpp
  Code context(const Occurrence& occurrence);
  Code root(const Occurrence& occurrence);
  Code step(const Occurrence& occurrence);
  Code sorted_step(const Occurrence& occurrence);
  Code doc_order(const Occurrence& occurrence);
  Code numbered(const Occurrence& occurrence);
  Code item_at(const Occurrence& occurrence);
  std::string axis_step(const Term& step);
  std::string left_of_slash(const Occurrence& occurrence);
  std::optional<FocusLoop> as_focus_loop(const Occurrence& occurrence);
  bool needs_focus(const Term& term);
  Code focused(const Focus& focus, const Occurrence& occurrence);
  std::string predicate(const Focus& focus, const Occurrence& condition);
  Code filter_or_map(const FocusLoop& loop);

  // flwor.cpp
  Code flwor(const Occurrence& occurrence);
  Code quantified(const Occurrence& occurrence);
  std::string binding(const Term& name, const Occurrence& value, std::string_view sign,
                      const Term& position = {});
  void add_clauses(const Occurrence& clauses, std::vector<std::string>& lines);
  void add_grouping(const Occurrence& clause, std::vector<std::string>& lines);

  // constructors.cpp
  Code element(const Occurrence& occurrence);
  std::string direct_attribute(const Occurrence& occurrence);
  std::string content(const Occurrence& occurrence, size_t first);
  Code attribute(const Occurrence& occurrence);
  Code computed_name(const Occurrence& occurrence);
  Code other_node(const Occurrence& occurrence);

  // prolog.cpp
  void name_declarations(const Term& root);
  std::string declaration(const Occurrence& occurrence);
  std::string function(const Occurrence& occurrence);
  std::string local_name(std::string_view name);
  std::string function_name(const Term& word);
  /// Declares a function for what XQuery has no expression for, once. Returns its name.
  std::string helper(std::string_view hint, const std::string& definition);
  std::string helper_for(const Term& internal_function);
  std::string variable(const Term& name);
  std::string fresh_variable(std::string_view hint);

  const SourceMap& sources_;
  std::deque<Occurrence> occurrences_;
  Prefixes prefixes_;
  Focus focus_;
  bool in_function_ = false;
  std::unordered_map<Term, bool> reads_context_;
  std::unordered_map<Term, std::string> names_;  // Of variables and functions, as written.
  std::unordered_set<std::string> taken_;  // The names of variables, with `$`, and of functions.
  std::vector<std::pair<std::string, std::string>> helpers_;  // Local name and definition.
};

}  // namespace xqopt::writer
