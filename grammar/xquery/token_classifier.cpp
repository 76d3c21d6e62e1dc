#include "grammar/xquery/token_classifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "grammar/byte_stream.h"
#include "grammar/xquery/characters.h"

namespace xqopt::xquery {
namespace {

using Lex = XQueryLexer;

class QueryBytes : public ByteStream {
 public:
  using ByteStream::ByteStream;

  void consume() override { ++next_; }
  size_t LA(ssize_t offset) override {
    const size_t at = next_ + offset - (offset > 0 ? 1 : 0);
    if (at >= bytes_.size()) return antlr4::IntStream::EOF;
    // ANTLR caches its transitions only up to 0x7F, so that stands for every non-ASCII byte. A true
    // 0x7F is shown as '~', which is no token either.
    const auto byte = static_cast<unsigned char>(bytes_[at]);
    return byte == 0x7F ? '~' : std::min<size_t>(byte, 0x7F);
  }
};

/// The token type of a word where a keyword may stand, or NAME.
size_t keyword_type(const antlr4::dfa::Vocabulary& vocabulary, const std::string& word) {
  static const auto keywords = [&] {
    std::unordered_map<std::string, size_t> table;
    for (size_t type = Lex::AS; type <= Lex::XQUERY; ++type) {
      table[keyword_spelling(vocabulary, type)] = type;
    }
    for (const char* name : {"or", "and", "eq", "ne", "lt", "le", "gt", "ge", "is", "to", "div",
                             "idiv", "mod", "union", "intersect", "except"}) {
      table[name] = Lex::OPERATOR;
    }
    return table;
  }();
  const auto found = keywords.find(word);
  return found == keywords.end() ? size_t{Lex::NAME} : found->second;
}

bool starts_kind_test(size_t type) {
  switch (type) {
    case Lex::ATTRIBUTE:
    case Lex::COMMENT:
    case Lex::DOCUMENT_NODE:
    case Lex::ELEMENT:
    case Lex::EMPTY_SEQUENCE:
    case Lex::ITEM:
    case Lex::NODE:
    case Lex::PROCESSING_INSTRUCTION:
    case Lex::SCHEMA_ATTRIBUTE:
    case Lex::SCHEMA_ELEMENT:
    case Lex::TEXT: return true;
    default: return false;
  }
}

/// The token type that a keyword has before `{`, or NAME.
size_t type_before_brace(size_t keyword) {
  switch (keyword) {
    case Lex::ATTRIBUTE: return Lex::NEW_ATTRIBUTE;
    case Lex::COMMENT: return Lex::NEW_COMMENT;
    case Lex::ELEMENT: return Lex::NEW_ELEMENT;
    case Lex::PROCESSING_INSTRUCTION: return Lex::NEW_PROCESSING_INSTRUCTION;
    case Lex::TEXT: return Lex::NEW_TEXT;
    case Lex::DOCUMENT:
    case Lex::ORDERED:
    case Lex::UNORDERED:
    case Lex::VALIDATE: return keyword;
    default: return Lex::NAME;
  }
}

}  // namespace

std::string keyword_spelling(const antlr4::dfa::Vocabulary& vocabulary, size_t type) {
  std::string word = lower_case(vocabulary.getSymbolicName(type));
  std::ranges::replace(word, '_', '-');
  return word;
}

TokenClassifier::TokenClassifier(const SourcePtr& source, Leniency& leniency)
    : source_(source),
      leniency_(leniency),
      bytes_(std::make_unique<QueryBytes>(source->text)),
      lexer_(bytes_.get()) {}

std::string_view TokenClassifier::text_of(const antlr4::Token& token) const {
  const std::string_view text = source_->text;
  if (token.getType() == antlr4::Token::EOF) {
    return text.substr(text.find_last_not_of(" \t\n") + 1, 0);
  }
  return text.substr(token.getStartIndex(), token.getStopIndex() + 1 - token.getStartIndex());
}

SourceRange TokenClassifier::range_of(const antlr4::Token& token) const {
  return range_in(source_, text_of(token));
}

std::unique_ptr<antlr4::Token> TokenClassifier::nextToken() {
  peek(0);
  Lexed next = std::move(ahead_.front());
  ahead_.pop_front();
  const size_t type = next.in_markup ? next.token->getType() : classify(*next.token);
  static_cast<antlr4::CommonToken&>(*next.token).setType(type);
  position_ = position_after(type);
  previous_ = type;
  return std::move(next.token);
}

TokenClassifier::Lexed TokenClassifier::lex() {
  auto token = lexer_.nextToken();
  while (token->getType() == Lex::COMMENT_OPEN) {
    const auto opening = std::exchange(token, lexer_.nextToken());
    if (token->getType() == antlr4::Token::EOF && lexer_.mode == Lex::IN_COMMENT) {
      throw Error("XPST0003", "this comment is never closed with ':)'", range_of(*opening));
    }
  }
  if (++count_ > kMostTokens) {
    throw LimitError(fmt::format("the query has more than {} tokens", kMostTokens),
                     range_of(*token));
  }
  check_characters(*token);
  const bool in_markup = lexer_.mode != Lex::DEFAULT_MODE;
  if (token->getType() == Lex::OPEN_BRACE) lexer_.pushMode(Lex::DEFAULT_MODE);
  if (token->getType() == Lex::CLOSE_BRACE && !lexer_.modeStack.empty()) lexer_.popMode();
  return {std::move(token), in_markup};
}

void TokenClassifier::check_characters(const antlr4::Token& token) const {
  const std::string_view text = text_of(token);
  switch (token.getType()) {
    case Lex::NAME:
    case Lex::WILDCARD: check_name_characters(source_, text.substr(text.rfind('}') + 1)); break;
    case Lex::NUMBER:
      if (const char next = source_->text[token.getStopIndex() + 1];
          std::isalpha(static_cast<unsigned char>(next)) != 0 || next == '_') {
        throw Error("XPST0003", "a space must separate a number from the word after it",
                    range_of(token));
      }
      break;
    case Lex::UNCLOSED:
      throw Error("XPST0003",
                  text.size() == 1 ? "this string is never closed"
                                   : fmt::format("this '{}' is never closed", text),
                  range_of(token));
    default: break;
  }
}

// Only a word looks ahead, and only past another word. So nothing after a `<` is ever lexed before
// that `<` is classified.
const antlr4::Token& TokenClassifier::peek(size_t ahead) {
  while (ahead_.size() <= ahead) ahead_.push_back(lex());
  return *ahead_[ahead].token;
}

size_t TokenClassifier::classify(const antlr4::Token& token) {
  const bool after_type = position_ == Position::Occurrence;
  const bool after_operand = after_type || position_ == Position::Operator;
  switch (token.getType()) {
    case Lex::NAME: return classify_word(token);
    case Lex::PLUS: return after_type ? Lex::OCCURRENCE : Lex::PLUS;
    case Lex::STAR:
      if (after_type) return Lex::OCCURRENCE;
      return after_operand ? Lex::OPERATOR : Lex::STAR;
    case Lex::LESS:
      if (after_operand) return Lex::OPERATOR;
      lexer_.pushMode(Lex::TAG);
      return Lex::TAG_OPEN;
    default: return token.getType();
  }
}

size_t TokenClassifier::classify_word(const antlr4::Token& token) {
  const std::string_view text = text_of(token);
  const std::string word = lower_case(text);
  const size_t keyword = keyword_type(lexer_.getVocabulary(), word);
  size_t type = Lex::NAME;
  switch (position_) {
    case Position::Name: break;
    case Position::Operator:
    case Position::Occurrence: type = keyword; break;
    case Position::Type:
      if (starts_kind_test(keyword) && peek(0).getType() == Lex::OPEN_PAREN) type = keyword;
      break;
    case Position::Start: type = opening_keyword(keyword); [[fallthrough]];
    case Position::Operand:
      if (type == Lex::NAME) type = operand_keyword(keyword, word == text);
      break;
  }
  if (word != text && type != Lex::NAME && type != Lex::FUNCTION_NAME && type != Lex::AXIS) {
    leniency_.allow("XPST0003", "XQuery's keywords are lower-case", fmt::format("'{}'", word),
                    range_of(token));
  }
  return type;
}

size_t TokenClassifier::opening_keyword(size_t keyword) {
  if (keyword != Lex::DECLARE && keyword != Lex::IMPORT && keyword != Lex::MODULE &&
      keyword != Lex::XQUERY) {
    return Lex::NAME;
  }
  // `declare div 2` is a division, and `module instance of node()` tests a path.
  const antlr4::Token& next = peek(0);
  if (keyword == Lex::DECLARE && next.getType() == Lex::PERCENT) return keyword;
  if (next.getType() != Lex::NAME) return Lex::NAME;
  switch (keyword_type(lexer_.getVocabulary(), std::string(text_of(next)))) {
    case Lex::OPERATOR:
    case Lex::CAST:
    case Lex::CASTABLE:
    case Lex::TREAT:
    case Lex::INSTANCE: return Lex::NAME;
    default: return keyword;
  }
}

size_t TokenClassifier::operand_keyword(size_t keyword, bool lower_case) {
  switch (peek(0).getType()) {
    case Lex::COLONS: return Lex::AXIS;
    case Lex::OPEN_BRACE: return type_before_brace(keyword);
    case Lex::DOLLAR:
      if (keyword == Lex::FOR || keyword == Lex::LET || keyword == Lex::SOME ||
          keyword == Lex::EVERY) {
        return keyword;
      }
      return Lex::NAME;
    case Lex::OPEN_PAREN:
      // `IF(...)` can be a call only if the query has a default function namespace of its own.
      if ((lower_case || !own_function_namespace_) &&
          (starts_kind_test(keyword) || keyword == Lex::IF || keyword == Lex::TYPESWITCH ||
           keyword == Lex::SWITCH || keyword == Lex::FUNCTION)) {
        return keyword;
      }
      return Lex::FUNCTION_NAME;
    case Lex::NAME:
      if ((keyword == Lex::ELEMENT || keyword == Lex::ATTRIBUTE ||
           keyword == Lex::PROCESSING_INSTRUCTION || keyword == Lex::VALIDATE) &&
          peek(1).getType() == Lex::OPEN_BRACE) {
        return type_before_brace(keyword);
      }
      return Lex::NAME;
    default: return Lex::NAME;
  }
}

Position TokenClassifier::position_after(size_t type) {
  const auto pop = [](std::vector<Position>& stack) {
    if (stack.empty()) return Position::Operator;
    const Position top = stack.back();
    stack.pop_back();
    return top;
  };
  switch (type) {
    case Lex::SEMICOLON: return Position::Start;
    case Lex::NAME: return position_ == Position::Type ? Position::Occurrence : Position::Operator;
    case Lex::OPEN_PAREN:
      after_parenthesis_.push_back(position_ == Position::Type ? Position::Occurrence
                                                               : Position::Operator);
      return Position::Operand;
    case Lex::CLOSE_PAREN: return pop(after_parenthesis_);
    case Lex::COMMA:
      return previous_ == Lex::PRESERVE || previous_ == Lex::NO_PRESERVE ? Position::Operator
                                                                         : Position::Operand;
    case Lex::TYPESWITCH: after_case_.push_back(Position::Type); return Position::Operator;
    case Lex::SWITCH: after_case_.push_back(Position::Operand); return Position::Operator;
    case Lex::CASE: return after_case_.empty() ? Position::Operand : after_case_.back();
    case Lex::DEFAULT: pop(after_case_); return Position::Operator;
    case Lex::OF: return Position::Type;
    case Lex::AS:
      return previous_ == Lex::CAST || previous_ == Lex::CASTABLE ? Position::Name : Position::Type;
    case Lex::FUNCTION:
      own_function_namespace_ |= previous_ == Lex::DEFAULT;
      return previous_ == Lex::DEFAULT ? Position::Operator : Position::Name;
    case Lex::DOLLAR:
    case Lex::PERCENT:
    case Lex::NAMESPACE:
    case Lex::OPTION:
    case Lex::NEW_ATTRIBUTE:
    case Lex::NEW_ELEMENT:
    case Lex::NEW_PROCESSING_INSTRUCTION: return Position::Name;
    case Lex::OPERATOR:
    case Lex::EQUALS:
    case Lex::PLUS:
    case Lex::MINUS:
    case Lex::BANG:
    case Lex::ARROW:
    case Lex::ASSIGN:
    case Lex::COLONS:
    case Lex::SLASH:
    case Lex::SLASHES:
    case Lex::AT_SIGN:
    case Lex::OPEN_BRACKET:
    case Lex::OPEN_BRACE:
    case Lex::BY:
    case Lex::ELSE:
    case Lex::IN:
    case Lex::RETURN:
    case Lex::SATISFIES:
    case Lex::THEN:
    case Lex::WHERE: return Position::Operand;
    default:
      // In `instance of element(a)`, the parenthesis after the keyword still belongs to the type.
      return position_ == Position::Type ? Position::Type : Position::Operator;
  }
}

}  // namespace xqopt::xquery
