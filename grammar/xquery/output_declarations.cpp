#include "grammar/xquery/output_declarations.h"

#include "algebra/core/scalar.sig.h"
#include "runtime/base/error.h"
#include "runtime/value/characters.h"

namespace xqopt {

Serialization declared_serialization(const Plan& plan) {
  Serialization serialization;
  for (const Term& setting : plan.root.is(op::Module) ? plan.root.dependents() : Term::Span()) {
    if (!setting.is(op::Setting) || !setting[op::Setting.name].text().starts_with("Q{")) continue;
    const Name name = Name::parse(setting[op::Setting.name].text());
    const std::string_view value = setting[op::Setting.value].text();
    located_at(plan.places->find(setting), [&] {
      if (name.uri() == kSerializationNamespace) serialization.set(name.local(), value);
      if (name.uri() != kSaxonNamespace || name.local() != "output") return;
      // Saxon has parameters of its own, such as `saxon:indent-spaces`, which are passed over.
      const std::string_view parameter = trim_space(value.substr(0, value.find('=')));
      if (value.find('=') != value.npos && Serialization::has_parameter(parameter)) {
        serialization.set(parameter, value.substr(value.find('=') + 1));
      }
    });
  }
  return serialization;
}

}  // namespace xqopt
