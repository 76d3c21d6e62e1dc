#include "rules/engine/loading/phases.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace xqopt {
namespace {

class PhaseArranger {
 public:
  PhaseArranger(const std::vector<CompiledFile>& files, Faults& faults)
      : files_(files), faults_(faults) {
    for (const CompiledFile& file : files) {
      for (const CompiledFile::Entry& entry : file.rules) add_rule(entry, file);
    }
  }

  void arrange(RuleSet& set) {
    for (const CompiledFile& file : files_) {
      for (const CompiledFile::Entry& entry : file.rules) {
        if (entry.replaces) replace_shipped_by(entry, file);
      }
    }
    for (const CompiledFile& file : files_) {
      for (const syntax::PhaseEntry& entry : file.phases) add_phase(entry, file);
      slots_.push_back({{.name = file.family, .shipped = file.shipped}, &file});
      slots_.push_back({{.name = file.family, .shipped = file.shipped, .searches = true}, &file});
    }
    for (const CompiledFile& file : files_) {
      for (const syntax::PhaseEntry& entry : file.extensions) extend_phase(entry, file);
    }
    for (Slot& slot : slots_) {
      if (slot.unlisted_of != nullptr) add_unlisted(*slot.unlisted_of, slot.phase);
      if (slot.unlisted_of != nullptr && slot.phase.rules.empty()) continue;
      std::ranges::stable_sort(slot.phase.rules, std::greater(), &Rule::priority);
      set.phases.push_back(std::move(slot.phase));
    }
    for (const CompiledFile& file : files_) {
      for (const CompiledFile::Entry& entry : file.rules) {
        if (!replacements_.contains(entry.rule.get())) set.rules.push_back(entry.rule);
      }
    }
    mark_hidden_names(set);
  }

 private:
  /// The names that either the user's files or the shipped ones declare.
  struct Names {
    std::map<std::string, RulePtr, std::less<>> rules;
    std::map<std::string, std::vector<RulePtr>, std::less<>> families;
    std::map<std::string, SourceRange> phases;
  };
  /// A declared phase, or one for those rules of a file that no phase lists. The two-way rules
  /// would loop among the others, so they get a `search` phase.
  struct Slot {
    Phase phase;
    const CompiledFile* unlisted_of = nullptr;
  };

  Names& names_of(const CompiledFile& file) { return file.shipped ? shipped_ : users_; }

  void reject(const syntax::Name& name, std::string message) {
    faults_.add(Error("", std::move(message), name.range));
  }

  void add_rule(const CompiledFile::Entry& entry, const CompiledFile& file) {
    const auto [other, is_new] = names_of(file).rules.emplace(entry.name.text, entry.rule);
    if (!is_new) {
      reject(entry.name, fmt::format("rule {} is already defined at {}", entry.name.text,
                                     other->second->origin()));
    }
    names_of(file).families[file.family].push_back(entry.rule);
  }

  void replace_shipped_by(const CompiledFile::Entry& entry, const CompiledFile& file) {
    const auto old = shipped_.rules.find(entry.name.text);
    if (file.shipped || old == shipped_.rules.end()) {
      std::vector<std::string> known;
      for (const auto& [name, rule] : shipped_.rules) known.push_back(name);
      const std::string hint =
          known.empty() ? "; add 'import default'" : suggestion(entry.name.text, known);
      return reject(entry.name,
                    fmt::format("no shipped rule '{}' is loaded{}", entry.name.text, hint));
    }
    if (!entry.has_priority) entry.rule->priority = old->second->priority;
    replacements_[old->second.get()] = entry.rule;
    listed_.insert(entry.rule.get());  // It runs where the shipped one would have.
  }

  RulePtr in_force(const RulePtr& rule) const {
    const auto replaced = replacements_.find(rule.get());
    return replaced == replacements_.end() ? rule : replaced->second;
  }

  /// A rule, or all rules of a family. In a search, a two-way rule's name means both directions.
  std::vector<RulePtr> rules_named(const syntax::Name& name, const CompiledFile& file,
                                   bool searches) {
    std::vector<std::string> known;
    for (const Names* names : {&users_, &shipped_}) {
      if (names == &users_ && file.shipped) continue;
      const std::string_view key = names == &users_ ? name.text : without_shipped_prefix(name.text);
      if (const auto rule = names->rules.find(key); rule != names->rules.end()) {
        if (!rule->second->two_way) return {rule->second};
        const auto reversed = names->rules.find(std::string(key) + "-reversed");
        return searches && reversed != names->rules.end()
                   ? std::vector{rule->second, reversed->second}
                   : std::vector{rule->second};
      }
      if (const auto family = names->families.find(key); family != names->families.end()) {
        return family->second;
      }
    }
    for (const Names* names : {&users_, &shipped_}) {
      for (const auto& entry : names->rules) known.push_back(entry.first);
      for (const auto& entry : names->families) known.push_back(entry.first);
    }
    if (!faults_.is_broken(name.text)) {
      reject(name,
             fmt::format("no rule '{}' is loaded{}", name.text, suggestion(name.text, known)));
    }
    return {};
  }

  void add_listed(const syntax::PhaseEntry& entry, const CompiledFile& file, Phase& phase) {
    for (const syntax::Name& name : entry.rules) {
      for (const RulePtr& rule : rules_named(name, file, phase.searches)) {
        listed_.insert(rule.get());
        const RulePtr running = in_force(rule);
        if (std::ranges::count(phase.rules, running) == 0) phase.rules.push_back(running);
      }
    }
  }

  void add_unlisted(const CompiledFile& file, Phase& phase) const {
    std::vector<RulePtr> rules;
    for (const CompiledFile::Entry& entry : file.rules) {
      if (listed_.contains(entry.rule.get()) || entry.rule->two_way != phase.searches) continue;
      rules.push_back(in_force(entry.rule));
    }
    phase.rules.insert(phase.rules.begin(), rules.begin(), rules.end());
  }

  void add_phase(const syntax::PhaseEntry& entry, const CompiledFile& file) {
    const auto [other, is_new] = names_of(file).phases.emplace(entry.name.text, entry.name.range);
    if (!is_new) {
      reject(entry.name, fmt::format("phase {} is already defined at {}", entry.name.text,
                                     other->second.place()));
    }
    Phase phase{.name = entry.name.text, .doc = entry.doc, .shipped = file.shipped};
    for (const syntax::Name& word : entry.strategy) {
      if (word.text == "once" || word.text == "fixpoint") {
        phase.to_fixpoint = word.text == "fixpoint";
      } else if (word.text == "top-down" || word.text == "bottom-up") {
        phase.top_down = word.text == "top-down";
      } else if (word.text == "final" || word.text == "search") {
        (word.text == "final" ? phase.is_final : phase.searches) = true;
      } else {
        reject(word, fmt::format("unknown strategy '{}'; write once or fixpoint, and top-down or "
                                 "bottom-up; or final, or search",
                                 word.text));
      }
    }
    add_listed(entry, file, phase);
    slots_.push_back({std::move(phase)});
  }

  /// A declared phase comes before that of a file, and the user's before a shipped one.
  void extend_phase(const syntax::PhaseEntry& entry, const CompiledFile& file) {
    const std::string& name = entry.name.text;
    std::map<std::pair<bool, bool>, Phase*> candidates;
    std::vector<std::string> known;
    for (Slot& slot : slots_) {
      const bool is_declared = slot.unlisted_of == nullptr;
      if (!is_declared && slot.unlisted_of->rules.empty()) continue;
      known.push_back(slot.phase.name);
      if (slot.phase.shipped ? slot.phase.name == without_shipped_prefix(name)
                             : slot.phase.name == name && !file.shipped) {
        candidates.emplace(std::pair(!is_declared, slot.phase.shipped), &slot.phase);
      }
    }
    if (candidates.empty() && !faults_.is_broken(name)) {
      reject(entry.name, fmt::format("no phase '{}' is loaded{}", name, suggestion(name, known)));
    }
    Phase unknown;
    add_listed(entry, file, candidates.empty() ? unknown : *candidates.begin()->second);
  }

  /// So that each name in a trace, a case or `--disable` means one thing.
  void mark_hidden_names(RuleSet& set) const {
    const auto mark = [&](std::string& name) {
      if (users_.rules.contains(name) || users_.families.contains(name) ||
          users_.phases.contains(name)) {
        name.insert(0, kShippedPrefix);
      }
    };
    for (const CompiledFile& file : files_) {
      if (!file.shipped) continue;
      for (const CompiledFile::Entry& entry : file.rules) {
        mark(entry.rule->name);
        mark(entry.rule->family);
      }
    }
    for (Phase& phase : set.phases) {
      if (phase.shipped) mark(phase.name);
    }
  }

  const std::vector<CompiledFile>& files_;
  Faults& faults_;
  Names users_;
  Names shipped_;
  std::map<const Rule*, RulePtr> replacements_;
  std::unordered_set<const Rule*> listed_;
  std::vector<Slot> slots_;
};

}  // namespace

void arrange_phases(const std::vector<CompiledFile>& files, RuleSet& set, Faults& faults) {
  PhaseArranger(files, faults).arrange(set);
}

}  // namespace xqopt
