#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "runtime/value/name.h"

// XML as a stream of events, in constant memory. A fault is an Error with code FODC0002 and its
// place in the input. Nothing is read from the network.
namespace xqopt {

struct XmlOptions {
  /// `--dtd`: read the external DTD and external entities, from local files only.
  bool load_dtd = false;
  /// Called now and then with the bytes of the file read so far, and its size (0 if unknown).
  std::function<void(uint64_t done, uint64_t total)> progress;
};

struct XmlAttribute {
  enum class Role : uint8_t { Plain, Id, Idref };

  Name name;
  std::string_view value;
  Role role = Role::Plain;  ///< As the DTD declares it.
};

/// Text is UTF-8 and valid only during the call. A handler may throw.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void start_element(Name name, std::span<const XmlAttribute> attributes,
                             Namespaces declared) = 0;
  virtual void end_element() = 0;
  /// One text node may come in several pieces, none of them empty.
  virtual void text(std::string_view piece) = 0;
  virtual void comment(std::string_view value) = 0;
  virtual void processing_instruction(Name target, std::string_view value) = 0;
};

/// Reads a file, gzipped or not, or standard input for "-".
void read_xml_file(const std::string& path, XmlHandler& handler, const XmlOptions& options = {});

/// `name` stands for the text in messages, and a DTD is looked for beside it.
void read_xml_text(std::string_view bytes, const std::string& name, XmlHandler& handler,
                   const XmlOptions& options = {});

}  // namespace xqopt
