#pragma once

#include <exception>
#include <map>

#include "algebra/rel/sql/writer.h"

namespace xqopt::sql {

/// Whether it is one of XQuery's errors, and neither a refusal nor a limit.
bool is_query_error(const Error& error);

/// Each stage is a temporary table. The engine then knows its size, and can index it.
class TemporaryTables final : public Stages {
 public:
  TemporaryTables(Database& database, const RunOptions& options)
      : database_(database), options_(options) {}
  /// Removes the documents that came from pipes, since no later run can name them.
  ~TemporaryTables() override;

  /// Loads the inputs. The error of one waits until the plan needs that input.
  void load(const Inputs& inputs, const XmlOptions& xml_options);
  /// Hands the engine's plan for a SELECT to RunOptions::explain.
  void explain(const std::string& name, const std::string& select);

  void add(const std::string& name, const std::string& select) override;
  void add_within_documents(const std::string& name, const std::string& select) override;
  bool is_empty(const std::string& name) override;
  void index_nodes(const std::string& name, bool for_steps) override;
  bool has_loaded() const override { return true; }
  void require(const Input& input) override;

 private:
  bool is_sqlite() const { return database_.dialect().is_sqlite(); }

  Database& database_;
  const RunOptions& options_;
  std::map<Input, std::exception_ptr> failures_;
  Texts piped_;
};

}  // namespace xqopt::sql
