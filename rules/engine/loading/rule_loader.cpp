#include "rules/engine/loading/rule_loader.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <unordered_set>

#include "algebra/cost/formula.h"
#include "algebra/registry.h"
#include "grammar/notation/clause_typos.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/declared_words.h"
#include "rules/engine/loading/definition.h"
#include "rules/engine/loading/phases.h"
#include "rules/engine/loading/two_way.h"
#include "rules/engine/loading/word_typos.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

namespace fs = std::filesystem;

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_directory(path, ignored);
}

/// An algebra's signature, with the operators that its prelude.rules defines, if it has one.
std::shared_ptr<const Signature> with_prelude(std::string_view designation) {
  const Algebra& found = find_algebra(designation);
  if (found.users_signature) return found.users_signature;
  const std::string_view algebra = found.name;
  struct WithPreludes {
    std::map<std::string, std::shared_ptr<const Signature>> by_algebra;
  };
  auto& entry = Workspace::part<WithPreludes>().by_algebra[std::string(algebra)];
  if (entry) return entry;
  auto signature = std::make_shared<Signature>(*shipped_signature(algebra));
  const std::string prelude = fmt::format("{}/algebra/{}/prelude.rules", data_folder(), algebra);
  if (is_file(prelude)) {
    for (const auto& declared : syntax::parse_module(read_source(prelude)).operators) {
      Faults faults;
      std::optional<DefinedOperator> defined = define_operator(declared, *signature, faults);
      faults.throw_errors();
      if (!defined) continue;
      defined->op.attributes["traits"].emplace_back("prelude");
      signature->add(std::move(defined->op));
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

/// Shipped files see only shipped names. A user's files see the user's own names first, and then
/// the shipped ones. So neither a user's name nor a newly shipped one can break the other side.
class RuleLoader {
 public:
  RuleLoader(std::string_view algebra, const TypoPolicy& typos)
      : signature_(std::make_shared<Signature>(*with_prelude(algebra))),
        shipped_signature_(*signature_) {
    hide_users_operators_from_shipped_files();
    set_.typos = typos;
  }

  /// Goes on from `rules`, and takes only the operators of further files.
  explicit RuleLoader(const RuleSet& rules)
      : signature_(std::make_shared<Signature>(*rules.signature)),
        shipped_signature_(*signature_),
        only_operators_(true) {
    hide_users_operators_from_shipped_files();
    set_.typos = rules.typos;
    set_.imports = rules.imports;
    for (const std::string& path : rules.files) loaded_.insert(identity_of(path));
  }

  /// Loads a file that the command line or a plan names. `parsed` is the file of that very name, if
  /// the caller has it.
  void load(const syntax::Name& name, const syntax::Module* parsed = nullptr) {
    looks_for_typos_ |= is_path(name.text);
    load(name, {}, parsed);
  }

  void add_text(const syntax::Module& text) {
    looks_for_typos_ = true;
    add(text, {text.source->name, "", false});
  }

  RuleSet finish() {
    if (!is_incomplete_) arrange_phases(files_, set_, faults_);
    for (const Operator* op : signature_->operators()) {
      const bool is_users = op->is_users || !signature_->file.empty();
      if (is_users && op->cost) {
        faults_.attempt(op->cost, [&] { cost::Formula::check(op->cost, *op); });
      }
    }
    set_.signature = signature_;
    set_.predicates = words_.words();
    report_typos();
    faults_.throw_errors();
    return std::move(set_);
  }

  /// The files that were named, and all that they import.
  std::unordered_set<std::string> reached_files() const {
    std::unordered_set<std::string> reached;
    for (std::vector<std::string> open = named_; !open.empty();) {
      const std::string file = std::move(open.back());
      open.pop_back();
      if (!reached.insert(file).second) continue;
      for (auto [import, last] = set_.imports.equal_range(file); import != last; ++import) {
        open.push_back(import->second);
      }
    }
    return reached;
  }

 private:
  void hide_users_operators_from_shipped_files() {
    for (const Operator* op : signature_->operators()) {
      if (op->is_users) shipped_signature_.withdraw(*op);
    }
  }

  struct File {
    std::string path;
    std::string identity;
    bool shipped = false;
  };

  void load(const syntax::Name& name, const File& importer, const syntax::Module* parsed) {
    is_incomplete_ |= !faults_.attempt(name.range, [&] {
      if (name.text.ends_with(".sig")) return;  // It names the algebra, which is loaded by now.
      File file{locate(name.text, importer.path)};
      if (file.path.empty()) return;
      file.identity = identity_of(file.path);
      file.shipped = importer.shipped || file.identity.starts_with(shipped_folder_);
      looks_for_typos_ |= !file.shipped;
      if (importer.path.empty()) {
        named_.push_back(file.identity);
      } else {
        set_.imports.emplace(importer.identity, file.identity);
      }
      refuse_cycle(file.identity);
      if (!loaded_.insert(file.identity).second) return;
      set_.files.push_back(file.path);
      if (parsed != nullptr && file.path == name.text) {
        add(*parsed, file);
      } else {
        add(syntax::parse_module_leniently(read_source(file.path)), file);
      }
    });
  }

  void refuse_cycle(const std::string& identity) const {
    const auto open = std::ranges::find(open_, identity);
    if (open == open_.end()) return;
    std::string cycle;
    for (auto file = open; file != open_.end(); ++file) {
      cycle += fs::path(*file).filename().string() + " -> ";
    }
    throw Error("", "import cycle: " + cycle + fs::path(identity).filename().string());
  }

  void add(const syntax::Module& module, const File& file) {
    for (const Error& error : module.errors) faults_.add(error);
    for (const std::string& name : module.broken_names) faults_.add_broken(name);
    if (!check_heading(module)) {
      is_incomplete_ = true;
      return;
    }
    open_.push_back(file.identity);
    for (const syntax::Name& import : module.imports) load(import, file, nullptr);
    open_.pop_back();
    if (is_incomplete_) return;

    Signature& signature = file.shipped ? shipped_signature_ : *signature_;
    add_operators(module, file, signature);
    if (!only_operators_) add_classes(module, file, signature);
    if (file.shipped && module.sorts.size() + module.operators.size() + module.classes.size() > 0) {
      signature_->import(shipped_signature_);
    }
    if (only_operators_) return;
    words_.add(module, file.shipped, signature, signature, faults_);
    add_costs(module, signature);
    add_rules(module, file, signature);
  }

  /// Says whether the file is for this algebra.
  bool check_heading(const syntax::Module& module) {
    for (const syntax::Clause& clause : module.clauses) {
      const syntax::Name& word = clause.key;
      faults_.add(Error(
          "",
          fmt::format(
              "expected a declaration such as 'rule', but found '{}'{}", word.text,
              suggestion(word.text, {"rule", "import", "phase", "predicate", "operator", "class"})),
          word.range));
    }
    if (!module.algebra || module.algebra->text == signature_->name ||
        std::ranges::count(signature_->extends, module.algebra->text) > 0) {
      return true;
    }
    faults_.add(Error("",
                      fmt::format("these rules are for algebra {}, but the plan is in {}",
                                  module.algebra->text, signature_->name),
                      module.algebra->range));
    return false;
  }

  template <class Declare>
  void declare(const syntax::Name& name, const Declare& work) {
    if (!faults_.attempt(name.range, work)) faults_.add_broken(name.text);
  }

  void add_operators(const syntax::Module& module, const File& file, Signature& signature) {
    for (const syntax::SortEntry& entry : module.sorts) {
      declare(entry.name, [&] { add_sort(entry, signature, !file.shipped); });
    }
    for (const syntax::OperatorEntry& entry : module.operators) {
      std::optional<DefinedOperator> defined = define_operator(entry, signature, faults_);
      if (!defined) {
        faults_.add_broken(entry.name.text);
        continue;
      }
      for (Warning& typo : find_clause_typos(entry, defined->op, signature)) {
        faults_.add(std::move(typo));
      }
      definitions_.push_back(defined->definition);
      defined->op.is_users = !file.shipped;
      declare(entry.name, [&] { signature.add(std::move(defined->op)); });
    }
  }

  void add_classes(const syntax::Module& module, const File& file, Signature& signature) {
    for (const syntax::ClassEntry& entry : module.classes) {
      bool is_whole = true;
      for (const syntax::Name& member : entry.members) {
        is_whole &= !faults_.is_broken(member.text) &&
                    faults_.attempt(member.range, [&] { find_operators(member, signature); });
      }
      if (is_whole) {
        declare(entry.name, [&] { add_class(entry, signature, !file.shipped); });
      } else {
        faults_.add_broken(entry.name.text);
      }
    }
  }

  /// Empty for the `default` of a user's algebra that has no rules.
  std::string locate(const std::string& name, const std::string& importer) const {
    std::string beside = importer.empty() ? name : resolve_beside(importer, name);
    if (is_path(name)) return beside;
    std::vector<std::string> folders = {signature_->name, "scalar"};
    if (!signature_->file.empty()) {
      std::string own = fs::path(signature_->file).replace_extension(".rules");
      const bool is_importing = !importer.empty() && identity_of(importer) == identity_of(own);
      if (name == "default" && is_file(own) && !is_importing) return own;
      folders.assign(signature_->extends.rbegin(), signature_->extends.rend());
      folders.emplace_back("scalar");
    }
    std::vector<std::string> shipped;
    for (const std::string& folder : folders) {
      std::error_code ignored;
      for (const auto& file : fs::directory_iterator(data_folder() + "/rules/" + folder, ignored)) {
        if (file.path().stem() == name) return file.path();
        shipped.push_back(file.path().stem());
      }
    }
    if (name == "default") return "";
    if (is_file(beside)) return beside;
    if (is_file(beside + ".rules")) return beside + ".rules";
    throw Error("", fmt::format("'{}' is neither a file nor shipped rules of algebra {}{}", name,
                                signature_->name, suggestion(name, shipped)));
  }

  void add_costs(const syntax::Module& module, const Signature& signature) {
    for (const syntax::CostEntry& entry : module.costs) {
      if (faults_.is_broken(entry.op.text)) continue;
      faults_.attempt(entry.op.range, [&] {
        for (const Operator* op : find_operators(entry.op, signature)) {
          cost::Formula::check(entry.formula, *op);
          set_.costs[op] = entry.formula;
        }
      });
    }
  }

  void add_rules(const syntax::Module& module, const File& file, const Signature& signature) {
    CompiledFile compiled{fs::path(module.source->name).stem(),
                          file.shipped,
                          {},
                          module.phases,
                          module.phase_extensions};
    const auto add_rule = [&](const syntax::RuleEntry& entry) {
      Rule rule = compile_rule(entry, signature, words_.seen_from(file.shipped), faults_);
      rule.family = compiled.family;
      rule.shipped = file.shipped;
      compiled.rules.push_back({std::make_shared<Rule>(std::move(rule)), entry.name, entry.replaces,
                                entry.priority.has_value()});
    };
    for (const syntax::RuleEntry& entry : module.rules) {
      if (entry.two_way) {
        std::ranges::for_each(directions_of(entry), add_rule);
      } else {
        add_rule(entry);
      }
    }
    for (const syntax::RuleEntry& entry : module.translations) {
      faults_.add(Error("", "a translation belongs in the algebra's signature", entry.name.range));
    }
    files_.push_back(std::move(compiled));
  }

  void report_typos() {
    const TypoPolicy& policy = set_.typos;
    if (policy.strict || (policy.warn && looks_for_typos_)) {
      for (Warning& typo : find_word_typos(set_, definitions_)) faults_.add(std::move(typo));
    }
    for (const Warning& typo : faults_.warnings()) {
      if (policy.strict) {
        faults_.add(Error("", typo.message, typo.range));
      } else if (policy.warn) {
        policy.warn(typo);
      }
    }
  }

  std::shared_ptr<Signature> signature_;  // As a user's files see it.
  Signature shipped_signature_;
  bool only_operators_ = false;
  /// A file could not be read. The names that it gives are missing, so no more names are checked.
  bool is_incomplete_ = false;
  /// A run that names only shipped families saves that time.
  bool looks_for_typos_ = false;
  const std::string shipped_folder_ = identity_of(data_folder() + "/rules") + "/";
  RuleSet set_;
  Faults faults_;
  std::vector<CompiledFile> files_;
  std::vector<std::shared_ptr<const Pattern>> definitions_;
  std::vector<std::string> named_;
  std::vector<std::string> open_;
  std::unordered_set<std::string> loaded_;
  DeclaredWords words_;
};

}  // namespace

RuleSet load_rules(std::string_view algebra, const std::vector<std::string>& names,
                   const std::vector<SourcePtr>& texts, const TypoPolicy& typos) {
  RuleLoader loader(algebra, typos);
  for (const std::string& name : names) loader.load({name});
  for (const SourcePtr& text : texts) loader.add_text(syntax::parse_module_leniently(text));
  return loader.finish();
}

RuleFile::RuleFile(std::string given) : name(std::move(given)) {
  if (!is_path(name) && !is_file(name)) return;
  module =
      std::make_shared<const syntax::Module>(syntax::parse_module_leniently(read_source(name)));
  algebra = named_algebra(module->algebra, module->imports);
}

RuleFile::RuleFile(const SourcePtr& text)
    : name(text->name),
      module(std::make_shared<const syntax::Module>(syntax::parse_module_leniently(text))),
      is_text(true) {
  algebra = named_algebra(module->algebra, module->imports);
}

RuleSet load_rule_files(std::string_view algebra, const std::vector<RuleFile>& files,
                        const TypoPolicy& typos) {
  RuleLoader loader(algebra, typos);
  for (const RuleFile& file : files) {
    if (file.is_text) {
      loader.add_text(*file.module);
    } else {
      loader.load({file.name}, file.module.get());
    }
  }
  return loader.finish();
}

ImportedOperators import_operators(const RuleSet& rules, const std::vector<syntax::Name>& imports) {
  std::shared_ptr<const Signature> all = rules.signature;
  std::unordered_set<std::string> reached;
  if (!imports.empty()) {
    RuleLoader loader(rules);
    for (const syntax::Name& import : imports) loader.load(import);
    reached = loader.reached_files();
    all = loader.finish().signature;
  }
  Signature visible = *all;
  for (const Operator* op : all->operators()) {
    const Operator* shipped = all->find_of(false, op->name, op->sort->name);
    if (op->is_users && shipped != nullptr && shipped->sort->name == op->sort->name &&
        !op->range.source->name.ends_with(".sig") &&
        !reached.contains(identity_of(op->range.source->name))) {
      visible.withdraw(*op);
    }
  }
  return {std::move(all), std::move(visible)};
}

std::optional<std::string> named_algebra(const std::optional<syntax::Name>& heading,
                                         const std::vector<syntax::Name>& imports) {
  const auto signature = std::ranges::find_if(
      imports, [](const syntax::Name& import) { return import.text.ends_with(".sig"); });
  if (!heading && signature == imports.end()) return std::nullopt;
  const syntax::Name& name = signature != imports.end() ? *signature : *heading;
  return located_at(name.range,
                    [&] { return find_algebra(name.text, name.range.source->name).designation(); });
}

}  // namespace xqopt
