#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "algebra/rel/refusal.h"

// The spelling of q, and the library that every script starts with.

namespace xqopt::q {

using Texts = std::vector<std::string>;

/// A string of exactly these bytes, on one line of ASCII.
std::string string_literal(std::string_view text);
/// A list of any length.
std::string list_of(const Texts& items);
/// `function[first;second]`
std::string application(std::string_view function, const Texts& arguments);
/// "string-length" as "stringLength", "op:to" as "opTo".
std::string camel_case(std::string_view words);

/// The files of library/, in the order in which q must read them.
const std::string& library_text();
bool library_defines(std::string_view name);

inline constexpr std::string_view kBackEnd = "q";

[[noreturn]] inline void refuse(std::string_view what) { rel::refuse(kBackEnd, what); }

}  // namespace xqopt::q
