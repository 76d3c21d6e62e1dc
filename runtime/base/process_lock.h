#pragma once

#include <cstdint>

namespace xqopt {

/// What all workspaces of a process have to share. Whoever holds one of these may go on to take
/// only a later one.
enum class Shared : uint8_t {
  Graphviz,   ///< It keeps the state of a layout in global variables.
  Antlr,      ///< A generated parser caches its decisions in static tables.
  Names,      ///< The pool of XML names, so that a document is the same in every workspace.
  PartSlots,  ///< The numbering of the parts of a Workspace.
};

/// Holds one of them for this thread. Locks nest, and a forked child never finds one taken by a
/// thread that it does not have.
class ProcessLock {
 public:
  explicit ProcessLock(Shared shared);
  ProcessLock(const ProcessLock&) = delete;
  ProcessLock& operator=(const ProcessLock&) = delete;
  ~ProcessLock();

 private:
  Shared shared_;
};

}  // namespace xqopt
