#pragma once

#include <exception>
#include <unordered_map>

#include "algebra/rel/sql/scalars.h"
#include "algebra/term/variable_set.h"

namespace xqopt::sql {

Texts column_names(Term::Span variables);

/// The sequences that an operator gives the rows of its loop.
struct Content {
  Stage stage;  ///< Has the keys, the order columns and "#item".
  Texts keys;
  Texts order;
};

/// The loop of an Aggregate, a Twig or an Outside, with its contents by their names.
struct Loop {
  Block rows;
  std::map<std::string, Content> contents;

  const Content* content(const Term& operand) const;
};

/// Turns a plan into stages, inputs first.
class Generator {
 public:
  Generator(const rel::Outline& outline, const Setting& setting, Writer& writer)
      : outline_(outline), setting_(setting), writer_(writer), dialect_(writer.dialect) {}

  /// Adds all stages, and returns the SELECT of the result. Its columns are item, pre, level, kind,
  /// name, uri, prefix, namespaces and value; an atomic value has kind 0.
  std::string result();

 private:
  // generator.cpp
  Block table(const Term& term);
  /// The same without a pending DISTINCT, so that columns can be dropped and rows counted.
  Block plain_table(const Term& term);
  /// The input of an operator that works row by row.
  Block open_input(const Term& term);
  Block translate(const Term& term);
  /// An input whose error counts only if `other` has rows.
  Stage stage_unless_empty(const Term& term, const Stage& other);
  Stage no_rows(const VariableSet& columns);
  /// Drops the columns that the parents of `term` do not read.
  void prune(Block& block, const Term& term) const;
  /// Ends an operator that has added a window function.
  Block numbered(Block block, const Term& term, const Value& number);
  void check_guide_fits(const Term& guided);
  void check_documents_are_there();

  // tables.cpp
  Block unit(const Term& term);
  Block literal_table(const Term& term);
  Block values_table(const Term& term, const std::vector<Value>& values);
  Block compute(const Term& term);
  Block select(const Term& term);
  Block project(const Term& term);
  Block distinct(const Term& term);
  Block union_all(const Term& term);
  Block row_number(const Term& term);
  Block rank(const Term& term);
  Block classify(const Term& term);
  void filter(Block& block, const Term& term, const std::string& condition);

  // joins.cpp
  std::pair<Stage, Stage> both_inputs(const Term& term);
  Block join(const Term& term);
  Block theta_join(const Term& term);
  Block semi_join(const Term& term);
  Block difference(const Term& term);

  // steps.cpp
  Value document_node(Block& block, const Input& input);
  Block step(const Term& term);
  void step_in(Block& block, const Term& term, Value context, const std::string& store);
  Texts axis_conditions(Block& block, Axis axis, const Value& context, const std::string& store,
                        const std::string& alias);

  // aggregates.cpp
  Loop loop_of(const Term& term);
  Block aggregate(const Term& term);
  Value call_on_content(Loop& loop, const Term& call);
  Value applied_to_singles(Loop& loop, const Term& term);
  Value instance_of(Loop& loop, const Term& term);
  /// The items of a content, with their positions from 1 as "#pos".
  Block positioned(const Content& content, bool from_end = false);
  /// Joins to the loop what `aggregates` make of each group of `items`, and returns it.
  Columns attach(Block& loop, Block items, const Texts& keys, const Columns& aggregates);
  /// How many items there are, and which if there is one.
  std::pair<std::string, Value> count_and_single(Block& loop, const Content& content);
  Value count(Block& loop, const Block& items, const Texts& keys);
  Value item_at(Block& loop, const Content& content, const Value& position, bool from_end);
  /// The joined string values; nothing for an empty sequence.
  std::string extreme_of_doubles(Block& items, const std::string& function);
  Value string_join(Block& loop, const Content& content, const Value& separator);
  Value statistic(Loop& loop, const Term& call);
  std::string in_order(Block& items, const std::string& function, const std::string& more = "");

  // sequences.cpp
  Block expand(const Term& term);
  Block range(Block block, const Term& term, const Term& call);
  Block outside(const Term& term);
  Block external(Block block, const Term& term, const Term& declaration);
  Block part_of_sequence(Loop& loop, const Term& term, const Term& call);
  /// A row for each row of the loop and each item of an operand, as "#item" and "#pos".
  Block items_of(const Loop& loop, const Term& operand);

  // twig.cpp
  class Twig;
  Block twig(const Term& term);

  const rel::Outline& outline_;
  const Setting& setting_;
  Writer& writer_;
  Dialect dialect_;
  std::unordered_map<Term, Stage> shared_;
  std::unordered_map<Term, std::exception_ptr> failures_;
  Texts faults_;  ///< Stages that raise an error if they have a row.
  int64_t twigs_ = 0;
};

}  // namespace xqopt::sql
