#pragma once

namespace xqopt {

/// The edition of the shipped rules: the last that rules/editions.txt lists.
int current_edition();

}  // namespace xqopt
