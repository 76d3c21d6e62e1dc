#pragma once

#include <set>

#include "runtime/base/error.h"

namespace xqopt {

/// The errors and warnings of one loading of rules, so that all of them can be reported at once.
class Faults {
 public:
  void add(Error error) { errors_.push_back(std::move(error)); }
  void add(Warning warning) { warnings_.push_back(std::move(warning)); }

  /// Does `work`, and says whether it ended without an Error. A LimitError ends the loading.
  template <class Work>
  bool attempt(const SourceRange& range, const Work& work) {
    try {
      located_at(range, work);
      return true;
    } catch (const LimitError&) {
      throw;
    } catch (const Error& error) {
      add(error);
      return false;
    }
  }

  /// Notes that the declaration of `name` had an error. Its uses are then no further errors.
  void add_broken(std::string name) { broken_.insert(std::move(name)); }
  bool is_broken(const std::string& name) const { return broken_.contains(name); }

  size_t error_count() const { return errors_.size(); }
  /// Each in the order of the text, and once.
  std::vector<Warning> warnings() const;
  /// Throws all errors as one, if there are any.
  void throw_errors() const;

 private:
  std::vector<Error> errors_;
  std::vector<Warning> warnings_;
  std::set<std::string> broken_;
};

}  // namespace xqopt
