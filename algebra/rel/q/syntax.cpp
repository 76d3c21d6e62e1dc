#include "algebra/rel/q/syntax.h"

#include <fmt/core.h>

#include <cctype>
#include <utility>

#include "grammar/notation/data_folder.h"
#include "runtime/base/files.h"

namespace xqopt::q {

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const unsigned char c : text) {
    if (c == '"' || c == '\\') literal += '\\';
    literal +=
        c < ' ' || c > '~' ? fmt::format("\\{:03o}", c) : std::string(1, static_cast<char>(c));
  }
  literal += '"';
  // One character in quotes is an atom, and not a string.
  return text.size() == 1 ? list_of({literal}) : literal;
}

std::string list_of(const Texts& items) {
  if (items.size() == 1) return "enlist " + items[0];
  std::string text = application("", items);
  text.front() = '(';
  text.back() = ')';
  return text;
}

std::string application(std::string_view function, const Texts& arguments) {
  std::string text = std::string(function) + '[';
  for (const std::string& argument : arguments) {
    text.append(&argument == arguments.data() ? "" : ";").append(argument);
  }
  return text + ']';
}

std::string camel_case(std::string_view words) {
  std::string name;
  bool starts_word = false;
  for (const unsigned char c : words) {
    const bool is_capital = std::exchange(starts_word, std::isalnum(c) == 0);
    if (!starts_word) name += static_cast<char>(is_capital ? std::toupper(c) : c);
  }
  return name;
}

const std::string& library_text() {
  static const std::string text = [] {
    std::string all;
    for (const char* part : {"lists", "items", "decimals", "doubles", "values", "nodes", "steps",
                             "construct", "functions", "tables", "serialize"}) {
      all += read_file(fmt::format("{}/algebra/rel/q/library/{}.q", data_folder(), part)) + '\n';
    }
    return all;
  }();
  return text;
}

bool library_defines(std::string_view name) {
  return library_text().find(fmt::format("\n{}:", name)) != std::string::npos;
}

}  // namespace xqopt::q
