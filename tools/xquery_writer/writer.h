#pragma once

#include <deque>
#include <optional>
#include <unordered_set>

#include "algebra/facts/place.h"
#include "algebra/term/plan.h"
#include "tools/xquery_writer/layout.h"
#include "tools/xquery_writer/prefixes.h"

namespace xqopt::writer {

/// Writes one Core plan whose binders are unique.
class Writer {
 public:
  explicit Writer(const SourceMap& places) : sources_(places) {}

  std::string query(const Place& root);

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
    const Place* items = nullptr;
    std::vector<const Place*> conditions;
    const Place* result = nullptr;
  };

  /// The place of an operand, which lasts as long as the writer.
  const Place& at(const Place& parent, size_t index) { return places_.emplace_back(parent, index); }
  [[noreturn]] void refuse(const Term& term, const std::string& why) const;

  // expressions.cpp
  Code expression(const Place& place);
  std::string operand(const Place& parent, size_t index, Level level = Level::Single);
  std::vector<std::string> operands(const Place& parent, size_t first, Level level = Level::Single);
  Code atom(const Term& term);
  Code sequence(const Place& place);
  Code conditional(const Place& place);
  Code connective(const Place& place);
  Code binary(const Place& place);
  Code typed(const Place& place);
  Code call(const Place& place);
  Code internal_call(const Place& place);

  // paths.cpp
  Code context(const Place& place);
  Code root(const Place& place);
  Code step(const Place& place);
  Code sorted_step(const Place& place);
  Code doc_order(const Place& place);
  Code numbered(const Place& place);
  Code item_at(const Place& place);
  std::string axis_step(const Term& step);
  std::string left_of_slash(const Place& place);
  std::optional<FocusLoop> as_focus_loop(const Place& place);
  bool needs_focus(const Term& term);
  Code focused(const Focus& focus, const Place& place);
  std::string predicate(const Focus& focus, const Place& condition);
  Code filter_or_map(const FocusLoop& loop);

  // flwor.cpp
  Code flwor(const Place& place);
  Code quantified(const Place& place);
  std::string binding(const Term& name, const Place& value, std::string_view sign,
                      const Term& position = {});
  void add_clauses(const Place& clauses, std::vector<std::string>& lines);
  void add_grouping(const Place& clause, std::vector<std::string>& lines);

  // constructors.cpp
  Code element(const Place& place);
  std::string direct_attribute(const Place& place);
  std::string content(const Place& place, size_t first);
  Code attribute(const Place& place);
  Code computed_name(const Place& place);
  Code other_node(const Place& place);

  // prolog.cpp
  void name_declarations(const Term& root);
  std::string declaration(const Place& place);
  std::string function(const Place& place);
  std::string local_name(std::string_view name);
  std::string function_name(const Term& word);
  /// Declares a function for what XQuery has no expression for, once. Returns its name.
  std::string helper(std::string_view hint, const std::string& definition);
  std::string helper_for(const Term& internal_function);
  std::string variable(const Term& name);
  std::string fresh_variable(std::string_view hint);

  const SourceMap& sources_;
  std::deque<Place> places_;
  Prefixes prefixes_;
  Focus focus_;
  bool in_function_ = false;
  std::unordered_map<Term, bool> reads_context_;
  std::unordered_map<Term, std::string> names_;  // Of variables and functions, as written.
  std::unordered_set<std::string> taken_;  // The names of variables, with `$`, and of functions.
  std::vector<std::pair<std::string, std::string>> helpers_;  // Local name and definition.
};

}  // namespace xqopt::writer
