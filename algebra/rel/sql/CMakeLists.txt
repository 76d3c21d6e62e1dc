find_package(PkgConfig REQUIRED)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.35)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(LIBPQ REQUIRED libpq)

xqopt_library(sql COLD PUBLIC xqopt_rel xqopt_shred
              PRIVATE PkgConfig::SQLITE PkgConfig::NETTLE ${CMAKE_DL_LIBS})
# Only the headers: libpq and the many libraries behind it are loaded at its first use.
target_include_directories(xqopt_sql SYSTEM PRIVATE ${LIBPQ_INCLUDE_DIRS})
xqopt_add_folders()
