#pragma once

#include <unistd.h>

#include <filesystem>
#include <functional>
#include <string>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "runtime/document/loader.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/atomize.h"
#include "runtime/value/cast.h"
#include "runtime/value/heap.h"

// A short notation for values in tables: items are separated by '|', and each is XML (its document
// element), `type:text` for a type in the xs namespace, or else a string.
namespace xqopt::testing {

inline Item xml(std::string_view text) {
  const DocumentPtr document = parse_document(text);
  Heap::current().keep(document);
  return document->node(1);
}

inline Item item(std::string_view text) {
  if (text.starts_with('<')) return xml(text);
  const size_t colon = text.find(':');
  const auto type = find_atomic_type("xs:" + std::string(text.substr(0, colon)));
  if (colon == text.npos || !type) return new_string(text);
  return cast(new_string(text.substr(colon + 1)), *type);
}

inline Sequence items(std::string_view text) {
  Sequence result;
  while (!text.empty()) {
    const size_t bar = std::min(text.find('|'), text.size());
    result.push_back(item(text.substr(0, bar)));
    text.remove_prefix(std::min(bar + 1, text.size()));
  }
  return result;
}

inline std::string show(Item value) {
  if (!value.is_atomic()) return display(value);
  const std::string text(string_value(value));
  if (value.type() == Type::String) return text;
  return std::string(type_name(value.type()).substr(3)) + ":" + text;
}

inline std::string show(Items values) {
  std::string text;
  for (const Item& value : values) text += (&value == values.data() ? "" : "|") + show(value);
  return text;
}

/// What `work` returns, or the code of the error that it raises.
inline std::string outcome(const std::function<std::string()>& work) {
  try {
    return work();
  } catch (const Error& error) {
    return error.code();
  }
}

class TemporaryFolder {
 public:
  TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "xqopt test XXXXXX") {
    if (::mkdtemp(path_.data()) == nullptr) throw Error("", "cannot create " + path_);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() { std::filesystem::remove_all(path_); }

  std::string path(const std::string& name = "") const { return path_ + "/" + name; }
  std::string write(const std::string& name, std::string_view bytes) const {
    write_file(path(name), bytes);
    return path(name);
  }

 private:
  std::string path_;
};

}  // namespace xqopt::testing
