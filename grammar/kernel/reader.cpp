#include "grammar/kernel/reader.h"

#include <fmt/core.h>

#include <charconv>

#include "KernelLexer.h"
#include "KernelParser.h"
#include "grammar/byte_stream.h"
#include "runtime/base/error.h"
#include "runtime/base/process_lock.h"
#include "runtime/base/stack.h"

namespace xqopt::kernel {
namespace {

using P = xqopt_kernel::KernelParser;
using Kind = Expression::Kind;
using antlr4::ParserRuleContext;
using antlr4::Token;

/// The kernel's own tokens are ASCII, so the lexer may take each byte for a character.
class Bytes : public ByteStream {
 public:
  using ByteStream::ByteStream;

  void consume() override {
    check_stack();  // The generated parser recurses at most once for each token.
    ++next_;
  }
  size_t LA(ssize_t /*offset*/) override {
    return next_ < bytes_.size() ? static_cast<unsigned char>(bytes_[next_]) : Token::EOF;
  }
};

/// Parses a block and copies ANTLR's tree into expression.h's.
class Reader : antlr4::BaseErrorListener {
 public:
  explicit Reader(const SourceRange& block) : block_(block) {
    parser_.removeErrorListeners();
    parser_.addErrorListener(this);
  }

  Expression meaning() { return expression(parser_.meaning()->expression()); }

  std::vector<Definition> definitions() {
    std::vector<Definition> all;
    for (P::DefinitionContext* context : parser_.definitions()->definition()) {
      const auto kind = context->DEFINE() != nullptr  ? Definition::Kind::Function
                        : context->LEMMA() != nullptr ? Definition::Kind::Lemma
                                                      : Definition::Kind::Model;
      Definition& made = all.emplace_back(Definition{kind, name(context->name()), range(context)});
      for (P::ParameterContext* parameter : context->parameter()) {
        made.parameters.push_back(name(parameter->name(0)));
        made.domains.push_back(parameter->COLON() != nullptr ? name(parameter->name(1)) : "");
      }
      made.body = expression(context->expression());
    }
    return all;
  }

 private:
  void syntaxError(antlr4::Recognizer* /*parser*/, Token* found, size_t /*line*/, size_t /*column*/,
                   const std::string& /*message*/, std::exception_ptr /*cause*/) override {
    const antlr4::misc::IntervalSet expected = parser_.getExpectedTokens();
    std::string wanted = expected.contains(size_t{P::NUMBER}) ? "an expression"
                         : expected.contains(size_t{P::NAME}) ? "a name"
                                                              : "";
    if (wanted.empty() && expected.size() == 1 && !expected.contains(Token::EOF)) {
      wanted = parser_.getVocabulary().getDisplayName(expected.getMinElement());
    }
    const SourceRange place = range(found, found);
    const std::string seen = found->getType() == Token::EOF ? "the end of the block"
                             : found->getType() == P::UNEXPECTED
                                 ? "a stray character"
                                 : fmt::format("'{}'", place.text());
    throw Error("",
                wanted.empty() ? "did not expect " + seen
                               : fmt::format("expected {}, but found {}", wanted, seen),
                place);
  }

  SourceRange range(Token* first, Token* last) const {
    const auto offset = [&](size_t index) {
      return static_cast<uint32_t>(std::min<size_t>(block_.begin + index, block_.end));
    };
    const uint32_t begin = offset(first->getStartIndex());
    return {block_.source, begin, std::max(begin, offset(last->getStopIndex() + 1))};
  }
  SourceRange range(ParserRuleContext* context) const {
    return range(context->getStart(), context->getStop());
  }

  static std::string unquoted(const std::string& text) { return text.substr(1, text.size() - 2); }
  static std::string name(P::NameContext* context) {
    return context->NAME() != nullptr ? context->getText() : unquoted(context->getText());
  }

  template <class... Parts>
  static Expression make(Kind kind, const SourceRange& place, Parts&&... parts) {
    Expression made{kind, place};
    (made.parts.push_back(std::forward<Parts>(parts)), ...);
    return made;
  }
  static Expression named(Expression made, std::string text) {
    made.text = std::move(text);
    return made;
  }
  static Expression boolean(bool value, const SourceRange& place) {
    Expression made{Kind::Boolean, place};
    made.number = value ? 1 : 0;
    return made;
  }
  static Expression negated(Expression condition) {
    const SourceRange place = condition.range;
    return make(Kind::If, place, std::move(condition), boolean(false, place), boolean(true, place));
  }

  Expression expression(P::ExpressionContext* context) {
    check_stack();
    const SourceRange place = range(context);
    switch (context->getStart()->getType()) {
      case P::FOR: return loop(context);
      case P::SOME: return nest(Kind::Some, context, expression(context->expression(0)));
      case P::EVERY:
        return negated(nest(Kind::Some, context, negated(expression(context->expression(0)))));
      case P::LET: {
        Expression body = expression(context->expression(0));
        for (size_t i = context->name().size(); i-- > 0;) {
          body = make(Kind::Let, place, disjunction(context->disjunction(i)), std::move(body));
          body.names = {name(context->name(i))};
        }
        return body;
      }
      case P::IF:
        return make(Kind::If, place, expression(context->expression(0)),
                    expression(context->expression(1)), expression(context->expression(2)));
      default: break;
    }
    Expression first = disjunction(context->disjunction(0));
    if (context->IMPLIES() == nullptr) return first;
    return make(Kind::If, place, std::move(first), expression(context->expression(0)),
                boolean(true, place));
  }

  /// One For or Some for each binding, around `body`.
  Expression nest(Kind kind, P::ExpressionContext* context, Expression body) {
    for (size_t i = context->binding().size(); i-- > 0;) {
      P::BindingContext* binding = context->binding(i);
      body = make(kind, range(context), disjunction(binding->disjunction()), std::move(body));
      for (P::NameContext* bound : binding->name()) body.names.push_back(name(bound));
    }
    return body;
  }

  Expression loop(P::ExpressionContext* context) {
    const SourceRange place = range(context);
    const auto filtered = [&](Expression body) {
      if (context->filter == nullptr) return body;
      return make(Kind::If, place, disjunction(context->filter), std::move(body),
                  make(Kind::Sequence, place));
    };
    Expression body = expression(context->expression(0));
    if (context->key == nullptr) return nest(Kind::For, context, filtered(std::move(body)));
    if (context->binding().size() > 1 || context->binding(0)->AT() != nullptr) {
      throw Error("", "'order by' takes one binding, without 'at'", range(context->key));
    }
    const std::string member = name(context->binding(0)->name(0));
    Expression kept = nest(Kind::For, context, filtered(named(make(Kind::Name, place), member)));
    Expression sorted = make(Kind::Sort, place, std::move(kept), disjunction(context->key));
    sorted.names = {member};
    Expression whole = make(Kind::For, place, std::move(sorted), std::move(body));
    whole.names = {member};
    return whole;
  }

  Expression disjunction(P::DisjunctionContext* context) {
    Expression all = conjunction(context->conjunction(0));
    for (size_t i = 1; i < context->conjunction().size(); ++i) {
      all = make(Kind::If, range(context), std::move(all), boolean(true, range(context)),
                 conjunction(context->conjunction(i)));
    }
    return all;
  }

  Expression conjunction(P::ConjunctionContext* context) {
    Expression all = negation(context->negation(0));
    for (size_t i = 1; i < context->negation().size(); ++i) {
      all = make(Kind::If, range(context), std::move(all), negation(context->negation(i)),
                 boolean(false, range(context)));
    }
    return all;
  }

  Expression negation(P::NegationContext* context) {
    check_stack();
    if (context->NOT() != nullptr) return negated(negation(context->negation()));
    Expression left = sum(context->sum(0));
    if (context->relation == nullptr) return left;
    Expression right = sum(context->sum(1));
    const size_t relation = context->relation->getType();
    if (relation == P::AT_MOST) std::swap(left, right);  // a <= b is not b < a.
    Expression test = named(make(Kind::Call, range(context), std::move(left), std::move(right)),
                            relation == P::EQUALS || relation == P::DIFFERS ? "=" : "<");
    return relation == P::DIFFERS || relation == P::AT_MOST ? negated(std::move(test)) : test;
  }

  Expression sum(P::SumContext* context) {
    Expression all = path(context->path(0));
    for (size_t i = 0; i < context->sign.size(); ++i) {
      all = named(make(Kind::Call, range(context), std::move(all), path(context->path(i + 1))),
                  context->sign[i]->getText());
    }
    return all;
  }

  Expression path(P::PathContext* context) {
    Expression head = primary(context->primary());
    for (P::SuffixContext* suffix : context->suffix()) {
      const SourceRange place = range(context->getStart(), suffix->getStop());
      if (suffix->DOT() != nullptr) {
        head = named(make(Kind::Field, place, std::move(head)), name(suffix->name()));
        continue;
      }
      head = head.kind == Kind::Name ? named(make(Kind::Call, place), head.text)
                                     : make(Kind::Apply, place, std::move(head));
      add_parts(suffix->expressions(), head);
    }
    return head;
  }

  void add_parts(P::ExpressionsContext* list, Expression& whole) {
    for (P::ExpressionContext* part : list->expression()) whole.parts.push_back(expression(part));
  }

  Expression primary(P::PrimaryContext* context) {
    Expression made{Kind::Sequence, range(context)};
    const std::string first = context->getStart()->getText();
    switch (context->getStart()->getType()) {
      case P::STRING: return named(make(Kind::String, made.range), unquoted(first));
      case P::TRUE:
      case P::FALSE: return boolean(first == "true", made.range);
      case P::NUMBER:
        made.kind = Kind::Integer;
        if (std::from_chars(first.data(), first.data() + first.size(), made.number).ec !=
            std::errc()) {
          throw Error("", "this number is too large", made.range);
        }
        return made;
      case P::LPAREN:
        add_parts(context->expressions(), made);
        if (made.parts.size() == 1) return std::move(made.parts[0]);
        return made;
      case P::LBRACKET:
        made.kind = Kind::Row;
        for (size_t i = 0; i < context->expression().size(); ++i) {
          made.parts.push_back(disjunction(context->disjunction(i)));
          made.parts.push_back(expression(context->expression(i)));
        }
        return made;
      case P::LBRACE:
        made.kind = Kind::Record;
        for (size_t i = 0; i < context->expression().size(); ++i) {
          made.names.push_back(name(context->name(i)));
          made.parts.push_back(expression(context->expression(i)));
        }
        return made;
      default: return named(make(Kind::Name, made.range), name(context->name(0)));
    }
  }

  SourceRange block_;
  Bytes bytes_{block_.text()};
  xqopt_kernel::KernelLexer lexer_{&bytes_};
  antlr4::CommonTokenStream tokens_{&lexer_};
  P parser_{&tokens_};
};

}  // namespace

Expression read_meaning(const SourceRange& block) {
  const ProcessLock lock(Shared::Antlr);
  return Reader(block).meaning();
}

std::vector<Definition> read_definitions(const SourceRange& blocks) {
  const ProcessLock lock(Shared::Antlr);
  return Reader(blocks).definitions();
}

}  // namespace xqopt::kernel
