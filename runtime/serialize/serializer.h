#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "runtime/value/item.h"

// Results as UTF-8 XML with no declaration and no indentation; adjacent atomic values are separated
// by one space. An attribute outside an element is SENR0001, raised before anything is written.
namespace xqopt {

std::string serialize(Items items);

/// Hands the text to `sink` in blocks.
void serialize(Items items, const std::function<void(std::string_view)>& sink);

/// One item as a person would want to see it in a report. It never fails: an attribute reads
/// `name="value"`, a string is quoted, and other values show their type, as in `xs:date("...")`.
std::string display(Item item);

}  // namespace xqopt
