#include "runtime/document/xml_reader.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <memory>

#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/interrupt.h"
#include "runtime/document/sax_reader.h"

namespace xqopt {
namespace {

[[noreturn]] void refuse_xml_file(std::string_view name, std::string_view cause) {
  throw Error("FODC0002", fmt::format("cannot read {}: {}", name, cause));
}

}  // namespace

void read_xml_file(const std::string& path, XmlHandler& handler, const XmlOptions& options) {
  FileGuard::note_input(path, FileGuard::Use::Document);
  const std::string name = path == "-" ? "<stdin>" : path;
  const int descriptor =
      path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) refuse_xml_file(name, std::strerror(errno));
  // zlib passes on a file that is not compressed as it is.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzdopen(descriptor, "rb"), gzclose);
  if (!file) throw std::bad_alloc();
  gzbuffer(file.get(), 64 << 10);
  struct stat status{};
  const uint64_t total = ::fstat(descriptor, &status) == 0 ? status.st_size : 0;

  constexpr size_t kProgressInterval = 1 << 20;
  size_t unreported = 0;
  const auto input = [&](char* buffer, size_t size) {
    poll_interrupt();
    const int count = gzread(file.get(), buffer, static_cast<unsigned>(size));
    int fault = Z_OK;
    if (count <= 0) gzerror(file.get(), &fault);
    if (fault != Z_OK) {
      refuse_xml_file(
          name, fault == Z_ERRNO ? std::strerror(errno) : "its gzip data is damaged or cut short");
    }
    unreported += count;
    if (options.progress && (unreported >= kProgressInterval || (count == 0 && unreported > 0))) {
      unreported = 0;
      options.progress(std::max<z_off_t>(gzoffset(file.get()), 0), total);
    }
    return static_cast<size_t>(count);
  };
  SaxReader(name, input, handler, options).run();
}

void read_xml_text(std::string_view bytes, const std::string& name, XmlHandler& handler,
                   const XmlOptions& options) {
  const auto input = [&](char* buffer, size_t size) {
    const size_t count = bytes.copy(buffer, size);
    bytes.remove_prefix(count);
    return count;
  };
  SaxReader(name, input, handler, options).run();
}

}  // namespace xqopt
