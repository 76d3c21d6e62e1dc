# How every target of the project is declared.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release)
endif()
if(XQOPT_SHARED AND NOT CMAKE_BUILD_TYPE STREQUAL Dev)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
endif()

find_program(XQOPT_CCACHE ccache)
if(XQOPT_CCACHE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${XQOPT_CCACHE})
endif()
find_program(XQOPT_MOLD mold)
if(XQOPT_MOLD AND PROJECT_IS_TOP_LEVEL)
  add_link_options(-fuse-ld=mold)
endif()

function(xqopt_configure target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  # GCC 12 reports false -Wrestrict and -Wmaybe-uninitialized cases in std::string and std::optional,
  # and Clang finds a deprecated call within GCC 12's std::stable_sort.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>
    $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>
    $<$<BOOL:${XQOPT_WERROR}>:-Werror>)
endfunction()

# xqopt_library(NAME [COLD] [FOLDERS dir...] [PUBLIC lib...] [PRIVATE lib...])
# Declares xqopt_NAME from the .cpp files directly in FOLDERS (by default the current folder).
# COLD code is on no hot path, so a release build spends less time on optimizing it.
function(xqopt_library name)
  cmake_parse_arguments(ARG "COLD" "" "FOLDERS;PUBLIC;PRIVATE" ${ARGN})
  if(NOT ARG_FOLDERS)
    set(ARG_FOLDERS ${CMAKE_CURRENT_SOURCE_DIR})
  endif()
  list(TRANSFORM ARG_FOLDERS APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_FOLDERS})
  add_library(xqopt_${name} STATIC ${sources})
  xqopt_configure(xqopt_${name})
  if(ARG_COLD)
    target_compile_options(xqopt_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  target_link_libraries(xqopt_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# Adds every folder directly below the current one that has a CMakeLists.txt, except those named.
function(xqopt_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    if(NOT folder IN_LIST ARGN)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()
