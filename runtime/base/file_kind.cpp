#include "runtime/base/file_kind.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <fstream>

namespace xqopt {
namespace {

constexpr std::pair<std::string_view, FileKind> kKindsByEnding[] = {
    {".xq", FileKind::Query},    {".xql", FileKind::Query},    {".xqy", FileKind::Query},
    {".xqu", FileKind::Query},   {".xquery", FileKind::Query}, {".xqm", FileKind::Module},
    {".plan", FileKind::Plan},   {".rules", FileKind::Rules},  {".sig", FileKind::Signature},
    {".cases", FileKind::Cases}, {".xml", FileKind::Document}, {".xml.gz", FileKind::Document},
    {".dtd", FileKind::Dtd},     {".ent", FileKind::Dtd}};

/// The first bytes after a line end, without the zeros of UTF-16.
std::string head_of(const std::string& path) {
  std::string head(16 << 10, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(head.data(), std::ssize(head));
  std::erase(head, '\0');
  return "\n" + head.erase(0, head.find_first_not_of("\xEF\xBB\xBF\xFF\xFE"));
}

}  // namespace

FileKind kind_of_name(std::string_view path) {
  std::string name(path);
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  for (const auto& [ending, kind] : kKindsByEnding) {
    if (name.ends_with(ending)) return kind;
  }
  return FileKind::Other;
}

FileKind kind_of_file(const std::string& path) {
  std::error_code fault;
  if (!std::filesystem::is_regular_file(path, fault) || std::filesystem::is_empty(path, fault)) {
    return FileKind::Other;
  }
  const std::string head = head_of(path);
  const auto has = [&](std::string_view text) { return head.find(text) != std::string::npos; };
  if (head.starts_with("\nSQLite format 3")) return FileKind::Database;
  if (head.starts_with("\nformat 1") && has("\n=== ")) return FileKind::Cases;
  FileKind kind = kind_of_name(std::filesystem::canonical(path, fault).string());
  if (kind == FileKind::Other) kind = kind_of_name(path);
  if (kind == FileKind::Query && has("module namespace") && !has("import module namespace")) {
    return FileKind::Module;
  }
  if (kind == FileKind::Query && has("\nmodule namespace")) return FileKind::Module;
  if (kind == FileKind::Document && has("<testsuite")) return FileKind::Report;
  // Text that is no XML at all is the output of an earlier run, whatever its name.
  const size_t start = head.find_first_not_of(" \t\r\n");
  const bool may_be_xml = start != std::string::npos && (head[start] == '<' || head[start] == 0x1F);
  return kind == FileKind::Document && !may_be_xml ? FileKind::Other : kind;
}

std::string_view describe(FileKind kind) {
  switch (kind) {
    case FileKind::Query: return "a query";
    case FileKind::Module: return "an XQuery module";
    case FileKind::Plan: return "a plan";
    case FileKind::Rules: return "a rule file";
    case FileKind::Signature: return "a signature";
    case FileKind::Cases: return "a file of regression cases";
    case FileKind::Document: return "an XML document";
    case FileKind::Report: return "a JUnit report";
    case FileKind::Dtd: return "a DTD";
    case FileKind::Database: return "a database";
    default: return "a file";
  }
}

}  // namespace xqopt
