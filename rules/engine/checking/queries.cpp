#include "rules/engine/checking/queries.h"

#include <algorithm>
#include <optional>

#include "rules/engine/checking/query_grammar.h"

namespace xqopt::check {
namespace {

/// The number of symbols in a production that are more than a word.
size_t count_subexpressions(std::string_view text) {
  size_t count = 0;
  for (size_t at = 0; at + 1 < text.size(); ++at) {
    count += text[at] == '%' && std::isupper(text[at + 1]) != 0 ? 1 : 0;
  }
  return count;
}

class QueryGenerator {
 public:
  explicit QueryGenerator(Random& random, const ValuePool* pool = nullptr)
      : random_(random), pool_(pool) {}

  Query expand(char symbol, size_t size) {
    if (symbol == 'w' || symbol == 't' || symbol == 'y') return {symbol, pool_word(symbol)};
    return expand(choose(symbol, size), size);
  }

  Query expand(const Production& production, size_t size) {
    const std::string_view text = production.text;
    const size_t outer_scope = scope_.size();
    Query query{production.symbol};
    std::vector<Variable> own;
    size_t visible = 0;
    std::string last;
    size_t left = count_subexpressions(text);
    size = size > 0 ? size - 1 : 0;
    for (size_t at = 0; at < text.size(); ++at) {
      std::string piece(1, text[at]);
      if (text[at] == '%') {
        const char symbol = text[++at];
        const size_t share = std::isupper(symbol) != 0 ? take_share(size, left--) : 0;
        query.parts.push_back(expand(symbol, share));
        continue;
      }
      if (text[at] == '`') {
        for (; visible < own.size(); ++visible) scope_.push_back(own[visible]);
        continue;
      }
      if (text[at] == '^') {
        ++at;
        own.push_back({text[at], "$" + std::string(1, text[at]) + std::to_string(++variables_)});
        piece = own.back().name;
      } else if (text[at] == '#') {
        const char which = text[++at];
        if (which != '#') last = std::isdigit(which) != 0 ? own[which - '1'].name : variable(which);
        piece = last == "." && text.substr(at + 1).starts_with('[') ? "(.)" : last;
      } else if (text[at] == '~') {
        piece = has_root_variable_ ? "$doc" : "";
      } else if (text[at] == '[') {
        scope_.push_back({'e', "."});
      } else if (text[at] == ']') {
        scope_.pop_back();
      }
      if (query.parts.empty() || query.parts.back().symbol != 0) query.parts.emplace_back();
      query.parts.back().piece += piece;
      has_root_variable_ = has_root_variable_ || query.parts.back().piece.ends_with("$doc :=");
    }
    if (production.symbol != 'F' && production.symbol != 'M') scope_.resize(outer_scope);
    return query;
  }

 private:
  struct Variable {
    char kind = 0;
    std::string name;
  };

  std::string pool_word(char symbol) {
    const Domain domain =
        symbol == 't' || pool_->lead() == Domain::Node ? pool_->text_domain() : pool_->lead();
    if (symbol == 't') return std::string(type_name(pool_->main_type(domain)));
    if (symbol == 'w') return pool_->pick(domain, kEveryType, random_).value().to_query();
    for (;;) {
      const Builtin& function = *random_.pick(functions_on(domain));
      if (function.parameters.size() == 1 && !function.result.allows_many) {
        return std::string(function.name);
      }
    }
  }

  size_t take_share(size_t& size, size_t takers) {
    const size_t share = takers == 1 ? size : std::min(size, random_.below(2 * size / takers + 1));
    size -= share;
    return share;
  }

  /// The variables that `#which` may mean, oldest first.
  std::vector<const Variable*> candidates(char which) const {
    const char kind = which == 'l' || which == 'o' ? 'e' : which;
    std::vector<const Variable*> found;
    for (const Variable& variable : scope_) {
      if (variable.kind != kind) continue;
      if (variable.name == ".") {
        std::erase_if(found, [](const Variable* v) { return v->name == "."; });
      }
      found.push_back(&variable);
    }
    if (which == 'o' && !found.empty()) found.pop_back();
    return found;
  }

  std::string variable(char which) {
    const std::vector<const Variable*> found = candidates(which);
    return (which == 'l' || random_.percent(35) ? found.back() : random_.pick(found))->name;
  }

  int weight(const Production& production, size_t size) const {
    const std::string_view text = production.text;
    if (production.needs_pool && pool_ == nullptr) return 0;
    for (size_t at = 0; at + 1 < text.size(); ++at) {
      if (text[at] == '#' && std::islower(text[at + 1]) != 0 && candidates(text[at + 1]).empty()) {
        return 0;
      }
    }
    const size_t needs = count_subexpressions(text);
    if (needs == 0) return production.weight * (size > 3 && production.symbol != 'J' ? 1 : 4);
    return needs <= size || production.symbol == 'Q' ? production.weight * 4 : 0;
  }

  const Production& choose(char symbol, size_t size) {
    const Production* chosen = nullptr;
    size_t total = 0;
    for (const Production& production : query_grammar()) {
      const auto own =
          static_cast<size_t>(production.symbol == symbol ? weight(production, size) : 0);
      if (own > 0 && random_.below(total += own) < own) chosen = &production;
    }
    return *chosen;
  }

  Random& random_;
  const ValuePool* pool_;
  std::vector<Variable> scope_;
  int variables_ = 0;
  bool has_root_variable_ = false;  // A function has no focus, so `$doc` stands for the root.
};

void add_descendants(const Query& query, char symbol, std::vector<Query>& found) {
  for (const Query& part : query.parts) {
    // Any items will do where any are asked for.
    const bool fits = (symbol == 'X' || symbol == 'Q') &&
                      std::string_view("XNCZISAW").find(part.symbol) != std::string_view::npos;
    if (part.symbol == symbol || fits) found.push_back({symbol, "", part.parts});
    add_descendants(part, symbol, found);
  }
}

bool shrink_part(Query& part, const std::function<bool()>& still_fails) {
  if (std::isupper(part.symbol) == 0) return false;
  Random random(1);
  std::vector<Query> smaller = {QueryGenerator(random).expand(
      *std::ranges::find(query_grammar(), part.symbol, &Production::symbol), 0)};
  add_descendants(part, part.symbol, smaller);
  std::ranges::stable_sort(smaller, {}, [](const Query& query) { return query.text().size(); });
  const size_t length = part.text().size();
  for (Query& other : smaller) {
    if (other.text().size() >= length) break;
    std::swap(part, other);
    if (still_fails()) return true;
    std::swap(part, other);
  }
  bool changed = false;
  for (Query& inner : part.parts) changed = shrink_part(inner, still_fails) || changed;
  return changed;
}

}  // namespace

std::string Query::text() const {
  std::string all = piece;
  for (const Query& part : parts) all += part.text();
  return all;
}

Query generate_query(Random& random, size_t size) {
  return QueryGenerator(random).expand('Q', size);
}

Query generate_query(Random& random, size_t size, const ValuePool& pool) {
  const Query body = QueryGenerator(random, &pool).expand('Q', size);
  if (body.text().find("p:") == std::string::npos) return body;
  return {0, "declare namespace p = \"urn:n\"; ", {body}};
}

Query shrink_query(Query query, const std::function<bool(const std::string&)>& fails) {
  Query& body = query.symbol == 0 ? query.parts[0] : query;
  while (shrink_part(body, [&] { return fails(query.text()); })) {
  }
  return query;
}

}  // namespace xqopt::check
