#include "grammar/notation/tokens.h"

#include <fmt/core.h>

#include "NotationParser.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt::syntax {
namespace {

using T = xqopt_notation::NotationParser;

constexpr size_t kDeepestBrackets = 20'000;

struct Spelling {
  size_t type;
  std::string_view text;
};

constexpr Spelling kKeywords[] = {
    {T::ALGEBRA, "algebra"}, {T::AND, "and"},           {T::AS, "as"},
    {T::CLASS, "class"},     {T::FORMAT, "format"},     {T::HOLDING, "holding"},
    {T::IF, "if"},           {T::IMPORT, "import"},     {T::LET, "let"},
    {T::MATCHES, "matches"}, {T::NOT, "not"},           {T::OPERATOR, "operator"},
    {T::OR, "or"},           {T::PHASE, "phase"},       {T::PREDICATE, "predicate"},
    {T::PREFER, "prefer"},   {T::PRIORITY, "priority"}, {T::RULE, "rule"},
    {T::SORT, "sort"}};

bool begins_entry(size_t type) {
  return type == T::ALGEBRA || type == T::CLASS || type == T::FORMAT || type == T::IMPORT ||
         type == T::OPERATOR || type == T::PHASE || type == T::PREDICATE || type == T::RULE ||
         type == T::SORT || type == T::EXTEND_PHASE || type == T::FUNCTION || type == T::PROPERTY ||
         type == T::TRANSLATE || type == T::COST;
}

/// Takes the first word off a line, with the blanks after it.
std::string_view take_word(std::string_view& line) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t\n:,([{"));
  line.remove_prefix(std::min(line.find_first_not_of(" \t", word.size()), line.size()));
  return word;
}

/// The length of `first second` at the start of `text`, or 0 if something else stands there.
size_t length_of_words(std::string_view text, std::string_view first, std::string_view second) {
  if (!text.starts_with(first)) return 0;
  std::string_view rest = text;
  if (take_word(rest) != first) return 0;
  const size_t offset = text.size() - rest.size();
  return take_word(rest) == second ? offset + second.size() : 0;
}

/// The keyword of a declaration that is known by the shape of its first line, or 0. These words
/// are reserved nowhere else, so that files which use them as names keep loading.
size_t keyword_by_shape(std::string_view line) {
  const std::string_view first = take_word(line);
  if (line.empty()) return 0;
  const bool names_operator = line[0] >= 'A' && line[0] <= 'Z';
  if (first == "translate") {
    return names_operator || line[0] == '?' || line[0] == '(' ? size_t{T::TRANSLATE} : 0;
  }
  if (first == "cost" && line.starts_with("shipped:")) line.remove_prefix(line.find(':') + 1);
  if (take_word(line).empty()) return 0;
  if (first == "cost") return line.starts_with(':') ? size_t{T::COST} : 0;
  if (!line.starts_with('(')) return 0;
  return first == "function" ? size_t{T::FUNCTION} : first == "property" ? size_t{T::PROPERTY} : 0;
}

bool looks_like_entry(std::string_view line, bool is_indented) {
  if (!is_indented && keyword_by_shape(line) != 0) return true;
  const std::string_view first = take_word(line);
  if (first.empty() || first[0] < 'a' || first[0] > 'z') return false;
  const std::string_view second = take_word(line);
  const auto* keyword = std::ranges::find(kKeywords, first, &Spelling::text);
  if (keyword != std::end(kKeywords)) {
    return begins_entry(keyword->type) && !(is_indented && second == "sees");
  }
  if (first == "replace" || first == "extend") return second == "rule" || second == "phase";
  return !is_indented && !second.empty() && line.starts_with(':');  // A misspelt keyword.
}

/// Whether a line begins at `start` with `define NAME(`.
bool begins_kernel_function(std::string_view text, size_t start) {
  constexpr std::string_view kKeyword = "define ";
  if ((start > 0 && text[start - 1] != '\n') || !text.substr(start).starts_with(kKeyword)) {
    return false;
  }
  const size_t after_name = text.find_first_of(" \n,([{", start + kKeyword.size());
  return after_name != text.npos && text[after_name] == '(';
}

/// The end of the line of the word at `start`, or of the last line after it that is indented
/// deeper.
size_t end_of_block(std::string_view text, size_t start) {
  const size_t indent = start - (text.rfind('\n', start) + 1);
  size_t end = text.find('\n', start);
  while (end != text.npos) {
    const size_t first = text.find_first_not_of(" \t", end + 1);
    if (first == text.npos || text[first] == '\n' || first - (end + 1) <= indent) return end;
    end = text.find('\n', first);
  }
  return text.size();
}

std::string describe_expected(const antlr4::misc::IntervalSet& expected) {
  const auto has = [&](size_t type) { return expected.contains(type); };
  if (has(T::VARIABLE)) return has(T::NOT) ? "a condition" : "a term";
  std::vector<std::string_view> wanted;
  static constexpr Spelling kWanted[] = {
      {T::WORD, "a name"},     {T::HOLE, "a pattern variable"},
      {T::NUMBER, "a number"}, {T::ARROW, "'=>'"},
      {T::COLON, "':'"},       {T::EQUALS, "'='"},
      {T::COMMA, "','"},       {T::RPAREN, "')'"},
      {T::RBRACKET, "']'"},    {T::RBRACE, "'}'"},
      {T::IF, "'if'"},         {T::RULE, "a declaration such as 'rule'"}};
  for (const Spelling& spelling : kWanted) {
    if (has(spelling.type)) wanted.push_back(spelling.text);
  }
  if (wanted.empty() || (wanted.size() == 1 && has(T::WORD))) {
    if (has(T::LBRACE)) wanted.emplace_back("'{'");
    if (has(T::LPAREN)) wanted.emplace_back("'('");
  }
  if (wanted.empty()) return "the end of the text";
  std::string text(wanted.front());
  for (size_t i = 1; i < wanted.size(); ++i) {
    text.append(i + 1 == wanted.size() ? " or " : ", ").append(wanted[i]);
  }
  return text;
}

std::string describe_stray(const std::string& text) {
  if (text == "\"" || text == "`") return "this quotation is not closed on its line";
  if (text.size() == 3 && text.starts_with("\xE2\x80")) {
    return fmt::format("{} is a typographic quote; write a plain \"", text);
  }
  if (static_cast<unsigned char>(text[0]) < ' ') return "unexpected control character";
  return fmt::format("unexpected character '{}'", text);
}

}  // namespace

std::string_view TokenSource::text_of(const antlr4::Token& token) const {
  const size_t start = token.getStartIndex();
  return std::string_view(source_->text).substr(start, token.getStopIndex() + 1 - start);
}

SourceRange TokenSource::range_of(const antlr4::Token* first, const antlr4::Token* last) const {
  const auto offset = [&](size_t index) {
    return static_cast<uint32_t>(std::min(index, source_->text.size()));
  };
  const uint32_t begin = offset(first->getStartIndex());
  return {source_, begin, std::max(begin, offset(last->getStopIndex() + 1))};
}

size_t TokenSource::type_of_word(const antlr4::Token& word) const {
  const bool begins_operand = previous_type_ == T::LBRACKET || previous_type_ == T::COMMA ||
                              previous_type_ == T::BAR || previous_type_ == T::LPAREN;
  if (begins_operand && std::ranges::count(open_brackets_, size_t{T::LBRACKET}) > 0) return T::WORD;

  const std::string_view before(source_->text.data(), word.getStartIndex());
  const bool begins_line = previous_type_ == 0 || before.find('\n', previous_start_) != before.npos;
  const bool is_indented = !before.empty() && before.back() != '\n';
  const std::string_view text = text_of(word);
  const auto* keyword = std::ranges::find(kKeywords, text, &Spelling::text);
  const size_t type = keyword == std::end(kKeywords) ? size_t{T::WORD} : keyword->type;
  if (begins_entry(type)) {
    // These count only where an entry may begin, so that they remain good names elsewhere.
    const bool declares = entry_ == T::OPERATOR || entry_ == T::SORT;
    if (begins_line && open_brackets_.empty() &&
        (!declares || !is_indented || type != T::PREDICATE)) {
      return type;
    }
    if (!begins_line && previous_type_ == T::WORD && entry_ == T::ALGEBRA) return type;
  } else if (entry_ != T::OPERATOR && entry_ != T::SORT && type != T::WORD) {
    return type;
  }
  const bool has_clauses = entry_ == T::OPERATOR || (entry_ == T::ALGEBRA && is_indented &&
                                                     text[0] >= 'a' && text[0] <= 'z');
  return has_clauses && begins_line && open_brackets_.empty() ? T::CLAUSE : T::WORD;
}

void TokenSource::stretch(antlr4::Token& token, size_t end) {
  static_cast<antlr4::CommonToken&>(token).setStopIndex(end - 1);
  scanner_.skip_to(end);
}

size_t TokenSource::read_from_word(antlr4::Token& token) {
  const size_t type = type_of_word(token);
  const size_t start = token.getStartIndex();
  const std::string_view text = source_->text;
  const std::string_view rest = text.substr(start);
  const auto block = [&](size_t block_type) {
    stretch(token, end_of_block(text, start));
    return block_type;
  };
  if (open_brackets_.empty() && (start == 0 || text[start - 1] == '\n')) {
    if (const size_t keyword = keyword_by_shape(rest)) {
      return keyword == T::COST ? block(keyword) : keyword;
    }
  }
  if (type == T::CLAUSE && entry_ == T::OPERATOR) {
    if (text_of(token) == "means") return block(T::MEANING);
    const bool is_cost = text_of(token) == "cost" && length_of_words(rest, "cost", "sees") == 0;
    if (is_cost) return block(T::COST_CLAUSE);
  }
  if (begins_kernel_function(text, start)) return block(T::KERNEL_FUNCTION);
  if (!open_brackets_.empty()) return type;
  const size_t replace = length_of_words(rest, "replace", "rule");
  const size_t extend = length_of_words(rest, "extend", "phase");
  if (replace + extend == 0) return type;
  stretch(token, start + replace + extend);
  return replace > 0 ? T::RULE : T::EXTEND_PHASE;
}

std::unique_ptr<antlr4::Token> TokenSource::nextToken() {
  std::unique_ptr<antlr4::Token> token = scanner_.next();
  size_t type = token->getType();
  check_stack();
  if (type == T::UNEXPECTED) {
    throw Error("", describe_stray(token->getText()), range_of(token.get(), token.get()));
  }
  if (type == T::WORD) {
    type = read_from_word(*token);
    static_cast<antlr4::CommonToken&>(*token).setType(type);
  }
  if (begins_entry(type)) entry_ = type;
  if (type == T::EQUALS && entry_ == T::OPERATOR) entry_ = 0;
  if (type == T::LBRACKET || type == T::LBRACE || type == T::LPAREN) {
    open_brackets_.push_back(type);
    if (open_brackets_.size() > kDeepestBrackets) {
      throw LimitError(fmt::format("brackets nest deeper than {}", kDeepestBrackets),
                       range_of(token.get(), token.get()));
    }
  }
  if ((type == T::RBRACKET || type == T::RBRACE || type == T::RPAREN) && !open_brackets_.empty()) {
    open_brackets_.pop_back();
  }
  previous_type_ = type;
  previous_start_ = token->getStartIndex();
  return token;
}

std::vector<SourceRange> split_into_entries(const SourcePtr& source) {
  const std::string_view text = source->text;
  const auto size = static_cast<uint32_t>(text.size());
  std::vector<SourceRange> entries = {{source, 0, size}};
  for (size_t line = 0; line < text.size();) {
    const size_t end = std::min(text.find('\n', line), text.size());
    const size_t first = std::min(text.find_first_not_of(" \t", line), end);
    if (first > 0 && looks_like_entry(text.substr(first, end - first), first > line)) {
      entries.back().end = static_cast<uint32_t>(first);
      entries.push_back({source, static_cast<uint32_t>(first), size});
    }
    line = end + 1;
  }
  return entries;
}

void ErrorThrower::syntaxError(antlr4::Recognizer* recognizer, antlr4::Token* found, size_t, size_t,
                               const std::string&, std::exception_ptr) {
  const std::string expected =
      describe_expected(static_cast<antlr4::Parser*>(recognizer)->getExpectedTokens());
  const SourceRange range = tokens_.range_of(found, found);
  // Where only one declaration is read, its end is the first word of the next.
  std::string_view rest = std::string_view(range.source->text).substr(range.begin);
  const std::string text(found->getType() == antlr4::Token::EOF ? take_word(rest) : range.text());
  throw Error("",
              fmt::format("expected {}, but found {}", expected,
                          text.empty() ? "the end of the text" : "'" + text + "'"),
              range);
}

}  // namespace xqopt::syntax
