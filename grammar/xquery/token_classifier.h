#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "XQueryLexer.h"
#include "grammar/xquery/syntax.h"

namespace xqopt::xquery {

/// Where a token stands, as far as the tokens before it tell.
enum class Position : uint8_t {
  Start,       ///< A declaration or the query body may start.
  Operand,     ///< A word is a name, unless the next token makes it a keyword.
  Operator,    ///< After an operand or within a phrase: a word is a keyword.
  Name,        ///< A word is a name.
  Type,        ///< A sequence type starts.
  Occurrence,  ///< After an item type: `*` and `+` belong to it.
};

/// Stands between lexer and parser. It tells keywords from names, a tag from `<` and the three
/// meanings of `*` apart, by the tokens before and at most two tokens after.
class TokenClassifier : public antlr4::TokenSource {
 public:
  TokenClassifier(const SourcePtr& source, Leniency& leniency);

  std::string_view text_of(const antlr4::Token& token) const;
  SourceRange range_of(const antlr4::Token& token) const;

  std::unique_ptr<antlr4::Token> nextToken() override;
  size_t getLine() const override { return lexer_.getLine(); }
  size_t getCharPositionInLine() override { return lexer_.getCharPositionInLine(); }
  antlr4::CharStream* getInputStream() override { return bytes_.get(); }
  std::string getSourceName() override { return source_->name; }
  antlr4::TokenFactory<antlr4::CommonToken>* getTokenFactory() override {
    return lexer_.getTokenFactory();
  }

 private:
  struct Lexed {
    std::unique_ptr<antlr4::Token> token;
    bool in_markup = false;
  };

  Lexed lex();
  void check_characters(const antlr4::Token& token) const;
  const antlr4::Token& peek(size_t ahead);
  size_t classify(const antlr4::Token& token);
  size_t classify_word(const antlr4::Token& token);
  size_t opening_keyword(size_t keyword);
  size_t operand_keyword(size_t keyword, bool lower_case);
  Position position_after(size_t type);

  SourcePtr source_;
  Leniency& leniency_;
  std::unique_ptr<antlr4::CharStream> bytes_;
  XQueryLexer lexer_;
  std::deque<Lexed> ahead_;
  Position position_ = Position::Start;
  size_t previous_ = 0;
  size_t count_ = 0;
  bool own_function_namespace_ = false;
  std::vector<Position> after_parenthesis_;
  std::vector<Position> after_case_;  // One for each typeswitch or switch before its `default`.
};

/// How the keyword with this token type is written.
std::string keyword_spelling(const antlr4::dfa::Vocabulary& vocabulary, size_t type);

}  // namespace xqopt::xquery
