#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xqopt {

/// The bytes of a file, or of standard input for "-". More than `most` bytes is a LimitError.
std::string read_file(const std::string& path, size_t most = SIZE_MAX);

/// Writes all the bytes to a descriptor. Returns 0, or the errno that stopped it.
int write_all(int descriptor, std::string_view bytes);

/// Throws an Error if `path` is read-only, a folder, or in a folder that takes no new file. A file
/// that nobody has the permission to write is read-only for root too.
void require_writable(const std::string& path);

/// Writes the file whole or not at all: an existing file survives a failed write.
void write_file(const std::string& path, std::string_view bytes);

/// Thrown when the reader of standard output has gone, as `head` does. Not a fault.
struct OutputClosed {};

/// Writes to standard output unbuffered, so that a full disk is an Error here and now.
void write_output(std::string_view bytes);

}  // namespace xqopt
