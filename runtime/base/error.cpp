#include "runtime/base/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <numeric>
#include "runtime/base/passwords.h"

namespace xqopt {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// The line of `range` and a caret under its start. Documents often are one huge line, so only the
/// part around the caret is shown.
std::string excerpt(const SourceRange& range) {
  constexpr size_t kReach = 70;
  const std::string line = hide_passwords(std::string(range.line_text()));
  const auto line_start = static_cast<size_t>(range.line_text().data() - range.source->text.data());
  const size_t caret = std::min<size_t>(range.begin - line_start, line.size());
  size_t from = caret > kReach ? caret - kReach : 0;
  size_t to = std::min(line.size(), caret + kReach);
  while (from > 0 && continues_character(line[from])) --from;
  while (to < line.size() && continues_character(line[to])) ++to;

  const std::string lead = from > 0 ? "..." : "";
  std::string padding(lead.size(), ' ');
  for (const char byte : line.substr(from, caret - from)) {
    if (!continues_character(byte)) padding += byte == '\t' ? '\t' : ' ';
  }
  std::string shown(line.substr(from, to - from));
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' && byte != '\t'; }, '?');
  return fmt::format("  {}{}{}\n  {}^\n", lead, shown, to < line.size() ? "..." : "", padding);
}

std::string describe(std::string_view heading, std::string_view message, const SourceRange& range) {
  if (!range) return fmt::format("xqopt: {}: {}\n", heading, message);
  return fmt::format("{}: {}: {}\n{}", range.place(), heading, message, excerpt(range));
}

/// Case does not count, and two neighbours in the wrong order are one edit.
size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<size_t> above = row;
  std::vector<size_t> two_above = row;
  for (size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j - 1] + (same(i, j) ? 0 : 1), above[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// A bit for each letter that occurs, whatever its case. Other characters share those bits.
uint32_t letters_of(std::string_view name) {
  uint32_t letters = 0;
  for (const char c : name) letters |= 1U << (c & 31);
  return letters;
}

/// A quick lower bound on edit_distance(): each edit adds or removes at most one character.
size_t fewest_edits(std::string_view a, uint32_t letters_of_a, std::string_view b) {
  const uint32_t letters_of_b = letters_of(b);
  const size_t lacking = std::max(std::popcount(letters_of_a & ~letters_of_b),
                                  std::popcount(letters_of_b & ~letters_of_a));
  return std::max(lacking, std::max(a.size(), b.size()) - std::min(a.size(), b.size()));
}

}  // namespace

Error::Error(std::string code, std::string message, SourceRange range)
    : code_(std::move(code)),
      message_(hide_passwords(std::move(message))),
      range_(std::move(range)) {}

void Error::locate(const SourceRange& range) {
  if (!range_) range_ = range;
}

std::string Error::report() const {
  std::string text = describe(code_.empty() ? "error" : "error " + code_, message_, range_);
  for (const std::string& note : notes_) text += note + '\n';
  return text;
}

std::string Warning::report() const { return describe("warning", hide_passwords(message), range); }

void raise(const char* code, std::string message) { throw Error(code, std::move(message)); }

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
  const uint32_t letters = letters_of(name);
  const std::string* nearest = nullptr;
  size_t shortest = std::max<size_t>(2, name.size() / 3) + 1;
  for (const std::string& candidate : candidates) {
    if (fewest_edits(name, letters, candidate) >= shortest) continue;
    const size_t distance = edit_distance(name, candidate);
    if (distance < shortest) {
      shortest = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? fmt::format("; did you mean '{}'?", *nearest) : "";
}

}  // namespace xqopt
