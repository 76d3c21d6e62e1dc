#pragma once

#include <memory>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt {

/// An immutable set of variables. Copies share their storage, since most operators pass their
/// input's set on unchanged.
class VariableSet {
 public:
  VariableSet() = default;
  explicit VariableSet(std::vector<Term> variables);

  /// In no meaningful order; by_name() gives one that is the same in every run.
  const Term* begin() const { return members_ ? members_->data() : nullptr; }
  const Term* end() const { return begin() + size(); }
  size_t size() const { return members_ ? members_->size() : 0; }
  bool empty() const { return size() == 0; }
  std::vector<Term> by_name() const;

  bool contains(const Term& variable) const;
  bool includes(const VariableSet& other) const;
  bool intersects(const VariableSet& other) const;

  VariableSet operator|(const VariableSet& other) const;
  VariableSet operator&(const VariableSet& other) const;
  VariableSet operator-(const VariableSet& other) const;
  bool operator==(const VariableSet& other) const;

 private:
  static VariableSet of_sorted(std::vector<Term> variables);

  std::shared_ptr<const std::vector<Term>> members_;
};

}  // namespace xqopt
