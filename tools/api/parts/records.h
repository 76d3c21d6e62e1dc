#pragma once

#include <nlohmann/json.hpp>
#include <optional>

// Results that are written both as JSON and as CSV.

namespace xqopt::parts {

using Records = nlohmann::ordered_json;

template <class Value>
Records or_null(const std::optional<Value>& value) {
  return value ? Records(*value) : Records();
}

/// Indented, and with U+FFFD for bytes that are not UTF-8.
std::string json_text(const Records& records);

/// A list of objects with the same keys, which become the first line. Null is an empty field, and
/// the members of a list have spaces between them. A text that a spreadsheet would take for a
/// formula gets an apostrophe in front.
std::string csv_text(const Records& records);

}  // namespace xqopt::parts
