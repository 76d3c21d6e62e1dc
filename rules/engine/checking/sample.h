#pragma once

#include "algebra/term/term.h"
#include "rules/engine/checking/xml_tree.h"
#include "runtime/function/context.h"

namespace xqopt::check {

/// One of the things that a plan reads from outside.
struct InputName {
  enum class Role : uint8_t { Context, Document, Collection, Variable };

  Role role = Role::Context;
  std::string name;  ///< The argument of doc() or collection(), or the variable's label.

  auto operator<=>(const InputName&) const = default;
};

/// Which inputs a plan may read, as far as its operators show.
class InputsRead {
 public:
  explicit InputsRead(const Term& root);

  bool anything() const { return context_ || named_documents_; }
  bool operator()(const InputName& input) const {
    return input.role == InputName::Role::Context ? context_ : named_documents_;
  }

 private:
  bool context_ = false;
  bool named_documents_ = false;
};

/// The input of one run: a context document, and whatever else the plans open.
class Sample {
 public:
  struct Part {
    InputName input;
    XmlNode tree;  ///< A document node; for a variable, a text node stands for an untyped value.
  };

  Sample() = default;
  /// `base` has the base URI, and the variables that are given and not generated.
  explicit Sample(std::vector<Part> parts, DynamicContext base = {});
  /// A copy of those `inputs` that `context` has or can open.
  static Sample copy_of(DynamicContext& context, const std::vector<InputName>& inputs);

  const std::vector<Part>& parts() const { return parts_; }
  /// With just those parts whose input `is_read`.
  Sample restricted_to(const std::function<bool(const InputName&)>& is_read) const;
  /// Parsed at the first call. Runs in it see the same nodes.
  DynamicContext& context() const;

  /// The smallest sample that was found on the way down from this one with `fails` true throughout.
  Sample shrunk(const std::function<bool(const Sample&)>& fails) const;

  /// A line for each part, such as `document: <r/>`.
  std::string describe() const;
  /// The `var` fields and the `document` sections of a regression case.
  std::string case_fields() const;
  std::string case_sections() const;

 private:
  struct Parsed {
    DynamicContext context;
    std::vector<DocumentPtr> documents;
  };

  std::vector<Part> parts_;
  DynamicContext base_;
  mutable std::shared_ptr<Parsed> parsed_;
};

}  // namespace xqopt::check
