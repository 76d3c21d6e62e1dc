#pragma once

#include "xqopt/benchmark.h"

// A benchmark for people, and for programs.

namespace xqopt::parts {

std::string benchmark_text(const api::Benchmark& benchmark);
/// `downloads` are offered at its top.
std::string benchmark_page(const api::Benchmark& benchmark,
                           const std::vector<api::TitledFile>& downloads);
std::vector<api::TitledFile> benchmark_plots(const api::Benchmark& benchmark);

}  // namespace xqopt::parts
