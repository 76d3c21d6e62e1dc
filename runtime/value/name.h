#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace xqopt {

inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view kXmlnsNamespace = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view kSchemaNamespace = "http://www.w3.org/2001/XMLSchema";
inline constexpr std::string_view kFunctionNamespace = "http://www.w3.org/2005/xpath-functions";
inline constexpr std::string_view kErrorNamespace = "http://www.w3.org/2005/xqt-errors";
inline constexpr std::string_view kCodepointCollation =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";

/// A namespace URI, prefix and local name, interned for the life of the process, so that a compiled
/// plan tests the names of any document by comparing integers. Safe to use from any thread.
class Name {
 public:
  /// The lowest bit of the id of a name that has a prefix.
  static constexpr uint32_t kPrefixed = 1;

  /// No name, as a text node has.
  Name() = default;
  Name(std::string_view uri, std::string_view prefix, std::string_view local);
  /// Reads `local`, `Q{uri}local`, `Q{uri}prefix:local` or `xml:local`; else throws an Error.
  static Name parse(std::string_view text);
  static Name from_id(uint32_t id) { return Name(id); }

  uint32_t id() const { return id_; }
  explicit operator bool() const { return id_ != 0; }
  std::string_view uri() const;
  std::string_view prefix() const;
  std::string_view local() const;
  std::string_view lexical() const;  ///< `prefix:local` or `local`.
  std::string text() const;          ///< What parse() reads.

  /// The name without its prefix. XQuery's equality of names is `==` on these.
  Name expanded() const { return (id_ & kPrefixed) != 0 ? without_prefix() : *this; }
  bool operator==(const Name&) const = default;

 private:
  explicit Name(uint32_t id) : id_(id) {}
  Name without_prefix() const;

  uint32_t id_ = 0;
};

/// A prefix, empty for the default namespace, and its URI, empty to undeclare it. The text of both
/// lasts as long as the process.
struct NamespaceBinding {
  std::string_view prefix;
  std::string_view uri;

  static NamespaceBinding make(std::string_view prefix, std::string_view uri);
  /// Reads "prefix=uri".
  static NamespaceBinding parse(std::string_view text);
  bool operator==(const NamespaceBinding&) const = default;
};
using Namespaces = std::span<const NamespaceBinding>;

/// The name that `prefix:local` or `local` stands for, or no name if its prefix is not bound. The
/// last binding of a prefix counts; `xml` is always bound. `lexical` must be a valid QName.
Name resolve_name(std::string_view lexical, Namespaces namespaces, bool use_default_namespace);

}  // namespace xqopt
