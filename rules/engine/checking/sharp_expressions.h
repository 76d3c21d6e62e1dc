#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace xqopt::check {

/// What an expression is good for. Some faults need two things at once: hoisting an expression out
/// of a loop is wrong if it constructs nodes and the loop runs twice, or if it fails and the loop
/// does not run. So an instance may take a theme. One hole then gets NewNodes and the others
/// Repeats, or one gets Errors and the others Idle.
enum class Theme : uint8_t { Plain, Values, NewNodes, Errors, Repeats, Idle };
inline constexpr Theme kThemes[] = {Theme::Plain,  Theme::Values,  Theme::NewNodes,
                                    Theme::Errors, Theme::Repeats, Theme::Idle};

/// What stands before a sharp expression, and binds its variables.
inline constexpr std::string_view kSharpFrame =
    "for $e in //a, $f in //b, $i in (1, 2) let $n := //c, $v := //@v return ";

/// Small expressions that sit on the edge of some property that a guard may have to ask for: empty
/// or not, in order or not, failing for some rows only.
std::span<const std::string_view> sharp_expressions(Theme theme);

}  // namespace xqopt::check
