# What `cmake --install` and the .deb hold.

include(CMakePackageConfigHelpers)

install(TARGETS xqopt RUNTIME DESTINATION bin)
install(TARGETS xqopt_api EXPORT xqopt LIBRARY DESTINATION lib)
install(TARGETS xqopt_sqlite LIBRARY DESTINATION lib)
install(DIRECTORY tools/api/xqopt DESTINATION include)
install(EXPORT xqopt NAMESPACE xqopt:: FILE xqopt-config.cmake DESTINATION lib/cmake/xqopt)
write_basic_package_version_file(xqopt-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/xqopt-config-version.cmake DESTINATION lib/cmake/xqopt)

# The program finds these relative to itself, laid out as in the source tree.
file(GLOB_RECURSE data CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  algebra/*.sig algebra/*.plan algebra/*.rules algebra/*.sql algebra/*.q rules/*.rules
  rules/proof/*
  tools/render/page/*.html tools/render/page/*.css tools/render/page/*.js)
list(FILTER data EXCLUDE REGEX "node_modules|eslint")
foreach(file IN LISTS data)
  get_filename_component(folder ${file} DIRECTORY)
  install(FILES ${file} DESTINATION share/xqopt/${folder})
endforeach()

install(DIRECTORY tools/editor/vim/ DESTINATION share/vim/vimfiles)
install(DIRECTORY tools/editor/vscode DESTINATION share/xqopt/editor)
install(DIRECTORY docs examples DESTINATION share/doc/xqopt)
install(FILES README.md DESTINATION share/doc/xqopt)
install(FILES LICENSE DESTINATION share/doc/xqopt RENAME copyright)

# The program describes its own options, so these cannot fall behind.
add_custom_command(
  OUTPUT xqopt.1 xqopt.bash
  COMMAND xqopt support man -o xqopt.1
  COMMAND xqopt support bash -o xqopt.bash
  DEPENDS xqopt)
add_custom_target(xqopt_support ALL DEPENDS xqopt.1 xqopt.bash)
install(FILES ${PROJECT_BINARY_DIR}/xqopt.1 DESTINATION share/man/man1)
install(FILES ${PROJECT_BINARY_DIR}/xqopt.bash
  DESTINATION share/bash-completion/completions RENAME xqopt)

# All that is installed, without the tests and the development tools.
add_custom_target(product)
add_dependencies(product xqopt xqopt_api xqopt_sqlite xqopt_support)
if(TARGET xqopt_python)
  add_dependencies(product xqopt_python)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The xqopt authors")
set(CPACK_PACKAGE_DESCRIPTION
  "Turns an XQuery into a plan in one of several algebras, rewrites it with rules from text files,
draws each stage, and runs each plan to find the rules that are wrong.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "graphviz, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "z3, cvc5")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libpq5, python3, bash-completion")
include(CPack)
