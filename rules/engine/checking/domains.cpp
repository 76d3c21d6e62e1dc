#include "rules/engine/checking/domains.h"

#include <algorithm>
#include <array>

#include "algebra/facts/scalar_facts.h"

namespace xqopt::check {
namespace {

template <class Test>
TypeSet atomic_types_where(const Test& test) {
  TypeSet types = 0;
  for (auto type = Type::UntypedAtomic; type <= Type::QName;
       type = static_cast<Type>(static_cast<int>(type) + 1)) {
    if (test(type)) types |= only(type);
  }
  return types;
}

}  // namespace

std::optional<Domain> domain_of(Type type) {
  if (type == Type::Node) return Domain::Node;
  if (is_numeric(type) || type == Type::Numeric) return Domain::Number;
  if (is_string(type) || type == Type::AnyUri) return Domain::String;
  if (type == Type::Boolean) return Domain::Boolean;
  if (type == Type::Date) return Domain::Date;
  if (type == Type::DateTime) return Domain::DateTime;
  if (type == Type::Time) return Domain::Time;
  if (is_moment(type)) return Domain::Gregorian;
  if (is_duration(type)) return Domain::Duration;
  if (type == Type::QName) return Domain::QName;
  if (is_binary(type)) return Domain::Binary;
  return std::nullopt;
}

std::string_view plural_of(Domain domain) {
  constexpr std::string_view kPlurals[kDomainCount] = {
      "numbers",       "strings",   "booleans", "dates",    "dateTimes", "times",
      "partial dates", "durations", "QNames",   "binaries", "nodes"};
  return kPlurals[static_cast<size_t>(domain)];
}

TypeSet types_with(Kinds kinds) {
  static const SequenceType one_atom = SequenceType::parse("xs:string");
  SequenceType asked = one_atom;
  return atomic_types_where([&](Type type) {
    asked.atomic = type;
    // xs:decimal takes in the integers, but a value of just that type is no integer.
    return ((type == Type::Decimal ? kinds::kDecimal : infer::of_type(asked).kinds) & kinds) != 0;
  });
}

TypeSet types_converting_to(Type parameter) {
  return atomic_types_where([&](Type type) {
    if (type == Type::UntypedAtomic) return parameter != Type::QName;
    if (parameter == Type::Double || parameter == Type::Numeric) return is_numeric(type);
    return derives_from(type, parameter) || (parameter == Type::String && type == Type::AnyUri);
  });
}

Type item_type_of(const SequenceType& type) {
  if (type.kind == SequenceType::Kind::Node) return Type::Node;
  return type.kind == SequenceType::Kind::Atomic ? type.atomic : Type::AnyAtomic;
}

std::span<const Builtin* const> functions_on(Domain domain) {
  static const auto by_domain = [] {
    std::array<std::vector<const Builtin*>, kDomainCount> lists;
    for (const Builtin& function : all_builtins()) {
      if (function.parameters.empty() || function.opens_input || function.name == "error" ||
          function.name == "trace" || function.name.starts_with("op:")) {
        continue;
      }
      const std::optional<Domain> own = domain_of(item_type_of(function.parameters[0]));
      for (size_t i = 0; i < kDomainCount; ++i) {
        if (!own || *own == static_cast<Domain>(i)) lists[i].push_back(&function);
      }
    }
    return lists;
  }();
  return by_domain[static_cast<size_t>(domain)];
}

std::span<const std::string_view> option_strings(const Builtin& function, size_t index) {
  static constexpr std::string_view kFlags[] = {"", "i", "s", "m", "x"};
  static constexpr std::string_view kForms[] = {"NFC", "NFD", "NFKC", "NFKD", ""};
  static constexpr std::string_view kCollations[] = {kCodepointCollation};
  static constexpr std::string_view kDocuments[] = {kSecondDocument, kSecondDocument, "none.xml"};
  static constexpr std::string_view kBases[] = {"http://e.example/a/b", "http://e.example/c/"};
  struct Option {
    std::string_view function;
    size_t index;
    std::span<const std::string_view> strings;
  };
  static constexpr Option kOptions[] = {
      {"matches", 2, kFlags},
      {"tokenize", 2, kFlags},
      {"replace", 3, kFlags},
      {"normalize-unicode", 1, kForms},
      {"resolve-uri", 1, kBases},
      {"doc", 0, kDocuments},
      {"doc-available", 0, kDocuments},
      {"min", 1, kCollations},
      {"max", 1, kCollations},
      {"distinct-values", 1, kCollations},
      {"index-of", 2, kCollations},
      {"deep-equal", 2, kCollations},
      {"compare", 2, kCollations},
      {"contains", 2, kCollations},
      {"starts-with", 2, kCollations},
      {"ends-with", 2, kCollations},
      {"substring-before", 2, kCollations},
      {"substring-after", 2, kCollations},
  };
  for (const Option& option : kOptions) {
    if (option.index == index && option.function == function.name) return option.strings;
  }
  return {};
}

}  // namespace xqopt::check
