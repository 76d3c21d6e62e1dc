#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/value/name.h"

namespace xqopt::writer {

inline constexpr std::string_view kLocalFunctions = "http://www.w3.org/2005/xquery-local-functions";

/// The namespaces in scope in the query being written. A plan has only expanded names, so prefixes
/// are declared in the prolog as they are needed.
class Prefixes {
 public:
  /// The declarations of the direct constructors around what is being written.
  std::vector<NamespaceBinding> local;

  /// Makes `binding` hold here if that takes no more than a new declaration in the prolog.
  bool provide(NamespaceBinding binding);
  /// `prefix:local` with some prefix for the name's URI, its own if that can be.
  std::string qualified(Name name);
  /// A node test or sequence type of a plan, with prefixes in place of its `Q{uri}`.
  std::string test(std::string_view word);
  /// The namespace of element names without a prefix.
  std::string_view default_uri() const { return uri_of("").value_or(""); }
  std::vector<std::string> declarations() const;

 private:
  std::optional<std::string_view> uri_of(std::string_view prefix) const;
  std::string prefix_for(std::string_view uri, std::string_view preferred = {});
  std::string name_in_test(std::string_view word, bool of_element);

  std::vector<NamespaceBinding> prolog_;
};

}  // namespace xqopt::writer
