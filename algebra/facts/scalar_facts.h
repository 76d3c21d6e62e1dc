#pragma once

#include "algebra/facts/occurrence.h"
#include "runtime/value/sequence_type.h"

// The parts of the scalar operators' inference that an algebra's own operators can use.

namespace xqopt::infer {

/// The nodes on `axis` that pass `test`, for each of `input` in turn; notes if that may fail.
ItemFacts step(const Term& axis, const Term& test, const ItemFacts& input, Facts& facts);
/// The items in document order without duplicates; notes if that may fail.
ItemFacts in_document_order(const ItemFacts& input, Facts& facts);
/// What a value of this type is known to be.
ItemFacts of_type(const SequenceType& type);
/// Whether all values of `key` can be compared with each other in a sort.
bool is_sortable(const ItemFacts& key);
/// For the operator Call.
void call(const Occurrence& occurrence, Facts& facts);

}  // namespace xqopt::infer
