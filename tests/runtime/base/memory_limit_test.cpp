#include "runtime/base/memory_limit.h"

#include <unistd.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "runtime/base/files.h"

TEST_CASE("the machine's memory is the least limit of the control groups") {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("xqopt-groups-" + std::to_string(getpid()));
  const auto put = [&](const char* name, const char* text) {
    fs::create_directories((root / name).parent_path());
    xqopt::write_file(root / name, text);
  };
  const size_t physical = xqopt::machine_memory(root);
  put("proc/self/cgroup", "0::/jobs/one\n");
  put("sys/fs/cgroup/jobs/one/memory.max", "max\n");
  CHECK(xqopt::machine_memory(root) == physical);
  put("sys/fs/cgroup/jobs/memory.max", "3000000\n");
  CHECK(xqopt::machine_memory(root) == 3'000'000);
  // In a container, the group's own folder is the top one.
  put("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000\n");
  CHECK(xqopt::machine_memory(root) == 2'000'000);
  fs::remove_all(root);
}
