#include "runtime/shred/csv_sink.h"

#include <array>
#include <charconv>

#include "runtime/guide/guide_file.h"

namespace xqopt {
namespace {

/// A negative number stands for no value, which is an empty field.
void append_csv_number(std::string& line, int64_t number, char separator) {
  std::array<char, 20> digits;
  if (number >= 0) {
    line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
  line += separator;
}

std::string keyed_line(int64_t key, std::initializer_list<std::string_view> texts) {
  std::string line = std::to_string(key);
  for (const std::string_view text : texts) append_csv_text(line += ',', text);
  return line + '\n';
}

}  // namespace

void append_csv_text(std::string& line, std::string_view text) {
  line += '"';
  for (size_t quote = 0; (quote = text.find('"')) != std::string_view::npos;) {
    line.append(text.substr(0, quote + 1)) += '"';
    text.remove_prefix(quote + 1);
  }
  line.append(text) += '"';
}

CsvSink::CsvSink(const std::string& prefix)
    : nodes_(prefix + ".csv"),
      names_(prefix + "_names.csv"),
      namespaces_(prefix + "_namespaces.csv"),
      guide_(prefix + "_guide.xml") {
  nodes_.write("pre,size,level,parent,kind,name,value,guide\n");
  names_.write("id,uri,prefix,local\n");
  namespaces_.write("pre,prefix,uri\n");
}

void CsvSink::name(int32_t id, Name name) {
  names_.write(keyed_line(id, {name.uri(), name.prefix(), name.local()}));
}

void CsvSink::declaration(int64_t pre, const NamespaceBinding& binding) {
  namespaces_.write(keyed_line(pre, {binding.prefix, binding.uri}));
}

void CsvSink::node(const NodeRow& row) {
  line_.clear();
  for (const int64_t number : std::initializer_list<int64_t>{
           row.pre, row.size, row.level, row.parent, kind_number(row.kind), row.name}) {
    append_csv_number(line_, number, ',');
  }
  if (row.value) append_csv_text(line_, *row.value);
  append_csv_number(line_ += ',', row.guide, '\n');
  nodes_.write(line_);
}

void CsvSink::commit(const Guide& guide) {
  guide_.write(write_guide(guide));
  const std::array files = {&nodes_, &names_, &namespaces_, &guide_};
  for (DraftFile* file : files) file->complete();
  for (DraftFile* file : files) file->publish();
}

}  // namespace xqopt
