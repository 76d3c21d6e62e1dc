#include "grammar/notation/scanner.h"

#include <catch2/catch.hpp>
#include <random>

using namespace xqopt;

namespace {

std::string tokens_of(std::string_view text, bool takes_shortcuts) {
  syntax::Scanner scanner(text, takes_shortcuts);
  std::string listed;
  for (auto token = scanner.next(); token->getType() != antlr4::Token::EOF;
       token = scanner.next()) {
    listed += std::to_string(token->getType()) + "@" + std::to_string(token->getStartIndex()) +
              "'" + token->getText() + "' ";
  }
  return listed;
}

}  // namespace

TEST_CASE("the scanner's shortcuts give the tokens of the grammar") {
  const std::vector<std::string> pieces = {
      "a",  "Op", "Q", "node", "text", "x-y", "_",      "7",      "-",         "?",
      "$",  "*",  "+", ".",    "...",  ":",   ": ",     ",",      "(",         ")",
      "[",  "]",  "{", "}",    "|",    "=",   "=>",     "@",      "\"",        "`",
      "\\", "#",  " ", "\n",   "\t",   "é",   "\u00A0", "\u201C", "\U0001F600"};
  std::mt19937 random(1);
  for (int round = 0; round < 20'000; ++round) {
    std::string text;
    for (size_t n = random() % 8; n > 0; --n) text += pieces[random() % pieces.size()];
    if (tokens_of(text, true) == tokens_of(text, false)) continue;
    INFO(text);
    REQUIRE(tokens_of(text, true) == tokens_of(text, false));
  }
  CHECK(tokens_of("é(?x)", true).find("'?x'") != std::string::npos);
}
