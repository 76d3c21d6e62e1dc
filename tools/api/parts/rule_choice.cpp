#include "tools/api/parts/rule_choice.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "algebra/registry.h"
#include "rules/engine/checking/case_file.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {

TypoPolicy typo_policy(bool strict) {
  return {strict, [given = std::make_shared<std::set<std::string>>()](const Warning& warning) {
            if (given->insert(warning.report()).second) warn(warning);
          }};
}

RuleChoice::RuleChoice(const api::RuleOptions& options, const std::vector<std::string>& by_default)
    : options_(options), typos_(typo_policy(options.strict)) {
  // A rule file may know a user's algebra only by its name.
  if (options.algebra) find_algebra(*options.algebra);
  for (const std::string& name : options.rules) files_.emplace_back(name);
  for (size_t number = 0; const std::string& text : options.rule_texts) {
    files_.emplace_back(
        make_source(++number == 1 ? "<rules>" : fmt::format("<rules {}>", number), text));
  }
  if (!options.no_rules) {
    if (!options.canonical) by_default_ = by_default;
  } else if (!files_.empty()) {
    throw Error("", "--no-rules and --rules contradict each other");
  }
}

std::string RuleChoice::algebra() const {
  if (options_.algebra) return find_algebra(*options_.algebra).designation();
  for (const RuleFile& file : files_) {
    if (file.algebra) return *file.algebra;
  }
  return std::string(algebras().front().name);
}

RuleSet RuleChoice::load(std::string_view algebra) const {
  RuleSet rules = files_.empty() ? load_rules(algebra, by_default_, {}, typos_)
                                 : load_rule_files(algebra, files_, typos_);
  for (const std::string& name : options_.disable) rules.disable(name);
  return rules;
}

std::vector<RuleSet> RuleChoice::load_for_each(const std::vector<const Algebra*>& algebras) const {
  for (const RuleFile& file : files_) {
    if (file.algebra && std::ranges::count(algebras, &find_algebra(*file.algebra)) == 0) {
      throw Error(
          "", fmt::format("{} has rules for {}, which is not compared", file.name, *file.algebra));
    }
  }
  std::vector<RuleSet> sets;
  for (const Algebra* algebra : algebras) {
    RuleChoice own = *this;
    own.options_.disable.clear();
    std::erase_if(own.files_, [&](const RuleFile& file) {
      return file.algebra && &find_algebra(*file.algebra) != algebra;
    });
    sets.push_back(own.load(algebra->designation()));
  }
  for (const std::string& name : options_.disable) {
    for (size_t misses = 0; RuleSet & rules : sets) {
      try {
        rules.disable(name);
      } catch (const Error&) {
        if (++misses == sets.size()) throw;
      }
    }
  }
  return sets;
}

std::vector<const Algebra*> listed_algebras(const std::vector<std::string>& names) {
  std::vector<const Algebra*> chosen;
  if (names.empty()) {
    for (const Algebra& algebra : algebras()) chosen.push_back(&algebra);
  }
  for (const std::string& name : names) {
    const Algebra* algebra = &find_algebra(name);
    if (std::ranges::count(chosen, algebra) > 0) continue;
    if (std::ranges::count(chosen, algebra->name, &Algebra::name) > 0) {
      throw Error("", fmt::format("two of the algebras are called {}", algebra->name));
    }
    chosen.push_back(algebra);
  }
  return chosen;
}

std::vector<RulePtr> rules_named(const RuleSet& rules, const std::string& name) {
  const std::vector<RulePtr> family = rules.family(name);
  return family.empty() ? std::vector{rules.find(name)} : family;
}

std::vector<RulePtr> chosen_rules(const RuleSet& rules, const std::vector<std::string>& only) {
  std::vector<RulePtr> chosen;
  for (const std::string& name : only) {
    std::ranges::copy(rules_named(rules, name), std::back_inserter(chosen));
  }
  if (rules.rules.empty()) throw Error("", "these files have no rule to check");
  return chosen.empty() ? rules.rules : chosen;
}

check::Corpus corpus_for(const RuleSet& rules, const check::CheckOptions& options) {
  return {load_rules(rules.signature->designation(), {"default"}), options.seed,
          std::clamp<size_t>(options.instances * 3 / 4, 100, 3000)};
}

void require_case_file(const api::RuleOptions& options, const std::string& file) {
  if (!options.rule_texts.empty()) throw Error("", "a case can name only rules that are in files");
  require_writable(file);
  std::error_code missing;
  if (std::filesystem::file_size(file, missing) > 0 && !missing) {
    check::parse_cases(file, read_file(file));
  }
}

std::string rule_fields(const api::RuleOptions& options, const std::string& file) {
  namespace fs = std::filesystem;
  std::string fields = options.no_rules ? "rules: none\n" : "";
  if (options.canonical) {
    fields = options.rules.empty() ? "canonical: yes\nrules: none\n" : "canonical: yes\n";
  }
  for (std::string name : options.rules) {
    if (fs::is_regular_file(name)) {
      name = "./" + fs::proximate(name, fs::absolute(file).parent_path()).string();
    }
    fields += fmt::format("rules: {}\n", name.starts_with("./../") ? name.substr(2) : name);
  }
  for (const std::string& name : options.disable) fields += "disable: " + name + "\n";
  return fields;
}

}  // namespace xqopt::parts
