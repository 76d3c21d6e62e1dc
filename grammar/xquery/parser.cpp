// Runs the generated parser, builds a Syntax tree as it goes, and words its errors.

#include <fmt/core.h>

#include <algorithm>

#include "XQueryParser.h"
#include "grammar/xquery/characters.h"
#include "grammar/xquery/token_classifier.h"
#include "grammar/xquery/unsupported.h"
#include "runtime/base/process_lock.h"
#include "runtime/base/stack.h"
#include "runtime/value/characters.h"

namespace xqopt::xquery {
namespace {

using Grammar = XQueryParser;

bool counts_as_nesting(size_t rule) {
  return rule == Grammar::RuleSingle || rule == Grammar::RuleDirectElement ||
         rule == Grammar::RuleKindTest;
}

/// Whether a rule with one child stands for nothing but that child.
bool passes_on(size_t rule) {
  switch (rule) {
    case Grammar::RuleSequence:
    case Grammar::RuleSingle:
    case Grammar::RuleClause:
    case Grammar::RuleOperation:
    case Grammar::RuleOperand:
    case Grammar::RuleMapping:
    case Grammar::RulePath:
    case Grammar::RuleStep:
    case Grammar::RuleFilter:
    case Grammar::RulePrimary: return true;
    default: return false;
  }
}

class SyntaxBuilder : public antlr4::tree::ParseTreeListener {
 public:
  SyntaxBuilder(const Grammar& parser, const TokenClassifier& tokens)
      : parser_(parser), tokens_(tokens) {}

  /// The rules being parsed, outermost first, after one that receives the finished module.
  std::vector<Syntax> open{1};

  void enterEveryRule(antlr4::ParserRuleContext* context) override {
    const size_t rule = context->getRuleIndex();
    if (counts_as_nesting(rule) && ++depth_ > kDeepestNesting) {
      throw LimitError(fmt::format("the query nests more than {} levels deep", kDeepestNesting),
                       tokens_.range_of(*context->start));
    }
    check_stack();
    open.push_back({parser_.getRuleNames()[rule], tokens_.text_of(*context->start).substr(0, 0)});
  }

  void exitEveryRule(antlr4::ParserRuleContext* context) override {
    const size_t rule = context->getRuleIndex();
    if (counts_as_nesting(rule)) --depth_;
    Syntax done = std::move(open.back());
    open.pop_back();
    if (!done.children.empty()) {
      const std::string_view last = done.last().text;
      done.text = {done.text.data(), std::max(done.text.data(), last.data() + last.size())};
    }
    const bool skip = done.children.size() == 1 && passes_on(rule);
    open.back().children.push_back(std::move(skip ? done.children[0] : done));
  }

  void visitTerminal(antlr4::tree::TerminalNode* node) override {
    static const auto kinds = [&] {
      std::vector<std::string> names;
      for (size_t type = 0; type <= parser_.getVocabulary().getMaxTokenType(); ++type) {
        names.push_back(parser_.getVocabulary().getSymbolicName(type));
      }
      return names;
    }();
    const antlr4::Token& token = *node->getSymbol();
    if (token.getType() == antlr4::Token::EOF) return;
    if (token.getType() == Grammar::END_TAG) check_end_tag(tokens_.range_of(token));
    open.back().children.push_back({kinds[token.getType()], tokens_.text_of(token)});
  }

  void visitErrorNode(antlr4::tree::ErrorNode* /*node*/) override {}

 private:
  // Checked at once: a forgotten end tag would otherwise show as an error far from its cause.
  void check_end_tag(const SourceRange& tag) const {
    const std::string_view name = open.back()[1].text;
    if (trim_space(tag.text().substr(2, tag.text().size() - 3)) == name) return;
    throw Error("XQST0118",
                fmt::format("expected </{}> to close the element of line {}", name,
                            range_in(tag.source, name).line()),
                tag);
  }

  const Grammar& parser_;
  const TokenClassifier& tokens_;
  int depth_ = 0;
};

std::string excerpt(std::string_view text) {
  size_t length = std::min({text.size(), text.find('\n'), size_t{30}});
  while (length < text.size() && (text[length] & 0xC0) == 0x80) ++length;
  return fmt::format("'{}{}'", text.substr(0, length), length < text.size() ? "..." : "");
}

/// Stops at the first error, and says what was found and what was expected.
class FirstError : public antlr4::DefaultErrorStrategy {
 public:
  FirstError(const SourcePtr& source, const TokenClassifier& tokens, const SyntaxBuilder& tree)
      : source_(source), tokens_(tokens), tree_(tree) {}

  void sync(antlr4::Parser* /*parser*/) override {}
  antlr4::Token* recoverInline(antlr4::Parser* parser) override { fail(*parser); }
  // Generated code calls this within the rule that failed, so that the tree still shows it.
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& /*e*/) override {
    fail(*parser);
  }

 private:
  [[noreturn]] void fail(antlr4::Parser& parser) const {
    const antlr4::Token& found = *parser.getCurrentToken();
    const antlr4::Token* previous = parser.getTokenStream()->LT(-1);
    const antlr4::misc::IntervalSet expected = parser.getExpectedTokens();
    const SourceRange place = tokens_.range_of(found);
    const std::string_view before = previous != nullptr ? tokens_.text_of(*previous) : "";
    if (const auto feature =
            unsupported_syntax(before, place, expected.contains(size_t{Grammar::NUMBER}));
        !feature.empty()) {
      refuse(feature, place);
    }
    check_for_common_mistakes(*parser.getTokenStream(), expected.contains(size_t{Grammar::NUMBER}));
    const Syntax& rule = tree_.open.back();
    if (found.getType() == Grammar::STRAY && place.text() == "}") {
      throw Error("XPST0003", "this '}' closes nothing; write '}}' for the character", place);
    }
    if (rule.is("attributeValue") && place.text() == "<") {
      throw Error("XPST0003", "'<' in an attribute value; write '&lt;', or close the value", place);
    }
    if (expected.contains(size_t{Grammar::END_TAG})) {
      const Syntax& name = (rule.is("content") ? tree_.open.end()[-2] : rule)[1];
      throw Error("XPST0003", fmt::format("<{0}> has no end tag </{0}>", name.text),
                  place.text().empty() ? range_in(source_, name.text) : place);
    }
    throw Error("XPST0003",
                fmt::format("expected {}, but found {}", expectation(parser, expected, rule),
                            place.text().empty()                ? "the end of the query"
                            : found.getType() == Grammar::SPACE ? "a space"
                                                                : excerpt(place.text())),
                place);
  }

  /// Mistakes that the parser notices only later, or that it would describe in a puzzling way.
  void check_for_common_mistakes(antlr4::TokenStream& stream, bool operand_expected) const {
    const auto fail_at = [&](const antlr4::Token& token, const std::string& message) {
      throw Error("XPST0003", message, tokens_.range_of(token));
    };
    const antlr4::Token& found = *stream.LT(1);
    const size_t type = found.getType();
    if (operand_expected &&
        (type == Grammar::FOR || type == Grammar::LET || type == Grammar::SOME ||
         type == Grammar::EVERY || type == Grammar::IF || type == Grammar::SWITCH ||
         type == Grammar::TYPESWITCH)) {
      fail_at(found, fmt::format("this '{}' expression needs parentheses around it",
                                 tokens_.text_of(found)));
    }
    const antlr4::Token* previous = stream.LT(-1);
    if (previous == nullptr) return;
    const antlr4::Token* earlier = stream.LT(-2);
    if (previous->getType() == Grammar::NAME &&
        (earlier == nullptr || earlier->getType() != Grammar::DOLLAR)) {
      const std::string word = lower_case(tokens_.text_of(*previous));
      if (word == "if") fail_at(found, "the condition of 'if' needs parentheses");
      if (type == Grammar::NAME &&
          (word == "for" || word == "let" || word == "some" || word == "every")) {
        fail_at(found, fmt::format("expected a variable, which starts with '$', after '{}'", word));
      }
    }
    if (earlier != nullptr && earlier->getType() == Grammar::SLASH &&
        previous->getStartIndex() > earlier->getStopIndex() + 1 &&
        (previous->getType() == Grammar::NAME || previous->getType() == Grammar::STAR) &&
        type != antlr4::Token::EOF) {
      fail_at(*earlier,
              fmt::format("'{}' is read as a step after this '/'; for the root alone write (/)",
                          tokens_.text_of(*previous)));
    }
    // A tag after an operand has been read as a comparison.
    constexpr size_t kTokensInTag = 6;
    for (size_t i = found.getTokenIndex(); i > 0 && i + kTokensInTag > found.getTokenIndex(); --i) {
      const antlr4::Token& less = *stream.get(i);
      if (less.getType() != Grammar::OPERATOR || tokens_.text_of(less) != "<") continue;
      const size_t before = stream.get(i - 1)->getType();
      const char after = source_->text[less.getStopIndex() + 1];
      if (after == '/') {
        fail_at(less, "an end tag within an expression; is a '}' missing before it?");
      }
      if ((before == Grammar::END_TAG || before == Grammar::EMPTY_TAG_CLOSE) &&
          !is_xml_space(after)) {
        fail_at(less, "two elements in a row need a comma between them: (<a/>, <b/>)");
      }
    }
  }

  std::string expectation(const antlr4::Parser& parser, const antlr4::misc::IntervalSet& expected,
                          const Syntax& rule) const {
    if (expected.contains(size_t{Grammar::NUMBER})) {
      return expected.contains(size_t{Grammar::MINUS}) || expected.contains(size_t{Grammar::SLASH})
                 ? "an expression"
                 : "a path step";
    }
    if (expected.contains(size_t{Grammar::EMPTY_SEQUENCE})) return "a type";
    if (expected.contains(size_t{Grammar::WILDCARD})) return "a name or kind test";
    if (expected.contains(size_t{Grammar::TAG_CLOSE})) {
      return "'>', '/>' or a space and an attribute";
    }
    if (expected.contains(size_t{Grammar::QUOTE})) return "an attribute value in quotes";
    if (expected.contains(size_t{Grammar::UNQUOTE})) {
      return "the quote that closes the attribute value";
    }
    if (expected.contains(size_t{antlr4::Token::EOF})) {
      return "an operator, ',' or the end of the query";
    }
    if (rule.is("flwor")) return "'return' or another clause";
    if (rule.is("declaration")) {
      return "a declaration such as 'variable', 'function' or 'namespace'";
    }
    std::string words;
    const auto types = expected.toList();
    for (size_t i = 0; i < types.size(); ++i) {
      if (i > 0) words += i + 1 == types.size() ? " or " : ", ";
      words += describe(parser.getVocabulary(), types[i]);
    }
    const bool closes = words == "')'" || words == "']'" || words == "'}'";
    for (const Syntax& child : rule.children) {
      if (!closes || !child.kind.starts_with("OPEN_")) continue;
      const SourceRange opening = range_in(source_, child.text);
      return fmt::format("{} to close the '{}' at {}:{}", words, child.text, opening.line(),
                         opening.column());
    }
    return words;
  }

  static std::string describe(const antlr4::dfa::Vocabulary& vocabulary, size_t type) {
    switch (type) {
      case Grammar::NAME: return "a name";
      case Grammar::STRING: return "a string";
      case Grammar::DOLLAR: return "a variable";
      case Grammar::FUNCTION_NAME: return "a function call";
      default: break;
    }
    const std::string literal = vocabulary.getLiteralName(type);
    return literal.empty() ? fmt::format("'{}'", keyword_spelling(vocabulary, type)) : literal;
  }

  const SourcePtr& source_;
  const TokenClassifier& tokens_;
  const SyntaxBuilder& tree_;
};

}  // namespace

Syntax parse_module(const SourcePtr& source, Leniency& leniency) {
  check_xml_characters(source);
  const ProcessLock lock(Shared::Antlr);
  TokenClassifier classifier(source, leniency);
  antlr4::CommonTokenStream tokens(&classifier);
  Grammar parser(&tokens);
  SyntaxBuilder tree(parser, classifier);
  parser.setBuildParseTree(false);
  parser.addParseListener(&tree);
  parser.setErrorHandler(std::make_shared<FirstError>(source, classifier, tree));
  parser.module();
  return std::move(tree.open[0].children[0]);
}

}  // namespace xqopt::xquery
