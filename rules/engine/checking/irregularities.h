#pragma once

#include "rules/engine/checking/value_pool.h"

namespace xqopt::check {

/// Gives a document some of what a plain tree of elements lacks: prefixes, default namespaces and
/// one local name in several namespaces; comments and processing instructions, also beside the
/// root; mixed content and white space; `xml:lang`, `xml:id` and `xml:base`. Their text comes from
/// `pool`.
void add_irregularities(XmlNode& document, const Hints& hints, const ValuePool& pool,
                        Random& random);

}  // namespace xqopt::check
