#pragma once

#include <memory>
#include <string_view>

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"

namespace xqopt {

/// The signature of a shipped algebra, read once. Throws an Error for an unknown name.
std::shared_ptr<const Signature> shipped_signature(std::string_view algebra);

/// An operator as its entry declares it, with the default scoping where no clause says otherwise.
/// Its definition, if it has one, is left to the caller.
Operator read_operator(const syntax::OperatorEntry& entry, const Signature& signature);

void add_sorts(const syntax::Module& module, Signature& signature);
void add_classes(const syntax::Module& module, Signature& signature);

/// The operator that `name` names, or a located Error that suggests a near one.
const Operator& find_operator(const syntax::Name& name, const Signature& signature,
                              std::string_view sort = {});

}  // namespace xqopt
