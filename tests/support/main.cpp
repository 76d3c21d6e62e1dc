#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include "runtime/base/stack.h"

int main(int argc, char** argv) {
  int status = 0;
  xqopt::run_on_large_stack([&] { status = Catch::Session().run(argc, argv); });
  return status;
}
