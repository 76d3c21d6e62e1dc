// Whole signature files and their imports, each read once for a workspace.

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/term/typed_operator.h"
#include "grammar/notation/clause_typos.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

namespace fs = std::filesystem;
using SignaturePtr = std::shared_ptr<const Signature>;
using ModulePtr = std::shared_ptr<const syntax::Module>;

struct LoadedSignatures {
  std::map<std::string, SignaturePtr> shipped_by_path;
  std::map<std::string, SignaturePtr> users_by_path;
  std::map<std::string, SignaturePtr, std::less<>> by_algebra;
  /// This keeps every signature that was read, since plans may outlast a change to its file.
  std::map<const Signature*, std::pair<SignaturePtr, std::vector<ModulePtr>>> files;
};

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

std::string real_path(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(path, ignored);
}

/// Where a shipped signature file is, by its name without folder and extension.
std::string shipped_path(std::string_view name) {
  return resolve_beside(data_folder() + "/",
                        fmt::format("algebra/{}/{}.sig", name == "scalar" ? "core" : name, name));
}

bool is_shipped_file(const std::string& path) {
  return real_path(path).starts_with(real_path(data_folder() + "/algebra") + "/");
}

SignaturePtr shipped_file(const std::string& path);
/// `importers` are the files whose reading has led here.
SignaturePtr users_file(const std::string& path, const CompleteOperator& complete,
                        std::vector<std::string> importers);

/// Reads one file and its imports. Without `complete`, it is a shipped one.
class SignatureFile {
 public:
  SignatureFile(const std::string& path, const CompleteOperator* complete,
                std::vector<std::string> importers = {})
      : module_(std::make_shared<const syntax::Module>(syntax::parse_module(read_source(path)))),
        complete_(complete),
        importers_(std::move(importers)) {}

  SignaturePtr read() {
    const syntax::Module& module = *module_;
    if (module.algebra) signature_->name = module.algebra->text;
    signature_->doc = module.doc;
    signature_->declared = signature_.get();
    for (const syntax::Clause& clause : module.clauses) {
      signature_->attributes[clause.key.text] = clause.texts();
    }
    if (complete_ != nullptr) {
      signature_->file = module.source->name;
      refuse_rules();
      add_import(*shipped_file(shipped_path("scalar")));
    }
    for (const syntax::Name& name : module.imports) {
      located_at(name.range, [&] { add_import(*imported(name.text)); });
    }
    for (const auto& entry : module.sorts) add_sort(entry, *signature_, false);
    std::ranges::copy(module.kernel_functions, std::back_inserter(signature_->kernel_functions));
    for (const auto& entry : module.operators) add_operator(entry);
    for (const auto& entry : module.classes) add_class(entry, *signature_, false);
    files_.push_back(module_);
    Workspace::part<LoadedSignatures>().files[signature_.get()] = {signature_, std::move(files_)};
    return signature_;
  }

 private:
  void refuse_rules() const {
    const syntax::Module& module = *module_;
    if (module.rules.empty() && module.phases.empty()) return;
    throw Error("",
                fmt::format("rules and phases belong in a rule file, such as {}",
                            fs::path(module.source->name).replace_extension(".rules").string()),
                module.rules.empty() ? module.phases[0].name.range : module.rules[0].name.range);
  }

  SignaturePtr imported(const std::string& name) const {
    const std::string path = resolve_beside(module_->source->name, name);
    if (complete_ == nullptr) return shipped_file(path);
    if (!is_there(path) || is_shipped_file(path)) {
      const std::string shipped = shipped_path(fs::path(name).stem().string());
      if (is_there(shipped)) return shipped_file(shipped);
    }
    std::vector<std::string> importers = importers_;
    importers.push_back(real_path(module_->source->name));
    if (std::ranges::count(importers, real_path(path)) > 0) {
      throw Error("", path + " imports itself");
    }
    return users_file(path, *complete_, std::move(importers));
  }

  void add_import(const Signature& other) {
    signature_->import(other);
    for (const ModulePtr& file : files_of(other)) {
      if (std::ranges::count(files_, file) > 0) continue;
      files_.push_back(file);
      if (complete_ != nullptr && file->algebra) signature_->extends.push_back(file->algebra->text);
    }
  }

  void add_operator(const syntax::OperatorEntry& entry) {
    if (entry.definition) {
      throw Error("", "an operator with a definition belongs in a rule file", entry.name.range);
    }
    Operator op = read_operator(entry, *signature_);
    if (complete_ == nullptr) return add_typed_operator(std::move(op), *signature_);
    for (const Warning& typo : find_clause_typos(entry, op, *signature_)) {
      throw Error("", typo.message, typo.range);
    }
    // No C++ knows this operator, even if it is declared just like a shipped one.
    op.key = static_cast<uint64_t>(op.index) + 1;
    // The user's name wins, so that a new shipped operator breaks no signature file.
    const Operator* namesake = signature_->find_of(false, op.name);
    op.is_users = namesake != nullptr && is_shipped_file(namesake->range.source->name);
    (*complete_)(op, entry, *signature_);
    signature_->add(std::move(op));
  }

  ModulePtr module_;
  const CompleteOperator* complete_;
  std::vector<std::string> importers_;
  std::shared_ptr<Signature> signature_ = std::make_shared<Signature>();
  std::vector<ModulePtr> files_;
};

SignaturePtr shipped_file(const std::string& path) {
  auto& loaded = Workspace::part<LoadedSignatures>().shipped_by_path;
  if (const auto found = loaded.find(path); found != loaded.end()) {
    if (!found->second) throw Error("", path + " imports itself");
    return found->second;
  }
  SignatureFile file(path, nullptr);
  loaded[path] = nullptr;
  return loaded[path] = file.read();
}

SignaturePtr users_file(const std::string& path, const CompleteOperator& complete,
                        std::vector<std::string> importers) {
  SignaturePtr& known = Workspace::part<LoadedSignatures>().users_by_path[real_path(path)];
  const auto is_unchanged = [](const ModulePtr& file) {
    const Source& source = *file->source;
    return is_shipped_file(source.name) ||
           (is_there(source.name) && read_source(source.name)->text == source.text);
  };
  if (!known || !std::ranges::all_of(files_of(*known), is_unchanged)) {
    known = SignatureFile(path, &complete, std::move(importers)).read();
  }
  return known;
}

}  // namespace

SignaturePtr find_signature(std::string_view algebra) {
  auto& known = Workspace::part<LoadedSignatures>().by_algebra;
  if (const auto found = known.find(algebra); found != known.end()) return found->second;
  const std::string path = shipped_path(algebra);
  if (!is_there(path)) return nullptr;
  const SignaturePtr signature = shipped_file(path);
  return signature->name == algebra ? known[std::string(algebra)] = signature : nullptr;
}

SignaturePtr shipped_signature(std::string_view algebra) {
  const SignaturePtr signature = find_signature(algebra);
  if (!signature || !signature->file.empty()) {
    std::vector<std::string> names;
    for (const auto& folder : fs::directory_iterator(data_folder() + "/algebra")) {
      const std::string name = folder.path().filename();
      if (is_there(shipped_path(name))) names.push_back(name);
    }
    throw Error("", fmt::format("unknown algebra '{}'{}", algebra, suggestion(algebra, names)));
  }
  return signature;
}

SignaturePtr users_signature(const std::string& path, const CompleteOperator& complete) {
  const bool is_shipped = is_shipped_file(path) && is_there(path);
  const SignaturePtr signature = is_shipped
                                     ? shipped_file(shipped_path(fs::path(path).stem().string()))
                                     : users_file(path, complete, {});
  const syntax::Module& module = *files_of(*signature).back();
  if (!module.algebra) {
    throw Error("", "a signature file for -a begins with 'algebra NAME'", {module.source, 0, 0});
  }
  if (is_shipped) return signature;
  if (const SignaturePtr other = find_signature(signature->name); other && other->file.empty()) {
    throw Error("", fmt::format("{} is a shipped algebra; give yours another name", other->name),
                module.algebra->range);
  }
  return Workspace::part<LoadedSignatures>().by_algebra[signature->name] = signature;
}

const std::vector<ModulePtr>& files_of(const Signature& signature) {
  return Workspace::part<LoadedSignatures>().files.at(signature.declared).second;
}

}  // namespace xqopt
