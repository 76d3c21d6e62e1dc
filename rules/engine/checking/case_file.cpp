#include "rules/engine/checking/case_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include <charconv>
#include "algebra/registry.h"

#include "rules/engine/checking/lines.h"
#include "rules/engine/loading/edition.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"

namespace xqopt::check {
namespace {

constexpr std::string_view kFormatLine = "format 1";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r") + 1);
}

bool is_heading(std::string_view line) {
  return line.starts_with("=== ") || line.starts_with("--- ");
}

/// Whether the line is a heading but for backslashes before it.
bool needs_escape(std::string_view line) {
  return is_heading(line.substr(std::min(line.find_first_not_of('\\'), line.size())));
}

std::string escaped_lines(std::string_view text, std::string_view line_end) {
  std::string lines;
  for (const std::string_view line : lines_of(text)) {
    lines.append(needs_escape(line) ? "\\" : "").append(line).append(line_end);
  }
  return lines;
}

void require_known(std::string_view what, const std::string& name,
                   const std::vector<std::string>& known, const SourceRange& range) {
  if (std::ranges::count(known, name) > 0) return;
  std::string hint = suggestion(name, known);
  if (hint.empty()) {
    for (const std::string& other : known) hint += (hint.empty() ? "; there are " : ", ") + other;
  }
  throw Error("", fmt::format("a case has no {} '{}'{}", what, name, hint), range);
}

int edition_in(const Field& field) {
  const char* const last = field.value.data() + field.value.size();
  int edition = 0;
  if (std::from_chars(field.value.data(), last, edition).ptr != last || edition < 1) {
    throw Error(
        "", fmt::format("an edition is a whole number; the current one is {}", current_edition()),
        field.range);
  }
  return edition;
}

size_t start_of_next_line(const SourceRange& line) {
  const std::string& text = line.source->text;
  return std::min(text.find('\n', line.end), text.size() - 1) + 1;
}

class CaseParser {
 public:
  explicit CaseParser(SourcePtr source) : source_(std::move(source)) {
    const std::string_view text = source_->text;
    for (size_t at = text.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < text.size();) {
      const size_t next = std::min(text.find('\n', at), text.size() - 1) + 1;
      std::string_view line = text.substr(at, next - at);
      if (line.ends_with('\n')) line.remove_suffix(1);
      if (line.ends_with('\r')) line.remove_suffix(1);
      lines_.push_back({line, at, next});
      at = next;
    }
  }

  CaseFile parse() {
    Case shared{"", read_format()};
    read_body(shared);
    for (const Section& section : shared.sections) {
      if (section.kind != "document" && section.kind != "rules") {
        throw Error("", "this section needs a case; begin one with '=== NAME'", section.heading);
      }
    }
    std::vector<Case> cases;
    while (at_ < lines_.size()) {
      Case one{std::string(trimmed(lines_[at_].text.substr(4))), range()};
      if (const auto other = std::ranges::find(cases, one.name, &Case::name);
          other != cases.end()) {
        throw Error("", fmt::format("line {} has a case of this name", other->range.line()),
                    one.range);
      }
      ++at_;
      read_body(one);
      if (one.section("query") == nullptr) {
        throw Error("", "this case has no '--- query'", one.range);
      }
      if (one.section("result") != nullptr && one.field("error") != nullptr) {
        throw Error("", "this case expects both a result and an error", one.range);
      }
      inherit(one, shared);
      cases.push_back(std::move(one));
    }
    return {source_, std::move(cases), std::move(shared)};
  }

 private:
  struct Line {
    std::string_view text;
    size_t begin;
    size_t next;
  };

  static bool is_remark(const Line& line) {
    return trimmed(line.text).empty() || line.text.starts_with('#');
  }

  SourceRange range() const {
    if (at_ == lines_.size()) return {source_, 0, 0};
    const auto begin = static_cast<uint32_t>(lines_[at_].begin);
    return {source_, begin, begin + static_cast<uint32_t>(lines_[at_].text.size())};
  }

  SourceRange read_format() {
    while (at_ < lines_.size() && is_remark(lines_[at_])) ++at_;
    if (at_ == lines_.size() || !lines_[at_].text.starts_with("format ")) {
      throw Error("", fmt::format("a file of cases begins with '{}'", kFormatLine), range());
    }
    if (trimmed(lines_[at_].text) != kFormatLine) {
      throw Error("", fmt::format("this version of xqopt reads '{}'", kFormatLine), range());
    }
    SourceRange line = range();
    ++at_;
    return line;
  }

  void read_body(Case& one) {
    for (; at_ < lines_.size() && !is_heading(lines_[at_].text); ++at_) {
      if (is_remark(lines_[at_])) continue;
      const std::string_view line = lines_[at_].text;
      const size_t colon = line.find(':');
      if (colon == std::string_view::npos) {
        throw Error("", "expected 'FIELD: VALUE', '--- SECTION' or '=== NAME'", range());
      }
      Field field{std::string(trimmed(line.substr(0, colon))),
                  std::string(trimmed(line.substr(colon + 1))), range()};
      require_known("field", field.key,
                    {"edition", "algebra", "rules", "disable", "context", "guide", "canonical",
                     "var", "fires", "never", "error"},
                    field.range);
      if (field.key == "edition") edition_in(field);
      one.fields.push_back(std::move(field));
    }
    while (at_ < lines_.size() && lines_[at_].text.starts_with("--- ")) {
      Section section = read_section();
      if (section.kind != "same-plan" && has_like(one, section)) {
        throw Error("", "the case has this section already", section.heading);
      }
      one.sections.push_back(std::move(section));
    }
  }

  Section read_section() {
    const std::string_view title = trimmed(lines_[at_].text.substr(4));
    const size_t space = std::min(title.find(' '), title.size());
    Section section{std::string(title.substr(0, space)), std::string(trimmed(title.substr(space))),
                    "", range()};
    require_known("section", section.kind,
                  {"query", "same-plan", "document", "rules", "plan", "result"}, section.heading);
    if (!section.argument.empty() && section.kind != "document") {
      throw Error("", "only a document has a name", section.heading);
    }
    const size_t first = ++at_;
    while (at_ < lines_.size() && !is_heading(lines_[at_].text)) ++at_;
    // Blank lines at the end, and comments after one of them, belong to what follows.
    size_t end = at_;
    for (size_t i = at_; i > first && is_remark(lines_[i - 1]); --i) {
      if (trimmed(lines_[i - 1].text).empty()) end = i - 1;
    }
    for (size_t i = first; i < end; ++i) {
      const std::string_view line = lines_[i].text;
      section.text.append(i == first ? "" : "\n").append(line.substr(needs_escape(line) ? 1 : 0));
    }
    section.begin = lines_[first - 1].next;
    section.end = lines_[end - 1].next;
    return section;
  }

  static bool has_like(const Case& one, const Section& section) {
    return std::ranges::any_of(one.sections, [&](const Section& own) {
      return own.kind == section.kind && own.argument == section.argument;
    });
  }

  static void inherit(Case& one, const Case& shared) {
    const Case own = one;
    const bool has_context = own.field("context") != nullptr || has_like(own, {"document"});
    for (const Field& field : shared.fields) {
      if (own.field(field.key) == nullptr && !(has_context && field.key == "context")) {
        one.fields.push_back(field);
      }
    }
    for (const Section& section : shared.sections) {
      const bool is_context = section.kind == "document" && section.argument.empty();
      if (!has_like(own, section) && !(has_context && is_context)) one.sections.push_back(section);
    }
  }

  SourcePtr source_;
  std::vector<Line> lines_;
  size_t at_ = 0;
};

}  // namespace

SourcePtr Section::source() const {
  return make_source(heading.source->name, std::string(heading.line(), '\n') + text);
}

const Field* Case::field(std::string_view key) const {
  const auto found = std::ranges::find(fields, key, &Field::key);
  return found == fields.end() ? nullptr : &*found;
}

std::vector<Field> Case::listed(std::string_view key) const {
  std::vector<Field> items;
  for (const Field& field : fields) {
    for (std::string_view rest = field.value; field.key == key && !rest.empty();) {
      const std::string_view item = rest.substr(0, rest.find(','));
      if (!trimmed(item).empty()) {
        items.push_back({field.key, std::string(trimmed(item)), field.range});
      }
      rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    }
  }
  return items;
}

const Section* Case::section(std::string_view kind) const {
  const auto found = std::ranges::find(sections, kind, &Section::kind);
  return found == sections.end() ? nullptr : &*found;
}

int Case::edition() const {
  const Field* given = field("edition");
  return given == nullptr ? 1 : edition_in(*given);
}

CaseFile parse_cases(std::string name, std::string bytes) {
  // UTF-16 has a zero beside its first letter, and the parser knows no line end without an LF.
  const bool needs_decoding =
      bytes.find('\0') < 4 || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
      (bytes.find('\r') != std::string::npos && bytes.find('\n') == std::string::npos);
  // All others stay as they are, since an update must keep their line ends.
  const SourcePtr source =
      needs_decoding ? make_source(std::move(name), bytes)
                     : std::make_shared<const Source>(Source{std::move(name), std::move(bytes)});
  return CaseParser(source).parse();
}

std::vector<Edit> set_field(const Case& one, std::string_view key, std::string_view value) {
  std::vector<Edit> edits;
  for (const Field& field : one.fields) {
    if (field.key != key || !one.owns(field)) continue;
    edits.push_back({field.range.begin, start_of_next_line(field.range)});
  }
  const size_t below_title = start_of_next_line(one.range);
  if (edits.empty()) edits.push_back({below_title, below_title});
  edits.front().text = fmt::format("{}:{}{}", key, value.empty() ? "" : " ", value);
  return edits;
}

std::string edited(const CaseFile& file, std::vector<Edit> edits) {
  std::string bytes = file.source->text;
  const std::string line_end = bytes.find("\r\n") == std::string::npos ? "\n" : "\r\n";
  // From the end, so that offsets stay right. A new line comes before one that is replaced there.
  std::ranges::stable_sort(edits, std::greater(),
                           [](const Edit& edit) { return std::pair(edit.begin, edit.end); });
  for (const Edit& edit : edits) {
    const std::string before = bytes[edit.begin - 1] == '\n' ? "" : line_end;
    bytes.replace(edit.begin, edit.end - edit.begin, before + escaped_lines(edit.text, line_end));
  }
  return bytes;
}

std::string section_text(std::string_view heading, std::string_view text) {
  return fmt::format("--- {}\n{}", heading, escaped_lines(text, "\n"));
}

namespace {

/// A case names a user's algebra by the path from the case's file to its signature.
std::string with_path_of_algebra(std::string_view body, const std::string& case_file) {
  namespace fs = std::filesystem;
  constexpr std::string_view kField = "algebra: ";
  std::string text(body);
  if (!body.starts_with(kField)) return text;
  const size_t length = body.find('\n') - kField.size();
  const std::string& file = find_algebra(body.substr(kField.size(), length)).signature()->file;
  if (file.empty()) return text;
  const fs::path folder = fs::absolute(case_file).lexically_normal().parent_path();
  return text.replace(kField.size(), length,
                      fs::absolute(file).lexically_normal().lexically_proximate(folder).string());
}

}  // namespace

void append_case(const std::string& path, const std::string& name, std::string_view body) {
  std::string bytes = access(path.c_str(), F_OK) == 0 ? read_file(path) : "";
  if (bytes.empty()) bytes = fmt::format("{}\nedition: {}", kFormatLine, current_edition());
  const CaseFile file = parse_cases(path, bytes);
  bytes = file.source->text;
  std::string title = name;
  for (int n = 2; std::ranges::count(file.cases, title, &Case::name) > 0; ++n) {
    title = fmt::format("{} ({})", name, n);
  }
  if (file.top.edition() != current_edition()) {
    title += fmt::format("\nedition: {}", current_edition());
  }
  write_file(path, fmt::format("{}{}\n=== {}\n{}", bytes, bytes.ends_with('\n') ? "" : "\n", title,
                               with_path_of_algebra(body, path)));
}

}  // namespace xqopt::check
