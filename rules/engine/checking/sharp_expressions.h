#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace xqopt::check {

/// What an expression is good for. Some faults need several things at once, so an instance may take
/// a theme: one part constructs new nodes and the others repeat it, or one part raises errors and
/// the others leave it idle.
enum class Theme : uint8_t { Plain, Values, NewNodes, Errors, Repeats, Idle };
inline constexpr Theme kThemes[] = {Theme::Plain,  Theme::Values,  Theme::NewNodes,
                                    Theme::Errors, Theme::Repeats, Theme::Idle};

/// What stands before a sharp expression, and binds its variables.
inline constexpr std::string_view kSharpFrame =
    "for $e in //a, $f in //b, $i in (1, 2) let $n := //c, $v := //@v return ";

/// Small expressions, each with some property that a guard may have to ask for.
std::span<const std::string_view> sharp_expressions(Theme theme);

}  // namespace xqopt::check
