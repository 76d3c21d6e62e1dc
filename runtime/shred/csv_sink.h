#pragma once

#include "runtime/base/draft_file.h"
#include "runtime/shred/shredder.h"

namespace xqopt {

/// Appends a CSV field in double quotes, with each quote in it doubled.
void append_csv_text(std::string& line, std::string_view text);

/// Writes PREFIX.csv, PREFIX_names.csv, PREFIX_namespaces.csv and PREFIX_guide.xml. None of them
/// appears or changes before commit().
class CsvSink final : public RowSink {
 public:
  explicit CsvSink(const std::string& prefix);

  void name(int32_t id, Name name) override;
  void declaration(int64_t pre, const NamespaceBinding& binding) override;
  void node(const NodeRow& row) override;
  void commit(const Guide& guide);

 private:
  DraftFile nodes_;
  DraftFile names_;
  DraftFile namespaces_;
  DraftFile guide_;
  std::string line_;
};

}  // namespace xqopt
