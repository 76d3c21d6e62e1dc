find_package(nlohmann_json REQUIRED)
pkg_check_modules(GRAPHVIZ REQUIRED IMPORTED_TARGET libgvc libcgraph)

xqopt_library(render COLD PUBLIC xqopt_engine PRIVATE PkgConfig::GRAPHVIZ nlohmann_json::nlohmann_json)
