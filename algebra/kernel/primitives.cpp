#include "algebra/kernel/primitives.h"

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "runtime/base/error.h"

namespace xqopt::kernel {
namespace {

/// The type after the colon in "name: type".
Primitive::Type declared_type(std::string_view declaration) {
  using enum Primitive::Type;
  static constexpr std::pair<std::string_view, Primitive::Type> kTypes[] = {{": item", Item},
                                                                            {": items", Items},
                                                                            {": parts", Parts},
                                                                            {": boolean", Boolean},
                                                                            {": nodes", Nodes}};
  for (const auto& [suffix, type] : kTypes) {
    if (declaration.ends_with(suffix)) return type;
  }
  return Any;
}

}  // namespace

Primitive::Primitive(std::string_view usage, unsigned traits, std::string_view doc, Body body)
    : usage(usage), traits(traits), doc(doc), body(body), result(declared_type(usage)) {
  const size_t open = usage.find('(');
  name = usage.substr(0, open);
  std::string_view list = usage.substr(open + 1, usage.find(')') - open - 1);
  while (!list.empty()) {
    const size_t end = std::min(list.find(','), list.size());
    parameters.push_back(declared_type(list.substr(0, end)));
    list.remove_prefix(std::min(end + 1, list.size()));
  }
}

const std::vector<Primitive>& primitives() {
  static const std::vector<Primitive> all = [] {
    std::vector<Primitive> found;
    for (const auto part : {structural_primitives, value_primitives, node_primitives}) {
      std::ranges::move(part(), std::back_inserter(found));
    }
    return found;
  }();
  return all;
}

const Primitive* find_primitive(std::string_view name) {
  const auto found = std::ranges::find(primitives(), name, &Primitive::name);
  return found == primitives().end() ? nullptr : &*found;
}

const Value& Call::operator[](size_t index) const { return interpreter.force(arguments[index]); }

std::vector<Sequence> Call::parts(size_t index) const {
  std::vector<Sequence> all;
  for (const Member& member : (*this)[index]) {
    all.push_back(Value(member).as_row()->field("part").as_items());
  }
  return all;
}

const Term& Call::term(size_t index) const {
  const Argument& named = arguments[index].origin();
  return named.input() ? named.input() : (*this)[index].as_operand().term;
}

}  // namespace xqopt::kernel
