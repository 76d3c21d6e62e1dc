#pragma once

#include <antlr4-runtime.h>

#include <string_view>

namespace xqopt {

/// A text for a generated lexer, read where it lies, so that token offsets are byte offsets and
/// nothing is converted. A subclass says what the lexer sees there.
class ByteStream : public antlr4::CharStream {
 public:
  explicit ByteStream(std::string_view bytes) : bytes_(bytes) {}

  ssize_t mark() override { return -1; }
  void release(ssize_t /*marker*/) override {}
  size_t index() override { return next_; }
  void seek(size_t index) override { next_ = index; }
  size_t size() override { return bytes_.size(); }
  std::string getSourceName() const override { return ""; }
  std::string getText(const antlr4::misc::Interval& interval) override {
    return std::string(bytes_.substr(interval.a, interval.length()));
  }
  std::string toString() const override { return std::string(bytes_); }

 protected:
  std::string_view bytes_;
  size_t next_ = 0;
};

}  // namespace xqopt
