#pragma once

#include "NotationLexer.h"
#include "grammar/byte_stream.h"

namespace xqopt::syntax {

/// The tokens of Notation.g4. Every run reads the shipped rules, and the generated lexer takes
/// locks for each character, so blanks, punctuation and plain names go by it.
class Scanner {
 public:
  /// `text` is valid UTF-8. Without shortcuts, the generated lexer reads all of it.
  explicit Scanner(std::string_view text, bool takes_shortcuts = true);

  std::unique_ptr<antlr4::Token> next();
  void skip_to(size_t offset) { characters_.seek(offset); }
  antlr4::Lexer& lexer() { return lexer_; }

 private:
  class Characters : public ByteStream {
   public:
    using ByteStream::ByteStream;
    void consume() override;
    size_t LA(ssize_t offset) override;
  };

  std::string_view text_;
  bool takes_shortcuts_;
  Characters characters_;
  xqopt_notation::NotationLexer lexer_;
};

}  // namespace xqopt::syntax
