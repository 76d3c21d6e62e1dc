#pragma once

#include <antlr4-runtime.h>

#include "NotationLexer.h"
#include "runtime/base/source.h"

namespace xqopt::syntax {

/// The generated lexer, plus what depends on position: keywords, clauses and the nesting limit.
class TokenSource : public xqopt_notation::NotationLexer {
 public:
  TokenSource(antlr4::CharStream* input, SourceRange range);

  std::unique_ptr<antlr4::Token> nextToken() override;
  SourceRange range_of(const antlr4::Token* first, const antlr4::Token* last) const;

 private:
  /// Half of a rule file is spaces and comments, and ANTLR takes a lock for each character.
  void skip_blanks();
  size_t type_of_word(const antlr4::Token& word) const;

  SourceRange range_;
  std::vector<uint32_t> offsets_;  // The byte offset of each character; ANTLR counts characters.
  std::vector<size_t> open_brackets_;
  size_t previous_type_ = 0;
  size_t previous_line_ = 0;
  size_t entry_ = 0;  // The keyword that began the current entry, or 0 within a definition.
};

/// Turns ANTLR's first complaint into a located Error.
class ErrorThrower : public antlr4::BaseErrorListener {
 public:
  explicit ErrorThrower(const TokenSource& tokens) : tokens_(tokens) {}

  void syntaxError(antlr4::Recognizer* recognizer, antlr4::Token* found, size_t line, size_t column,
                   const std::string& message, std::exception_ptr cause) override;

 private:
  const TokenSource& tokens_;
};

}  // namespace xqopt::syntax
