#include "tools/xqopt/rule_choice.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "algebra/registry.h"
#include "runtime/base/error.h"

namespace xqopt::cli {

Options rule_options() {
  return {{"-r,--rules", "FILE|NAME",
           "Rules in place of the default; -r default -r FILE adds to it", true},
          {"--no-rules", "", "Leave the plan as translated"},
          {"--disable", "RULE", "Leave out a rule, a family or a phase", true},
          {"--guide", "DOC|GUIDE.xml", "Optimize with the data guide of a document", true}};
}

Option strict_option() { return {"--strict", "", "Refuse rule files that draw a warning"}; }

TypoPolicy typo_policy(const Arguments& arguments) {
  return {arguments.has("--strict"),
          [printed = std::make_shared<std::set<std::string>>()](const Warning& warning) {
            if (printed->insert(warning.report()).second) report(warning.report());
          }};
}

RuleChoice::RuleChoice(const Arguments& arguments, const std::vector<std::string>& more,
                       const std::vector<std::string>& by_default)
    : named_algebra_(arguments.value("--algebra")),
      disabled_(arguments.values("--disable")),
      typos_(typo_policy(arguments)) {
  for (const std::string& name : arguments.values("--rules")) files_.emplace_back(name);
  for (const std::string& name : more) files_.emplace_back(name);
  if (!arguments.has("--no-rules")) {
    by_default_ = by_default;
  } else if (!files_.empty()) {
    throw Error("", "--no-rules and --rules contradict each other");
  }
}

std::string RuleChoice::algebra() const {
  if (named_algebra_) return std::string(find_algebra(*named_algebra_).name);
  for (const RuleFile& file : files_) {
    if (file.algebra) return *file.algebra;
  }
  return std::string(algebras().front().name);
}

RuleSet RuleChoice::load(std::string_view algebra) const {
  RuleSet rules = files_.empty() ? load_rules(algebra, by_default_, {}, typos_)
                                 : load_rule_files(algebra, files_, typos_);
  for (const std::string& name : disabled_) rules.disable(name);
  return rules;
}

std::vector<RuleSet> RuleChoice::load_for_each(const std::vector<const Algebra*>& algebras) const {
  for (const RuleFile& file : files_) {
    if (file.algebra && std::ranges::count(algebras, *file.algebra, &Algebra::name) == 0) {
      throw Error(
          "", fmt::format("{} has rules for {}, which is not compared", file.name, *file.algebra));
    }
  }
  std::vector<RuleSet> sets;
  for (const Algebra* algebra : algebras) {
    RuleChoice own = *this;
    own.disabled_.clear();
    std::erase_if(own.files_, [&](const RuleFile& file) {
      return file.algebra && *file.algebra != algebra->name;
    });
    sets.push_back(own.load(algebra->name));
  }
  for (const std::string& name : disabled_) {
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

std::vector<const Algebra*> listed_algebras(const Arguments& arguments) {
  std::vector<const Algebra*> chosen;
  const std::optional<std::string> list = arguments.value("--algebra");
  if (!list) {
    for (const Algebra& algebra : algebras()) chosen.push_back(&algebra);
  }
  for (size_t begin = 0; list && begin <= list->size();) {
    const size_t end = std::min(list->find(',', begin), list->size());
    const Algebra* algebra = &find_algebra(list->substr(begin, end - begin));
    if (std::ranges::count(chosen, algebra) == 0) chosen.push_back(algebra);
    begin = end + 1;
  }
  return chosen;
}

std::vector<RulePtr> rules_named(const RuleSet& rules, const std::string& name) {
  const std::vector<RulePtr> family = rules.family(name);
  return family.empty() ? std::vector{rules.find(name)} : family;
}

std::string rule_fields(const Arguments& arguments, const std::string& file) {
  namespace fs = std::filesystem;
  std::string fields = arguments.has("--no-rules") ? "rules: none\n" : "";
  for (std::string name : arguments.values("--rules")) {
    if (fs::is_regular_file(name)) {
      name = "./" + fs::proximate(name, fs::absolute(file).parent_path()).string();
    }
    fields += fmt::format("rules: {}\n", name.starts_with("./../") ? name.substr(2) : name);
  }
  for (const std::string& name : arguments.values("--disable")) fields += "disable: " + name + "\n";
  return fields;
}

}  // namespace xqopt::cli
