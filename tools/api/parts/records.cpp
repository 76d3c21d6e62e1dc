#include "tools/api/parts/records.h"

#include <fmt/format.h>

namespace xqopt::parts {
namespace {

std::string csv_field(const Records& value) {
  if (value.is_null()) return "";
  if (value.is_number_float()) return fmt::format("{:.6g}", value.get<double>());
  if (value.is_array()) {
    std::vector<std::string> members;
    for (const Records& member : value) {
      members.push_back(member.is_string() ? member.get<std::string>() : csv_field(member));
    }
    return csv_field(fmt::format("{}", fmt::join(members, " ")));
  }
  if (!value.is_string()) return value.dump();
  std::string text = value;
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + "\"";
}

}  // namespace

std::string json_text(const Records& records) {
  return records.dump(2, ' ', false, Records::error_handler_t::replace) + "\n";
}

std::string csv_text(const Records& records) {
  std::string text;
  for (const Records& record : records) {
    std::vector<std::string> keys;
    std::vector<std::string> fields;
    for (const auto& entry : record.items()) {
      keys.push_back(entry.key());
      fields.push_back(csv_field(entry.value()));
    }
    if (text.empty()) text = fmt::format("{}\n", fmt::join(keys, ","));
    text += fmt::format("{}\n", fmt::join(fields, ","));
  }
  return text;
}

}  // namespace xqopt::parts
