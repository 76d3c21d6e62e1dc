#include "rules/engine/loading/rule_loader.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <unordered_set>

#include "grammar/notation/data_folder.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/definition.h"
#include "rules/engine/loading/rule_compiler.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

namespace fs = std::filesystem;

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_directory(path, ignored);
}

/// An algebra's signature, with the operators that its prelude.rules defines, if it has one.
std::shared_ptr<const Signature> with_prelude(std::string_view algebra) {
  static std::map<std::string, std::shared_ptr<const Signature>> known;
  std::shared_ptr<const Signature>& entry = known[std::string(algebra)];
  if (entry) return entry;
  auto signature = std::make_shared<Signature>(*shipped_signature(algebra));
  const std::string prelude = fmt::format("{}/algebra/{}/prelude.rules", data_folder(), algebra);
  if (is_file(prelude)) {
    for (const auto& declared : syntax::parse_module(read_source(prelude)).operators) {
      Operator op = define_operator(declared, *signature);
      op.attributes["traits"].emplace_back("prelude");
      signature->add(std::move(op));
    }
  }
  return entry = signature;
}

bool is_path(const std::string& name) {
  return name.find_first_of("./") != std::string::npos || name == "-";
}

std::string identity_of(const std::string& path) {
  std::error_code ignored;
  const fs::path canonical = fs::weakly_canonical(path, ignored);
  return canonical.empty() ? path : canonical.string();
}

class RuleLoader {
 public:
  explicit RuleLoader(std::string_view algebra)
      : signature_(std::make_shared<Signature>(*with_prelude(algebra))) {}

  /// Goes on from `rules`, and takes only the operators of further files.
  explicit RuleLoader(const RuleSet& rules)
      : signature_(std::make_shared<Signature>(*rules.signature)), only_operators_(true) {
    for (const std::string& path : rules.files) loaded_.insert(identity_of(path));
  }

  /// `importer` is the file that names it, or "" for the command line. `parsed` is the file of
  /// that very name, if the caller has it.
  void load(const syntax::Name& name, const std::string& importer,
            const syntax::Module* parsed = nullptr) {
    try {
      const std::string path = locate(name.text, importer);
      const std::string identity = identity_of(path);
      if (const auto open = std::ranges::find(open_, identity); open != open_.end()) {
        std::string cycle;
        for (auto file = open; file != open_.end(); ++file) {
          cycle += fs::path(*file).filename().string() + " -> ";
        }
        throw Error("", "import cycle: " + cycle + fs::path(identity).filename().string());
      }
      if (!loaded_.insert(identity).second) return;
      open_.push_back(identity);
      set_.files.push_back(path);
      if (parsed != nullptr && path == name.text) {
        add(*parsed);
      } else {
        add(syntax::parse_module(read_source(path)));
      }
      open_.pop_back();
    } catch (Error& error) {
      error.locate(name.range);
      throw;
    }
  }

  void add(const syntax::Module& module) {
    if (module.algebra && module.algebra->text != signature_->name) {
      throw Error("",
                  fmt::format("these rules are for algebra {}, but the plan is in {}",
                              module.algebra->text, signature_->name),
                  module.algebra->range);
    }
    if (!module.clauses.empty()) {
      const syntax::Name& word = module.clauses.front().key;
      throw Error("",
                  fmt::format("expected a declaration such as 'rule', but found '{}'{}", word.text,
                              suggestion(word.text, {"rule", "import", "phase", "predicate",
                                                     "operator", "class"})),
                  word.range);
    }
    for (const syntax::Name& import : module.imports) load(import, module.source->name);
    add_sorts(module, *signature_);
    for (const auto& entry : module.operators) signature_->add(define_operator(entry, *signature_));
    if (only_operators_) return;
    add_classes(module, *signature_);
    add_predicates(module);
    const std::string family = fs::path(module.source->name).stem();
    const size_t first_rule = set_.rules.size();
    for (const syntax::RuleEntry& entry : module.rules) add_rule(entry, family);
    files_.push_back({family, first_rule, set_.rules.size(), module.phases});
  }

  /// Phases come last, since they may name rules of any file.
  RuleSet finish() {
    std::vector<std::vector<Phase>> declared(files_.size());
    for (size_t i = 0; i < files_.size(); ++i) {
      for (const syntax::PhaseEntry& entry : files_[i].phases) declared[i].push_back(phase(entry));
    }
    for (size_t i = 0; i < files_.size(); ++i) {
      std::ranges::move(declared[i], std::back_inserter(set_.phases));
      Phase rest{files_[i].family};
      std::copy_if(set_.rules.begin() + static_cast<long>(files_[i].first_rule),
                   set_.rules.begin() + static_cast<long>(files_[i].end_rule),
                   std::back_inserter(rest.rules),
                   [&](const RulePtr& rule) { return !listed_.contains(rule.get()); });
      if (!rest.rules.empty()) set_.phases.push_back(std::move(rest));
    }
    for (Phase& phase : set_.phases) {
      std::ranges::stable_sort(phase.rules, std::greater(), &Rule::priority);
    }
    set_.signature = signature_;
    return std::move(set_);
  }

 private:
  struct File {
    std::string family;
    size_t first_rule;
    size_t end_rule;
    std::vector<syntax::PhaseEntry> phases;
  };

  std::string locate(const std::string& name, const std::string& importer) const {
    std::string beside = importer.empty() ? name : resolve_beside(importer, name);
    if (is_path(name)) return beside;
    std::vector<std::string> shipped;
    for (const std::string& folder : {signature_->name, std::string("scalar")}) {
      std::error_code ignored;
      for (const auto& file : fs::directory_iterator(data_folder() + "/rules/" + folder, ignored)) {
        if (file.path().stem() == name) return file.path();
        shipped.push_back(file.path().stem());
      }
    }
    if (is_file(beside)) return beside;
    if (is_file(beside + ".rules")) return beside + ".rules";
    throw Error("", fmt::format("'{}' is neither a file nor shipped rules of algebra {}{}", name,
                                signature_->name, suggestion(name, shipped)));
  }

  /// All names first, so that predicates can call each other and themselves.
  void add_predicates(const syntax::Module& module) {
    std::vector<Predicate*> declared;
    for (const syntax::PredicateEntry& entry : module.predicates) {
      const syntax::Name& name = entry.name;
      if (const auto other = predicates_.find(name.text); other != predicates_.end()) {
        throw Error("",
                    fmt::format("predicate {} is already defined at {}", name.text,
                                other->second->range.place()),
                    name.range);
      }
      auto predicate = std::make_shared<Predicate>(
          Predicate{name.text, "", name.range, entry.parameters.size()});
      predicates_.emplace(name.text, predicate.get());
      declared.push_back(predicate.get());
      set_.predicates.push_back(std::move(predicate));
    }
    for (size_t i = 0; i < declared.size(); ++i) {
      *declared[i] = compile_predicate(module.predicates[i], *signature_, predicates_);
    }
  }

  void add_rule(const syntax::RuleEntry& entry, const std::string& family) {
    if (const auto other = rules_.find(entry.name.text); other != rules_.end()) {
      throw Error(
          "",
          fmt::format("rule {} is already defined at {}", entry.name.text, other->second->origin()),
          entry.name.range);
    }
    Rule rule = compile_rule(entry, *signature_, predicates_);
    rule.family = family;
    set_.rules.push_back(std::make_shared<const Rule>(std::move(rule)));
    rules_.emplace(entry.name.text, set_.rules.back());
  }

  /// A rule, or all rules of a family.
  std::vector<RulePtr> rules_named(const syntax::Name& name) const {
    if (const auto rule = rules_.find(name.text); rule != rules_.end()) return {rule->second};
    std::vector<RulePtr> family = set_.family(name.text);
    if (!family.empty()) return family;
    return {located_at(name.range, [&] { return set_.find(name.text); })};
  }

  Phase phase(const syntax::PhaseEntry& entry) {
    const auto [other, is_new] = phases_.emplace(entry.name.text, entry.name.range);
    if (!is_new) {
      throw Error(
          "",
          fmt::format("phase {} is already defined at {}", entry.name.text, other->second.place()),
          entry.name.range);
    }
    Phase phase{entry.name.text, entry.doc};
    for (const syntax::Name& word : entry.strategy) {
      if (word.text == "once" || word.text == "fixpoint") {
        phase.to_fixpoint = word.text == "fixpoint";
      } else if (word.text == "top-down" || word.text == "bottom-up") {
        phase.top_down = word.text == "top-down";
      } else {
        throw Error(
            "",
            fmt::format("unknown strategy '{}'; write once or fixpoint, and top-down or bottom-up",
                        word.text),
            word.range);
      }
    }
    for (const syntax::Name& name : entry.rules) {
      for (const RulePtr& rule : rules_named(name)) {
        if (std::ranges::count(phase.rules, rule) == 0) phase.rules.push_back(rule);
        listed_.insert(rule.get());
      }
    }
    return phase;
  }

  std::shared_ptr<Signature> signature_;
  bool only_operators_ = false;
  RuleSet set_;
  std::vector<File> files_;
  std::vector<std::string> open_;
  std::unordered_set<std::string> loaded_;
  std::unordered_set<const Rule*> listed_;
  PredicateTable predicates_;
  std::map<std::string, RulePtr> rules_;
  std::map<std::string, SourceRange> phases_;
};

}  // namespace

RuleSet load_rules(std::string_view algebra, const std::vector<std::string>& names,
                   const std::vector<SourcePtr>& texts) {
  RuleLoader loader(algebra);
  for (const std::string& name : names) loader.load({name}, "");
  for (const SourcePtr& text : texts) loader.add(syntax::parse_module(text));
  return loader.finish();
}

RuleFile::RuleFile(std::string given) : name(std::move(given)) {
  if (!is_path(name) && !is_file(name)) return;
  module = std::make_shared<const syntax::Module>(syntax::parse_module(read_source(name)));
  if (module->algebra) algebra = named_algebra(*module->algebra);
}

RuleSet load_rule_files(std::string_view algebra, const std::vector<RuleFile>& files) {
  RuleLoader loader(algebra);
  for (const RuleFile& file : files) loader.load({file.name}, "", file.module.get());
  return loader.finish();
}

std::shared_ptr<const Signature> with_imported_operators(const RuleSet& rules,
                                                         const std::vector<syntax::Name>& imports) {
  if (imports.empty()) return rules.signature;
  RuleLoader loader(rules);
  for (const syntax::Name& import : imports) loader.load(import, "");
  return loader.finish().signature;
}

std::string named_algebra(const syntax::Name& name) {
  return located_at(name.range, [&] { return shipped_signature(name.text)->name; });
}

}  // namespace xqopt
