#include "tools/api/parts/workload.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"

namespace xqopt {
namespace parts {
namespace {

bool is_folder(const api::Input& input) {
  std::error_code ignored;
  return !input.text && std::filesystem::is_directory(input.name, ignored);
}

/// In the order of a person: q2 before q10.
template <class Iterator>
std::vector<std::string> files_in(const std::string& folder,
                                  std::initializer_list<std::string_view> extensions) {
  std::vector<std::string> files;
  std::error_code failure;
  for (Iterator entry(folder, failure); !failure && entry != Iterator(); entry.increment(failure)) {
    if (std::ranges::count(extensions, entry->path().extension().string()) > 0 &&
        !is_folder(api::Input::from_file(entry->path()))) {
      files.push_back(entry->path());
    }
  }
  if (failure) throw Error("", fmt::format("cannot read {}: {}", folder, failure.message()));
  std::ranges::sort(files, [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return files;
}

}  // namespace

std::vector<api::Input> listed_queries(const std::vector<api::Input>& inputs) {
  if (inputs.empty()) throw Error("", "no queries; give query files, or folders that hold some");
  std::vector<api::Input> queries;
  for (const api::Input& input : inputs) {
    if (!is_folder(input)) {
      queries.push_back(input);
      continue;
    }
    const std::vector<std::string> files = files_in<std::filesystem::recursive_directory_iterator>(
        input.name, {".xq", ".xql", ".xqy", ".xquery", ".plan"});
    if (files.empty()) {
      throw Error("", input.name + " holds no .xq, .xql, .xqy, .xquery or .plan file");
    }
    std::ranges::transform(files, std::back_inserter(queries), api::Input::from_file);
  }
  return queries;
}

std::vector<std::string> files_beside(const std::vector<api::Input>& inputs,
                                      std::string_view extension) {
  std::vector<std::string> files;
  for (const api::Input& input : inputs) {
    if (!is_folder(input)) continue;
    std::ranges::move(files_in<std::filesystem::directory_iterator>(input.name, {extension}),
                      std::back_inserter(files));
  }
  return files;
}

std::vector<api::Benchmark::Document> listed_documents(const std::vector<std::string>& paths) {
  std::vector<api::Benchmark::Document> documents;
  for (const std::string& path : paths) {
    const api::Input input = api::Input::from_file(path);
    const auto files = is_folder(input) ? files_beside({input}, ".xml") : std::vector{path};
    if (files.empty()) throw Error("", path + " holds no .xml file");
    for (const std::string& file : files) {
      std::error_code failure;
      const uint64_t bytes = std::filesystem::file_size(file, failure);
      if (failure) throw Error("", fmt::format("cannot read {}: {}", file, failure.message()));
      FileGuard::note_input(file, FileGuard::Use::Document);
      const auto is_it = [&](const auto& known) { return is_same_file(known.name, file); };
      if (std::ranges::none_of(documents, is_it)) documents.push_back({file, bytes});
    }
  }
  std::ranges::stable_sort(documents, {}, &api::Benchmark::Document::bytes);
  return documents;
}

api::RuleOptions with_rule_set(api::RuleOptions options, const api::RuleSetChoice& choice) {
  options.rules = choice.rules;
  options.rule_texts = choice.rule_texts;
  options.no_rules = choice.rules.empty() && choice.rule_texts.empty();
  options.disable.clear();
  return options;
}

std::string rule_set_name(const api::RuleOptions& options) {
  if (options.no_rules) return "none";
  std::vector<std::string> names = options.rules;
  names.insert(names.end(), options.rule_texts.size(), "<rules>");
  std::string name = names.empty() ? options.canonical ? "none" : "default"
                                   : fmt::format("{}", fmt::join(names, ","));
  if (!options.disable.empty()) name += fmt::format(" without {}", fmt::join(options.disable, ","));
  return name;
}

}  // namespace parts

api::RuleSetChoice api::RuleSetChoice::parse(const std::string& text) {
  if (text == "none") return {};
  if (std::error_code ignored; std::filesystem::exists(text, ignored)) return {{text}};
  RuleSetChoice choice;
  for (size_t at = 0; at <= text.size(); at += choice.rules.back().size() + 1) {
    choice.rules.push_back(text.substr(at, text.find(',', at) - at));
  }
  return choice;
}

}  // namespace xqopt
