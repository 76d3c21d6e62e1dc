#include "rules/engine/checking/value_pool.h"

#include <fmt/core.h>

#include <algorithm>

#include "rules/engine/checking/neighbours.h"
#include "runtime/value/characters.h"

namespace xqopt::check {
namespace {

constexpr TypeSet kTextTypes = only(Type::String) | only(Type::UntypedAtomic);

Domain any_domain(Random& random) {
  constexpr std::pair<Domain, size_t> kPercents[] = {
      {Domain::Number, 38}, {Domain::Node, 22},     {Domain::String, 17}, {Domain::Duration, 4},
      {Domain::Date, 4},    {Domain::DateTime, 4},  {Domain::Boolean, 3}, {Domain::Time, 2},
      {Domain::QName, 2},   {Domain::Gregorian, 2}, {Domain::Binary, 2}};
  size_t left = random.below(100);
  for (const auto& [domain, percent] : kPercents) {
    if (left < percent) return domain;
    left -= percent;
  }
  return Domain::Number;
}

Domain likely_domain(const Hints& hints, Random& random) {
  if (hints.types.empty() || random.percent(35)) return any_domain(random);
  return domain_of(random.pick(hints.types)).value();
}

/// Null for most pools. A rule that mentions no type can only depend on values through the way they
/// sort, group and join, and that is what ensembles try.
const Ensemble* choose_ensemble(const Hints& hints, Random& random) {
  if (!random.percent(hints.types.empty() ? 55 : 30)) return nullptr;
  const Ensemble& chosen = random.pick(ensembles());
  const bool is_mentioned =
      hints.types.empty() || domain_of(random.pick(hints.types)) == chosen.domain;
  return is_mentioned || random.percent(50) ? &chosen : nullptr;
}

/// One of the usual types of `domain` among `types`, which must have one.
Type usual_type_among(Domain domain, TypeSet types, Random& random) {
  for (;;) {
    const Type type = random.pick(usual_types(domain));
    if ((types & only(type)) != 0) return type;
  }
}

const Spelling* pick_spelling(const std::vector<Spelling>& spellings, TypeSet types,
                              Random& random) {
  const Spelling* chosen = nullptr;
  size_t fitting = 0;
  for (const Spelling& spelling : spellings) {
    if ((spelling.types & types) != 0 && random.below(++fitting) == 0) chosen = &spelling;
  }
  return chosen;
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const bool needs_reference = c == '"' || c == '&' || (c != ' ' && is_xml_space(c));
    literal += needs_reference ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return literal + '"';
}

}  // namespace

std::string Atom::lexical() const {
  return type == Type::QName ? text.substr(text.find(' ') + 1) : text;
}

std::string Atom::to_query() const {
  if (type == Type::String) return string_literal(text);
  if (type == Type::QName) {
    return fmt::format("QName({}, {})", string_literal(namespace_uri()), string_literal(lexical()));
  }
  if (text.find_first_not_of("0123456789") == std::string::npos && is_numeric(type)) {
    if (type == Type::Integer) return text;
    if (type == Type::Decimal || type == Type::Double) {
      return text + (type == Type::Double ? "e0" : ".0");
    }
  }
  return fmt::format("{}({})", type_name(type), string_literal(text));
}

ValuePool::ValuePool(const Hints& hints, Random& random)
    : hints_(hints),
      seed_(random.next()),
      ensemble_(choose_ensemble(hints, random)),
      lead_(ensemble_ != nullptr ? ensemble_->domain : likely_domain(hints, random)),
      text_domain_(lead_ != Domain::Node && lead_ != Domain::QName ? lead_
                   : random.percent(50)                            ? Domain::Number
                                                                   : Domain::String),
      mixes_types_(ensemble_ != nullptr || random.percent(lead_ == Domain::Number ? 45 : 20)),
      is_motley_(ensemble_ == nullptr && random.percent(8)) {}

Domain ValuePool::choose_domain(Random& random) const {
  return random.percent(is_motley_ ? 40 : 92) ? lead_ : likely_domain(hints_, random);
}

const ValuePool::Share& ValuePool::share(Domain domain) const {
  Share& share = shares_[static_cast<size_t>(domain)];
  if (share.spellings.empty()) share = make_share(domain);
  return share;
}

ValuePool::Share ValuePool::make_share(Domain domain) const {
  Random random(seed_, static_cast<uint64_t>(domain));
  if (ensemble_ != nullptr && domain == lead_) {
    return {ensemble_->members,
            usual_type_among(domain, random.pick(ensemble_->members).types, random)};
  }
  const std::vector<EdgeGroup>& groups = edge_groups(domain);
  // Beside nodes, strings are names. Beside anything else, numbers are positions and lengths.
  const bool plays_second_part = (domain == Domain::String && lead_ == Domain::Node) ||
                                 (domain == Domain::Number && lead_ != Domain::Number);
  const size_t first_groups = domain == Domain::Number ? 2 : 1;
  Share share{
      groups[random.below(plays_second_part && random.percent(60) ? first_groups : groups.size())]};
  random.shuffle(share.spellings);
  if (random.percent(60)) {
    share.spellings.resize(std::min(share.spellings.size(), random.between(3, 5)));
  }
  const TypeSet possible = share.spellings[0].types;
  share.main_type = usual_type_among(domain, possible, random);
  if (const Type named = hints_.types.empty() ? Type::Node : random.pick(hints_.types);
      (possible & only(named)) != 0 && domain_of(named) == domain && random.percent(45)) {
    share.main_type = named;
  }
  if (random.percent(25)) share.spellings.push_back(random.pick(random.pick(groups)));
  if (random.percent(55)) add_constants(domain, share, random);
  if (domain == Domain::String && !hints_.numbers.empty() && random.percent(25)) {
    // As long as a position or a length in the hints, or one more.
    const double length = std::clamp(random.pick(hints_.numbers), 0.0, 1000.0);
    share.spellings.push_back(Spelling::in(
        domain, std::string(static_cast<size_t>(length), 'w') + (random.percent(50) ? "z" : "")));
  }
  return share;
}

void ValuePool::add_constants(Domain domain, Share& share, Random& random) const {
  const std::set<std::string>& constants =
      domain == Domain::Number && (hints_.strings.empty() || random.percent(85)) ? hints_.numerals
                                                                                 : hints_.strings;
  if (constants.empty() || domain == Domain::QName) return;
  for (size_t n = random.between(2, 5); n > 0; --n) {
    std::string text = random.pick(constants);
    if (Spelling::in(domain, text).types == 0) continue;
    if (domain == Domain::String && random.percent(35)) {
      // The constant inside a value, as a separator may be.
      text = (random.percent(70) ? random.pick(share.spellings).text : "") + text;
      text += random.percent(70) ? random.pick(share.spellings).text : "";
    } else if (random.percent(60)) {
      text = domain == Domain::Number   ? near_number(text, random)
             : domain == Domain::String ? near_string(text, hints_.strings, random)
                                        : near_moment(text, random);
    }
    if (Spelling near = Spelling::in(domain, std::move(text)); near.types != 0) {
      share.spellings.push_back(std::move(near));
    }
  }
}

std::optional<Atom> ValuePool::pick(Domain domain, TypeSet allowed, Random& random) const {
  const Share& own = share(domain);
  TypeSet types = allowed;
  if (!mixes_types_ && (allowed & only(own.main_type)) != 0) types = only(own.main_type);
  const Spelling* spelling = pick_spelling(own.spellings, types, random);
  // Untyped text would often fit where the pool lacks a type, but the type itself is meant.
  if (spelling != nullptr && (types & only(own.main_type)) == 0 &&
      (spelling->types & types & ~kTextTypes) == 0 && random.percent(80)) {
    if (std::optional<Atom> typed = pick(domain, allowed & ~kTextTypes, random)) return typed;
  }
  const std::vector<EdgeGroup>& groups = edge_groups(domain);
  for (size_t i = 0; spelling == nullptr && i < groups.size(); ++i) {
    spelling = pick_spelling(groups[(seed_ % groups.size() + i) % groups.size()], types, random);
  }
  if (spelling == nullptr) return std::nullopt;
  return Atom{usual_type_among(domain, spelling->types & types, random), spelling->text};
}

std::vector<Atom> ValuePool::ensemble(TypeSet allowed, Random& random) const {
  if (ensemble_ == nullptr) return {};
  std::vector<Atom> atoms;
  for (const Spelling& member : ensemble_->members) {
    if ((member.types & allowed) != 0) {
      atoms.push_back({usual_type_among(lead_, member.types, random), member.text});
    }
  }
  random.shuffle(atoms);
  // With one of them at both ends, it stands before and after each of the others.
  if (!atoms.empty() && random.percent(45)) atoms.push_back(Atom(atoms.front()));
  return atoms;
}

std::string ValuePool::text(Domain domain, Random& random) const {
  return pick(domain, kEveryType, random).value().lexical();
}

}  // namespace xqopt::check
