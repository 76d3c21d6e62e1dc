#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace xqopt {

/// From UTF-8 to the encoding of a result.
class OutputEncoding {
 public:
  /// Throws SESU0007 if there is no such encoding.
  explicit OutputEncoding(std::string name);
  OutputEncoding(const OutputEncoding&) = delete;
  OutputEncoding& operator=(const OutputEncoding&) = delete;
  ~OutputEncoding() { iconv_close(converter_); }

  static bool is_utf8(const std::string& name);

  /// Whether it can write one character, which is given in UTF-8.
  bool has(std::string_view character);
  /// Throws SERE0008 for a character that it lacks.
  std::string convert(std::string_view text);

 private:
  /// Leaves in `text` what could not be converted.
  std::string convert_some(std::string_view& text);

  std::string name_;
  iconv_t converter_;
};

}  // namespace xqopt
