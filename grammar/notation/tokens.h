#pragma once

#include <antlr4-runtime.h>

#include "grammar/notation/scanner.h"
#include "runtime/base/source.h"

namespace xqopt::syntax {

/// The scanner's tokens, with what depends on position: keywords, clauses and the nesting limit.
class TokenSource : public antlr4::TokenSource {
 public:
  /// Reads only that part of its source.
  explicit TokenSource(const SourceRange& part)
      : source_(part.source), scanner_(std::string_view(source_->text).substr(0, part.end)) {
    scanner_.skip_to(part.begin);
  }

  std::string_view text_of(const antlr4::Token& token) const;
  SourceRange range_of(const antlr4::Token* first, const antlr4::Token* last) const;

  std::unique_ptr<antlr4::Token> nextToken() override;
  size_t getLine() const override { return 0; }
  size_t getCharPositionInLine() override { return 0; }
  antlr4::CharStream* getInputStream() override { return scanner_.lexer().getInputStream(); }
  std::string getSourceName() override { return source_->name; }
  antlr4::TokenFactory<antlr4::CommonToken>* getTokenFactory() override {
    return scanner_.lexer().getTokenFactory();
  }

 private:
  size_t type_of_word(const antlr4::Token& word) const;
  /// The type of the token that begins with this word. A block or a phrase is stretched to its end.
  size_t read_from_word(antlr4::Token& token);
  void stretch(antlr4::Token& token, size_t end);

  SourcePtr source_;
  Scanner scanner_;
  std::vector<size_t> open_brackets_;
  size_t previous_type_ = 0;
  size_t previous_start_ = 0;
  size_t entry_ = 0;  // The keyword that began the current entry, or 0 within a definition.
};

/// The parts of a signature or rule file that each look like one declaration, by their first line.
/// After a syntax error, reading goes on with the next.
std::vector<SourceRange> split_into_entries(const SourcePtr& source);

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
