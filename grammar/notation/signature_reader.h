#pragma once

#include <memory>
#include <string_view>

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"

namespace xqopt {

/// The signature of a shipped algebra, read once. Throws an Error for an unknown name.
std::shared_ptr<const Signature> shipped_signature(std::string_view algebra);

/// Fills in what the entry of a user's operator leaves unsaid.
using CompleteOperator =
    std::function<void(Operator& op, const syntax::OperatorEntry& entry, const Signature& so_far)>;

/// The algebra that a user's file declares. It is read again if the file or an import has changed.
std::shared_ptr<const Signature> users_signature(const std::string& path,
                                                 const CompleteOperator& complete);

/// The shipped algebra of this name, or else the user's that was last asked for. Or null.
std::shared_ptr<const Signature> find_signature(std::string_view algebra);

/// The files of a signature, each after those that it imports.
const std::vector<std::shared_ptr<const syntax::Module>>& files_of(const Signature& signature);

/// An operator as its entry declares it, with the default scoping where no clause says otherwise.
/// Its definition, if it has one, is left to the caller.
Operator read_operator(const syntax::OperatorEntry& entry, const Signature& signature);

/// `users` says that a user's rule file declares it, and so may take a shipped name.
void add_sort(const syntax::SortEntry& entry, Signature& signature, bool users);
void add_class(const syntax::ClassEntry& entry, Signature& signature, bool users);

/// The operator that a name in a file means: the user's before the shipped one, unless it has the
/// prefix `shipped:`. Among those of one name, `sort` picks one, or else the brackets that `use`
/// has. Throws a located Error that suggests a near name.
const Operator& find_operator(const syntax::Name& name, const Signature& signature,
                              std::string_view sort = {}, const syntax::Node* use = nullptr);

/// The same where a class may stand too: its members, or the one operator.
std::vector<const Operator*> find_operators(const syntax::Name& name, const Signature& signature,
                                            std::string_view sort = {},
                                            const syntax::Node* use = nullptr);

}  // namespace xqopt
