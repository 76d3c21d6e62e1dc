#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

namespace xqopt::qt3 {

/// An element of a catalog or test set. A `file` attribute is resolved against its own file.
struct Element {
  std::string name;  ///< Without a prefix.
  std::map<std::string, std::string, std::less<>> attributes;
  std::string text;
  std::vector<Element> children;

  bool has(std::string_view attribute) const { return attributes.contains(attribute); }
  /// The value of an attribute, or "".
  std::string operator[](std::string_view attribute) const;
  const Element* find(std::string_view child) const;
  /// The bytes of the file that it names, or else its text.
  std::string content() const;
};

struct TestCase {
  std::string name;
  std::string set;
  std::string set_file;
  const Element* definition;
  const Element* environment;  ///< Null if the case refers to one that does not exist.
};

/// The cases of a catalog in the format of the W3C QT3 suite.
class Catalog {
 public:
  /// Reads the test sets whose names match one of the shell patterns, or all if there are none.
  Catalog(const std::string& path, const std::vector<std::string>& sets);

  const std::vector<TestCase>& cases() const { return cases_; }

 private:
  std::deque<Element> files_;
  std::vector<TestCase> cases_;
};

/// Whether `name` matches one of the shell patterns, or there are none.
bool is_selected(const std::string& name, const std::vector<std::string>& patterns);

}  // namespace xqopt::qt3
