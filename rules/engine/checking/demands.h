#pragma once

#include "rules/engine/checking/corpus.h"
#include "rules/engine/checking/vacancy.h"
#include "rules/engine/checking/value_pool.h"

// How a hole is filled follows from what reads it.

namespace xqopt::check {

/// What the guards of `rule` ask of a pattern variable, also through predicates. Where they leave a
/// choice, as with `or`, it is made at random.
Demand demand_of_guards(const Rule& rule, int slot, Random& random);

/// `vacancy.guarded`, narrowed to what gets past its operator: the parameter's type for a function,
/// what can be cast to the type for a cast, and so on. For an algebra's own operators, `corpus`
/// shows what stands there in translated queries.
Demand demand_of_reader(const Vacancy& vacancy, const Corpus& corpus, const ValuePool& pool,
                        Random& random);

/// What gets past parameter `index` of `function`.
Demand demand_of_parameter(const Builtin& function, size_t index, Demand demand, Random& random);

}  // namespace xqopt::check
