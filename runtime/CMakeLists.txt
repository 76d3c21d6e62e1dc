add_subdirectory(base)

pkg_check_modules(XQOPT_RUNTIME_LIBS REQUIRED IMPORTED_TARGET GLOBAL libxml-2.0 libpcre2-8 libutf8proc
  liburiparser nettle zlib)
xqopt_library(runtime FOLDERS value document function serialize
  PUBLIC xqopt_base
  PRIVATE PkgConfig::XQOPT_RUNTIME_LIBS)

add_subdirectory(guide)
add_subdirectory(shred)
add_subdirectory(physical)
