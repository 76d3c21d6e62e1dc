#pragma once

#include "algebra/rel/back_end.h"
#include "algebra/rel/sql/sql.h"

namespace xqopt::sql {

/// A document or a collection that a plan reads.
struct Input {
  bool is_collection = false;
  /// Empty for the default collection, and for the context document if none was given.
  std::string path;

  auto operator<=>(const Input&) const = default;
};

/// The inputs of a plan, and the SQL that finds them in the database.
class Inputs {
 public:
  Inputs(const rel::Outline& outline, Dialect dialect, const Setting& setting);

  /// What `Context`, `Root(Context)`, `Call[doc]` or `Call[collection]` reads; nothing for other
  /// terms. Throws an Error for a URI that is no local file.
  std::optional<Input> read_by(const Term& term) const;
  const std::vector<Input>& all() const { return all_; }
  /// Whether nodes of more than one document may meet.
  bool are_several() const;

  /// A subquery for the `pre` of a document's node.
  std::string document(const Input& input) const;
  /// "FROM xq_member WHERE ...", for a collection.
  std::string members(const Input& input) const;
  /// A number that orders the document of a node among all inputs. It does not depend on when and
  /// where the documents were loaded.
  std::string place_of(const std::string& node) const;

 private:
  Dialect dialect_;
  std::string context_;
  std::string base_uri_;
  std::vector<Input> all_;
};

}  // namespace xqopt::sql
